"""Positions on the GRS80 ellipsoid of JGD2011."""

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Geod, Transformer

from yoshin.arrays import FloatArray

CRS = "EPSG:6668"
MEAN_RADIUS_KM = 6371.0
JAPAN_LON = (122.0, 154.0)
JAPAN_LAT = (20.0, 46.0)

CHUNK = 16_384  # Points to work on at a time, so that intermediate arrays fit the processor's cache.
_GRS80 = Geod(ellps="GRS80")
_SEMI_MAJOR_KM = 6378.137
_ECCENTRICITY_SQUARED = 0.00669438002290


def xyz_km(lon: ArrayLike, lat: ArrayLike) -> FloatArray:
    """Earth-centred coordinates in km, shape (..., 3), of points at sea level with `lon` and `lat` in degrees.

    The straight line between two points is their distance to 1 part in 10,000 at 300 km.
    """
    # pyproj rounds the last digit differently. On a regular mesh that digit decides between neighbours that are
    # equally near, so it would change the random fields that a seed gives, by nearly 1 % of PGV in places.
    (sin_lam, cos_lam), (sin_phi, cos_phi) = _sin_cos(lon), _sin_cos(lat)
    normal = _SEMI_MAJOR_KM / np.sqrt(1 - _ECCENTRICITY_SQUARED * sin_phi**2)
    from_axis, above_equator = normal * cos_phi, normal * (1 - _ECCENTRICITY_SQUARED) * sin_phi
    xyz = np.array(np.broadcast_arrays(from_axis * cos_lam, from_axis * sin_lam, above_equator), dtype=float)
    return np.moveaxis(xyz, 0, -1)


def _sin_cos(degrees: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """The sine and cosine, from the tangent of half the angle: one call of np.tan is faster than two calls."""
    tangent = np.tan(np.multiply(degrees, np.pi / 360))
    twice_cos_squared = 2 / (1 + tangent**2)
    return tangent * twice_cos_squared, twice_cos_squared - 1


def east_north_up(lon: float, lat: float) -> FloatArray:
    """The three local unit vectors at a point, as rows, in earth-centred coordinates."""
    lam, phi = np.radians([lon, lat])
    east = np.array([-np.sin(lam), np.cos(lam), 0.0])
    up = np.array([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])
    return np.stack([east, np.cross(up, east), up])


def east_north_up_km(origin: tuple[float, float], points_xyz_km: FloatArray) -> FloatArray:
    """Points of `xyz_km`, shape (..., 3), as km to the east of, north of and above the (lon, lat) of `origin`."""
    return (points_xyz_km - xyz_km(*origin)) @ east_north_up(*origin).T


def square_degree_km2(lat: ArrayLike) -> FloatArray:
    """The area of a degree by a degree at each latitude. pyproj measures only one polygon at a time."""
    phi = np.radians(lat)
    squash = 1 - _ECCENTRICITY_SQUARED * np.sin(phi) ** 2
    return np.radians(_SEMI_MAJOR_KM) ** 2 * (1 - _ECCENTRICITY_SQUARED) * np.cos(phi) / squash**2


def offset(lon: float, lat: float, *, azimuth: float, ahead_km: float, right_km: float) -> tuple[float, float]:
    """The (lon, lat) that lies `ahead_km` along the azimuth from a point, and `right_km` to the right of that."""
    bearing = azimuth + np.degrees(np.arctan2(right_km, ahead_km))
    lon, lat, _ = _GRS80.fwd(lon, lat, bearing, 1000 * np.hypot(ahead_km, right_km))
    return float(lon), float(lat)


def course(start: ArrayLike, end: ArrayLike) -> tuple[float, float]:
    """The azimuth and the distance in km from one (lon, lat) to another."""
    azimuth, _, metres = _GRS80.inv(*np.asarray(start)[:2], *np.asarray(end)[:2])
    return float(azimuth % 360), float(metres / 1000)


def from_tokyo_datum(lon: FloatArray, lat: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Move positions from the Tokyo datum by the national three-parameter shift (EPSG:15483).

    It is good to about 9 m on the main islands, and can be far worse on remote ones.
    """
    tokyo = "+proj=longlat +ellps=bessel +towgs84=-146.414,507.337,680.507"
    shift = Transformer.from_crs(tokyo, "+proj=longlat +ellps=GRS80 +towgs84=0,0,0", always_xy=True)
    moved = np.array(shift.transform(lon.tolist(), lat.tolist()), dtype=float)
    return moved[0], moved[1]
