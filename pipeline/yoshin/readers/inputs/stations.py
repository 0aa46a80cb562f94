"""Observed shaking: our table, JMA's bulletins, OpenQuake's station table, or ShakeMap's stationlist.json."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from yoshin import limits
from yoshin.arrays import FloatArray, TextArray
from yoshin.errors import Report, listing, refusal, suggest
from yoshin.readers.files import Document
from yoshin.readers.formats import shakemap
from yoshin.readers.formats.observations import PGV, Observation
from yoshin.readers.inputs.bulletin_stations import observations_of
from yoshin.readers.inputs.earthquakes import merge, sort_files
from yoshin.readers.inputs.station_places import StationPlaces
from yoshin.readers.tables import spelling
from yoshin.readers.tables.headers import Layout
from yoshin.readers.tables.places import AVS30, PLACE, PLACE_COLUMNS, abroad, read_places
from yoshin.readers.tables.quantity import Quantity
from yoshin.readers.tables.table import Table
from yoshin.readers.values import Stations
from yoshin.shaking.intensity import SILENT, pgv_from_intensity
from yoshin.shaking.sites import Sites
from yoshin.source.rupture import Event

LAYOUT = Layout(
    ("event", "station", *PLACE_COLUMNS, "pgv", "intensity", "avs30", "ln_error", "station_type", "pgv_ln_sigma")
)
INTENSITY = Quantity(
    "a JMA intensity", -2, 7.9, "Give JMA's scale, up to 7; is it Modified Mercalli?", parse=spelling.intensity
)
LN_ERROR = Quantity("an error in ln PGV", 0, 5, "Give 0 to 5; 0.69 is a factor of two.")


def read_stations(
    patterns: Iterable[str],
    report: Report,
    *,
    known: Sequence[str] | None,
    sequence: Sequence[str],
    mainshock: str,
    felt_reports: bool = False,
    tokyo: bool = False,
    events: Sequence[Event] = (),
    station_list: Sequence[str] = (),
) -> Stations:
    """The observations of the events in `sequence`. A format that names no event is the mainshock's.

    Given the sequence's `events`, a bulletin finds its event by time and place as well as by id. `station_list` names
    JMA's lists of stations, for the bulletins that give no positions.
    """
    rows: list[Observation] = []
    bulletins, others = sort_files(patterns, report, unwanted="events")
    with report.gathering():
        places = StationPlaces(station_list)
        if known is not None:
            earthquakes = merge(bulletins, report)
            rows += observations_of(
                earthquakes, places, report, known=known, sequence=sequence, mainshock=mainshock, events=events
            )
        if rows:
            _check_count(rows, bulletins[0].file)
    for document in others:
        with report.gathering():
            if document.is_json:
                found = _read_shakemap(document, report, known, mainshock)
            else:
                found = _read_table(document, report, known, mainshock, tokyo)
            if not felt_reports and (felt := sum(row.measure == "felt" for row in found)):
                report.note(document.name, f"{felt:,} felt reports are set aside; `felt_reports: true` uses them.")
                found = [row for row in found if row.measure != "felt"]
            if known and (unused := sum(row.event not in sequence for row in found)):
                report.note(document.name, f"{unused:,} observations are of events that `aftershocks` leaves out.")
            earlier = set(map(repr, rows))  # As text, since NaN is not equal to itself.
            if again := sum(repr(row) in earlier for row in found):
                report.note(document.name, f"{again:,} observations are in an earlier file too, and count once.")
            rows += [row for row in found if row.event in sequence and repr(row) not in earlier]
            rows = _once_each(rows, document.name, report)
            _check_count(rows, document.name)
    # The order of the files and of their rows must not change the result.
    rows.sort(key=lambda row: (*row[:6], np.nan_to_num(row.avs30), row.own_error, row.intensity_class))
    return _as_columns(rows, sequence)


def _as_columns(rows: Sequence[Observation], sequence: Sequence[str]) -> Stations:
    def column(name: str) -> FloatArray:
        return np.array([getattr(row, name) for row in rows], dtype=float)

    return Stations(
        Sites(tuple(row.name for row in rows), column("lon"), column("lat"), column("avs30")),
        np.array([sequence.index(row.event) for row in rows], dtype=int),
        column("pgv"),
        tuple(row.measure for row in rows),
        column("own_error"),
        tuple(row.intensity_class for row in rows),
    )


def _check_count(rows: list[Observation], file: str) -> None:
    for event, count in Counter(row.event for row in rows).most_common(1):
        if count > limits.STATIONS_PER_EVENT:
            cause = f"event {event} has {count:,} stations, and the limit is {limits.STATIONS_PER_EVENT:,}"
            raise refusal(file, cause, "Leave out the most distant ones.")


def _read_table(
    document: Document, report: Report, known: Sequence[str] | None, mainshock: str, tokyo: bool
) -> list[Observation]:
    table = Table(document, LAYOUT)
    is_openquake = "station_type" in table  # OpenQuake's table is of one event, and does not name it.
    needs = [PLACE, "pgv|intensity"]
    table.require(*(needs if is_openquake or known is None or len(known) == 1 else [*needs, "event"]))
    _set_aside_unusable(table, is_openquake=is_openquake)
    if "event" not in table:
        events = [_assume_mainshock(document, report, known, mainshock)] * len(table)
    else:
        events = _read_event_ids(table, known)
    places, names = read_places(table, tokyo=tokyo, prefer_points=True), table.text("station")
    pgv, intensity = table.numbers("pgv", PGV), table.numbers("intensity", INTENSITY)
    empty = table.blank("pgv") & table.blank("intensity")
    column = "pgv" if "pgv" in table else "intensity"
    table.refuse(empty, column, "the row has no PGV and no intensity", "Give one, or remove the row.")
    implied = pgv_from_intensity(intensity)
    # A station's PGV and intensity agree within a factor of about three, so a factor of 20 means a wrong unit.
    at_odds = np.abs(np.log(pgv / implied)) > np.log(20)
    table.refuse(at_odds, "pgv", "{} cm/s cannot go with the row's intensity", "Is it in m/s, or in gal?")
    felt = np.array([kind.lower() == "macroseismic" for kind in table.text("station_type")])
    measure = np.where(felt, "felt", np.where(np.isnan(pgv), "intensity", "pgv"))
    own_error = np.nan_to_num(table.numbers("ln_error" if "ln_error" in table else "pgv_ln_sigma", LN_ERROR))
    classes = np.where(measure == "intensity", _classes(table, np.array(events), intensity), "")
    pgv = np.where(np.isnan(pgv), implied, pgv)
    columns = places.lon, places.lat, pgv, measure, table.numbers("avs30", AVS30), own_error, classes
    rows = list(map(Observation, events, names, *(values.tolist() for values in columns)))
    # Stations may share a name or a position, but with both they are one station.
    keys = [row[:4] if row.name else index for index, row in enumerate(rows)]
    repeats = table.repeats(keys, rows, "station", "value for the same event")
    table.finish()
    table.tell(report)
    if not is_openquake:
        table.note_unread(report, "Is one of them event, pgv or avs30 under another name?")
    if repeats.any():
        report.note(table.name, f"{repeats.sum():,} rows repeat earlier ones, and count once.")
    if silent := ((classes == SILENT) & ~repeats).sum():
        report.note(table.name, f"{silent:,} stations were strong but silent, and are read as intensity 4.5 or more.")
    return [row for row, repeat in zip(rows, repeats, strict=True) if not repeat]


def _set_aside_unusable(table: Table, *, is_openquake: bool) -> None:
    """Rows abroad or with no value are set aside. If every row is one, they stay, to be refused."""
    if not (far := abroad(table)).all():
        table.set_aside(far, "lie outside Japan", named_by="station")
    no_value = table.blank("pgv") & table.blank("intensity")
    if is_openquake:  # It lists every station that gave any measure, so some have no PGV, or one of 0.
        no_value |= table.holds("pgv", "0", "0.0") & table.blank("intensity")
    if not no_value.all():
        table.set_aside(no_value, "have no PGV and no intensity", named_by="station")


def _read_event_ids(table: Table, known: Sequence[str] | None) -> list[str]:
    """Each row's event, spelt as among the `known` ones."""
    by_case = {spelling.tidy(name).lower(): name for name in known or ()}
    events = [by_case.get(spelling.tidy(name).lower(), name) for name in table.text("event", required=True)]
    for name in sorted(set(events) - {"", *(known or events)})[:20]:
        remedy = suggest(name, known or ())
        table.refuse(np.array(events) == name, "event", "{} is not in the table of events", remedy)
    return events


def _classes(table: Table, events: TextArray, intensity: FloatArray) -> TextArray:
    """Each row's class, or "" for an instrumental value.

    A whole number may be either, since spreadsheets write 4.0 as 4. It goes with the rest of its event: it is a class
    if named classes outnumber fractions, or if no value has a decimal mark.
    """
    texts, which = table.distinct("intensity")
    texts = [spelling.tidy(text) for text in texts]
    classes = np.array([spelling.intensity_class(text) for text in texts], dtype="U4")[which]
    has_mark = np.array(["." in text or "," in text for text in texts], dtype=bool)[which]
    named = classes != ""
    whole, fraction = ~named & np.isin(intensity, range(8)), ~named & (intensity % 1 > 0)
    for event in np.unique(events[whole]):
        rows = events == event
        if named[rows].sum() > fraction[rows].sum() or not has_mark[rows].any():
            # Beside fractions, 4.0 is an instrumental value. Without any, it is a class that a program has rewritten.
            chosen = rows & whole & ~(has_mark & (fraction[rows].any() | np.isin(intensity, (5, 6))))
            classes[chosen] = intensity[chosen].astype(int).astype(str)
    return classes


def _read_shakemap(
    document: Document, report: Report, known: Sequence[str] | None, mainshock: str
) -> list[Observation]:
    found = shakemap.read_station_list(document)
    event = next((name for name in known or () if name.lower() == found.event.lower()), None)
    if event is None and found.event and known:
        report.warn(
            document.name,
            f"these are the stations of event {found.event}, and are used for {mainshock}. If those are two "
            f"earthquakes, remove the file; if they are one, give it the id {found.event} in `events`.",
        )
        event = mainshock
    event = event or _assume_mainshock(document, report, known, mainshock)
    _note_set_aside(document.name, found.without_pgv, "have no PGV, or were flagged by ShakeMap", report)
    _note_set_aside(document.name, found.abroad, "lie outside Japan", report)
    return [row._replace(event=event) for row in found.rows]


def _note_set_aside(file: str, names: Sequence[str], reason: str, report: Report) -> None:
    if names:
        report.note(file, f"{len(names):,} stations {reason}, and are set aside: {listing(names, 5)}.")


def _once_each(rows: list[Observation], file: str, report: Report) -> list[Observation]:
    """One row for a station that several files give, as ShakeMap's list and OpenQuake's copy of it do.

    A measured PGV is kept before an intensity, and the larger of two, whatever the order of the files.
    """
    kept: dict[object, Observation] = {}
    ranked = sorted(rows, key=lambda row: (row.measure != "pgv", bool(row.intensity_class), -row.pgv, repr(row)))
    for index, row in enumerate(ranked):
        kept.setdefault((row.event, row.name, round(row.lon, 4), round(row.lat, 4)) if row.name else index, row)
    if len(kept) < len(rows):
        report.note(file, f"{len(rows) - len(kept):,} stations are given twice for one event, and count once.")
    return list(kept.values())


def _assume_mainshock(document: Document, report: Report, known: Sequence[str] | None, mainshock: str) -> str:
    if len(known or ()) > 1:
        text = f"it names none of the study's events, and is taken as the mainshock's ({mainshock})."
        report.note(document.name, text)
    return mainshock
