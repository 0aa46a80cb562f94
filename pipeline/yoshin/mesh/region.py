"""Municipalities, and the cells that they overlap."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from yoshin import earth
from yoshin.arrays import BoolArray, FloatArray, IntArray
from yoshin.mesh.grid import UNITS_PER_LAT, UNITS_PER_LON, Cells
from yoshin.mesh.patches import enumerate_runs

_SLIVER = 1e-7  # A smaller share of a cell is rounding, as where a border runs along a cell's edge.


@dataclass(frozen=True)
class Municipalities:
    """Municipalities in the order of their codes. Outlines are Shapely geometries in JGD2011."""

    codes: tuple[str, ...]
    names: tuple[str, ...]
    names_en: tuple[str, ...]
    outlines: Any

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def bounds(self) -> FloatArray:
        return shapely.total_bounds(self.outlines)

    def near(self, lon: FloatArray, lat: FloatArray, degrees: float | FloatArray) -> BoolArray:
        """Which points lie within so many degrees of the box round them all."""
        west, south, east, north = self.bounds
        return (lon > west - degrees) & (lon < east + degrees) & (lat > south - degrees) & (lat < north + degrees)

    def count_cells(self, size: int) -> int:
        """An estimate of the number of cells of this size in the region, from its area alone."""
        return round(shapely.area(self.outlines).sum() * UNITS_PER_LAT * UNITS_PER_LON / size**2)


@dataclass(frozen=True)
class Region:
    """Sorted cells, cut into parts: a part is the land of one municipality in one cell."""

    cells: Cells
    part_cell: IntArray
    part_municipality: IntArray
    part_km2: FloatArray

    def main_municipality(self) -> IntArray:
        """The municipality with the most land in each cell."""
        largest = np.maximum.reduceat(self.part_km2, np.flatnonzero(np.diff(self.part_cell, prepend=-1)))
        parts = np.flatnonzero(self.part_km2 == largest[self.part_cell])
        return self.part_municipality[parts[np.diff(self.part_cell[parts], prepend=-1) > 0]]  # The first, in a tie.

    def xyz_km(self) -> FloatArray:
        return earth.xyz_km(*self.cells.centres())


def overlapping(region: Region, outlines: Any, *, share: float) -> list[int]:
    """The indices of the municipalities that overlap others on more than `share` of their land.

    Intersecting real coasts is slow, so it is done only where a cell's parts add up to more than its area.
    """
    excess_km2 = np.maximum(np.bincount(region.part_cell, region.part_km2) - region.cells.areas_km2(), 0)
    doubtful = np.bincount(region.part_municipality, excess_km2[region.part_cell], len(outlines))
    whole = np.bincount(region.part_municipality, region.part_km2, len(outlines))
    return [
        index
        for index in np.flatnonzero(doubtful > share * whole).tolist()
        if shapely.area(shapely.intersection(outlines[index], np.delete(outlines, index))).sum()
        > share * outlines[index].area
    ]


def overlay(outlines: Any, size: int) -> Region:
    """Every cell that overlaps the outlines, and the area of each outline in it."""
    polygons, owners = shapely.get_parts(shapely.orient_polygons(outlines), return_index=True)
    keys, shares = [], []
    for owner, (middle, height) in zip(owners, _pieces(polygons, size), strict=True):
        row, col, share = _coverage(middle, height)
        keys.append(Cells(row, col, size).keys * len(outlines) + owner)
        shares.append(share)
    part_keys, part = np.unique(np.concatenate(keys), return_inverse=True)
    cell_keys, part_cell = np.unique(part_keys // len(outlines), return_inverse=True)
    cells = Cells.from_keys(cell_keys, size)
    part_km2 = np.bincount(part, np.concatenate(shares)) * cells.areas_km2()[part_cell]
    return Region(cells, part_cell, part_keys % len(outlines), part_km2)


def _pieces(polygons: Any, size: int) -> Iterator[tuple[FloatArray, FloatArray]]:
    """Each polygon's outline, cut at the cells' edges: every piece's middle and how far south it runs, in cells."""
    rings, polygon_of_ring = shapely.get_rings(polygons, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    points = points * np.array([UNITS_PER_LON, UNITS_PER_LAT]) / size
    edges = np.flatnonzero(ring[:-1] == ring[1:])
    start, end, polygon = points[edges], points[edges + 1], polygon_of_ring[ring[edges]]
    for axis in (0, 1):
        start, end, edge = _cut_at_grid_lines(start, end, axis)
        polygon = polygon[edge]
    firsts = np.searchsorted(polygon, np.arange(1, len(polygons)))
    return zip(np.split((start + end) / 2, firsts), np.split(start[:, 1] - end[:, 1], firsts), strict=True)


def _coverage(middle: FloatArray, height: FloatArray) -> tuple[IntArray, IntArray, FloatArray]:
    """The row, column and exact share of each cell inside a polygon; shells anticlockwise, holes clockwise.

    Each piece of the outline adds its signed height to all that lies east of it in its row (Green's theorem).
    The time grows with the outline's length; clipping every cell with Shapely would grow with the area.
    """
    col, row = np.floor(middle).astype(np.int64).T
    west_share, south, west = middle[:, 0] - col, row.min(), col.min()
    steps = np.zeros((row.max() - south + 1, col.max() - west + 2))
    np.add.at(steps, (row - south, col - west), height * (1 - west_share))
    np.add.at(steps, (row - south, col - west + 1), height * west_share)
    share = np.cumsum(steps, axis=1, out=steps)
    row, col = np.nonzero(share > _SLIVER)
    return row + south, col + west, share[row, col]


def _cut_at_grid_lines(start: FloatArray, end: FloatArray, axis: int) -> tuple[FloatArray, FloatArray, IntArray]:
    """Split segments, given by ends of shape (segments, 2), wherever coordinate `axis` is a whole number.

    Gives the pieces' ends, and the segment that each came from.
    """
    first, last = np.floor(start[:, axis]), np.floor(end[:, axis])
    crossings = np.abs(last - first).astype(np.int64)
    edge, nth = enumerate_runs(crossings + 1)
    start, end = start[edge], end[edge]
    cut = np.flatnonzero(nth < crossings[edge])
    line = first[edge[cut]] + np.where(last > first, 1, 0)[edge[cut]] + np.sign(last - first)[edge[cut]] * nth[cut]
    step = end[cut] - start[cut]
    crossing = start[cut] + step * ((line - start[cut, axis]) / step[:, axis])[:, None]
    end[cut], start[cut + 1] = crossing, crossing
    return start, end, edge
