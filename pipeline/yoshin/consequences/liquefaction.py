"""Where ground that can liquefy was shaken hard. It gives classes, and no probability of liquefaction.

The classes are the National Land Agency's (1999) ranking of landforms in strong shaking, known second-hand.
"""

import numpy as np
from scipy.special import ndtr

from yoshin.arrays import FloatArray, IntArray
from yoshin.mesh.grid import Cells
from yoshin.shaking.ground import LANDFORMS, Ground, Overlaps, overlaps_of
from yoshin.shaking.intensity import pgv_from_intensity

CLASSES = ("none", "low", "high", "very_high")
UNKNOWN = -1
# By J-SHIS's code. The ranking divides valleys (10) and fans (11) by slope and bars (16) by grain, and the codes do
# not, so their classes are assumed. Riverbeds, rivers and lakes (22-24) are not ranked.
LANDFORMS_OF = {
    "none": (1, 2, 3, 4, 5, 6, 7, 8, 9, 21),  # Mountains, hills, terraces and rocky shores.
    "low": (11, 17),  # Fans and dunes.
    "high": (10, 12, 13, 15, 16, 19),  # Valley floors, levees, back marshes, deltas, bars and polders.
    "very_high": (14, 18, 20),  # Old channels, lowland between dunes, and fill.
}


def class_shares(cells: Cells, ground: Ground, found: Overlaps | None = None) -> FloatArray:
    """The share of each cell's ranked ground in each of CLASSES, shape (4, cells); NaN where it has none.

    `found` are the overlaps of the ground and the cells, if they are already known.
    """
    area = np.zeros((len(CLASSES), len(cells)))
    if ground.landform is not None:
        rank_of = np.full(len(LANDFORMS) + 1, UNKNOWN)
        for rank, name in enumerate(CLASSES):
            rank_of[list(LANDFORMS_OF[name])] = rank
        ranks = rank_of[ground.landform]
        patch, cell, weight = (found or overlaps_of(ground.patches, cells)).finest(ground.patches, ranks != UNKNOWN)
        area += np.bincount(ranks[patch] * len(cells) + cell, weight, area.size).reshape(area.shape)
    with np.errstate(invalid="ignore"):
        return area / area.sum(axis=0)


def cell_classes(shares: FloatArray) -> IntArray:
    """The index of the highest class that half of each cell's ground reaches, or UNKNOWN.

    >>> cell_classes(np.array([[0.4, 0.2, 0.2, 0.2], [0.5, 0, 0, 0.5], [np.nan] * 4]).T)
    array([ 1,  3, -1])
    """
    at_least = np.cumsum(shares[::-1], axis=0)
    return (at_least >= 0.5 - 1e-9).sum(axis=0) - 1


def susceptible_share(shares: FloatArray, least: str) -> FloatArray:
    """The share of each cell's ground that is of class `least` or above."""
    return np.minimum(shares[CLASSES.index(least) :].sum(axis=0), 1)


def chance_of_reaching(intensity: float, pgv: FloatArray, sigma: FloatArray) -> FloatArray:
    """The chance that any event reaches an instrumental intensity, with the events' scatter taken as independent.

    `pgv` is the median in cm/s and `sigma` the standard deviation of its ln, both of shape (events, cells).
    """
    spared = ndtr(np.log(pgv_from_intensity(intensity) / pgv) / np.maximum(sigma, 1e-9))
    return 1 - spared.prod(axis=0)
