"""Earthquakes, from a table, bulletins, a catalogue, a ShakeMap rupture or a J-SHIS fault file."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

import numpy as np

from yoshin import earth
from yoshin.errors import Report, listing, refusal
from yoshin.readers.formats import shakemap
from yoshin.readers.formats.bulletin import Bulletin, Kind
from yoshin.readers.formats.ruptures import DEPTH, MAGNITUDE, PLANE, TYPES, upright
from yoshin.readers.inputs.bulletin_events import with_bulletins
from yoshin.readers.inputs.earthquakes import merge, sort_files
from yoshin.readers.inputs.event_types import DefaultType, with_types
from yoshin.readers.inputs.faults import FaultFiles
from yoshin.readers.tables import spelling
from yoshin.readers.tables.headers import Layout
from yoshin.readers.tables.hypocentres import UNKNOWN, read_depths, sort_magnitudes
from yoshin.readers.tables.places import abroad, read_points
from yoshin.readers.tables.quantity import Quantity
from yoshin.readers.tables.table import Table
from yoshin.readers.tables.times import read_times
from yoshin.source.distance import rupture_distance_km
from yoshin.source.magnitude import mw_from_mj
from yoshin.source.rupture import Event, Hypocentre, Plane

T = TypeVar("T")
_PLANE_COLUMNS = ("origin_lon", "origin_lat", *PLANE)
_EVENT_COLUMNS = ("event", "name", "date", "time", "mj", "mw", "type", "lon", "lat", "depth_km")
_JMA_COLUMNS = ("震央地名", "最大震度")  # In JMA's list, these tell whether a row can matter.
COLUMNS = (*_EVENT_COLUMNS, *_PLANE_COLUMNS, "dip_side", *_JMA_COLUMNS)
NO_EARTHQUAKE = "there is no earthquake to map"
_OFF_THE_PLANE_KM = 30  # Models of one earthquake by different authors agree better than this.
_HIGHEST = Quantity("an intensity", 0, 7, "", parse=spelling.intensity)
_DAMAGING = 4.5  # Intensity 5-.
_SIDES = {"right": "right", "left": "left", "右": "right", "左": "left"}


def read_events(
    patterns: Iterable[str],
    report: Report,
    *,
    fault: str | None = None,
    default_type: DefaultType = None,
    need_time: bool = False,
    tokyo: bool = False,
    sequence_of: str | None = None,
    everywhere: bool = False,
) -> list[Event]:
    """Every event of the tables and ruptures, and one sequence out of the bulletins and catalogues.

    `fault` chooses one event from a J-SHIS file. `sequence_of` is the id of an event in the sequence that is wanted;
    `everywhere` keeps all the earthquakes in Japan instead.
    """
    patterns, before = list(patterns), len(report.problems)
    bulletins, others = sort_files(patterns, report, unwanted="stations", tokyo=tokyo)
    by_id: dict[str, Event] = {}

    def add(file: str, found: list[Event]) -> None:
        for event in found:
            if by_id.get(event.id.lower()) == event:
                report.note(file, "events that an earlier file has too, with the same values, count once.")
            elif event.id.lower() in by_id:
                raise refusal(file, f"event {event.id} is in an earlier file too", "Give each event its own id.")
            by_id[event.id.lower()] = event

    with report.gathering():
        faults = FaultFiles(others, report)
        for document in faults.others:
            with report.gathering():
                if document.is_json:
                    found = with_types([shakemap.read_rupture(document)], [None], default_type, document.name, report)
                else:
                    table = Table(document, Layout(COLUMNS))
                    groups = events_of(table, report, default_type=default_type, need_time=need_time, tokyo=tokyo)
                    [found] = groups.values()
                add(document.name, found)
        for file, found in faults.chosen(fault, default_type):
            add(file, found)
    events = list(by_id.values())
    if bulletins and len(report.problems) == before:
        with report.gathering():
            if earthquakes := merge(bulletins, report):
                events = with_bulletins(
                    events,
                    earthquakes,
                    report,
                    default_type=default_type,
                    sequence_of=sequence_of,
                    everywhere=everywhere,
                )
            if not events:
                raise refusal(patterns[0], _why_none(bulletins), "Add the bulletin of a real earthquake in Japan.")
    return events


def _why_none(bulletins: Sequence[Bulletin]) -> str:
    reasons = {
        "its title is not that of an earthquake report": all(bulletin.kind == Kind.OTHER for bulletin in bulletins),
        "a drill or a test (訓練, 試験) is not real": any(bulletin.drill for bulletin in bulletins),
        "JMA cancelled (取消) its report": any(bulletin.cancels for bulletin in bulletins),
    }
    why = ", and ".join(reason for reason, holds in reasons.items() if holds)
    return f"{NO_EARTHQUAKE}: {why or f'none is in Japan and of magnitude {MAGNITUDE.low} or more'}"


def events_of(
    table: Table,
    report: Report,
    *,
    default_type: DefaultType,
    need_time: bool,
    tokyo: bool,
    group_by: str | None = None,
) -> dict[str, list[Event]]:
    """A table's events, in groups by one more column if it is named. Rows with one id are one rupture's planes."""
    needs = ["event", "mj|mw", "lon,lat,depth_km|origin_lon,origin_lat"]
    table.require(*([*needs, "time"] if need_time else needs))
    sort_magnitudes(table)
    _set_aside_harmless(table, report)
    ids = table.text("event", required=True)
    unprintable = np.array([any(char < " " for char in name) for name in ids])
    remedy = "Ids name columns of the outputs: remove it."
    table.refuse(unprintable, "event", "{} has a line break or a control character", remedy)
    groups = table.text(group_by, required=True) if group_by else [""] * len(table)
    names, times, types = table.text("name"), read_times(table), table.choices("type", TYPES, "a type of event")
    hypocentres = _read_hypocentres(table, tokyo)
    mjs, mws = ([None if np.isnan(m) else float(m) for m in table.numbers(name, MAGNITUDE)] for name in ("mj", "mw"))
    planes = _read_planes(table, tokyo)
    members: dict[tuple[str, str], list[int]] = {}
    for row, (group, name) in enumerate(zip(groups, ids, strict=True)):
        members.setdefault((group, name.lower()), []).append(row)
    for rows in members.values():
        if len({ids[row] for row in rows}) > 1:
            table.refuse(rows[1:], "event", f"{{}} and {ids[rows[0]]} may differ only in case", "Spell one id one way.")
        _refuse_contradictions(table, rows, time=times, type=types, lon=hypocentres, mj=mjs, mw=mws)
    _refuse_gaps(table, list(members.values()), need_time)
    table.finish()

    untyped = []
    for rows in members.values():
        mw = _first(mws, rows)
        mj = _first(mjs, rows) if mw is None else None
        mw = mw if mj is None else mw_from_mj(mj)
        assert mw is not None  # An event with neither magnitude was refused.
        own = tuple(sorted({planes[row] for row in rows if row in planes}))
        name = min((names[row] for row in rows if names[row]), default="")
        untyped.append(
            Event(ids[rows[0]], mw, "crustal", own, _first(hypocentres, rows), _first(times, rows), mj, name)
        )
    typed = with_types(untyped, [_first(types, rows) for rows in members.values()], default_type, table.name, report)
    events: dict[str, list[Event]] = {}
    for (group, _), event in zip(members, typed, strict=True):
        events.setdefault(group, []).append(event)
    table.note_unread(report, "Is one of them time, type or dip_side under another name?")
    _note_doubts(table.name, typed, report)
    return events


def _set_aside_harmless(table: Table, report: Report) -> None:
    """Set aside the shocks that are tiny, abroad or of unknown size, as long as a real one is left."""
    size = np.fmax(table.peek("mj", MAGNITUDE), table.peek("mw", MAGNITUDE))
    ids, which = table.distinct("event")
    alone = np.bincount(which)[which] == 1
    # In a table that was typed by hand, a place abroad is more likely a slip.
    far = abroad(table) & alone & ("震央地名" in table)
    unknown = np.any([table.matches(column, UNKNOWN) for column in ("mj", "mw")], axis=0) & np.isnan(size)
    unknown |= np.any([table.matches(column, UNKNOWN) for column in ("lon", "lat", "depth_km")], axis=0)
    unknown &= alone & ~far
    tiny = (size < MAGNITUDE.low) & (size > -3) & alone & ~far & ~unknown
    usable = ~(far | unknown | tiny) & ~np.isnan(size)
    if not usable.any():
        return
    highest = table.peek("最大震度", _HIGHEST)
    highest[table.matches("最大震度", "(震度)?[0-4０-４]")] = 0
    # One that may be the worst of all stays, to be refused.
    worst = (size > size[usable].max()) | (highest > np.nan_to_num(highest[usable]).max())
    unknown &= ~worst
    if doubtful := [ids[index] for index in which[unknown & ~(highest < _DAMAGING) & ~(size < 5)]]:
        report.warn(table.name, f"{listing(doubtful)} may have done damage, but has no known magnitude or hypocentre.")
    reasons = np.select([far, unknown, tiny], [1, 2, 3])
    whys = "lie outside Japan", "have an unknown magnitude or hypocentre", f"are under magnitude {MAGNITUDE.low}"
    for reason, why in enumerate(whys, 1):
        table.set_aside(reasons == reason, why, named_by="event")
        reasons = reasons[reasons != reason]


def _note_doubts(file: str, events: list[Event], report: Report) -> None:
    if offshore := [event.id for event in events if event.mj and event.mw != mw_from_mj(event.mj, event.type)]:
        named = ", ".join(offshore[:5])
        text = f"Mj is converted by a relation for inland events, which is too low for {named}."
        report.note(file, f"{text} Give mw, or set `event_type: auto`.")
    apart = [
        event.id
        for event in events
        if event.planes
        and (focus := event.hypocentre)
        and rupture_distance_km(event, earth.xyz_km([focus.lon], [focus.lat]))[0] > focus.depth_km + _OFF_THE_PLANE_KM
    ]
    if apart:
        doubt = f"the plane of {', '.join(apart[:5])} lies over {_OFF_THE_PLANE_KM} km from its hypocentre"
        report.warn(file, f"{doubt}. The plane is used: check both positions.")


def _read_hypocentres(table: Table, tokyo: bool) -> list[Hypocentre | None]:
    lon, lat = read_points(table, tokyo=tokyo)
    table.demand("depth_km", ~table.blank("lon"))
    values = np.column_stack([lon, lat, read_depths(table, DEPTH)])
    return [None if np.isnan(row).any() else Hypocentre(*row.tolist()) for row in values]


def _read_planes(table: Table, tokyo: bool) -> dict[int, Plane]:
    started = ~np.all([table.blank(column) for column in _PLANE_COLUMNS], axis=0)
    remedy = f"Give all of origin_lon, origin_lat, {', '.join(PLANE)}, or none of them."
    for column in ("origin_lon", *PLANE):
        table.refuse(started & table.blank(column), column, "the plane lacks this value", remedy)
    origin = read_points(table, "origin_", tokyo=tokyo)
    values = np.column_stack([*origin, *(table.numbers(column, quantity) for column, quantity in PLANE.items())])
    sides = table.choices("dip_side", _SIDES, "a side, as seen along the strike")
    whole = np.flatnonzero(~np.isnan(values).any(axis=1)).tolist()
    return {row: upright(Plane(*values[row].tolist(), dip_side=sides[row] or "right")) for row in whole}  # type: ignore[misc]


def _first(values: Sequence[T | None], rows: list[int]) -> T | None:
    """The first value that an event's rows give. The rows of its further planes may leave it blank."""
    return next((values[row] for row in rows if values[row] is not None), None)


def _refuse_contradictions(table: Table, rows: list[int], **columns: Sequence[object]) -> None:
    remedy = "Rows with one id are the planes of one event: make them agree, or give each event its own id."
    for column, values in columns.items():
        given = [row for row in rows if values[row] is not None]
        if clashes := [row for row in given if values[row] != values[given[0]]]:
            what = "the hypocentre at {}" if column == "lon" else "{}"
            table.refuse(clashes, column, f"{what} contradicts row {table.rows[given[0]]}", remedy)


def _refuse_gaps(table: Table, events: list[list[int]], need_time: bool) -> None:
    def lacking(*columns: str) -> list[int]:
        blank = np.all([table.blank(column) for column in columns], axis=0)
        return [rows[0] for rows in events if blank[rows].all()]

    table.refuse(lacking("mj", "mw"), "mj" if "mj" in table else "mw", "the event has no magnitude", "Give mj or mw.")
    nowhere = np.all([table.blank(column) for column in ("lon", "lat", "origin_lon", "origin_lat")], axis=0)
    table.refuse(nowhere, "lon", "the row has no hypocentre and no plane", "Give lon, lat and depth_km, or a plane.")
    if need_time:
        table.refuse(lacking("time"), "time", "the event has no time", "Give it one, or set `order: magnitude`.")
