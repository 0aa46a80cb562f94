"""The inputs of the back-analysis: damaged buildings, their members, the soil and the records."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from yoshin import config
from yoshin.errors import Report, refusal, suggest
from yoshin.readers.files import matches
from yoshin.readers.structures.records import far_field_suite, read_records, read_suite
from yoshin.readers.tables.places import AVS30, read_points
from yoshin.readers.tables.quantity import Quantity
from yoshin.readers.tables.spelling import percentage
from yoshin.readers.tables.table import open_table
from yoshin.response.diagnosis import DiagnosedStorey, Diagnosis, Group
from yoshin.response.record import Record
from yoshin.response.site_wave import SoilLayer

MOST_GROUPS = 3
HEIGHT = Quantity("a storey's height in m", 1.5, 20, "Give metres.", ("m",))
PERIOD = Quantity("a period in s", 0.03, 10, "Give seconds.", ("s", "sec", "秒"))
STOREY = Quantity("a storey's number", 1, 100, "Count from 1 at the ground.")
_DRIFT = Quantity("a drift in mm", 0.1, 2000, "Give millimetres, not metres or radians.", ("mm",))
_MEMBERS = {
    "storey": STOREY,
    "height_m": HEIGHT,
    "weight": Quantity("a weight", 1e-3, 1e9, "Give the floor's weight above the storey, in any one unit."),
    "c": Quantity("a strength index", 0.001, 10, "Give the group's strength over the weight that the storey carries."),
    "f": Quantity("a ductility index", 0.8, 3.5, "Give 0.8 to 3.5."),
}
_SOIL = {
    "thickness_m": Quantity("a thickness in m", 0.01, 5000, "Give metres.", ("m",)),
    "vs": Quantity("a shear-wave velocity in m/s", 20, 4000, "Give m/s.", ("m/s",)),
    "density": Quantity("a density in t/m³", 0.9, 3.5, "Give t/m³, usually 1.5 to 2.2."),
    "damping": Quantity("a damping ratio", 0, 0.4, "Give a ratio: 0.05 for 5 %.", parse=percentage),
}
_YES_OR_NO = {
    **dict.fromkeys(["yes", "true", "1", "有", "あり"], True),
    **dict.fromkeys(["no", "false", "0", "無", "なし"], False),
}
_FAILURES = {"shear": "shear", "flexure": "flexure", "せん断": "shear", "曲げ": "flexure"}


@dataclass(frozen=True)
class DamagedBuilding:
    """`level` is the damaged storey, from 0. With an event and a position it can serve as a station."""

    name: str
    diagnosis: Diagnosis
    level: int
    drift_m: float
    basement: bool
    event: str
    lon: float
    lat: float
    avs30: float
    published_pga: float
    assumed: str


@dataclass(frozen=True)
class BackAnalysisInputs:
    buildings: list[DamagedBuilding]
    soil: list[SoilLayer]
    bedrock: Record
    suite: list[Record]


def read_back_analysis(settings: config.BackAnalysis, patterns: Sequence[str], report: Report) -> BackAnalysisInputs:
    with report.gathering():
        buildings = _read_buildings(settings.buildings, _read_members(settings.members), report)
    with report.gathering():
        soil = _read_soil(settings.soil) if settings.soil else []
    with report.gathering():
        suite = read_suite(patterns, report)
        chosen = _records_named(settings.record, suite, report)
    report.raise_problems()
    return BackAnalysisInputs(buildings, soil, chosen[0], suite)


def _records_named(name: str, suite: list[Record], report: Report) -> list[Record]:
    """The components of the file of this name, or else the record of this name in the user's or the default suite."""
    if matches(name):
        return read_records([name], report)
    named = {record.name: record for record in suite}
    if name not in named:
        named = {record.name: record for record in far_field_suite()} | named
    if name not in named:
        cause = f"{name} is no record and no file"
        raise refusal("config.yaml", cause, suggest(name, named), where="key back_analysis.record")
    return [named[name]]


def _read_members(pattern: str) -> dict[str, list[DiagnosedStorey]]:
    table = open_table(pattern, ("building", "failure", *_MEMBERS))
    names, failures = table.text("building", required=True), table.choices("failure", _FAILURES, "shear or flexure")
    table.demand("failure")
    storey, height_m, weight, c, f = (table.numbers(*item, required=True) for item in _MEMBERS.items())
    table.refuse(storey % 1 > 0, "storey", "{} is not a whole number", STOREY.remedy)
    table.finish()
    sizes = list(zip(height_m, weight, strict=True))
    table.repeats(list(zip(names, storey, strict=True)), sizes, "storey", "height or weight")
    buildings: dict[str, list[DiagnosedStorey]] = {}
    for name in dict.fromkeys(names):
        own = np.array(names) == name
        levels = [np.flatnonzero(own & (storey == number)) for number in range(1, int(storey[own].max()) + 1)]
        for number, rows in enumerate(levels, 1):
            if not 1 <= rows.size <= MOST_GROUPS:
                cause = f"{{}} has {rows.size} groups in storey {number}"
                row = int(rows[-1] if rows.size else own.argmax())
                table.refuse([row], "building", cause, f"Give every storey 1 to {MOST_GROUPS}.")
                break
            groups = [Group(*values) for values in sorted((failures[row], c[row], f[row]) for row in rows)]  # type: ignore[arg-type]
            buildings.setdefault(name, []).append(DiagnosedStorey(height_m[rows[0]], weight[rows[0]], groups))
    table.finish()
    return buildings


def _read_buildings(pattern: str, members: dict[str, list[DiagnosedStorey]], report: Report) -> list[DamagedBuilding]:
    optional = ("basement", "period_s", "event", "lon", "lat", "avs30", "published_pga", "assumed")
    table = open_table(pattern, ("building", "storey", "drift_mm"), optional)
    names, storey = table.text("building", required=True), table.numbers("storey", STOREY, required=True)
    drift_mm = table.numbers("drift_mm", _DRIFT, required=True)
    table.repeats(names, range(len(table)), "building", "row")
    for row, name in enumerate(names):
        if name and name not in members:
            table.refuse([row], "building", "{} has no rows in the table of members", suggest(name, members))
        elif name and (storey[row] % 1 > 0 or storey[row] > len(members[name])):
            cause = f"{{}} is not one of the building's {len(members[name])} storeys"
            table.refuse([row], "storey", cause, STOREY.remedy)
    periods, events, (lon, lat) = table.numbers("period_s", PERIOD), table.text("event"), read_points(table)
    unplaced = ~table.blank("event") & table.blank("lon")
    table.refuse(unplaced, "lon", "a building with an event needs a position", "Give lon and lat.")
    published = table.numbers("published_pga", Quantity("a PGA in gal", 3, 6000, "Give gal."))
    basements = [bool(answer) for answer in table.choices("basement", _YES_OR_NO, "yes or no")]
    avs30, assumed = table.numbers("avs30", AVS30), table.text("assumed")
    table.finish()
    table.note_unread(report, f"The optional ones are {', '.join(optional[:6])}.")
    if unused := sorted(set(members) - set(names)):
        report.note(table.name, f"there is no row for {', '.join(unused)}, so their members are not used.")
    known_periods = [None if np.isnan(period) else period for period in periods]
    diagnoses = [Diagnosis(members[name], period) for name, period in zip(names, known_periods, strict=True)]
    columns = names, diagnoses, [int(number) - 1 for number in storey], drift_mm / 1000, basements
    return list(map(DamagedBuilding, *columns, events, lon, lat, avs30, published, assumed))


def _read_soil(pattern: str) -> list[SoilLayer]:
    """Layers are numbered from the surface down; the last is the bedrock."""
    table = open_table(pattern, ("layer", *_SOIL))
    order = table.numbers("layer", Quantity("a layer's number", 0, 1000, "Count from 1 at the surface."), required=True)
    table.repeats(order.tolist(), range(len(table)), "layer", "row")
    columns = [table.numbers(name, quantity, required=name != "thickness_m") for name, quantity in _SOIL.items()]
    table.demand("thickness_m", order < np.nanmax(order, initial=0))
    table.finish()
    return [SoilLayer(*row) for row in np.column_stack(columns)[np.argsort(order)].tolist()]
