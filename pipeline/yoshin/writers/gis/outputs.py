"""What a GIS opens: the layers of damage.gpkg, the rasters, and the project that holds them."""

from collections.abc import Iterator
from pathlib import Path

from geopandas import GeoDataFrame

from yoshin import palette
from yoshin.study.cell_layers import CellLayer
from yoshin.study.forecast_results import Forecast
from yoshin.study.liquefaction import ADDS_NOTHING
from yoshin.study.provenance import Provenance
from yoshin.study.results import Results
from yoshin.writers.gis.geopackage import write_geopackage
from yoshin.writers.gis.project import write_project
from yoshin.writers.gis.rasters import study_rasters, write_raster
from yoshin.writers.gis.styles import Categories, Graded, Layer, Markers, Style


def write_gis(
    results: Results,
    provenance: Provenance,
    *,
    geopackage: str | Path,
    project: str | Path,
    pgv_raster: str | Path,
    loss_raster: str | Path,
    forecast: tuple[str | Path, Forecast] | None = None,
) -> None:
    """Write the four files, and a .qml style beside each raster.

    With `forecast`, the path of its GeoPackage and the forecast itself, the project opens that too.
    """
    layers = list(_layers(results))
    rasters = dict(zip((Path(pgv_raster), Path(loss_raster)), study_rasters(results), strict=True))
    write_geopackage(geopackage, layers, provenance)
    for path, raster in rasters.items():
        write_raster(path, raster, results.cells, provenance)
    write_project(Path(project), provenance.title.en, results, Path(geopackage), layers, rasters, forecast)


def faults_layer(faults: GeoDataFrame) -> Layer:
    about = "Surface projections of the ruptures; the thick side is the top edge"
    return Layer("faults", "Faults", about, "Polygon", faults, "faults")


def _of_cells(name: str, title: str, about: str, cells: CellLayer, style: Style) -> Layer:
    return Layer(name, title, about, "Polygon", cells.frame(slice(0)), style, cells)


def _liquefaction_layer(cells: CellLayer, intensity: float) -> Layer:
    labels = {"none": "Not susceptible", "unknown": "No landform"}
    for name, label in {"very_high": "Very high", "high": "High", "low": "Low"}.items():
        labels |= {f"{name}_shaken": f"{label}, intensity ≥ {intensity:.1f}", name: f"{label}, shaken less"}
    legend = {name: (colour, labels[name]) for name, colour in palette.LIQUEFACTION.items()}
    about = f"Susceptibility to liquefaction, by landform, against the median shaking. {ADDS_NOTHING}"
    style = Categories("category", legend, borders=False)
    return _of_cells("liquefaction", "Susceptibility to liquefaction (not in the counts)", about, cells, style)


def _layers(results: Results) -> Iterator[Layer]:
    by_loss = Graded("loss_sequence", palette.RATIO)
    about = "Damage in each cell after the whole sequence"
    yield _of_cells("damage", "Loss ratio by cell", about, results.damage_layer(), by_loss)

    by_intensity = Graded(f"intensity_{results.events[results.mainshock].id}", palette.INTENSITY)
    shaking, *overflow = results.shaking_layers()
    about = "Median shaking of each event in each cell"
    yield _of_cells("shaking", "Intensity of the mainshock", about, shaking, by_intensity)
    for more in overflow:
        about = "The columns that do not fit in the shaking layer"
        yield _of_cells("shaking_more", "More shaking", about, more, by_intensity)
    if cells := results.liquefaction_layer():
        yield _liquefaction_layer(cells, results.context.consequences.liquefaction_intensity)

    about, style = "Damage in each municipality after the whole sequence", by_loss._replace(borders=True)
    yield Layer("municipalities", "Loss ratio by municipality", about, "MultiPolygon", results.municipalities, style)
    if results.grouping.several:
        about = "Damage in each prefecture's part of the region after the whole sequence"
        yield Layer("prefectures", "Loss ratio by prefecture", about, "MultiPolygon", results.prefectures, style)
    yield Layer("region", "Region", "Damage in the whole region", "MultiPolygon", results.region, "outline")
    yield Layer("land", "Land not studied", "The land round the region", "MultiPolygon", results.land, "land")
    yield faults_layer(results.faults)

    markers = Markers("circle", palette.SITE)
    yield Layer("sites", "Sites", "Shaking and loss at the named sites", "Point", results.sites, markers)
    markers = Markers("triangle", palette.STATION, Graded("intensity_observed", palette.INTENSITY))
    yield Layer("stations", "Stations", "A row for each observation of each event", "Point", results.stations, markers)
    if len(results.unplaced):
        about, markers = "Exposure that lies in no municipality", Markers("cross2", palette.INK)
        yield Layer("exposure_outside", "Exposure outside the region", about, "Point", results.unplaced, markers)
