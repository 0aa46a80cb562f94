"""Published sets of curves for intact buildings."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from yoshin.fragility import japan
from yoshin.fragility.curves import HALF, NONE, PARTIAL, TOTAL, BuildingClass, Curve


@dataclass(frozen=True)
class CurveSet:
    """A published set of curves: `classes` by name, their `source`, and the range of their `validity`.

    `stands_for` maps a class of the default stock to the class of this set that it uses, where the names differ.
    `spreads` are how far a whole earthquake, and one town, differ from the curves, in ln median, if that was measured.
    `official` curves are for the grades of municipal surveys (全壊), and not for the insurers' (全損).
    `earlier` may give a year, and the classes that serve for an earthquake before it.
    """

    source: str
    validity: str
    classes: Mapping[str, BuildingClass]
    stands_for: Mapping[str, str] = field(default_factory=dict)
    spreads: tuple[float, float] = (0.0, 0.0)
    official: bool = False
    earlier: tuple[int, Mapping[str, BuildingClass]] | None = None

    @property
    def every_class(self) -> list[BuildingClass]:
        """The set's classes under today's grading, and under any earlier one."""
        return [*self.classes.values(), *(self.earlier[1].values() if self.earlier else ())]

    def in_year(self, year: int | None) -> dict[str, BuildingClass]:
        """Its classes, and those that they stand for, for an earthquake of that year; None is today."""
        own = self.earlier[1] if self.earlier and year and year < self.earlier[0] else self.classes
        return {**own, **{ours: own[theirs] for ours, theirs in self.stands_for.items()}}


def _one_zeta(structure: str, im: str, partial: float, half: float, total: float, zeta: float) -> BuildingClass:
    medians = {PARTIAL: partial, HALF: half, TOTAL: total}
    return BuildingClass(structure, im, {(NONE, state): Curve(median, zeta) for state, median in medians.items()})


def _ln_medians(structure: str, total: tuple[float, float], half: tuple[float, float]) -> BuildingClass:
    curves = {(NONE, state): Curve(math.exp(ln), zeta) for state, (ln, zeta) in [(HALF, half), (TOTAL, total)]}
    return BuildingClass(structure, "pgv", curves)


def _wood(total: tuple[float, float], half: tuple[float, float]) -> BuildingClass:
    return BuildingClass("wood", "pgv", {(NONE, HALF): Curve(*half), (NONE, TOTAL): Curve(*total)})


CATALOGUE = {
    "japan": CurveSet(
        source="Calibrated on the official counts of ten Japanese earthquakes, 1995-2024",
        validity="Dwellings (住家, in 棟), with `stock: national` and the scatter of shaking; Mj 6.1 to 7.6",
        classes=japan.classes_of(japan.FITTED),
        spreads=japan.SPREADS,
        official=True,
        earlier=(japan.GRADING_REVISED, japan.classes_of(japan.FITTED, old_grading=True)),
    ),
    "cabinet_office": CurveSet(
        source="The Cabinet Office's curves of 2025; second-hand, digitised from graphs and then fitted",
        validity="Wood only; no partial state. They are meant for one smooth field of shaking",
        classes={
            "wood_to_1962": _wood((88, 0.35), (56, 0.39)),
            "wood_1963_71": _wood((96, 0.38), (59, 0.38)),
            "wood_1972_80": _wood((119, 0.45), (69, 0.43)),
            "wood_1981_89": _wood((227, 0.60), (134, 0.59)),
            "wood_1990_2001": _wood((296, 0.61), (189, 0.60)),
            "wood_from_2002": _wood((394, 0.60), (230, 0.59)),
        },
        stands_for={
            "wood_pre1971": "wood_1963_71",
            "wood_1971_80": "wood_1972_80",
            "wood_post1980": "wood_1981_89",
            "wood_1981_90": "wood_1981_89",
            "wood_1991_2000": "wood_1990_2001",
            "wood_post2000": "wood_from_2002",
        },
        official=True,
    ),
    "chuetsu": CurveSet(
        source="Fitted to four rows of the damaged-building report's sensitivity table; later eras scaled as in "
        "Murao & Yamazaki (2000)",
        validity="PGV up to 56 cm/s, the most at the report's sites; the fit holds ζ only to 0.4-0.6",
        classes={
            "wood_pre1971": _one_zeta("wood", "pgv", 50, 72, 120, 0.45),
            "wood_1971_80": _one_zeta("wood", "pgv", 64, 93, 155, 0.45),
            "wood_post1980": _one_zeta("wood", "pgv", 94, 135, 226, 0.45),
            "rc_pre1971": _one_zeta("rc", "pgv", 59, 98, 146, 0.45),
            "rc_1971_80": _one_zeta("rc", "pgv", 70, 117, 174, 0.45),
            "rc_post1980": _one_zeta("rc", "pgv", 124, 207, 308, 0.45),
        },
    ),
    "murao_yamazaki": CurveSet(
        source="Murao & Yamazaki (2000), Kobe 1995; second-hand",
        validity="Buildings up to 1994; no partial state. The survey's range of PGV is not known to us",
        classes={
            "wood_to_1951": _ln_medians("wood", (4.36, 0.411), (3.66, 0.674)),
            "wood_1952_61": _ln_medians("wood", (4.44, 0.353), (3.97, 0.490)),
            "wood_1962_71": _ln_medians("wood", (4.45, 0.342), (4.02, 0.456)),
            "wood_1972_81": _ln_medians("wood", (4.73, 0.378), (4.25, 0.395)),
            "wood_1982_94": _ln_medians("wood", (5.12, 0.496), (4.61, 0.474)),
            "rc_to_1971": _ln_medians("rc", (5.12, 0.646), (4.72, 0.691)),
            "rc_1972_81": _ln_medians("rc", (5.33, 0.575), (4.85, 0.612)),
            "rc_1982_94": _ln_medians("rc", (6.00, 0.789), (5.33, 0.789)),
            "steel_to_1971": _ln_medians("steel", (4.64, 0.619), (4.25, 0.712)),
            "steel_1972_81": _ln_medians("steel", (4.97, 0.490), (4.49, 0.549)),
            "steel_1982_94": _ln_medians("steel", (5.64, 0.731), (5.01, 0.733)),
        },
        stands_for={
            "wood_pre1971": "wood_1962_71",
            "wood_1971_80": "wood_1972_81",
            "wood_post1980": "wood_1982_94",
            "rc_pre1971": "rc_to_1971",
            "rc_1971_80": "rc_1972_81",
            "rc_post1980": "rc_1982_94",
        },
    ),
    "mochizuki_nakamura": CurveSet(
        source="Mochizuki & Nakamura, table 1, Kobe 1995; minor, moderate and major damage taken as partial, "
        "half and total",
        validity="PGA 267-757 gal; all eras together; districts that liquefied left out",
        classes={
            "low_rise": _one_zeta("wood", "pga", 449, 701, 895, 0.501),
            "mid_high_rise": _one_zeta("rc", "pga", 707, 1128, 1515, 0.672),
        },
        stands_for={
            f"{structure}_{era}": stands_for
            for structure, stands_for in [("wood", "low_rise"), ("rc", "mid_high_rise")]
            for era in ("pre1971", "1971_80", "post1980")
        },
    ),
}
