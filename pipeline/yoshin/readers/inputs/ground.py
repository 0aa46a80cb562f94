"""AVS30, and any landforms, from tables, J-SHIS files and GeoTIFFs."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from yoshin.arrays import BoolArray, FloatArray, IntArray
from yoshin.errors import Problem, Report, listing, refusal
from yoshin.mesh.grid import Window
from yoshin.mesh.patches import Patches
from yoshin.readers.files import Document, documents, find
from yoshin.readers.formats.geotiff import read_avs30
from yoshin.readers.tables.columns import LISTED_OF_A_KIND
from yoshin.readers.tables.headers import Layout
from yoshin.readers.tables.places import AVS30, PLACE, PLACE_COLUMNS, read_places
from yoshin.readers.tables.spelling import tidy
from yoshin.readers.tables.table import Table
from yoshin.shaking.ground import LANDFORMS, Ground

# J-SHIS's files call the mesh code CODE, and are known by their columns JCODE and AVS.
LAYOUT = Layout(
    (*PLACE_COLUMNS, "avs30", "jcode"), dialects=(("jcode", "code", "mesh_code"), ("avs", "code", "mesh_code"))
)
_RASTER_MARGIN_DEGREES = np.array([-0.5, -0.5, 0.5, 0.5])  # For sites and stations just outside the region.


@dataclass(frozen=True)
class _Part:
    file: str
    rows: IntArray  # Each value's row in the file; 0 in a raster.
    ground: Ground


def read_ground(
    patterns: Iterable[str], report: Report, *, bounds: FloatArray | None, size: int, tokyo: bool = False
) -> Ground | None:
    """The data of all the files, in a fixed order. Rasters are read around `bounds` only, onto cells of this size."""
    parts = []
    for path in find(patterns):
        with report.gathering():
            if path.suffix.lower() not in (".tif", ".tiff"):
                parts += [_read_table(document, report, tokyo) for document in documents([path])]
            elif bounds is not None:
                ground = read_avs30(path, Window.covering(bounds + _RASTER_MARGIN_DEGREES, size), size)
                parts.append(_Part(path.as_posix(), np.zeros(ground.avs30.size, int), ground))
    if not parts:
        return None
    patches = Patches.join([part.ground.patches for part in parts])
    avs30 = np.concatenate([part.ground.avs30 for part in parts])
    if not avs30.size:
        raise refusal(parts[0].file, "it gives no AVS30 in or near the region", "Name a file that covers the region.")
    order = patches.order()
    patches, avs30 = patches[order], avs30[order]
    repeats = patches.repeats()
    landform = _joined_landforms(parts, order, repeats, report)
    if not repeats.any():
        return Ground(patches, avs30, landform)
    rows = np.concatenate([part.rows for part in parts])[order]
    files = np.repeat(np.arange(len(parts)), [part.rows.size for part in parts])[order]
    # Only tables can contradict each other: neighbouring rasters may well differ in the cells along their seam.
    contradicts = repeats & (avs30 != np.roll(avs30, 1)) & (rows > 0) & (np.roll(rows, 1) > 0)
    for index in np.flatnonzero(contradicts)[:LISTED_OF_A_KIND]:
        earlier = f"{parts[files[index - 1]].file}, row {rows[index - 1]}"
        cause = f"{avs30[index]:g} contradicts the {avs30[index - 1]:g} that {earlier} gives for the same place"
        report.problems.append(Problem(parts[files[index]].file, cause, "Keep one.", int(rows[index]), "avs30"))
    return Ground(patches[~repeats], avs30[~repeats], landform)


def _joined_landforms(parts: list[_Part], order: IntArray, repeats: BoolArray, report: Report) -> IntArray | None:
    """One for each place, from whichever of its rows give one. A place that is given two has none."""
    if all(part.ground.landform is None for part in parts):
        return None
    each = [
        np.zeros(part.rows.size, np.int8) if part.ground.landform is None else part.ground.landform for part in parts
    ]
    codes = np.concatenate(each)[order]
    if not repeats.any():
        return codes
    highest = np.maximum.reduceat(codes, np.flatnonzero(~repeats))
    place = np.cumsum(~repeats) - 1
    differs = (codes > 0) & (codes != highest[place])
    if differs.any():
        first = order[differs][0]
        file = np.repeat([part.file for part in parts], [part.rows.size for part in parts])[first]
        row = np.concatenate([part.rows for part in parts])[first]
        highest[doubtful := np.unique(place[differs])] = 0
        text = f"{doubtful.size:,} places have two different JCODEs (first in row {row}), so get no landform. Keep one."
        report.warn(str(file), text)
    return highest


def _read_landforms(table: Table, report: Report) -> IntArray | None:
    """0 where there is none. The shaking needs no landform, so a wrong one is warned of, and does not stop a study."""
    if "jcode" not in table:
        return None
    texts, which = table.distinct("jcode")
    codes = np.array([_landform(text) for text in texts], np.int8)[which]
    if (wrong := (codes < 0) & ~table.blank("jcode")).any():
        rows = listing(
            [f"{table.rows[index]}: {table.written('jcode', index)}" for index in np.flatnonzero(wrong)[:11]]
        )
        cause = f"in {wrong.sum():,} rows {table.header('jcode')} is not one of J-SHIS's landforms (row {rows})"
        report.warn(table.name, f"{cause}, so they get none. Write a number from 1 to 24, or leave it blank.")
    return np.maximum(codes, 0) if (codes > 0).any() else None


def _landform(text: str) -> int:
    """
    >>> [_landform(text) for text in ("08", "２０", "15.0", "0", "15.5", "15202", "fill")]
    [8, 20, 15, 0, -1, -1, -1]
    """
    try:
        number = float(tidy(text))
    except ValueError:
        return -1
    return int(number) if number in (0, *LANDFORMS) else -1


def _read_table(document: Document, report: Report, tokyo: bool) -> _Part:
    table = Table(document, LAYOUT)
    table.require(PLACE, "avs30")
    patches, avs30 = read_places(table, tokyo=tokyo), table.numbers("avs30", AVS30, check=False)
    avs30 = table.in_range("avs30", np.where(avs30 == 0, np.nan, avs30), AVS30)
    landform = _read_landforms(table, report)
    table.finish()
    table.tell(report)
    known = ~np.isnan(avs30)
    if not known.all():
        report.note(table.name, f"{(~known).sum():,} rows have no AVS30 (0 or blank), and count as no data.")
    ground = Ground(patches[known], avs30[known], None if landform is None else landform[known])
    return _Part(table.name, table.rows[known], ground)
