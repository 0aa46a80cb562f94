"""Where the shocks of the futures lie. Everything is in km east and north of the mainshock's epicentre, and down."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yoshin import earth
from yoshin.arrays import FloatArray
from yoshin.forecast.futures import Draws
from yoshin.source.rupture import Event, Plane
from yoshin.source.scaling import crustal_area_km2, interface_size_km, intraslab_size_km

# All of these are assumed.
_BLUR_KM = 3.0  # About a past shock or a point of the rupture; or a twentieth of the rupture's length, if more.
_RUPTURE_WEIGHT = 10  # The rupture counts as this many past shocks.
_LAYER_KM = 16.0  # A crustal rupture is square until it is this wide.
_TOP_KM = 2.0
_TYPICAL_DIP = {"crustal": 60.0, "interface": 17.0, "intraslab": 60.0}


def local_km(mainshock: Event, xyz_km: FloatArray, depth_km: ArrayLike = 0.0) -> FloatArray:
    """Points of `earth.xyz_km` as km east and north of the mainshock's epicentre, and `depth_km`.

    The map is a tangent plane: 500 km out, distances are 0.1 % short.
    """
    local = earth.east_north_up_km(mainshock.epicentre, xyz_km)
    local[..., 2] = depth_km
    return local


def size_km(mw: float, kind: str) -> tuple[float, float]:
    """A rupture's length and width."""
    if kind != "crustal":
        return interface_size_km(mw) if kind == "interface" else intraslab_size_km(mw)
    width = min(crustal_area_km2(mw) ** 0.5, _LAYER_KM)
    return crustal_area_km2(mw) / width, width


def on_rupture(mainshock: Event, random: np.random.Generator, count: int) -> FloatArray:
    """Points spread evenly over its planes; with none, over a disc as wide as it should be long."""
    if not mainshock.planes:
        radius = size_km(mainshock.mw, mainshock.type)[0] / 2 * np.sqrt(random.random(count))
        angle = random.uniform(0, 2 * np.pi, count)
        return np.stack([radius * np.cos(angle), radius * np.sin(angle), np.full(count, mainshock.depth_km)], axis=1)
    areas = np.array([plane.area_km2 for plane in mainshock.planes])
    corners = np.array([_corners_km(mainshock, plane) for plane in mainshock.planes])
    origin, along, _, down = corners[random.choice(areas.size, count, p=areas / areas.sum())].swapaxes(0, 1)
    return origin + random.random((count, 1)) * (along - origin) + random.random((count, 1)) * (down - origin)


def _corners_km(mainshock: Event, plane: Plane) -> FloatArray:
    depths = plane.top_km + plane.height_km * np.array([0, 0, 1, 1])
    return local_km(mainshock, earth.xyz_km(*np.transpose(plane.corners())), depths)


@dataclass(frozen=True)
class Rectangles:
    """Ruptures: their centres, shape (n, 3); unit vectors along strike and down dip, (n, 2, 3); half sides, (n, 2)."""

    centre: FloatArray
    axes: FloatArray
    half: FloatArray


def place(
    shocks: Draws, sizes_km: Sequence[FloatArray], mainshock: Event, past_km: FloatArray, random: np.random.Generator
) -> Rectangles:
    """Give each shock a rupture of its length and width, near the mainshock's or a past shock, or on its parent's.

    It takes the strike and dip of the mainshock's largest plane, or any strike if there is none.
    """
    count, half = shocks.mj.size, np.stack(sizes_km, axis=1) / 2
    centre, pick = on_rupture(mainshock, random, count), random.integers(len(past_km) + _RUPTURE_WEIGHT, size=count)
    centre[pick < len(past_km)] = past_km[pick[pick < len(past_km)]]
    axes = _axes(mainshock, random, count)
    blur = max(_BLUR_KM, size_km(mainshock.mw, mainshock.type)[0] / 20)
    moves = random.standard_normal((count, 3)) * [blur, blur, _BLUR_KM]
    shallowest = _TOP_KM + half[:, 1] * axes[:, 1, 2]

    placed, now = np.zeros(count, bool), shocks.parent < 0
    while now.any():
        centre[now] += moves[now]
        centre[now, 2] = np.maximum(centre[now, 2], shallowest[now])
        placed |= now
        now = ~placed & placed[shocks.parent]
        parent = shocks.parent[now]
        within = random.uniform(-1, 1, (parent.size, 2)) * half[parent]
        centre[now] = centre[parent] + np.einsum("nk,nkd->nd", within, axes[parent])
    return Rectangles(centre, axes, half)


def _axes(mainshock: Event, random: np.random.Generator, count: int) -> FloatArray:
    strike, dip = random.uniform(0, 2 * np.pi, count), np.full(count, np.radians(_TYPICAL_DIP[mainshock.type]))
    if mainshock.planes:
        model = max(mainshock.planes, key=lambda plane: plane.area_km2)
        strike[:], dip[:] = np.radians([model.strike + (180 if model.dip_side == "left" else 0), model.dip])
    along = [np.sin(strike), np.cos(strike), np.zeros(count)]
    down = [np.cos(strike) * np.cos(dip), -np.sin(strike) * np.cos(dip), np.sin(dip)]
    return np.ascontiguousarray(np.transpose([along, down], (2, 0, 1)))
