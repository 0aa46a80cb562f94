"""Cells as integer rows and columns of the national grid."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import shapely
from numpy.typing import ArrayLike

from yoshin import earth
from yoshin.arrays import BoolArray, FloatArray, IntArray

# Positions are counted in units of one 125 m cell, and these are the units in a degree. Every edge is a whole
# number of units, so cells that share a corner get exactly the same coordinates for it, at any level.
UNITS_PER_LAT = 960
UNITS_PER_LON = 640
SIZES = {"80km": 640, "10km": 80, "1km": 8, "500m": 4, "250m": 2, "125m": 1}

_EDGE_DEGREES = 1e-11  # A micrometre, added so that rounding cannot move a point on an edge into the wrong cell.


@dataclass(frozen=True)
class Cells:
    """Cells of one level, whose side is `size` times 125 m.

    `row` and `col` have shape (cells,). Rows count north from the equator, and columns east from Greenwich.
    """

    row: IntArray
    col: IntArray
    size: int

    def __len__(self) -> int:
        return self.row.size

    def __getitem__(self, index: Any) -> Self:
        return type(self)(self.row[index], self.col[index], self.size)

    @classmethod
    def from_keys(cls, keys: IntArray, size: int) -> Self:
        return cls(keys >> 20, keys & (2**20 - 1), size)

    @property
    def keys(self) -> IntArray:
        """One integer per cell, which sorts from south to north, then from west to east."""
        return (self.row.astype(np.int64) << 20) + self.col

    def corner(self, east: float, north: float) -> tuple[FloatArray, FloatArray]:
        """The longitude and latitude at these shares of each cell's width and height."""
        return (self.col + east) * self.size / UNITS_PER_LON, (self.row + north) * self.size / UNITS_PER_LAT

    def centres(self) -> tuple[FloatArray, FloatArray]:
        """The longitude and latitude of each cell's centre, in degrees."""
        return self.corner(0.5, 0.5)

    def rings(self) -> FloatArray:
        """Closed anticlockwise outlines, shape (cells, 5, 2)."""
        corners = [self.corner(east, north) for east, north in [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]]
        return np.moveaxis(np.array(corners), -1, 0)

    def polygons(self) -> Any:
        """An array of Shapely polygons."""
        return shapely.polygons(self.rings())

    def areas_km2(self) -> FloatArray:
        return earth.square_degree_km2(self.centres()[1]) * self.size**2 / (UNITS_PER_LAT * UNITS_PER_LON)

    def find(self, others: "Cells") -> IntArray:
        """The index of each of `others` among these cells, which must be sorted; -1 if it is not among them."""
        return find_sorted(self.keys, others.keys)


def find_sorted(keys: IntArray, wanted: IntArray) -> IntArray:
    """The index of each wanted value in sorted keys, or -1."""
    if not keys.size:
        return np.full(wanted.shape, -1)
    index = np.minimum(np.searchsorted(keys, wanted), keys.size - 1)
    return np.where(keys[index] == wanted, index, -1)


def cells_at(lon: ArrayLike, lat: ArrayLike, size: int) -> Cells:
    """The cell of each point. A point on an edge belongs to the cell north and east of it."""
    row = np.floor((np.atleast_1d(lat) + _EDGE_DEGREES) * UNITS_PER_LAT).astype(np.int64)
    col = np.floor((np.atleast_1d(lon) + _EDGE_DEGREES) * UNITS_PER_LON).astype(np.int64)
    row, col = np.broadcast_arrays(row, col)
    return Cells(row // size, col // size, size)


@dataclass(frozen=True)
class Window:
    """A rectangle of cells, seen as a raster with one pixel per cell and north at the top."""

    south: int
    west: int
    height: int
    width: int
    size: int

    @classmethod
    def around(cls, cells: Cells) -> Self:
        south, west = int(cells.row.min()), int(cells.col.min())
        return cls(south, west, int(cells.row.max()) - south + 1, int(cells.col.max()) - west + 1, cells.size)

    @classmethod
    def covering(cls, bounds: ArrayLike, size: int) -> Self:
        """The window over (west, south, east, north) in degrees."""
        corners = np.asarray(bounds)
        return cls.around(cells_at(corners[::2], corners[1::2], size))

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north, in degrees."""
        return (
            self.west * self.size / UNITS_PER_LON,
            self.south * self.size / UNITS_PER_LAT,
            (self.west + self.width) * self.size / UNITS_PER_LON,
            (self.south + self.height) * self.size / UNITS_PER_LAT,
        )

    @property
    def transform(self) -> tuple[float, float, float, float, float, float]:
        """The affine transform from pixels to degrees, in Rasterio's order."""
        west, _, _, north = self.bounds
        return self.size / UNITS_PER_LON, 0.0, west, 0.0, -self.size / UNITS_PER_LAT, north

    def holds(self, cells: Cells) -> BoolArray:
        """Which of the cells lie in the window."""
        in_rows = (cells.row >= self.south) & (cells.row < self.south + self.height)
        return in_rows & (cells.col >= self.west) & (cells.col < self.west + self.width)

    def paint(self, cells: Cells, values: FloatArray) -> FloatArray:
        """A float32 raster of the cells' values, NaN elsewhere."""
        raster = np.full((self.height, self.width), np.nan, dtype=np.float32)
        raster[self.south + self.height - 1 - cells.row, cells.col - self.west] = values
        return raster

    def cells(self, y: IntArray, x: IntArray) -> Cells:
        """The cells under these pixels."""
        return Cells(self.south + self.height - 1 - y, self.west + x, self.size)
