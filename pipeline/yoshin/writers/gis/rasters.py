"""Cloud-optimised GeoTIFFs with one pixel per cell and one band per event, and their QGIS styles."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import rasterio
import rasterio.shutil
from rasterio.windows import Window as Pixels

from yoshin import earth, palette
from yoshin.arrays import FloatArray, IntArray
from yoshin.mesh.grid import Cells, Window
from yoshin.study.provenance import Provenance
from yoshin.study.results import Results
from yoshin.writers.atomic import whole_file, write_text
from yoshin.writers.gis import qml
from yoshin.writers.provenance import tags

_TILE = 256
_CACHE_BYTES = 2**27  # GDAL would take a twentieth of the machine's memory, and be no faster.
_COG = {
    "compress": "deflate",
    "level": 1,
    "predictor": "yes",
    "blocksize": _TILE,
    "resampling": "average",
    "sparse_ok": True,
}


class Raster(NamedTuple):
    title: str
    unit: str
    bands: Sequence[str]
    values: FloatArray
    scale: palette.Scale
    shown: int  # The band that the style draws, from 0.

    def style(self) -> Element:
        return qml.raster_style(self.scale, self.shown + 1, self.unit)


def study_rasters(results: Results) -> tuple[Raster, Raster]:
    ids = [event.id for event in results.events]
    return (
        Raster("Median PGV of each event", "cm/s", ids, results.at_cells.pgv, palette.PGV, results.mainshock),
        Raster("Loss ratio after each event", "", ids, results.damage.loss_by_event, palette.RATIO, len(ids) - 1),
    )


def write_raster(path: Path, raster: Raster, cells: Cells, provenance: Provenance) -> None:
    window = Window.around(cells)
    shape = {"width": window.width, "height": window.height, "count": len(raster.bands), "dtype": "float32"}
    grid = {"crs": earth.CRS, "transform": rasterio.Affine(*window.transform), "nodata": np.nan}
    with whole_file(path) as temporary, rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES):
        # Through a file and tile by tile: scattered islands make a window far larger than its cells.
        draft = temporary.with_name("draft.tif")
        options = {"tiled": True, "interleave": "band", "sparse_ok": True, "bigtiff": "if_safer"}
        with rasterio.open(draft, "w", driver="GTiff", **shape, **grid, **options) as file:
            file.update_tags(TIFFTAG_IMAGEDESCRIPTION=raster.title, **tags(provenance))
            file.descriptions, file.units = tuple(raster.bands), (raster.unit or "ratio",) * len(raster.bands)
            for tile, members in _tiles(window, cells):
                top = window.south + window.height - tile.south - tile.height
                pixels = [tile.paint(cells[members], values[members]) for values in raster.values]
                file.write(np.array(pixels), window=Pixels(tile.west - window.west, top, tile.width, tile.height))
        rasterio.shutil.copy(draft, temporary, driver="COG", **_COG)
    # QGIS keeps a raster's statistics here, and would apply the old ones to the new file.
    Path(f"{path}.aux.xml").unlink(missing_ok=True)
    write_text(path.with_suffix(".qml"), qml.document(raster.style()))


def _tiles(window: Window, cells: Cells) -> Iterator[tuple[Window, IntArray]]:
    """For each tile of the raster that has cells: the window round them, and their indices."""
    down, across = (window.south + window.height - 1 - cells.row) // _TILE, (cells.col - window.west) // _TILE
    tile = down * window.width + across
    order = np.argsort(tile, kind="stable")
    for members in np.split(order, np.flatnonzero(np.diff(tile[order])) + 1):
        yield Window.around(cells[members]), members
