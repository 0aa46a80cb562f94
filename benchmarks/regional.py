"""Studies of one region, from nothing to their maps."""

import json
import os
import shutil
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas

from browser import Visit, chromium
from judging import DATA, MEDIAN, ROOT, YOSHIN, Row, best_of, everywhere, judged, shown, whole_run
from release import release_checkout
from studies import SNAKEMAKE
from timing import Cost, measure, time_study
from yoshin.study.forecast_results import Forecast
from yoshin.workflow import paths
from yoshin.workflow.stored import load


def stations(count: int) -> dict[str, Any]:
    random = np.random.default_rng(0)
    rows = pandas.DataFrame(
        {
            "event": "main",
            "lon": random.uniform(137.6, 139.9, count),
            "lat": random.uniform(36.7, 38.6, count),
            "pgv": 10,
        }
    )
    return {"files": {"many.csv": rows.to_csv(index=False)}, "stations": "mesh_data/many.csv"}


def study(work: Path) -> Iterator[Row]:
    default = whole_run(work / "default", repeat=2)
    idle = min(time_study(work / "default") for _ in range(3))
    yield judged(
        "The released study, over `snakemake` with nothing to do",
        shown(default),
        shown(idle),
        default.seconds / idle.seconds,
        most=10,
        fits=default.gigabytes < 1,
    )
    for name, settings, most in [
        ("250 m", {"mesh": "250m"}, 3),
        ("1,000 fields", {"uncertainty": {"fields": 1000}}, 4),
    ]:
        cost = whole_run(work / name, repeat=2, **settings)
        yield judged(
            f"{name}, over the released study", shown(cost), shown(default), cost.seconds / default.seconds, most=most
        )
    with chromium() as browser:
        pages = [work / name / paths.PAGE for name in ("250 m", "default")]
        ready = [best_of(5, lambda page=page: Visit(browser, page).page.close()) for page in pages]
    sizes = [f"{seconds:.2f} s, {page.stat().st_size / 1e6:.1f} MB" for seconds, page in zip(ready, pages, strict=True)]
    yield judged("The 250 m page ready, over the 1 km page", *sizes, ready[0] / ready[1], most=3)
    if DATA.is_dir():
        settings = everywhere()
        one = whole_run(work / "one", **settings)
        many = whole_run(work / "many", "scenarios", scenarios=str(DATA / "jshis/P-*.csv"), **settings)
        yield judged(
            "260 faults with buildings in every cell, over one study",
            shown(many),
            shown(one),
            many.seconds / one.seconds,
            most=10,
        )


def bulletins(work: Path) -> Iterator[Row]:
    """From JMA's bulletins of Kumamoto 2026 to the maps, in turns with the study that `yoshin init` writes."""
    sources = {"night": ["--from", *sorted(DATA.glob("jma/json/2026*"))], "default": []}
    costs: dict[str, list[Cost]] = {name: [] for name in sources}
    for turn in range(3):
        for name, arguments in sources.items():
            start = measure([*YOSHIN, "init", f"{name}{turn}", *arguments], work)
            run = measure([*YOSHIN, "run", f"{name}{turn}"], work)
            seconds = run.seconds + start.seconds * (name == "night")
            costs[name].append(Cost(seconds, max(start.gigabytes, run.gigabytes)))
    night, default = map(min, costs.values())
    name = "`init --from` and `run` on Kumamoto 2026, over `run` on the default study"
    yield judged(name, shown(night), shown(default), night.seconds / default.seconds, most=3, fits=night.gigabytes < 2)


def forecast(work: Path) -> Iterator[Row]:
    """The default study with a forecast, from a day after its mainshock, in turns with the same study alone."""
    catalogue = str(DATA / "catalogues/chuetsu2004_m45.csv")
    section = json.dumps({"catalogue": catalogue, "start": "2004-10-24 18:00", "futures": 10_000})
    costs: dict[str, list[Cost]] = {"alone": [], "forecast": []}
    for turn, (name, found) in product(range(2), costs.items()):
        measure([*YOSHIN, "init", folder := work / f"{name}{turn}"], work)
        found.append(time_study(folder, *(["--config", f"forecast={section}"] if name == "forecast" else [])))
    alone, both = map(min, costs.values())
    name = "The default study with 10,000 futures, over the study alone"
    yield judged(name, shown(both), shown(alone), both.seconds / alone.seconds, most=3, fits=both.gigabytes < 2)
    result = load(folder / paths.FUTURES, Forecast)
    for figure, error in result.sampling_error.items():
        mean = result.in_all[figure][-1, 0]
        yield judged(
            f"The sampling error of `{figure}`, over its mean", f"{error:.0f}", f"{mean:.0f}", error / mean, most=0.1
        )


def release(work: Path) -> Iterator[Row]:
    """The first release's own study, run in turns by that release's code and by today's."""
    old = release_checkout(work / "release")
    costs: dict[Path, list[Cost]] = {ROOT: [], old: []}
    for _ in range(3):
        for code, found in costs.items():
            shutil.rmtree(work / "study", ignore_errors=True)
            folder = shutil.copytree(ROOT / "tests/reference/release_1/study", work / "study")
            found.append(measure(SNAKEMAKE, folder, env=os.environ | {"PYTHONPATH": str(code / "pipeline")}))
    ours, theirs = min(costs[ROOT]), min(costs[old])
    yield judged(
        "The first release's default study, over that release",
        shown(ours),
        shown(theirs),
        ours.seconds / theirs.seconds,
        most=1.5,
    )


def growth(work: Path) -> Iterator[Row]:
    def events(count: int) -> dict[str, Any]:
        rows = "".join(f"e{index},{6.8 - index / 100:.2f},138.87,37.3,10\n" for index in range(count))
        return MEDIAN | {"files": {"events.csv": f"event,mj,lon,lat,depth_km\n{rows}"}, "aftershocks": "all"}

    fine = MEDIAN | {"mesh": "250m"}
    for name, small, large, most, gigabytes in [
        ("90 events, over 9 (median field)", events(9), events(90), 10, np.inf),
        ("2,000 stations at 250 m, over 200 (median field)", fine | stations(200), fine | stations(2000), 10, 3),
        (
            "10,000 fields, over 1,000",
            {"uncertainty": {"fields": 1000}},
            {"uncertainty": {"fields": 10_000}},
            10,
            np.inf,
        ),
    ]:
        low, high = whole_run(work / "small", **small), whole_run(work / "large", **large)
        yield judged(
            name, shown(high), shown(low), high.seconds / low.seconds, most=most, fits=high.gigabytes < gigabytes
        )
