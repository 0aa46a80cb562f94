"""The places in an input table, which are points or cells of any level, and the study's cells that they cover."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from yoshin import earth
from yoshin.arrays import BoolArray, FloatArray, IntArray
from yoshin.mesh.grid import UNITS_PER_LAT, UNITS_PER_LON, Cells, Window, cells_at


@dataclass(frozen=True)
class Patches:
    """Squares of the mesh by their centres and sizes (125 m units); size 0 is a point.

    A square need not line up with the grid: one named on the Tokyo datum does not.
    """

    lon: FloatArray
    lat: FloatArray
    size: IntArray

    def __len__(self) -> int:
        return self.lon.size

    def __getitem__(self, index: Any) -> Self:
        return type(self)(self.lon[index], self.lat[index], self.size[index])

    @classmethod
    def from_edges(cls, south: IntArray, west: IntArray, size: IntArray) -> Self:
        return cls((2 * west + size) / (2 * UNITS_PER_LON), (2 * south + size) / (2 * UNITS_PER_LAT), size)

    @classmethod
    def join(cls, parts: list[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in ("lon", "lat", "size")))

    def from_tokyo_datum(self) -> Self:
        return type(self)(*earth.from_tokyo_datum(self.lon, self.lat), self.size)

    def order(self, *ties: Any) -> IntArray:
        """An order that does not depend on how the patches were listed."""
        order = np.lexsort((self.lon, self.lat))
        if ((np.diff(self.lon[order]) != 0) | (np.diff(self.lat[order]) != 0)).all():
            return order  # No two share a position, so the other keys would decide nothing.
        return np.lexsort((*ties, self.size, self.lon, self.lat))

    def repeats(self) -> BoolArray:
        """Which patches are the same as the one before."""
        same = np.zeros(len(self), dtype=bool)
        same[1:] = (np.diff(self.lon) == 0) & (np.diff(self.lat) == 0) & (np.diff(self.size) == 0)
        return same


def overlaps(patches: Patches, window: Window) -> tuple[IntArray, Cells, FloatArray]:
    """For each overlap of a patch and a cell of the window: the patch's index, the cell, and the share covered.

    A point covers the whole of its cell.
    """
    point = patches.size == 0
    home = cells_at(patches.lon, patches.lat, window.size)
    extent = np.where(point, 1.0, patches.size / window.size)

    def span(centre: FloatArray, home: IntArray, start: int, count: int) -> tuple[FloatArray, IntArray, IntArray]:
        low = np.where(point, home, np.round(centre / window.size - extent / 2, 6))
        first = np.clip(np.floor(low), start, start + count).astype(np.int64)
        return low, first, np.clip(np.ceil(low + extent), start, start + count).astype(np.int64) - first

    south, first_row, rows = span(patches.lat * UNITS_PER_LAT, home.row, window.south, window.height)
    west, first_col, cols = span(patches.lon * UNITS_PER_LON, home.col, window.west, window.width)
    patch, nth = enumerate_runs(rows * cols)
    row, col = first_row[patch] + nth // cols[patch], first_col[patch] + nth % cols[patch]

    def covered(low: FloatArray, cell: IntArray) -> FloatArray:
        return np.minimum(low[patch] + extent[patch], cell + 1) - np.maximum(low[patch], cell)

    return patch, Cells(row, col, window.size), covered(south, row) * covered(west, col)


def enumerate_runs(lengths: IntArray) -> tuple[IntArray, IntArray]:
    """For consecutive runs of these lengths: the run that each item belongs to, and its index within that run.

    >>> enumerate_runs(np.array([2, 0, 1]))
    (array([0, 0, 2]), array([0, 1, 0]))
    """
    run = np.repeat(np.arange(lengths.size), lengths)
    return run, np.arange(run.size) - (np.cumsum(lengths) - lengths)[run]
