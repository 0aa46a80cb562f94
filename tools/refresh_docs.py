"""Rewrite the generated tables and pictures of the docs, from fresh studies: python tools/refresh_docs.py

It needs Chromium, QGIS and Graphviz. bench.py and validate.py write their own pages.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas
from PIL import Image

import config_reference
from browser import Visit, chromium
from studies import SNAKEMAKE, fill_block, make_study, markdown_table, run_study
from surveys import chuetsu_districts
from yoshin.errors import Report
from yoshin.readers.inputs.events import read_events
from yoshin.source.sequence import build_sequence

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PUBLISHED_RATES = (0.00442, 0.00111, 0.00037)


def keep_picture(source: Path, name: str = "") -> None:
    """With 256 colours, to keep the repository small."""
    Image.open(source).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(
        DOCS / "img" / (name or source.name), optimize=True
    )


def read(study: Path, name: str) -> pandas.DataFrame:
    return pandas.read_csv(study / f"layers/{name}.csv")


def pictures(study: Path) -> None:
    with chromium() as browser:
        Visit(browser, study / "maps/index.html", viewport={"width": 1440, "height": 800}).page.screenshot(
            path=DOCS / "img/page.png"
        )
        Visit(browser, study / "maps/index.html", "lang=ja", viewport={"width": 390, "height": 1100}).page.screenshot(
            path=DOCS / "img/phone.png"
        )
    qgis = ["/usr/bin/python3", ROOT / "tests/writers/inspect_in_qgis.py", study / "layers", study / "maps/qgis.png"]
    subprocess.run(qgis, env={"QT_QPA_PLATFORM": "offscreen", "PATH": os.defpath}, check=True, capture_output=True)
    for path in study.glob("maps/*.png"):
        keep_picture(path)


def sensitivity(power_law: pandas.DataFrame, response: pandas.DataFrame) -> str:
    published, rows = pandas.read_csv(ROOT / "tests/reference/published_sensitivity.csv"), []
    for index, row in published.iterrows():
        residuals = "" if row.case == "mainshock" else f"{row.residual_partial:.2f}, {row.residual_half:.2f}"
        ours = [f"{loss:.4f} ({loss / row.loss - 1:+.1%})" for loss in (power_law.loss[index], response.loss[index])]
        rows.append([row["class"], row.case, residuals, f"{row.loss:.4f}", *ours])
        if row.case == "6":
            rises = [
                f"**{table.loss[index] / table.loss[index - 5] - 1:.1%}**" for table in (published, power_law, response)
            ]
            rows.append(["", "**Rise, 1 to 6**", "", *rises])
    return markdown_table(["Class", "Case", "Residuals", "Report", "Power law", "Response analysis"], rows)


def calibration(study: Path) -> str:
    rows = [
        [
            name,
            f"{curves.strength_mean.iloc[0]:.2f} ± {curves.strength_sd.iloc[0]:.2f}",
            *(f"1/{1 / drift:.0f}" for drift in curves.drift),
        ]
        for name, curves in read(study, "fragility_response").query("from_state == 'none'").groupby("class", sort=False)
    ]
    return markdown_table(["Class", "Fitted base shear coefficient", "Drift for partial", "half", "total"], rows)


def levels(study: Path) -> str:
    varied, rows = read(study, "back_analysis_sensitivity").set_index(["building", "change"]).pga, []
    for row in read(study, "back_analysis").itertuples():
        assumed = varied[row.building][lambda levels: ~levels.index.str.startswith("record")]
        spread = f"{assumed.min():.0f}–{assumed.max():.0f}" + ", or none" * bool(assumed.isna().any())
        suite = f"{row.suite_pga_p50:.0f} ({row.suite_pga_p16:.0f}–{row.suite_pga_p84:.0f})"
        rows.append(
            [
                row.building,
                row.published_pga,
                f"{row.pga:.0f}",
                spread,
                f"{varied[row.building, 'record KOBE/NIS000']:.0f}",
                suite,
            ]
        )
    return markdown_table(
        ["Input, gal", "Paper", "Ours", "With one assumption changed", "Nishi-Akashi", "Suite: median (16–84 %)"], rows
    )


def rates(study: Path) -> str:
    rows = [
        [
            row.model,
            theirs,
            f"{row.annual_rate:.5f}",
            f"{row.annual_rate / theirs - 1:+.0%}" if row.Index == 1 else "fitted",
        ]
        for row, theirs in zip(read(study, "drift_hazard").itertuples(), PUBLISHED_RATES, strict=True)
    ]
    return markdown_table(["Times a year", "Paper", "Ours", "Difference"], rows)


def kept(study: Path) -> str:
    rows = []
    for share in (0, 0.5, 0.9, 1):
        run_study(make_study(study, aftershocks="all", damage={"kept_strength": share}), "layers")
        summary = json.loads((study / "layers/summary.json").read_text(encoding="utf-8"))
        rows.append([f"ρ = {share}", summary["sequence"]])
    rows.append(["Mainshock alone", summary["mainshock"]])
    cells = [
        [name, *(f"{figures[f'n_{state}']:,.0f}" for state in ("total", "half", "partial")), f"{figures['loss']:.2%}"]
        for name, figures in rows
    ]
    return markdown_table(["", "Total", "Half", "Partial", "Loss ratio"], cells)


def survey_fit(study: Path) -> None:
    make_study(study, aftershocks="all", ground=300)
    lon_lat, _, counts = chuetsu_districts(build_sequence(read_events([str(study / "mesh_data/events.csv")], Report())))
    survey = pandas.DataFrame(np.hstack([lon_lat, counts]), columns=["lon", "lat", "none", "partial", "half", "total"])
    survey.assign(**{"class": "wood"}).to_csv(study / "survey.csv", index=False)
    subprocess.run(
        [sys.executable, "-m", "yoshin", "fit", "survey.csv", "--out", "fit.csv", "--study", "."], cwd=study, check=True
    )
    keep_picture(study / "fit.png")


def rule_graph(study: Path) -> None:
    """The graph that Snakemake draws of its rules. It needs Graphviz."""
    graph = subprocess.run([*SNAKEMAKE, "--rulegraph", "dot"], cwd=study, check=True, capture_output=True).stdout
    subprocess.run(["dot", "-Tsvg", "-Grankdir=LR", "-o", DOCS / "img/rules.svg"], input=graph, check=True)


def default_study(study: Path) -> None:
    subprocess.run([sys.executable, "-m", "yoshin", "init", study], check=True)
    run_study(study)
    pictures(study)
    rule_graph(study)


def main(study: Path) -> None:
    fill_block(DOCS / "config.md", "keys", config_reference.table())
    fill_block(DOCS / "inputs.md", "aliases", config_reference.aliases())
    default_study(study / "chuetsu")  # Snakemake would take a folder named "default" for a profile.
    run_study(make_study(study), "layers", "response_curves", "back_analysis", "drift_hazard")
    for path in study.glob("maps/*.png"):
        keep_picture(path)
    fill_block(DOCS / "response-curves.md", "calibration", calibration(study))
    fill_block(DOCS / "back-analysis.md", "levels", levels(study))
    fill_block(DOCS / "drift-hazard.md", "rates", rates(study))
    power_law = read(study, "sensitivity")
    run_study(make_study(study, fragility="response"), "layers")
    fill_block(DOCS / "validation.md", "sensitivity", sensitivity(power_law, read(study, "sensitivity")))
    fill_block(DOCS / "method.md", "kept", kept(study))
    survey_fit(study)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
