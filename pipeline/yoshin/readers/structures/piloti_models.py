"""The inputs of the drift hazard: piloti buildings, the site's hazard and the records."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from yoshin import config
from yoshin.errors import Report
from yoshin.readers.structures.damaged_buildings import HEIGHT, PERIOD
from yoshin.readers.structures.records import read_suite
from yoshin.readers.tables.quantity import Quantity
from yoshin.readers.tables.spelling import percentage
from yoshin.readers.tables.table import open_table
from yoshin.response.ida import Hazard, yearly_rate
from yoshin.response.piloti import Piloti
from yoshin.response.record import Record

_STRENGTH = Quantity("a base shear coefficient", 0.01, 3, "Give the strength over the building's weight.")
_DRIFT = Quantity("a drift in radians", 0.0005, 0.15, "Give radians: 0.004 for 1/250.", parse=percentage)
_SHARE = Quantity("a share", 0.01, 1, "Give a number up to 1, or a percentage with its sign.", parse=percentage)
_SA = Quantity("an Sa in gal", 4, 30_000, "Give gal: 1 g is 981.", ("gal", "cm/s2"))
_RATE = Quantity("a yearly rate", 1e-12, 10, "Give 1 over the return period.", parse=percentage)
_PERCENT = Quantity("a percentage", 1e-8, 99.999, "Give over 0 and under 100.", parse=partial(percentage, whole=100))
_MODEL = {
    "storeys": Quantity("a number of storeys", 2, 40, "Give 2 to 40."),
    "period_s": PERIOD,
    "crack_strength": _STRENGTH,
    "yield_strength": _STRENGTH,
    "yield_drift": _DRIFT,
    "hardening": Quantity(
        "a ratio of stiffnesses", 0, 0.05, "Give the stiffness after yield over the initial.", parse=percentage
    ),
    "damping": Quantity("a damping ratio", 0, 0.3, "Give a ratio: 0.05 for 5 %.", parse=percentage),
    "first_height_m": HEIGHT,
    "upper_height_m": HEIGHT,
    "clear_share": _SHARE,
    "column_share": _SHARE,
    "wall_shear_share": _SHARE,
    "limit_rotation": _DRIFT,
    "limit_ratio": Quantity("a ratio of test to calculation", 0.2, 5, "The paper has 1.41."),
    "limit_delta": Quantity("a logarithmic standard deviation", 0, 1.5, "The paper has 0.39."),
    "partial_drift": _DRIFT,
    "half_drift": _DRIFT,
}


def read_drift_hazard(
    settings: config.DriftHazard, patterns: Sequence[str], report: Report
) -> tuple[dict[str, Piloti], Hazard, list[Record]]:
    with report.gathering():
        models = read_models(settings.models)
    with report.gathering():
        hazard = _read_hazard(settings)
    with report.gathering():
        records = read_suite(patterns, report)
    report.raise_problems()
    if len({model.period_s for model in models.values()}) > 1:
        report.warn(settings.models, "the models' periods differ, but the hazard is Sa at one period only.")
    return models, hazard, records


def read_models(pattern: str) -> dict[str, Piloti]:
    table = open_table(pattern, ("model", *_MODEL))
    names = table.text("model", required=True)
    table.repeats([class_name(name) for name in names], range(len(table)), "model", "row")
    values = {name: table.numbers(name, quantity, required=True) for name, quantity in _MODEL.items()}
    no_bending = values["column_share"] + values["wall_shear_share"] > 0.99
    for wrong, column, cause in [
        (values["storeys"] % 1 > 0, "storeys", "is not a whole number"),
        (values["yield_strength"] <= values["crack_strength"], "yield_strength", "is not above crack_strength"),
        (no_bending, "column_share", "and wall_shear_share leave nothing to bending"),
        (values["half_drift"] <= values["partial_drift"], "half_drift", "is not above partial_drift"),
    ]:
        table.refuse(wrong, column, f"{{}} {cause}", "Correct it.")
    table.finish()
    models = {
        name: Piloti(int(values["storeys"][row]), *(float(column[row]) for column in list(values.values())[1:]))
        for row, name in enumerate(names)
    }
    too_soft = [
        model.stiffnesses()[0] * model.yield_drift * model.first_height_m < model.yield_strength * model.storeys
        for model in models.values()
    ]
    cause = "{} is reached before the columns' strength, even uncracked"
    table.refuse(np.array(too_soft), "yield_drift", cause, "Raise it, or lower column_share.")
    table.finish()
    return dict(sorted(models.items()))


def class_name(model: str) -> str:
    """
    >>> class_name("12-035")
    'piloti_12_035'
    """
    return "piloti_" + "".join(char if char.isalnum() else "_" for char in model.lower())


def _read_hazard(settings: config.DriftHazard) -> Hazard:
    if settings.sa_10_in_50:
        return Hazard(np.array([settings.sa_10_in_50, settings.sa_2_in_50]), yearly_rate(np.array([10, 2])))
    table = open_table(settings.hazard, ("sa",), ("annual_rate", "percent_in_50_years"))
    table.require("annual_rate|percent_in_50_years")
    sa = table.numbers("sa", _SA, required=True)
    if "annual_rate" in table:
        rate = table.numbers("annual_rate", _RATE, required=True)
    else:
        rate = yearly_rate(table.numbers("percent_in_50_years", _PERCENT, required=True))
    table.refuse(np.full(len(table), len(table) < 2), "sa", "{} is the only point", "Give at least two.")
    table.finish()
    order = np.argsort(sa)
    rising = order[1:][(np.diff(rate[order]) >= 0) | (np.diff(sa[order]) == 0)].tolist()
    table.refuse(rising, "sa", "{} is exceeded as often as a smaller or equal Sa", "The rate must fall as Sa rises.")
    table.finish()
    return Hazard(sa[order], rate[order])
