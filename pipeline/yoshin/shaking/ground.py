"""The AVS30 of cells, from values at points or in cells of any level."""

from dataclasses import dataclass
from typing import NamedTuple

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


class Overlaps(NamedTuple):
    """For each overlap of a patch and a cell: the patch's index, the cell's, and the share of the cell covered."""

    patch: IntArray
    cell: IntArray
    share: FloatArray

    def finest(self, patches: Patches, among: BoolArray | None = None) -> "Overlaps":
        """Those of the finest patches in each cell. `among` says which patches to consider."""
        found = self if among is None else self._where(among[self.patch])
        if not len(patches) or patches.size.min() == patches.size.max():
            return found
        sizes, least = patches.size[found.patch], np.full(self.cell.max(initial=0) + 1, patches.size.max())
        np.minimum.at(least, found.cell, sizes)
        return found._where(sizes == least[found.cell])

    def _where(self, kept: BoolArray) -> "Overlaps":
        return Overlaps(self.patch[kept], self.cell[kept], self.share[kept])


def overlaps_of(patches: Patches, cells: Cells) -> Overlaps:
    """`cells` must be sorted."""
    window, keys, found = Window.around(cells), cells.keys, []
    for start in range(0, max(len(patches), 1), earth.CHUNK):
        patch, under, share = overlaps(patches[start : start + earth.CHUNK], window)
        cell = find_sorted(keys, under.keys)
        found.append((start + patch[cell >= 0], cell[cell >= 0], share[cell >= 0]))
    return Overlaps(*map(np.concatenate, zip(*found, strict=True)))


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
    avs30, filled = avs30_from(overlaps_of(ground.patches, cells), cells, ground)
    return avs30[asked], filled[asked]


def avs30_from(found: Overlaps, cells: Cells, ground: Ground) -> tuple[FloatArray, BoolArray]:
    """`avs30_of` for cells whose overlaps with the ground are known."""
    patch, cell, weight = found.finest(ground.patches)
    total = np.bincount(cell, weight * np.log(ground.avs30[patch]), len(cells))
    with np.errstate(invalid="ignore"):
        ln_avs30 = total / np.bincount(cell, weight, len(cells))
    filled = np.isnan(ln_avs30)
    if filled.any():
        ln_avs30[filled] = _interpolate(cells[filled], ground)
    # Rounding removes the error of exp(ln(x)), so that a cell with one value gets exactly that value.
    return np.round(np.exp(ln_avs30), 9), filled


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
    own = cells_at(*cells.centres(), size)
    around = [Cells(own.row + north, own.col + east, size).keys for north in (-1, 0, 1) for east in (-1, 0, 1)]
    wanted, found = np.unique(around), []
    for start in range(0, len(patches), earth.CHUNK):
        some = patches[start : start + earth.CHUNK]
        found.append(start + np.flatnonzero(find_sorted(wanted, cells_at(some.lon, some.lat, size).keys) >= 0))
    return np.concatenate(found)
