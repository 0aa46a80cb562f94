"""A damage survey: a state for each building, or counts for each district."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from yoshin import earth
from yoshin.arrays import BoolArray, FloatArray, IntArray
from yoshin.errors import Report, listing, refusal
from yoshin.fragility.curves import STATES
from yoshin.readers.files import Document
from yoshin.readers.formats.observations import PGV
from yoshin.readers.inputs.exposure import COUNT
from yoshin.readers.inputs.fragility import structure_named
from yoshin.readers.tables.headers import Layout, plain
from yoshin.readers.tables.places import AVS30, PLACE, PLACE_COLUMNS, read_places
from yoshin.readers.tables.quantity import Quantity
from yoshin.readers.tables.spelling import tidy
from yoshin.readers.tables.table import Table
from yoshin.readers.tables.totals import JAPANESE_TOTAL, set_aside_totals
from yoshin.shaking.sites import Sites

_MEASURES = {
    "pgv": PGV,
    "pga": Quantity("a PGA in gal", 3, 6000, "Give 3 to 6000 gal; is it in g or m/s²?", ("gal", "cm/s2")),
}
_WEAKEST_DAMAGING = 3  # cm/s
_APART_KM, _APART_FACTOR = 20, 5  # How far beyond the other rows one must lie to be doubted.


@dataclass(frozen=True)
class Survey:
    """A row has its shaking or its place. `counts` has a column for each of the four states."""

    classes: tuple[str, ...]
    structures: tuple[str, ...]  # "" where the survey does not say.
    building_class: IntArray
    counts: FloatArray
    has_partial: bool
    im: str
    shaking: FloatArray | None
    places: Sites | None


def read_survey(
    document: Document,
    report: Report,
    *,
    grades: Mapping[str, str],
    im: str | None,
    by_place: bool,
    tokyo: bool = False,
) -> Survey:
    """`grades` gives the state for each name that a grade may have, as a value of `state` or as a column of counts."""
    grades = {plain(grade): state for grade, state in grades.items()}
    columns = "class", "structure", "state", "buildings", *_MEASURES, *PLACE_COLUMNS, "avs30", *grades
    table = Table(document, Layout(columns, aliases={"buildings": ("count", "件数", "戸数", "軒数")}))
    present = {state for grade, state in grades.items() if grade in table}
    needs = ["state"] if not present or "state" in table else sorted({"none", "half", "total"} - present)
    if not by_place and not table.present(_MEASURES) and ("mesh_code" in table or "lon" in table):
        remedy = "Give --study DIR, to take the shaking from a study."
        raise refusal(table.name, "it has places but no pgv or pga", remedy)
    table.require("class", PLACE if by_place else im or "pgv|pga", *needs)
    im = im or ("pgv" if by_place or "pgv" in table else "pga")
    if not by_place and all(measure in table for measure in _MEASURES):
        report.note(table.name, f"it has both pgv and pga; {im} is used (--im).")

    where = PLACE_COLUMNS if by_place else (im,)
    set_aside_totals(table, ("class", *where), unplaced=np.all([table.blank(column) for column in where], axis=0))
    table.set_aside(table.matches("state", JAPANESE_TOTAL), "are totals of other rows")
    counts = _read_counts(table, grades)
    classes, building_class = _read_classes(table)
    structures = _read_structures(table, classes, building_class)
    shaking, places = None, None
    if by_place:
        patches = read_places(table, tokyo=tokyo, prefer_points=True)
        places = Sites(("",) * len(table), patches.lon, patches.lat, table.numbers("avs30", AVS30))
    else:
        shaking = table.numbers(im, _MEASURES[im], required=True)
        if shaking.max() < _WEAKEST_DAMAGING:
            table.refuse([int(shaking.argmax())], im, "{} is the strongest shaking of all", "Give cm/s, not m/s.")
    surveyed = table.numbers("buildings", COUNT).sum()
    table.finish()
    table.note_unread(report, "If one counts buildings, name it `buildings`, or map it with --grade.")
    if (strays := _strays(counts, shaking, places)).any():
        doubt = "lies far from all the others" if by_place else "has shaking far from that of rows with like damage"
        rows = listing([str(row) for row in table.rows[strays][:11]])
        report.warn(table.name, f"row {rows} {doubt}, and may bias the fit. Check it, or remove it.")
    if abs(surveyed - counts.sum()) > 0.01 * surveyed:
        report.warn(table.name, f"it has {surveyed:,.0f} buildings, but {counts.sum():,.0f} in the grades.")
    has_partial = "state" in table or "partial" in present
    return Survey(classes, structures, building_class, counts, has_partial, im, shaking, places)


def _strays(counts: FloatArray, shaking: FloatArray | None, places: Sites | None) -> BoolArray:
    """The rows that look misplaced: a slip in one coordinate or one decimal point can flatten a whole curve."""
    if places is not None:
        xyz = earth.xyz_km(places.lon, places.lat)
        km = np.linalg.norm(xyz - np.median(xyz, axis=0), axis=1)
        return np.asarray(km > _APART_KM + 3 * np.quantile(km, 0.75))
    assert shaking is not None
    damaged = counts[:, STATES.index("half") :].sum(axis=1) > 0.05 * counts.sum(axis=1)
    if not damaged.any():
        return damaged
    weak, strong = np.quantile(shaking[damaged], [0.25, 0.75])
    return np.asarray(np.where(damaged, shaking < weak / _APART_FACTOR, shaking > strong * _APART_FACTOR))


def _read_counts(table: Table, grades: Mapping[str, str]) -> FloatArray:
    counts = np.zeros((len(table), len(STATES)))
    if "state" in table:
        table.demand("state")
        states = table.choices("state", grades, "a grade that --grade maps")
        buildings = table.numbers("buildings", COUNT, required=True) if "buildings" in table else 1
        counts[np.arange(len(table)), [STATES.index(state or "none") for state in states]] = buildings
        return counts
    for grade in table.present(grades):
        table.rewrite(grade, {"-": "0"})
        counts[:, STATES.index(grades[grade])] += table.numbers(grade, COUNT, required=True)
    if len(table) > 1 and counts.any() and (2 * table.numbers("total", COUNT) == counts.sum(axis=1)).all():
        cause = "{} is the sum of the other columns, as in every row"
        table.refuse([0], "total", cause, "`total` means total losses: rename the sum.")
    return counts


def _read_classes(table: Table) -> tuple[tuple[str, ...], IntArray]:
    """Names that differ only in case or width are one class, under the commonest spelling."""
    table.demand("class")
    names, which = table.distinct("class")
    spellings = {tidy(name).lower(): name for _, name in sorted(zip(np.bincount(which), names, strict=True))}
    classes = tuple(sorted(spellings.values()))
    return classes, np.array([classes.index(spellings[tidy(name).lower()]) for name in names])[which]


def _read_structures(table: Table, classes: tuple[str, ...], building_class: IntArray) -> tuple[str, ...]:
    given, which = table.distinct("structure")
    structures = dict.fromkeys(classes, "")
    for row in np.unique(building_class * len(given) + which, return_index=True)[1]:
        name, structure = classes[building_class[row]], structure_named(given[which[row]])
        if structure and structures[name] not in ("", structure):
            cause = f"{{}} is not the {structures[name]} that {name} has elsewhere"
            table.refuse([row], "structure", cause, "Give a class one structure.")
        structures[name] = structures[name] or structure
    return tuple(structures.values())
