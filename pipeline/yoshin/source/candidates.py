"""The planes that an earthquake may have had, given only its magnitude, type and hypocentre."""

import math
from dataclasses import dataclass, fields
from functools import cache, lru_cache
from typing import Self

import numpy as np
from scipy.special import ndtri

from yoshin import earth
from yoshin.arrays import FloatArray, IntArray
from yoshin.source.rupture import EventType, Hypocentre, Plane
from yoshin.source.scaling import crustal_area_km2, interface_size_km, intraslab_size_km

_DIPS = {"crustal": (35, 90), "interface": (10, 25), "intraslab": (30, 90)}
_SHALLOWEST_KM = 2.0
_SEISMOGENIC_KM = 16.0  # The thickness of the crust that breaks.
_LOG_LENGTH_SIGMA = 0.15
_SATURATION_KM = 5.0  # Near a fault, shaking falls off with the distance plus about this.
_POWER = 4  # Damage grows with about this power of PGV.


@dataclass(frozen=True)
class Candidates:
    """Planes through a hypocentre `depth_km` deep, each dipping to the right; the other arrays are (planes, 1).

    Angles are in radians. The hypocentre is `behind_km` along the strike from the origin, and `above_km` down the dip.
    """

    strike: FloatArray
    dip: FloatArray
    length_km: FloatArray
    width_km: FloatArray
    behind_km: FloatArray
    above_km: FloatArray
    depth_km: FloatArray

    def __len__(self) -> int:
        return len(self.strike)

    def __getitem__(self, rows: slice | IntArray) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def coordinates_km(self, points_km: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Points of `about_epicentre_km`, from each origin: along the strike, down the dip, and off the plane."""
        east, north, depth = points_km.T
        along = east * np.sin(self.strike) + north * np.cos(self.strike)
        right = east * np.cos(self.strike) - north * np.sin(self.strike)
        below = depth - self.depth_km
        down_dip = right * np.cos(self.dip) + below * np.sin(self.dip)
        return along + self.behind_km, down_dip + self.above_km, right * np.sin(self.dip) - below * np.cos(self.dip)

    def distance_km(self, points_km: FloatArray) -> FloatArray:
        """The shortest distance, shape (planes, points)."""
        along, down_dip, normal = self.coordinates_km(points_km)
        along -= np.clip(along, 0, self.length_km)
        down_dip -= np.clip(down_dip, 0, self.width_km)
        return np.sqrt(along**2 + down_dip**2 + normal**2)

    def plane(self, row: int, hypocentre: Hypocentre) -> Plane:
        strike, dip, length, width, behind, above, depth = (getattr(self, f.name)[row].item() for f in fields(self))
        azimuth, right = math.degrees(strike), -above * math.cos(dip)
        origin, end = (
            earth.offset(hypocentre.lon, hypocentre.lat, azimuth=azimuth, ahead_km=ahead, right_km=right)
            for ahead in (-behind, length - behind)
        )
        top_km = max(depth - above * math.sin(dip), 0.0)
        return Plane(*origin, top_km, length, width, earth.course(origin, end)[0], math.degrees(dip))


def candidates(mw: float, kind: EventType, depth_km: float, count: int) -> Candidates:
    """Equally likely planes, spread evenly over strike, dip, length and the hypocentre's place. None is random."""
    strike, along, size, steepness, down = _halton(count)[:, :, None]
    dip = np.radians(np.interp(steepness, [0, 1], _DIPS[kind]))
    shallowest_km, deepest_km = min(_SHALLOWEST_KM, depth_km), math.inf
    if kind == "crustal":
        area_km2 = crustal_area_km2(mw)
        width_km = np.minimum(math.sqrt(area_km2), _SEISMOGENIC_KM / np.sin(dip))
        length_km = area_km2 / width_km
        deepest_km = max(shallowest_km + _SEISMOGENIC_KM, depth_km + 2)
        down = 0.4 + 0.5 * down  # Crustal ruptures tend to begin low on the fault.
    else:
        size_km = interface_size_km(mw) if kind == "interface" else intraslab_size_km(mw)
        length_km, width_km = (np.full_like(dip, km) for km in size_km)
        down = 0.1 + 0.8 * down
    length_km = length_km * 10 ** (_LOG_LENGTH_SIGMA * ndtri(0.025 + 0.95 * size))
    height_km = width_km * np.sin(dip)
    top_km = np.maximum(np.minimum(depth_km - down * height_km, deepest_km - height_km), shallowest_km)
    behind_km, above_km = (0.05 + 0.9 * along) * length_km, (depth_km - top_km) / np.sin(dip)
    return Candidates(2 * np.pi * strike, dip, length_km, width_km, behind_km, above_km, np.full_like(dip, depth_km))


def about_epicentre_km(hypocentre: Hypocentre, xyz_km: FloatArray) -> FloatArray:
    """Points at `earth.xyz_km` as east, north and a depth of 0, on an azimuthal equidistant map."""
    axes = earth.east_north_up(hypocentre.lon, hypocentre.lat)
    east, north, up = axes @ (xyz_km - earth.xyz_km(hypocentre.lon, hypocentre.lat)).T
    angle = np.arctan2(np.hypot(east, north), earth.MEAN_RADIUS_KM + up)
    return np.column_stack([east, north, np.zeros_like(up)]) / np.sinc(angle / np.pi)[:, None]


def felt_distance(distance_km: FloatArray) -> FloatArray:
    """Distance on a scale on which ln PGV is nearly linear, with a slope near -1."""
    return np.log(distance_km + _SATURATION_KM)


def mean_distance_km(mw: float, kind: EventType, depth_km: float, epicentral_km: FloatArray) -> FloatArray:
    """The distance to a rupture of unknown strike: a mean over the candidates that keeps about their mean damage.

    Damage grows steeply with shaking, so the nearer planes weigh more. A plain mean would halve it.
    """
    return np.interp(epicentral_km, *_mean_distances_km(mw, kind, depth_km))


@lru_cache(maxsize=256)
def _mean_distances_km(mw: float, kind: EventType, depth_km: float) -> tuple[FloatArray, FloatArray]:
    epicentral_km = np.concatenate([[0], np.geomspace(0.5, 20_000, 150)])
    distance_km = candidates(mw, kind, depth_km, 1024).distance_km(np.outer(epicentral_km, [1, 0, 0]))
    near_km = 0.0028 * 10 ** (0.5 * min(mw, 8.3))  # PGV goes as 1 / (distance + this) in Si & Midorikawa (1999).
    return epicentral_km, np.mean((distance_km + near_km) ** -_POWER, axis=0) ** (-1 / _POWER) - near_km


@cache
def _halton(count: int) -> FloatArray:
    """Halton's points in five dimensions, shape (5, count). scipy.stats has them, but is slow to import."""
    bases = np.array([[2], [3], [5], [7], [11]])
    points, rest = np.zeros((5, count)), np.tile(np.arange(1, count + 1), (5, 1))
    for place in range(1, count.bit_length() + 1):
        rest, digit = np.divmod(rest, bases)
        points += digit / bases.astype(float) ** place
    return points
