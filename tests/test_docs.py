"""The docs' examples run, and what they say of the config is what the code has."""

import re
import shutil

import pytest
import yaml

import config_reference
from specimens import ROOT, command, layer, run_in_process, summary, table
from yoshin.commands.start import init, with_values
from yoshin.config import Config
from yoshin.fragility import japan

PAGES = [ROOT / "README.md", ROOT / "README.ja.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


def walk_through(folder, number, data, prefecture=None):
    init(folder, prefecture)
    return changed_by(folder, number, data)


def changed_by(folder, number, data):
    """The study with that block of settings, and the files that it names in mesh_data/."""
    settings = yaml.safe_load(blocks("other-places.md", "yaml")[number])
    config = folder / "config.yaml"
    config.write_text(with_values(config.read_text(encoding="utf-8"), settings), encoding="utf-8")
    for path in data.glob("*/*"):
        if f"mesh_data/{path.name}" in settings.values():
            shutil.copy(path, folder / "mesh_data")
    return folder


def test_the_config_reference_is_current():
    assert config_reference.table() in (ROOT / "docs/config.md").read_text(), "run tools/refresh_docs.py"
    assert config_reference.aliases() in (ROOT / "docs/inputs.md").read_text(), "run tools/refresh_docs.py"


def test_config_yaml_has_every_key_and_differs_from_the_defaults_only_in_its_study_and_the_better_choices():
    values = yaml.safe_load((ROOT / "config.yaml").read_text())
    for name, _, _ in config_reference.entries():
        section = values
        for key in name.split("."):
            assert section is None or key in section, name
            section = section and section[key]
    own = ("title", "title_ja", "events", "aftershocks", "boundaries", "ground", "exposure", "sites", "stations")
    better = {"event_type": "auto", "extent": "finite", "order": "time", "stock": "national", "fragility": "japan"}
    better |= {"empty_cells": "omit", "shaking": {"intensity_classes": "interval", "recurring_share": 0.3}}
    assert Config.model_validate(values) == Config.model_validate({key: values[key] for key in own} | better)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_generated_tables_are_filled(page):
    text = page.read_text()
    assert "-->\n<!-- end" not in text
    for file, anchor in re.findall(r'(?:\]\(|src=")(?!http)([^)"#]*)#?([^)"]*)', text):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            assert anchor in [
                heading.lower().replace(" ", "-") for heading in re.findall(r"(?m)^#+ (.*)", target.read_text())
            ]


def test_both_readmes_state_the_accuracy_that_the_page_does():
    factor, inside, counts = japan.ACCURACY
    english, japanese = (page.read_text(encoding="utf-8") for page in PAGES[:2])
    assert f"factor of {factor}" in english and f"{inside} of {counts}" in english
    assert f"{factor} 倍" in japanese and f"{counts} 件中 {inside} 件" in japanese


def test_the_python_example_prints_what_the_page_shows(capsys):
    exec(blocks("python.md", "python")[0], {})
    assert capsys.readouterr().out == blocks("python.md", "text")[0]


def test_kobe(tmp_path, data):
    study = run_in_process(walk_through(tmp_path, 0, data, "Hyogo"))
    towns, stations = table(study, "municipalities").set_index("name"), layer(study, "stations")
    assert len(towns) == 49 and len(stations) == 20 and "Niigata" not in summary(study)["title"]
    # The damage was in Kobe's coastal wards, Ashiya and Awaji; Toyooka, on the far coast, had next to none.
    worst = towns.loss_sequence.nlargest(5).index
    assert all(re.match("神戸市|芦屋市|淡路市|西宮市", name) for name in worst) and towns.loss_sequence["豊岡市"] < 1e-3


@pytest.mark.slow
def test_the_nagaoka_what_if_and_all_the_faults(tmp_path, data):
    study = walk_through(tmp_path, 1, data)
    assert command("yoshin", "run", study).returncode == 0
    towns = table(study, "municipalities")
    assert list(layer(study, "faults").event) == ["F002701"] and towns.name[towns.n_total.idxmax()] in (
        "新潟市",
        "長岡市",
    )

    # The same study goes on. In a fresh copy of Chuetsu's, scenarios would strike the buildings of 2004.
    many = changed_by(study, 2, data)
    assert command("snakemake", "scenarios", cwd=many).returncode == 0
    rows = table(many, "scenarios")
    assert len(rows) == 260 * 30 and rows.query("name == '長岡市' and rank == 1").scenario.item() == "F002701"
    figures = summary(study)["sequence"]
    assert rows.query("scenario == 'F002701'").n_total.sum() == pytest.approx(figures["n_total"], rel=1e-4)
