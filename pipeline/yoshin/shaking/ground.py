"""The AVS30 of cells, from values at points or in cells of any level."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from yoshin import earth
from yoshin.arrays import BoolArray, FloatArray, IntArray
from yoshin.mesh.grid import Cells, Window, cells_at, find_sorted
from yoshin.mesh.patches import Patches, overlaps

NEIGHBOURS = 6
_MANY_DATA = 500_000
# Squares in units of 125 m, and a distance that is under their shorter side anywhere in Japan.
_SEARCHES = ((16, 1.8), (160, 18.0), (2560, 290.0))
LANDFORMS = range(1, 25)  # J-SHIS's JCODE.


@dataclass(frozen=True)
class Ground:
    patches: Patches
    avs30: FloatArray
    landform: IntArray | None = None  # One of LANDFORMS, or 0 where it is not given; None if it is given nowhere.


def avs30_of(cells: Cells, ground: Ground | float) -> tuple[FloatArray, BoolArray]:
    """Each cell's AVS30, and whether it was filled in.

    A cell takes the geometric mean of the finest data in it. One with none takes the inverse-distance-squared
    mean of ln AVS30 over the six nearest data. If `ground` is one number, every cell counts as filled in.
    """
    if not isinstance(ground, Ground):
        return np.full(len(cells), ground, float), np.ones(len(cells), bool)
    if not len(cells):
        return np.empty(0), np.empty(0, bool)
    keys, asked = np.unique(cells.keys, return_inverse=True)
    cells = Cells.from_keys(keys, cells.size)
    ln_avs30 = _given(cells, ground)
    filled = np.isnan(ln_avs30)
    if filled.any():
        ln_avs30[filled] = _interpolate(cells[filled], ground)
    # Rounding removes the error of exp(ln(x)), so that a cell with one value gets exactly that value.
    return np.round(np.exp(ln_avs30), 9)[asked], filled[asked]


def finest_overlaps(patches: Patches, cells: Cells) -> tuple[IntArray, IntArray, FloatArray]:
    """For each overlap: the patch's index, the cell's, and the share covered, or 0 if the cell has finer patches."""
    patch, under, weight = overlaps(patches, Window.around(cells))
    cell = cells.find(under)
    patch, weight, cell = patch[cell >= 0], weight[cell >= 0], cell[cell >= 0]
    finest = np.full(len(cells), np.inf)
    np.minimum.at(finest, cell, patches.size[patch].astype(float))
    return patch, cell, weight * (patches.size[patch] == finest[cell])


def _given(cells: Cells, ground: Ground) -> FloatArray:
    patch, cell, weight = finest_overlaps(ground.patches, cells)
    total = np.bincount(cell, weight * np.log(ground.avs30[patch]), len(cells))
    with np.errstate(invalid="ignore"):
        return total / np.bincount(cell, weight, len(cells))


def _interpolate(cells: Cells, ground: Ground) -> FloatArray:
    """A search tree of all Japan's data takes seconds to build, so one of the data close by is tried first."""
    xyz_km, count = earth.xyz_km(*cells.centres()), min(NEIGHBOURS, len(ground.patches))

    def nearest_among(data: IntArray, points: FloatArray) -> tuple[FloatArray, IntArray]:
        tree = KDTree(earth.xyz_km(ground.patches.lon[data], ground.patches.lat[data]), balanced_tree=False)
        km, found = tree.query(points, k=range(1, count + 1))
        return km, data[found]

    km, nearest = np.full((len(cells), count), np.inf), np.zeros((len(cells), count), int)
    unsettled = np.arange(len(cells))
    for size, sure_km in _SEARCHES if len(ground.patches) > _MANY_DATA else ():
        if unsettled.size and (data := _data_around(cells[unsettled], ground.patches, size)).size >= count:
            km[unsettled], nearest[unsettled] = nearest_among(data, xyz_km[unsettled])
            unsettled = unsettled[km[unsettled, -1] > sure_km]
    if unsettled.size:
        km[unsettled], nearest[unsettled] = nearest_among(np.arange(len(ground.patches)), xyz_km[unsettled])
    return np.average(np.log(ground.avs30[nearest]), weights=1 / km**2, axis=1)


def _data_around(cells: Cells, patches: Patches, size: int) -> IntArray:
    """The patches in the squares of this size that hold the cells, and in the eight around each of those."""
    own, theirs = cells_at(*cells.centres(), size), cells_at(patches.lon, patches.lat, size)
    wanted = [Cells(own.row + north, own.col + east, size).keys for north in (-1, 0, 1) for east in (-1, 0, 1)]
    return np.flatnonzero(find_sorted(np.unique(wanted), theirs.keys) >= 0)
