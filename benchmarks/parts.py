"""Single functions, beside the libraries and programs that could do their work."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas
import shapely
from statsmodels.miscmodels.ordinal_model import OrderedModel

import opensees
from judging import Row, best_of, judged
from surveys import kobe_houses
from yoshin import mesh
from yoshin.errors import Report
from yoshin.fragility.fitting import fit_curves
from yoshin.mesh.grid import SIZES, Cells
from yoshin.readers.inputs.exposure import read_exposure
from yoshin.readers.structures.records import far_field_suite
from yoshin.response.building import Building
from yoshin.response.engine import peaks
from yoshin.response.models import MODELS
from yoshin.writers.gis.geopackage import squares_as_wkb


def parts(work: Path) -> Iterator[Row]:
    yield from _readers(work)
    yield from _fit()
    yield from _time_histories()
    yield from _squares()


def _readers(work: Path) -> Iterator[Row]:
    random, path = np.random.default_rng(0), work / "million.csv"
    lon, lat = random.uniform([130, 31], [142, 44], (10**6, 2)).T
    for name, place in [
        ("mesh codes", {"mesh_code": mesh.code_at(lon=lon, lat=lat, level="250m")}),
        ("points", {"lon": lon.round(5), "lat": lat.round(5)}),
    ]:
        pandas.DataFrame(place | {"households": random.integers(0, 900, 10**6)}).to_csv(path, index=False)
        ours = best_of(5, lambda: read_exposure([str(path)], Report(), municipalities=None, classes=None))
        other = best_of(5, lambda: pandas.read_csv(path))
        yield judged(
            f"A million {name} read and checked, over `pandas.read_csv`",
            f"{ours:.2f} s",
            f"{other:.2f} s",
            ours / other,
            most=3,
        )


def _fit() -> Iterator[Row]:
    pga, state = kobe_houses()
    ours = best_of(3, lambda: fit_curves(pga, np.eye(4)[state]))
    other = best_of(3, lambda: OrderedModel(state, np.log(pga)[:, None], distr="probit").fit(method="bfgs", disp=False))
    yield judged(
        "A fit to 239,817 houses, times faster than statsmodels",
        f"{ours:.3f} s",
        f"{other:.2f} s",
        other / ours,
        least=20,
    )


def _time_histories() -> Iterator[Row]:
    record, substeps = far_field_suite()[12], 4

    def steps_a_second(building: Building, runs: int, threads: int = 1) -> float:
        scales = np.linspace(1, 1.5, runs)
        seconds = best_of(3, lambda: peaks(building, [record], scales, substeps=substeps, threads=threads))
        return runs * (record.acceleration.size - 1) * substeps / seconds

    def millions(*rates: float) -> list[str]:
        return [f"{rate / 1e6:.3g} M" for rate in rates]

    for name, least in [("wood", 200), ("rc", 100)]:
        building = MODELS[name](0.5)
        alone, many, two = (
            steps_a_second(building, 1),
            steps_a_second(building, 4096),
            steps_a_second(building, 4096, 2),
        )
        other = max(opensees.peak_drifts(building, record, 1, substeps, explicit=True)[1] for _ in range(3))
        title = f"Steps a second of the {name} model in one run, beside one run of OpenSeesPy"
        yield judged(title, *millions(alone, other), alone / other)
        yield judged(
            "The same in a batch of 4,096 runs, beside that one run", *millions(many, other), many / other, least=least
        )
        yield judged("The batch on two cores, over one", *millions(two, many), two / many)


def _squares() -> Iterator[Row]:
    cells = Cells(*np.indices((1000, 1000)).reshape(2, -1) + np.array([[17_000], [44_000]]), SIZES["250m"])
    ours, other = best_of(2, lambda: squares_as_wkb(cells)), best_of(2, lambda: shapely.to_wkb(cells.polygons()))
    yield judged("A million cells as WKB, times faster than Shapely", f"{ours:.2f} s", f"{other:.2f} s", other / ours)
