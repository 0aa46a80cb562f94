"""Fragility curves: a table, or a set of the catalogue."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from yoshin.errors import Report, refusal, suggest
from yoshin.fragility.catalogue import CATALOGUE
from yoshin.fragility.curves import HALF, NONE, RESIDUAL_PERCENTS, STATES, TOTAL, TRANSITIONS, BuildingClass, Curve
from yoshin.mesh.national_stock import COARSER
from yoshin.readers.files import Document, documents, find, matches
from yoshin.readers.tables.headers import Layout
from yoshin.readers.tables.quantity import Quantity
from yoshin.readers.tables.spelling import tidy
from yoshin.readers.tables.statements import UNITS
from yoshin.readers.tables.table import Table
from yoshin.readers.values import Fragility

COLUMNS = ("class", "structure", "im", "from_state", "to_state", "median", "zeta")
GRADES = {
    **{state: state for state in STATES},
    **dict.fromkeys(["無被害", "被害なし", "軽微"], "none"),
    **dict.fromkeys(["一部損", "一部損壊", "一部破損", "準半壊", "小破"], "partial"),
    **dict.fromkeys(["半損", "半壊", "大規模半壊", "中規模半壊", "大半損", "小半損", "中破"], "half"),
    **dict.fromkeys(["全損", "全壊", "大破", "倒壊", "collapse", "collapsed"], "total"),
}
_LAYOUT = Layout((*COLUMNS, *(f"{name}_at_{percent}" for name in Curve._fields for percent in RESIDUAL_PERCENTS)))
_MEDIAN = Quantity(
    "a median in cm/s or gal", 3, 1e6, "Give PGV in cm/s or PGA in gal: not in m/s or g, and not a logarithm."
)
_ZETA = Quantity(
    "a logarithmic standard deviation", 0.01, 5, "Give the standard deviation of ln shaking, usually 0.3 to 0.8."
)
_LEAST_RESIDUAL = 0.8  # The lowest residual strength that sensitivity.csv tries.
_RESERVED = ("mainshock", "sequence", "aftershocks")  # The outputs already have loss_ columns of these names.


def read_fragility(
    names: Iterable[str], report: Report, *, class_map: Mapping[str, str], year: int | None = None
) -> Fragility:
    """Every class of the sets and tables, later ones winning, and the classes that are mapped to them.

    `year` is the earthquake's; None is today. The last set named says what the grades are called.
    """
    classes: dict[str, BuildingClass] = {}
    sources, spreads, official = [], (0.0, 0.0), False
    for name in names:
        if name in CATALOGUE:
            found = CATALOGUE[name]
            classes = _overlaid(classes, found.in_year(year))
            sources.append(f"{name}: {found.source}")
            spreads, official = max(spreads, found.spreads), found.official
            continue
        if not Path(name).suffix and not matches(name):
            remedy = suggest(name, [*CATALOGUE, "response"])
            raise refusal("config.yaml", f"{name} is neither a set of curves nor a file", remedy, where="key fragility")
        for document in documents(find([name])):
            classes = _overlaid(classes, read_curves(document, report))
            sources.append(document.name)
    for ours, theirs in class_map.items():
        if theirs not in classes:
            cause = f"{theirs} is a class with no curves"
            raise refusal("config.yaml", cause, suggest(theirs, classes), where=f"key class_map.{ours}")
    classes |= {ours: classes[theirs] for ours, theirs in class_map.items()}
    spelt = [name.lower() for name in (*_RESERVED, *classes)]
    for name in classes:
        if spelt.count(name.lower()) > 1:
            cause = f"class {name} would share the output column loss_{name.lower()}"
            raise refusal(sources[-1], cause, "Rename the class.")
    return Fragility(classes, tuple(sources), spreads, official)


def _overlaid(earlier: Mapping[str, BuildingClass], later: Mapping[str, BuildingClass]) -> dict[str, BuildingClass]:
    """Later curves for a coarse class also replace the earlier ones for the finer classes within it."""
    return {name: curves for name, curves in earlier.items() if COARSER.get(name) not in later} | dict(later)


def read_curves(document: Document, report: Report) -> dict[str, BuildingClass]:
    """The classes of one table of curves, which has a row for each class and each (from, to) state."""
    table = Table(document, _LAYOUT)
    table.require(*COLUMNS)
    names = table.text("class", required=True)
    structures = list(map(structure_named, table.text("structure", required=True)))
    measures = table.choices("im", {"pgv": "pgv", "pga": "pga"}, "a measure of shaking")
    table.demand("im")
    steps = _read_steps(table)
    _check_units(table, measures)
    curves = _curves(table, "", required=True)
    ladder = {percent / 100: _curves(table, f"_at_{percent}") for percent in RESIDUAL_PERCENTS}
    table.finish()
    table.repeats(names, list(zip(structures, measures, strict=True)), "class", "structure or im")
    table.repeats(list(zip(names, steps, strict=True)), curves, "class", "curve for the same states")

    members: dict[str, dict[tuple[int, int], int]] = {}
    for row, (name, step) in enumerate(zip(names, steps, strict=True)):
        members.setdefault(name, {})[step] = row
    classes = {}
    for name, rows in sorted(members.items()):
        first = min(rows.values())
        _check_intact_curves(table, name, rows, curves, report)
        by_residual = {
            step: {key: at[row] for key, at in ladder.items() if np.isfinite(at[row]).all()}
            for step, row in rows.items()
        }
        for step, known in by_residual.items():
            if known and not min(known) <= _LEAST_RESIDUAL <= 1 <= max(known):
                cause = "{} has curves by residual that do not span 80 to 100"
                table.refuse([rows[step]], "class", cause, "Add them, or remove them all.")
        classes[name] = BuildingClass(
            structures[first],
            str(measures[first]),
            {step: curves[row] for step, row in rows.items()},
            {step: known for step, known in by_residual.items() if known and step[0] != NONE},
        )
    table.finish()
    table.tell(report)
    return classes


def _read_steps(table: Table) -> list[tuple[int, int]]:
    """Each row's (from, to) states. A refused state gets a stand-in, so that the other rows can be checked."""
    grades = {grade: STATES.index(state) for grade, state in GRADES.items()}
    starts, ends = (table.choices(column, grades, "a state") for column in ("from_state", "to_state"))
    for column in ("from_state", "to_state"):
        table.demand(column)
    steps = [
        (NONE if start is None else start, TOTAL if end is None else end)
        for start, end in zip(starts, ends, strict=True)
    ]
    backward = np.array([step not in TRANSITIONS for step in steps])
    table.refuse(backward, "to_state", "{} is no worse than from_state", "Damage only grows.")
    return steps


def _check_units(table: Table, measures: Sequence[str | None]) -> None:
    """A unit in the median's header must be that of each row's measure."""
    units = table.stated(["median"], lambda text: {UNITS.get(text, "")} & {"cm/s", "gal"}, in_title=False)
    for unit, other in (("cm/s", "pga"), ("gal", "pgv")):
        wrong = np.array([measure == other and units == {unit} for measure in measures])
        table.refuse(
            wrong, "im", f"{{}} is not measured in {unit}, the median's unit", "Correct one, or remove the unit."
        )


def _check_intact_curves(
    table: Table, name: str, rows: Mapping[tuple[int, int], int], curves: Sequence[Curve], report: Report
) -> None:
    """`rows` gives the row of each of the class's (from, to) states, and `curves` the curve of each row."""
    first = min(rows.values())
    for state in (HALF, TOTAL):
        if (NONE, state) not in rows:
            table.refuse([first], "class", f"{{}} has no curve from none to {STATES[state]}", "Add a row for it.")
    medians = [curves[rows[step]].median for step in TRANSITIONS[:3] if step in rows]
    if medians != sorted(medians):
        text = f"class {name} has a worse state at a lower median; it is held to the milder state's curve."
        report.note(table.name, text)


def structure_named(text: str) -> str:
    """
    >>> structure_named("木造"), structure_named("ＲＣ造"), structure_named("鉄筋コンクリート造")
    ('wood', 'rc', 'rc')
    """
    name = tidy(text).lower().removesuffix("造")
    return {"木": "wood", "鉄筋コンクリート": "rc", "鉄骨": "steel", "s": "steel"}.get(name, name)


def _curves(table: Table, suffix: str, *, required: bool = False) -> list[Curve]:
    medians = table.numbers(f"median{suffix}", _MEDIAN, required=required)
    zetas = table.numbers(f"zeta{suffix}", _ZETA, required=required)
    return [Curve(*pair) for pair in zip(medians.tolist(), zetas.tolist(), strict=True)]
