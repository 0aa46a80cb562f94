"""The same scenario in yoshin and in OpenQuake."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas

import peer
from judging import MEDIAN, ROOT, Row, best_of, everywhere, judged, shown, whole_run
from timing import Cost
from yoshin import earth
from yoshin.errors import Report
from yoshin.readers.inputs.events import read_events
from yoshin.shaking import si_midorikawa
from yoshin.source.distance import rupture_distance_km
from yoshin.study.stage_results import CellsResult, StockResult
from yoshin.workflow import paths
from yoshin.workflow.stored import load


def openquake(work: Path) -> Iterator[Row]:
    def theirs(folder: Path, fields: int) -> Cost:
        cells, stock = load(folder / paths.CELLS, CellsResult), load(folder / paths.STOCK, StockResult)
        by_class = dict(zip(stock.stock.classes, stock.stock.by_cell(), strict=True))
        return peer.scenario_damage(work / "peer", mainshock, *cells.region.cells.centres(), by_class, fields)

    peer.install()
    mainshock, settings = read_events([str(ROOT / "mesh_data/events.csv")], Report())[0], everywhere()
    whole_run(work / "same", aftershocks=0, ground=peer.ROCK_AVS30, **MEDIAN, **settings)
    theirs(work / "same", 0)  # It also compiles, and makes its database, before it is timed.
    totals = pandas.read_csv(work / "same" / paths.MUNICIPALITIES)[["n_partial", "n_half", "n_total"]].sum()
    for state, ours, other in zip(
        ("partial", "half", "total"), totals, peer.damaged_buildings(work / "peer"), strict=True
    ):
        yield judged(
            f"Same answer: {state} losses of one event on uniform ground, within 2 %",
            f"{ours:,.1f}",
            f"{other:,.1f}",
            ours / other,
            fits=abs(ours / other - 1) < 0.02,
        )

    lon, lat = np.random.default_rng(0).uniform([137.6, 36.7], [139.9, 38.6], (2_000_000, 2)).T.copy()

    def shaking() -> np.ndarray:
        return si_midorikawa.pgv600(mainshock, rupture_distance_km(mainshock, earth.xyz_km(lon, lat)))

    answer, seconds = peer.hazardlib(work / "peer", lon, lat), best_of(5, shaking)
    agree = np.allclose(shaking()[:1000], answer["pgv"], rtol=0.02)
    yield judged(
        "Distance and PGV at 2 million sites, beside hazardlib",
        f"{seconds:.3f} s",
        f"{answer['seconds']:.3f} s",
        answer["seconds"] / seconds,
        least=2,
        fits=agree,
    )
    for name, fields, least in [("1 km, median field", 0, 5), ("1 km, 1,000 correlated fields", 1000, 12)]:
        own, other = [], []
        for _ in range(2):
            own.append(whole_run(work / "ours", uncertainty={"fields": fields}, **settings))
            other.append(theirs(work / "ours", fields))
        ratio = min(other).seconds / min(own).seconds
        yield judged(name, shown(min(own)), shown(min(other)), ratio, least=least, fits=min(own).gigabytes < 2)
