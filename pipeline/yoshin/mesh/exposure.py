"""Buildings, placed on the parts of a region so that none is lost or counted twice."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from yoshin import earth
from yoshin.arrays import FloatArray, IntArray
from yoshin.mesh.grid import Window, cells_at, find_sorted
from yoshin.mesh.national_stock import Unclassed
from yoshin.mesh.patches import Patches, enumerate_runs, overlaps
from yoshin.mesh.region import Municipalities, Region
from yoshin.mesh.stock import Unplaced

UNCLASSED = -1


@dataclass(frozen=True)
class Exposure:
    """Rows of buildings, as the user gave them.

    A row lies on its patch, or else in a municipality (its index; -1 for none). One with both a square and a
    municipality lies in that municipality's part of the cell at the square's centre. `building_class` is an index into
    `classes`, or UNCLASSED. For the national stock, rows with no class are sorted into kinds of `Unclassed` instead.
    `households` says whether any row's households stand for buildings, one for one. `contents`, shape (rows, 3), has
    each row's households, population and value in yen, with NaN for what it does not give.
    """

    patches: Patches
    municipality: IntArray
    building_class: IntArray
    buildings: FloatArray
    classes: tuple[str | Unclassed, ...] = ()
    households: bool = False
    contents: FloatArray | None = None

    @property
    def named_classes(self) -> list[str]:
        return [name for name in self.classes if isinstance(name, str)]

    def repeats(self) -> IntArray:
        """The rows whose square is the same as, or lies in, that of another row of their class."""
        squares = np.flatnonzero((self.patches.size > 0) & (self.municipality < 0))
        rows = squares[self.patches[squares].order(self.buildings[squares], self.building_class[squares])]
        patches, classes = self.patches[rows], self.building_class[rows]
        again = patches.repeats() & (np.diff(classes, prepend=-2) == 0)
        for size in np.unique(patches.size)[1:]:
            keys = cells_at(patches.lon, patches.lat, int(size)).keys * (classes.max() + 2) + classes
            again |= (patches.size < size) & np.isin(keys, keys[patches.size == size])
        return rows[again]


class Placement:
    """Where the rows of exposure lie in a region.

    Cells and municipalities are shared among their parts by land area, and a point goes to the part that holds it.
    A point within `snap_km` of the region goes to the nearest part.
    """

    def __init__(self, exposure: Exposure, region: Region, municipalities: Municipalities, *, snap_km: float) -> None:
        # Rows are added up in an order of their own, so that the order in the file changes no digit.
        self._order = exposure.patches.order(exposure.buildings, exposure.building_class, exposure.municipality)
        patches, municipality = exposure.patches[self._order], exposure.municipality[self._order]
        first = ~patches.repeats() | (np.diff(municipality, prepend=-2) != 0)
        self._place, self._class = np.cumsum(first) - 1, exposure.building_class[self._order]
        patches, municipality = patches[first], municipality[first]

        squares = np.flatnonzero((municipality < 0) & (patches.size > 0))
        points = np.flatnonzero((municipality < 0) & (patches.size == 0))
        towns = np.flatnonzero((municipality >= 0) & (patches.size == 0))
        owned = np.flatnonzero((municipality >= 0) & (patches.size > 0))
        square, square_part, square_km2 = _parts_of_squares(patches[squares], region)
        point_part, moved = _parts_of_points(patches[points], region, municipalities, snap_km)
        owned_part = _parts_of_owners(patches[owned], municipality[owned], region, len(municipalities))
        points, point_part = np.append(points, owned), np.append(point_part, owned_part)
        town = find_sorted(municipality[towns], region.part_municipality)
        found, in_town = point_part >= 0, np.flatnonzero(town >= 0)

        place = np.concatenate([squares[square], points[found], towns[town[in_town]]])
        part = np.concatenate([square_part, point_part[found], in_town])
        weight = np.concatenate([square_km2, np.ones(found.sum()), region.part_km2[in_town]])
        whole = np.bincount(place, weight, len(patches))
        self._shares = csr_array((weight / whole[place], (part, place)), (region.part_cell.size, len(patches)))
        totals = np.bincount(self._place, exposure.buildings[self._order], len(patches)).astype(float)
        outside, moved = (whole == 0) & (totals > 0), points[moved]
        self.any_inside = bool(totals[whole > 0].any())
        self.unplaced = Unplaced(patches[outside], totals[outside], patches[moved], totals[moved])

    def spread(self, amounts: FloatArray, shares: FloatArray) -> FloatArray:
        """From an amount for each row to shape (parts, classes). Rows with no class are divided by `shares`."""
        counts = np.zeros((self._shares.shape[1], shares.size + 1))
        np.add.at(counts, (self._place, self._class), amounts[self._order])
        return self._shares @ (counts[:, :UNCLASSED] + counts[:, UNCLASSED:] * shares)


def _parts_of_squares(squares: Patches, region: Region) -> tuple[IntArray, IntArray, FloatArray]:
    square, cells, covered = overlaps(squares, Window.around(region.cells))
    cell = region.cells.find(cells)
    start = np.searchsorted(region.part_cell, cell)
    meeting, nth = enumerate_runs(np.searchsorted(region.part_cell, cell, side="right") - start)
    part = start[meeting] + nth
    return square[meeting], part, covered[meeting] * region.part_km2[part]


def _parts_of_points(
    points: Patches, region: Region, municipalities: Municipalities, snap_km: float
) -> tuple[IntArray, IntArray]:
    """Each point's part or -1, and which points had to be moved."""
    if not len(points):
        return np.zeros(0, dtype=int), np.zeros(0, dtype=int)
    owner = np.full(len(points), -1)
    for index, outline in enumerate(municipalities.outlines):
        west, south, east, north = outline.bounds
        band = np.arange(np.searchsorted(points.lat, south), np.searchsorted(points.lat, north, side="right"))
        near = band[(owner[band] < 0) & (points.lon[band] >= west) & (points.lon[band] <= east)]
        owner[near[shapely.intersects_xy(outline, points.lon[near], points.lat[near])]] = index
    stray = np.flatnonzero(owner < 0)
    owner[stray] = _nearest_outline(points[stray], municipalities, snap_km)
    part = _parts_of_owners(points, owner, region, len(municipalities))
    return part, stray[part[stray] >= 0]


def _parts_of_owners(points: Patches, owner: IntArray, region: Region, municipalities: int) -> IntArray:
    """The part of each point's `owner` in the point's cell, or else that owner's nearest; -1 with no owner."""
    cell = region.cells.find(cells_at(points.lon, points.lat, region.cells.size))
    part_keys = region.part_cell * municipalities + region.part_municipality
    part = np.where((cell >= 0) & (owner >= 0), find_sorted(part_keys, cell * municipalities + owner), -1)
    adrift = (owner >= 0) & (part < 0)
    for index in np.unique(owner[adrift]):
        theirs, candidates = adrift & (owner == index), np.flatnonzero(region.part_municipality == index)
        if candidates.size:
            tree = KDTree(earth.xyz_km(*region.cells[region.part_cell[candidates]].centres()))
            part[theirs] = candidates[tree.query(earth.xyz_km(points.lon[theirs], points.lat[theirs]))[1]]
    return part


def _nearest_outline(points: Patches, municipalities: Municipalities, within_km: float) -> IntArray:
    nearest = np.full(len(points), -1)
    if len(points) and within_km > 0:
        middle = np.radians(municipalities.bounds[1::2].mean())
        km_per_degree = np.radians(earth.MEAN_RADIUS_KM) * np.array([np.cos(middle), 1])
        tree = shapely.STRtree(shapely.transform(municipalities.outlines, lambda xy: xy * km_per_degree))
        targets = shapely.points(np.column_stack([points.lon, points.lat]) * km_per_degree)
        point, outline = tree.query_nearest(targets, max_distance=within_km, all_matches=False)
        nearest[point] = outline
    return nearest
