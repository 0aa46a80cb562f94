"""The part of the region that the maps open on."""

import numpy as np

from yoshin import earth
from yoshin.arrays import FloatArray
from yoshin.mesh.grid import Cells, Window

Bounds = tuple[float, float, float, float]  # West, south, east and north.

_LEFT_OUT = 0.025  # The share of the loss that may lie beyond each side.
_OF_WORST = 0.07  # A built-up cell with this share of the worst one's loss ratio is inside, however few live there.
_MARGIN = 0.1  # Of the width or the height, on each side.
_LEAST_KM = 40.0


def damaged_area(cells: Cells, loss: FloatArray, buildings: FloatArray) -> Bounds:
    """A box round most of the loss and all the worst-hit cells, within the region's own box.

    `loss` is each cell's loss ratio, and `buildings` is NaN if there is no exposure. With no loss it is the region.
    """
    west, south, east, north = Window.around(cells).bounds
    weights = loss * np.nan_to_num(buildings, nan=1.0)
    if not weights.sum() > 0:
        return west, south, east, north
    damaged = np.flatnonzero(weights)
    weights, worst = weights[damaged], loss[damaged] >= _OF_WORST * loss[damaged].max()
    lon, lat = cells[damaged].centres()
    least_lat = np.degrees(_LEAST_KM / earth.MEAN_RADIUS_KM)
    left, right = _span(lon, weights, worst, least_lat / np.cos(np.radians(lat[worst].mean())))
    bottom, top = _span(lat, weights, worst, least_lat)
    return max(left, west), max(bottom, south), min(right, east), min(top, north)


def _span(degrees: FloatArray, weights: FloatArray, worst: np.ndarray, least: float) -> tuple[float, float]:
    ends = np.quantile(degrees, [_LEFT_OUT, 1 - _LEFT_OUT], weights=weights, method="inverted_cdf")
    low, high = min(ends[0], degrees[worst].min()), max(ends[1], degrees[worst].max())
    half = max((high - low) * (0.5 + _MARGIN), least / 2)
    return float((low + high) / 2 - half), float((low + high) / 2 + half)
