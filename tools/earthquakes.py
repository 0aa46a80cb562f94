"""The ten earthquakes that yoshin is scored on: their studies, and the damage that was counted.

The studies need third-party files that are not ours to pass on. DATA holds japan/ (the 250 m census of 2015, J-SHIS's
ground and N03), earthquakes/NAME/ (events.csv and stations.csv), and stations/ (Chuetsu's).
"""

import os
import tempfile
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pandas
import shapely
import yaml
from numpy.typing import ArrayLike

from yoshin import mesh
from yoshin.arrays import FloatArray
from yoshin.config import Config
from yoshin.damage.prior import Prior
from yoshin.readers.values import Fragility
from yoshin.source.sequence import by_size
from yoshin.study.cells import lay_out_cells
from yoshin.study.curves import vulnerability_of
from yoshin.study.damage import compute_damage
from yoshin.study.fields import Simulation
from yoshin.study.gather import gather
from yoshin.study.reports import prior_of
from yoshin.study.results import Results
from yoshin.study.shaking import compute_shaking
from yoshin.study.stage_results import CellsResult, ShakingResult, StockResult
from yoshin.study.stock import place_stock
from yoshin.study.year import stock_year
from yoshin.writers.curve_table import write_curves

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("YOSHIN_TEST_DATA", ROOT.parent / "shared/data")).resolve()
CACHE = ROOT / ".cache/earthquakes"
GRADES = ["partial", "half", "total"]

# The prefectures of each study. Where the count is of all Japan, they are all those that were shaken to about 5-.
PREFECTURES = {
    "kobe1995": "25 26 27 28 29 36",
    "geiyo2001": "32 33 34 35 38 39",
    "miyagi2003": "03 04",
    "chuetsu2004": "15",
    "fukuoka2005": "40 41 42",
    "iwate2008": "03 04 05 06",
    "kumamoto2016": "40 41 42 43 44 45 46",
    "osaka2018": "25 26 27 28 29",
    "yamagata2019": "05 06 15",
    "noto2024": "17",
}
_COUNTED_BY_PREFECTURE = ("chuetsu2004", "yamagata2019", "noto2024")
_CHOICES = ("mesh", "extent", "order", "stock", "fragility", "class_map", "uncertainty", "shaking", "damage")


def observed() -> pandas.DataFrame:
    codes = {"prefecture_code": str, "municipality_code": str}
    return pandas.read_csv(ROOT / "tests/reference/observed_damage.csv", dtype=codes)


def counted(columns: list[str] = GRADES) -> pandas.DataFrame:
    """A row for each earthquake and a column for each grade; NaN where none was published."""
    table, counts = observed().query("municipality_code.isna()"), {}
    for name, rows in table.groupby("earthquake"):
        codes = rows.prefecture_code
        chosen = codes.isin(PREFECTURES[name].split()) if name in _COUNTED_BY_PREFECTURE else codes.isna()
        counts[name] = rows[chosen][columns].sum(min_count=1)
    return pandas.DataFrame(counts).T.loc[list(PREFECTURES)]


def inputs(name: str, *, prefecture: str = "") -> dict[str, Any]:
    """The keys of config.yaml that name an earthquake's files. The national files are cut to its region once.

    The code of a `prefecture` takes the place of the region that the earthquake is scored on.
    """
    own, folder = DATA / "earthquakes" / name, CACHE / (f"{name}_{prefecture}" if prefecture else name)
    events, stations = own / "events.csv", own / "stations.csv"
    if name == "chuetsu2004":
        events, stations = ROOT / "mesh_data/events.csv", DATA / "stations/chuetsu2004_jma_intensity.csv"
    if not (folder / "exposure.csv").exists():
        _cut((prefecture or PREFECTURES[name]).split(), pandas.read_csv(stations), folder)
    files = {"events": events, "stations": stations, "boundaries": folder / "N03*.json"}
    files |= {"ground": folder / "ground.csv", "exposure": folder / "exposure.csv"}
    return {key: str(path) for key, path in files.items()} | {"sites": None, "aftershocks": "all", "wards": "keep"}


@dataclass(frozen=True)
class Prepared:
    """An earthquake's study, taken through every stage before the damage."""

    config: Config
    cells: CellsResult
    stock: StockResult
    shaking: ShakingResult

    @property
    def year(self) -> int:
        return self.shaking.events[by_size(self.shaking.events)[0]].time.year

    def results(self, **changes: Any) -> Results:
        """The rest of the study, with other values for some of the keys that only the damage reads."""
        config = Config.model_validate(self.config.model_dump() | changes)
        towns, threads = self.cells.municipalities, os.cpu_count() or 1
        damage = compute_damage(config, self.stock, self.shaking, municipalities=towns, threads=threads)
        return gather(config, self.cells, self.stock, self.shaking, damage)

    def results_with(self, curves: Fragility, *, spreads: tuple[float, float]) -> Results:
        """The same with other curves, which the study reads from a table as it would a user's."""
        given = {"earthquake_spread": spreads[0], "town_spread": spreads[1]}
        with tempfile.TemporaryDirectory() as folder:
            write_curves(table := Path(folder) / "curves.csv", curves.classes, {})
            return self.results(fragility=str(table), uncertainty=self.config.uncertainty.model_dump() | given)


def choices(path: Path = ROOT / "config.yaml") -> dict[str, Any]:
    """The keys of a config that choose the model. Those that name the place and its data are left out."""
    config = yaml.safe_load(path.read_text(encoding="utf-8"))
    return {key: config[key] for key in _CHOICES if key in config}


def prepare(name: str, settings: Mapping[str, Any]) -> Prepared:
    return prepare_study(inputs(name) | dict(settings))


def prepare_study(settings: Mapping[str, Any]) -> Prepared:
    config = Config.model_validate(settings)
    cells = lay_out_cells(config)
    return Prepared(config, cells, place_stock(config, cells, year=stock_year(config)), compute_shaking(config, cells))


def prepare_all(settings: Mapping[str, Any]) -> dict[str, Prepared]:
    return {name: prepare(name, settings) for name in PREFECTURES}


def prior(study: Prepared, results: Results) -> Prior:
    """What a study with no reports believes."""
    model = vulnerability_of(results.stock.classes, results.curves, study.config.damage)
    simulation = Simulation(study.config.uncertainty, study.shaking, model, results.stock, results.spreads)
    return prior_of(simulation, results.damage)


def kobe_wards(results: Results) -> tuple[list[int], FloatArray]:
    """Which municipalities of a study of Kobe are its nine wards, and counts of shape (3, municipalities)."""
    rows = observed().query("earthquake == 'kobe1995' and name.str.endswith('区')")
    wards = [results.boundaries.codes.index(code) for code in rows.municipality_code]
    counts = np.full((3, len(results.boundaries.codes)), np.nan)
    counts[:, wards] = rows[GRADES].to_numpy().T
    return wards, counts


def misses(predicted: ArrayLike, counts: ArrayLike) -> FloatArray:
    """The ln of predicted over counted, for every count there is. 10 is added to both, so that few do not rule."""
    ratios = np.log((np.asarray(predicted) + 10) / (np.asarray(counts, float) + 10))
    return ratios[np.isfinite(ratios)]


def score(predicted: ArrayLike, counts: ArrayLike) -> float:
    """The typical factor between them: 1 is perfect."""
    return float(np.exp(np.sqrt(np.mean(misses(predicted, counts) ** 2))))


def _cut(prefectures: list[str], stations: pandas.DataFrame, folder: Path) -> None:
    """Keep the 1 km cells in or beside the region, and those of the stations."""
    with zipfile.ZipFile(DATA / "japan/N03-21_simplified.zip") as archive:
        paths = [archive.extract(f"N03-21_{code}_210101.json", folder) for code in prefectures]
    outlines = np.concatenate([geopandas.read_file(path).geometry.array for path in paths])
    region = shapely.union_all(shapely.buffer(shapely.simplify(outlines, 0.003), 0.02, quad_segs=2))
    ground = pandas.read_parquet(DATA / "japan/jshis_v3_250m.parquet").query("AVS > 0")
    codes = np.unique(ground.CODE // 100)
    inside = shapely.contains_xy(region, *mesh.cells_of(codes.astype(str)).centres())
    kept = np.append(codes[inside], np.array(mesh.code_at(lon=stations.lon, lat=stations.lat), int))
    ground[np.isin(ground.CODE // 100, kept)].to_csv(folder / "ground.csv", index=False)
    census = pandas.read_parquet(DATA / "japan/census2015_250m.parquet")
    census[np.isin(census.mesh_code // 100, kept)].to_csv(folder / "exposure.csv", index=False)
