"""The shortest distance to a fault with any four corners."""

import math
from collections.abc import Iterator
from functools import reduce
from itertools import product

import numpy as np

from yoshin import earth
from yoshin.arrays import FloatArray
from yoshin.source.candidates import about_epicentre_km
from yoshin.source.rupture import Hypocentre, Quadrilateral

_TOLERANCE_KM = 0.2  # How far the triangles may lie from a twisted surface.
_MOST_CUTS = 6
_NO_AREA_KM2 = 1e-9


def distance_to_quadrilateral(fault: Quadrilateral, xyz_km: FloatArray) -> FloatArray:
    """The distance in km from points at `earth.xyz_km`, on an azimuthal equidistant map about the fault's middle."""
    lon, lat, depth_km = np.array(fault.vertices).T
    middle = Hypocentre(lon.mean(), lat.mean(), 0)
    corners_km = about_epicentre_km(middle, earth.xyz_km(lon, lat))
    corners_km[:, 2] = depth_km
    triangles = list(_triangles(corners_km))
    distance = np.empty(len(xyz_km))
    for start in range(0, len(xyz_km), earth.CHUNK):
        points_km = about_epicentre_km(middle, xyz_km[start : start + earth.CHUNK]).T.copy()
        squared = reduce(np.minimum, (_squared_distance(triangle, points_km) for triangle in triangles))
        distance[start : start + earth.CHUNK] = np.sqrt(squared)
    return distance


def _triangles(corners_km: FloatArray) -> Iterator[FloatArray]:
    """Two for a flat fault. A twisted one is the surface of straight lines from top to bottom, cut into more."""
    start, end, under_end, under_start = corners_km
    normal = np.cross(under_end - start, under_start - end)
    twist_km = abs((start - end + under_end - under_start) @ normal) / max(np.linalg.norm(normal), _NO_AREA_KM2)
    cuts = min(max(math.ceil(math.sqrt(twist_km / 4 / _TOLERANCE_KM)), 1), _MOST_CUTS)
    grid = np.linspace(np.linspace(start, end, cuts + 1), np.linspace(under_start, under_end, cuts + 1), cuts + 1)
    for row, col in product(range(cuts), repeat=2):
        for third in (grid[row, col + 1], grid[row + 1, col]):
            yield np.array([grid[row, col], third, grid[row + 1, col + 1]])


def _squared_distance(triangle: FloatArray, points_km: FloatArray) -> FloatArray:
    """For points of shape (3, n): to the triangle's plane where they lie over it, and else to its nearest side."""
    sides = np.roll(triangle, -1, axis=0) - triangle
    normal = np.cross(sides[0], sides[1])
    to_sides, over = [], np.full(points_km.shape[1], np.linalg.norm(normal) > _NO_AREA_KM2)
    for corner, side in zip(triangle, sides, strict=True):
        offset = points_km - corner[:, None]
        over &= np.cross(normal, side) @ offset >= 0
        offset -= side[:, None] * np.clip(side @ offset / max(side @ side, _NO_AREA_KM2), 0, 1)
        to_sides.append(np.square(offset).sum(axis=0))
    height = (normal @ points_km - normal @ triangle[0]) / max(np.linalg.norm(normal), _NO_AREA_KM2)
    return np.where(over, height**2, reduce(np.minimum, to_sides))
