"""What the benchmarks share: their studies, and the rows of their tables."""

import os
import shutil
import sys
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

import geopandas
import numpy as np

from studies import make_study
from timing import Cost, time_study

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("YOSHIN_TEST_DATA", ROOT.parent / "shared/data")).resolve()
YOSHIN = [sys.executable, "-m", "yoshin"]
MEDIAN = {"uncertainty": {"fields": 0}}
Row = list[Any]
missed: list[str] = []


def best_of(count: int, function: Callable[[], Any]) -> float:
    return min(timeit.repeat(function, number=1, repeat=count))


def whole_run(folder: Path, *targets: str, repeat: int = 1, files: Any = None, **settings: Any) -> Cost:
    """A study from nothing, maps included; the best of so many runs."""
    costs = []
    for _ in range(repeat):
        shutil.rmtree(folder, ignore_errors=True)
        costs.append(time_study(make_study(folder, files, **settings), *targets))
    return min(costs)


def shown(cost: Cost) -> str:
    return f"{cost.seconds:.1f} s, {cost.gigabytes:.2f} GB"


def judged(
    name: str, ours: str, other: str, ratio: float, *, least: float = 0, most: float = np.inf, fits: bool = True
) -> Row:
    """A row of a table. A ratio outside its limits, or a run that does not fit in its memory, joins `missed`."""
    if not (least <= ratio <= most and fits):
        missed.append(f"{name} (ratio {ratio:.3g}, limits {least:g} to {most:g}, {'' if fits else 'not '}fitting)")
    return [name, ours, other, f"{ratio:.3g}" if ratio < 100 else f"{ratio:.0f}"]


def everywhere() -> dict[str, Any]:
    """Buildings in every cell, so that no cell is cheaper for us than for a peer."""
    rows = "".join(f"{code},30000\n" for code in geopandas.read_file(ROOT / "mesh_data/municipalities.geojson").code)
    return {"files": {"everywhere.csv": f"code,buildings\n{rows}"}, "exposure": "mesh_data/everywhere.csv"}
