"""All Japan on the full census and J-SHIS's ground, beside the first release."""

import shutil
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas
import yaml

from judging import DATA, ROOT, Row, judged, missed, shown, whole_run
from release import release_checkout, run_release
from studies import fill_block, make_study, markdown_table
from timing import Cost, logged_costs
from yoshin.workflow import paths

NANKAI = "jshis_great/P-Y2017-PRM-SHP_TYPE2_PLE_ANNKI_EN.csv"
STAGES = ("check", "cells", "stock", "shaking", "damage", "layers", "page", "figure")


def national(work: Path) -> Iterator[Row]:
    """Both sides have the first release's config, but for the region, the ground, the exposure and `empty_cells`."""
    files, old, stages = _national_files(work), release_checkout(work / "release"), {}

    def ours(name: str, **settings: Any) -> Cost:
        cost = whole_run(work / "study", **files | settings)
        stages[name] = stage_costs(work / "study")
        return cost

    def theirs(size: str) -> Cost:
        shutil.rmtree(work / "study", ignore_errors=True)
        return run_release(old, make_study(work / "study", mesh=size, **files))

    def described(cost: Cost) -> str:
        return f"{shown(cost)}, {(work / 'study' / paths.GEOPACKAGE).stat().st_size / 1e9:.2f} GB file"

    # Numba compiles each side's kernels before they are timed.
    whole_run(work / "study")
    run_release(old, make_study(work / "warm"))
    for name, size, turns, least, gigabytes in [
        ("Chuetsu, 1 km", "1km", 3, 2, np.inf),
        ("Chuetsu, 250 m", "250m", 1, 5, 6),
    ]:
        released, omitting = [], []
        for _ in range(turns):
            released.append((cost := theirs(size), described(cost)))
            omitting.append((cost := ours(name, mesh=size, empty_cells="omit"), described(cost)))
        (before, beside), (now, text) = min(released), min(omitting)
        yield judged(name, text, beside, before.seconds / now.seconds, least=least, fits=now.gigabytes < gigabytes)
        now = whole_run(work / "study", mesh=size, **files)
        yield judged("The same with `empty_cells: keep`", described(now), beside, before.seconds / now.seconds)

    # Nankai has the choices that `yoshin init` writes: eight classes, and the calibrated curves with their terms.
    settings = yaml.safe_load((ROOT / "config.yaml").read_text(encoding="utf-8")) | files
    settings |= {"events": str(DATA / NANKAI), "fault": "ANN13", "order": "magnitude", "stations": None, "sites": None}
    now = ours("Nankai, 250 m", **settings | {"mesh": "250m"})
    name = "Nankai, 250 m, beside the release's Chuetsu"
    yield judged(name, described(now), beside, before.seconds / now.seconds, least=2, fits=now.gigabytes < 8)

    rows = [[stage, *(costs[stage] for costs in stages.values())] for stage in STAGES]
    fill_block(ROOT / "docs/performance.md", "stages", markdown_table(["Stage", *stages], rows))


def stage_costs(study: Path) -> dict[str, str]:
    """What each job's log says of its time and memory. One that used more than its rule asks for joins `missed`."""
    costs = {}
    for stage, (seconds, used_mb, asked_mb) in logged_costs(study).items():
        costs[stage] = f"{seconds:.1f} s, {used_mb / 1000:.1f} of {asked_mb / 1000:.1f} GB"
        if used_mb > asked_mb:
            missed.append(f"memory of {stage}")
    return costs


def _national_files(work: Path) -> dict[str, str]:
    """The keys that name all Japan's files, in the form in which a user would have them."""
    with zipfile.ZipFile(DATA / "japan/N03-21_simplified.zip") as archive:
        archive.extractall(work / "n03")
    files = {"boundaries": str(work / "n03/*.json")}
    for key, name in [("ground", "jshis_v3_250m"), ("exposure", "census2015_250m")]:
        files[key] = str(work / f"{name}.csv")
        pandas.read_parquet(DATA / f"japan/{name}.parquet").to_csv(files[key], index=False)
    return files
