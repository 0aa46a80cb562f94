"""The colours of every output. Other than JMA's, each scale darkens steadily, so it reads without colour vision."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from yoshin.shaking import intensity

NO_DATA = "#8f979e"
OUTSIDE = "#d2e3f0"  # The sea.
LAND = "#e2e2df"  # Land that is not in the region.
BLANK = "#eef0ee"  # Land in the region whose cells are left out of a layer.
BORDER = "#5b6570"
INK = "#17212b"
FAULT = "#0b3d66"
SITE = "#ffffff"
FORECAST = "#0b6670"
STATION = "#00a9a5"
NAMED = {
    "land": LAND,
    "noData": NO_DATA,
    "outside": OUTSIDE,
    "border": BORDER,
    "ink": INK,
    "fault": FAULT,
    "site": SITE,
    "forecast": FORECAST,
}


class Scale(NamedTuple):
    """Colour i is for values from break i - 1 up to, and not including, break i."""

    breaks: tuple[float, ...]
    colours: tuple[str, ...]
    labels: tuple[str, ...]


def graded(breaks: tuple[float, ...], colours: Sequence[str], *, percent: bool = False) -> Scale:
    """A scale labelled by its breaks, with one more colour than breaks. With `percent`, the breaks are in per cent."""
    shown = [f"{value:g}" for value in breaks]
    labels = (f"< {shown[0]}", *(f"{low}–{high}" for low, high in pairwise(shown)), f"≥ {shown[-1]}")
    if percent:
        breaks, labels = tuple(value / 100 for value in breaks), tuple(f"{label} %" for label in labels)
    return Scale(breaks, tuple(colours), labels)


def _colours(text: str) -> tuple[str, ...]:
    return tuple(f"#{colour}" for colour in text.split())


# Paul Tol's light scheme, then paler tints: for things that also carry a number or a name.
CATEGORIES = _colours("77aadd ee8866 eedd88 ffaabb 99ddff 44bb99 bbcc33 aaaa00 d9c7ee fff3d6")
_PERCENTS = (0.1, 0.3, 1, 3, 10, 30)
_JMA = _colours("ffffff f2f2ff 00aaff 0041ff fae696 ffe600 ff9900 ff2800 a50021 b40068")
INTENSITY = Scale(intensity.CLASS_STARTS, _JMA, intensity.CLASSES)
PGV = graded((2, 5, 10, 20, 40, 60, 100), _colours("fdfef0 e6f4bc b5e0b0 74c6b8 38a3bd 2176b0 244794 12194f"))
RATIO = graded(_PERCENTS, _colours("fffdf6 fdeeb3 fbcb77 f59b4c e0603a ad2a3c 5c1138"), percent=True)
INTACT = graded((50, 70, 90, 97, 99, 99.9), RATIO.colours[::-1], percent=True)
# Numbers of buildings: in a cell, and in a municipality or a prefecture.
_DAMAGED = _colours("fffdf6 fde3d8 fbbcb8 f78fae e2569d b42288 7a0c74 3f0553")
_STANDING = _colours("fffdf6 e8f3c4 c3e2a0 93cc84 5cb069 2f8c4d 11663a 023d26")
_IN_AREAS = (1, 10, 30, 100, 300, 1000, 3000)
COUNTS = graded((0.1, 0.3, 1, 3, 10, 30, 100), _DAMAGED), graded(_IN_AREAS, _DAMAGED)
INTACT_COUNTS = graded(_IN_AREAS, _STANDING), graded(tuple(100 * count for count in _IN_AREAS), _STANDING)
PEOPLE = graded(_IN_AREAS, _DAMAGED)
POPULATION = graded(tuple(100 * count for count in _IN_AREAS), _STANDING)
TONNES = graded(tuple(100 * count for count in _IN_AREAS), _DAMAGED)
YEN = Scale(
    tuple(1e8 * count for count in (0.1, 1, 3, 10, 30, 100, 1000)),
    _DAMAGED,
    ("< ¥10 M", "¥10–100 M", "¥100–300 M", "¥0.3–1 bn", "¥1–3 bn", "¥3–10 bn", "¥10–100 bn", "≥ ¥100 bn"),
)
_LIKELY = _colours("fefffc e3f4e4 b7e2cf 80c9b8 48a8a1 218287 0f596d 0a3049")
CHANCE = graded((0.1, 1, 3, 10, 20, 40, 70), _LIKELY, percent=True)
# By the layer's category: strong colours where the ground was shaken hard, and pale ones where it was not.
LIQUEFACTION = {
    "very_high_shaken": "#5c1138",
    "high_shaken": "#d6452f",
    "low_shaken": "#f5b14c",
    "very_high": "#b7a3d6",
    "high": "#dccfea",
    "low": "#f5ecd2",
    "none": "#fffdf6",
    "unknown": NO_DATA,
}
INCREASE = graded(_PERCENTS, _colours("fdfcff e6e1f3 c7bde3 a394cf 7f66b5 5a3a96 32135f"), percent=True)
