"""A QGIS project that opens the whole study. Its paths are relative, and writing it needs no QGIS."""

import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from pyproj import CRS, Transformer

from yoshin import earth, palette
from yoshin.study.damaged_area import Bounds
from yoshin.study.forecast_results import Forecast
from yoshin.study.results import Results
from yoshin.writers.atomic import whole_file
from yoshin.writers.forecast_words import heading, since
from yoshin.writers.gis import qml
from yoshin.writers.gis.forecast_layers import forecast_layers
from yoshin.writers.gis.qml import element
from yoshin.writers.gis.rasters import Raster
from yoshin.writers.gis.styles import Graded, Layer, Style

_DISPLAY_CRS = "EPSG:3857"  # As on the page; plain degrees would stretch Japan sideways.
_LEAST_DRAWN_M = 0.007  # Borders and names are drawn while a typical municipality is this wide on the screen.


class _Project:
    def __init__(self, geopackage: Path) -> None:
        self.geopackage, self.layers = geopackage.name, list[Element]()

    def vector(
        self,
        layer: Layer,
        *,
        title: str = "",
        style: Style | None = None,
        on: bool = False,
        most_scale: int = 0,
        file: str = "",
    ) -> Element:
        """With `most_scale`, the layer is hidden when the map is zoomed out beyond 1 to that.

        `file` names a GeoPackage other than the study's, in the same folder.
        """
        source, labels = (
            f"./{file or self.geopackage}|layername={layer.name}",
            int(qml.has_labels(style or layer.style)),
        )
        parts = [element("abstract", text=layer.description), *qml.vector_style(layer, style)]
        kind = "Point" if layer.geometry_type == "Point" else "Polygon"
        options = {"type": "vector", "geometry": kind, "labelsEnabled": labels}
        options |= qml.visibility(most_scale or layer.most_scale)
        return self._add(title or layer.title, source, "ogr", parts, on, **options)

    def raster(self, path: Path, raster: Raster) -> Element:
        title = f"{raster.title} (showing {raster.bands[raster.shown]})"
        return self._add(title, f"./{path.name}", "gdal", [raster.style()], False, type="raster")

    def stand_in(self, path: Path, raster: Raster, layer: Layer) -> Element:
        """A raster that is drawn at the scales where a layer of many cells is not."""
        scales = qml.visibility(least_scale=layer.most_scale)
        title = f"{layer.title}, zoomed out"
        return self._add(title, f"./{path.name}", "gdal", [raster.style()], True, type="raster", **scales)

    def _add(
        self, title: str, source: str, provider: str, parts: Iterable[Element], on: bool, **attributes: object
    ) -> Element:
        key = f"yoshin_layer_{len(self.layers):03}"
        facts = _texts(id=key, datasource=source, layername=title, provider=provider)
        self.layers.append(element("maplayer", *facts, _crs("srs", earth.CRS), *parts, **attributes))
        state = {"checked": "Qt::Checked" if on else "Qt::Unchecked", "expanded": int(on)}
        return element("layer-tree-layer", id=key, name=title, source=source, providerKey=provider, **state)


def write_project(
    path: Path,
    title: str,
    results: Results,
    geopackage: Path,
    layers: Sequence[Layer],
    rasters: Mapping[Path, Raster],
    forecast: tuple[str | Path, Forecast] | None = None,
) -> None:
    project = _Project(geopackage)
    tree = _layer_tree(project, results, {layer.name: layer for layer in layers}, rasters)
    if forecast:
        tree.insert(1, _forecast_group(project, *forecast))  # Under the borders, and over the damage.
    xml = qml.document(
        element("title", text=title),
        _crs("projectCrs", _DISPLAY_CRS),
        tree,
        _canvas(results.damaged_area),
        element("projectlayers", *project.layers),
        _properties(),
        projectname=title,
    )
    with whole_file(path) as temporary, zipfile.ZipFile(temporary, "w") as archive:
        archive.writestr(zipfile.ZipInfo(f"{path.stem}.qgs"), xml, zipfile.ZIP_DEFLATED)


def _layer_tree(
    project: _Project, results: Results, layers: Mapping[str, Layer], rasters: Mapping[Path, Raster]
) -> Element:
    names = [name for name in ("faults", "stations", "sites", "exposure_outside") if name in layers]
    overlays = [project.vector(layers[name], on=name == "faults") for name in names]
    width_m = np.radians(np.median(shapely.area(results.boundaries.outlines)) ** 0.5) * earth.MEAN_RADIUS_KM * 1000
    most_scale = int(round(width_m / _LEAST_DRAWN_M, -3)) if results.grouping.several else 0
    towns = layers["municipalities"]
    overlays.append(project.vector(towns, title="Borders and names", style="borders", on=True, most_scale=most_scale))
    if prefectures := layers.get("prefectures"):
        overlays.append(project.vector(prefectures, title="Prefectures", style="outline", on=True))
    overlays.append(project.vector(layers["region"], on=not prefectures))
    alone = Graded("loss_mainshock", palette.RATIO)
    damage = [
        *(project.vector(layers[name]) for name in ("prefectures", "municipalities") if name in layers),
        *(project.vector(towns, title=title, style=style) for title, style in _consequences(results)),
        *(project.vector(layers["damage"], title=title, style=style) for title, style in _counts_by_cell(results)),
        project.vector(layers["damage"], title="Loss ratio by cell, mainshock alone", style=alone),
        project.vector(layers["damage"], on=True),
    ]
    if layers["damage"].most_scale:
        _, (loss_path, loss) = rasters.items()
        damage.append(project.stand_in(loss_path, loss, layers["damage"]))
    if results.omits_empty_cells:  # Their place would otherwise look like the sea.
        damage.append(project.vector(layers["region"], title="No buildings, or no damage", style="blank", on=True))
    damage.append(project.vector(layers["land"], on=True))
    shaking = [project.vector(layers["liquefaction"])] if "liquefaction" in layers else []
    for event in (results.events[step] for step in results.damage.steps):
        title, style = f"Intensity, {event.id} ({event.magnitude})", Graded(f"intensity_{event.id}", palette.INTENSITY)
        shaking.append(project.vector(layers["shaking"], title=title, style=style))
    images = [project.raster(path, raster) for path, raster in rasters.items()]
    # Damage is opaque, so the groups that a user may switch on lie above it.
    groups = {"Faults, sites and borders": overlays, "Shaking": shaking, "Rasters": images, "Damage": damage}
    nodes = [
        element("layer-tree-group", *groups[name], name=name, checked="Qt::Checked", expanded=1) for name in groups
    ]
    return element("layer-tree-group", *nodes)


def _forecast_group(project: _Project, geopackage: str | Path, forecast: Forecast) -> Element:
    """Each chance over the whole window. All are off, so that the project opens on what has happened."""
    nodes = []
    for layer, unit in zip(forecast_layers(forecast), ("cell", "municipality"), strict=True):
        for column, label in forecast.labels.items():
            if column.startswith("chance_") and layer.frame[column].notna().any():
                style = Graded(column, palette.CHANCE, borders=unit == "municipality")
                title = f"{label.en}, by {unit}"
                nodes.append(project.vector(layer, title=title, style=style, file=Path(geopackage).name))
    name = f"{heading(forecast).en} {since(forecast).en} (no official forecast)"
    return element("layer-tree-group", *nodes, name=name, checked="Qt::Checked", expanded=1)


def _consequences(results: Results) -> Iterator[tuple[str, Graded]]:
    for quantity in results.context.quantities.values():
        if results.holdings and quantity.from_harm and quantity.total and quantity.listed:
            style = Graded(quantity.total.name, quantity.scale, borders=True)
            yield f"{quantity.label.en} by municipality ({quantity.unit.en})", style


def _counts_by_cell(results: Results) -> Iterator[tuple[str, Graded]]:
    """QGIS works these out as it draws, from the columns of the shares."""
    for quantity in reversed(results.context.quantities.values()):
        known = results.stock.counted and (results.context.has_partial or not quantity.needs_partial)
        if known and quantity.counts and quantity.mean and quantity.cell_weights and quantity.listed:
            style = Graded(f'"buildings" * "{quantity.mean.name}"', quantity.counts.cells)
            yield f"{quantity.label.en}, number by cell", style


def _canvas(bounds: Bounds) -> Element:
    transformer = Transformer.from_crs(earth.CRS, _DISPLAY_CRS, always_xy=True)
    west, south, east, north = transformer.transform_bounds(*bounds)
    extent = element("extent", *_texts(xmin=west, ymin=south, xmax=east, ymax=north))
    crs = _crs("destinationsrs", _DISPLAY_CRS)
    return element("mapcanvas", element("units", text="meters"), extent, crs, name="theMapCanvas")


def _properties() -> Element:
    colour = zip(("Red", "Green", "Blue"), bytes.fromhex(palette.OUTSIDE[1:]), strict=True)
    return element(
        "properties",
        element("Gui", *(element(f"CanvasColor{part}Part", text=value, type="int") for part, value in colour)),
        element("Paths", element("Absolute", text="false", type="bool")),
        element("SpatialRefSys", element("ProjectionsEnabled", text="1", type="int")),
    )


def _texts(**texts: object) -> list[Element]:
    """An element for each keyword, which holds its value."""
    return [element(tag, text=text) for tag, text in texts.items()]


def _crs(tag: str, code: str) -> Element:
    return element(tag, element("spatialrefsys", *_texts(wkt=CRS(code).to_wkt(), authid=code)))
