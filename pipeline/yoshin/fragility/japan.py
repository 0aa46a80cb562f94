"""`fragility: japan`: curves for the official grades of dwellings, calibrated on ten earthquakes.

They were fitted through the whole chain, so the scatter of shaking comes on top of them. That makes them steeper than
published curves. `python tools/calibrate.py` refits them, and rewrites FITTED and SPREADS.
"""

import math
from typing import NamedTuple

from yoshin.fragility.curves import HALF, NONE, PARTIAL, TOTAL, BuildingClass, Curve


class Calibration(NamedTuple):
    """The fitted numbers. The medians are those of wood built before 1971, in cm/s."""

    partial: float
    half: float
    total: float
    zeta_partial: float
    old_grading: float  # How much lower the ln median of total was before GRADING_REVISED.


class Accuracy(NamedTuple):
    """The typical factor between predicted and counted dwellings, and how many counts lay inside their ranges."""

    factor: float
    inside: int
    counts: int


FITTED = Calibration(partial=33.9, half=62.0, total=94.7, zeta_partial=0.351, old_grading=0.261)
SPREADS = (0.32, 0.25)  # Of the earthquake's term and of a town's, in ln median.
# Measured by `python tools/yardstick.py --write`, with each earthquake left out of its own fit.
ACCURACY = Accuracy(factor=2.5, inside=24, counts=28)
ACCURACY_ON_ATLAS = Accuracy(factor=3.2, inside=23, counts=28)  # As `python tools/check_atlas.py earthquakes` gives it.
ZETA = 0.2  # Of half and total. Assumed: totals for whole earthquakes cannot tell it from a step.
GRADING_REVISED = 2004  # The year in which 大規模半壊 came between 半壊 and 全壊.

# Each class's medians of half and total over the oldest wood's; partial takes the square root.
# Those of wood follow the Cabinet Office's curves, and the others are assumed. None was fitted.
STRENGTHS = {
    "wood_pre1971": 1.0,
    "wood_1971_80": 1.28,
    "wood_1981_90": 2.4,
    "wood_1991_2000": 3.2,
    "wood_post2000": 4.2,
    "wood_post1980": 2.9,  # For exposure that does not tell those three apart.
    "rc_pre1971": 2.0,
    "rc_1971_80": 2.5,
    "rc_post1980": 4.2,
}


def classes_of(fit: Calibration, *, old_grading: bool = False) -> dict[str, BuildingClass]:
    """The curves of each class. The `old_grading` called more dwellings total losses, and recorded fewer as partial."""
    step = math.exp(fit.old_grading if old_grading else 0)
    return {
        name: BuildingClass(
            name.partition("_")[0],
            "pgv",
            {
                (NONE, PARTIAL): Curve(fit.partial * math.sqrt(strength * step), fit.zeta_partial),
                (NONE, HALF): Curve(fit.half * strength / math.sqrt(step), ZETA),
                (NONE, TOTAL): Curve(fit.total * strength / step, ZETA),
            },
        )
        for name, strength in STRENGTHS.items()
    }
