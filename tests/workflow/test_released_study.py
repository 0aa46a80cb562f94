"""The first release's default study, untouched, still gives the values that it gave then.

That release took its means from 200 random fields, and they are now exact. So those are compared with what it gives
for 20,000 fields, and with what it gives for the median field, which has no sampling error.
"""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from record_release import describe_study
from specimens import run_in_process, summary
from studies import make_study

RELEASE = Path(__file__).parents[1] / "reference/release_1"
RECORDED = sorted(path.stem for path in (RELEASE / "results").glob("*.json"))
FLOAT32_SUMS = {"rel": 1e-5, "abs": 1e-9}
FROM_FIELDS = re.compile(r"[np]_(none|partial|half|total).*|loss.*")
A_METRE_IN_DEGREES = {"abs": 1e-5}

pytestmark = pytest.mark.xdist_group("released_study")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = shutil.copytree(RELEASE / "study", tmp_path_factory.mktemp("released") / "study")
    result = subprocess.run([sys.executable, "-m", "snakemake"], cwd=folder, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return folder


@pytest.fixture(scope="module")
def results(study):
    return describe_study(study)


@pytest.fixture(scope="module")
def with_many_fields(tmp_path_factory):
    return summary(run_in_process(make_study(tmp_path_factory.mktemp("many"), uncertainty={"fields": 20_000})))


def recorded(name, run="results"):
    return json.loads((RELEASE / f"{run}/{name}.json").read_text(encoding="utf-8"))


def differences(now, released, path=(), skip=lambda path: False):
    """Where a result departs from the released one. It may have more keys, and more columns after the released ones."""
    if isinstance(released, dict):
        for key, value in released.items():
            if key in now:
                yield from differences(now[key], value, (*path, key), skip)
            else:
                yield f"{(*path, key)} is missing"
    elif path == ("columns",):
        if now[: len(released)] != released:
            yield f"the columns {now} do not start with {released}"
    elif isinstance(released, list) and len(now) == len(released):
        for index, pair in enumerate(zip(now, released, strict=True)):
            yield from differences(*pair, (*path, index), skip)
    elif not (isinstance(released, float) and isinstance(now, float) and skip(path)):
        tolerance = A_METRE_IN_DEGREES if "bounds" in path else FLOAT32_SUMS
        if now != (pytest.approx(released, **tolerance) if isinstance(released, float) else released):
            yield f"{path} is {now!r}, and was {released!r}"


@pytest.mark.parametrize("name", RECORDED)
def test_an_output_has_its_released_values(results, name):
    def is_from_fields(path):
        return name != "table_sensitivity" and (
            FROM_FIELDS.fullmatch(str(path[-1])) or (name == "raster_loss" and path[-1] == "sum")
        )

    assert list(differences(results[name], recorded(name), skip=is_from_fields)) == []


def test_the_median_field_gives_the_released_damage(tmp_path, monkeypatch):
    results = describe_study(run_in_process(make_study(tmp_path, uncertainty={"fields": 0, "seed": 1})))
    assert list(differences(results["summary"], recorded("summary", "median"))) == []
    # Cells out of reach now have no damage. They had up to a billionth for each of the four events.
    monkeypatch.setitem(FLOAT32_SUMS, "abs", 4e-9)
    assert list(differences(results["layer_damage"]["sample"], recorded("layer_damage", "median")["sample"])) == []
    towns = zip(
        results["table_municipalities"]["sample"], recorded("table_municipalities", "median")["sample"], strict=True
    )
    for now, released in towns:
        monkeypatch.setitem(FLOAT32_SUMS, "abs", 4e-9 * max(released["buildings"], 1))
        assert list(differences(now, released)) == []


@pytest.mark.parametrize("stage", ["mainshock", "sequence"])
@pytest.mark.parametrize("count", ["n_partial", "n_half", "n_total"])
def test_the_totals_and_their_ranges_are_what_the_release_tends_to(results, with_many_fields, stage, count):
    many = recorded("summary", "many_fields")[stage]
    assert results["summary"][stage][count] == pytest.approx(many[count], abs=3 * many[f"{count}_sampling_error"])
    # A 5th or 95th percentile of 20,000 values errs by 0.015 of their standard deviation, which is 0.3 of the range.
    ends, expected = (np.log([each[f"{count}_p05"], each[f"{count}_p95"]]) for each in (with_many_fields[stage], many))
    assert ends == pytest.approx(expected, abs=3 * np.sqrt(2) * 0.015 * 0.3 * np.ptp(expected))


@pytest.mark.parametrize("name", ["table_municipalities", "table_sites", "layer_damage"])
def test_each_place_has_the_shares_that_the_release_tends_to(results, name):
    for now, many in zip(results[name]["sample"], recorded(name, "many_fields")["sample"], strict=True):
        for key, share in many.items():
            if key.startswith(("p_", "loss")) and share is not None:
                # No share can vary more from field to field than one that is either 0 or 1.
                most_error = np.sqrt(now[key] * (1 - now[key]) / 20_000)
                assert now[key] == pytest.approx(share, abs=3 * most_error + 1e-6), key


def test_the_loss_raster_is_what_the_release_tends_to(results):
    for event, band in recorded("raster_loss", "many_fields")["bands"].items():
        assert results["raster_loss"]["bands"][event]["sum"] == pytest.approx(band["sum"], rel=0.03)


def test_every_released_file_is_written(study):
    for name in ("layers/study.qgz", "layers/pgv.qml", "layers/loss.qml", "maps/index.html", "maps/summary.png"):
        assert (study / name).stat().st_size > 0


def test_the_comparison_allows_additions_and_nothing_else():
    released = {"columns": ["a", "b"], "sample": [{"a": 1.0}]}
    assert len(RECORDED) == 13
    assert not list(differences({"columns": ["a", "b", "c"], "sample": [{"a": 1.000001, "c": 2}]}, released))
    for change in ({"columns": ["a", "c", "b"]}, {"sample": [{"a": 1.0001}]}, {"sample": [{}]}, {"sample": []}):
        assert list(differences(released | change, released))
