"""Many bulletins, from any mix of sources, made into one account of each earthquake."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, NamedTuple

from yoshin import earth
from yoshin.errors import Report, listing
from yoshin.readers.files import Document, find
from yoshin.readers.formats.bulletin import Bulletin, Kind
from yoshin.readers.formats.recognise import Content, documents_of, sort_out
from yoshin.source.rupture import Event

# How closely two sources must agree to be speaking of one earthquake.
_SAME_SECONDS, _SAME_KM, _SAME_MAGNITUDE = 10, 100, 1.0
_HARD_TO_MEASURE = 7.0  # First magnitudes above this may be far too low.
_ROWS = (Kind.CATALOGUE, Kind.USGS)


class Origin(NamedTuple):
    """What an earthquake is known by when it has no id."""

    time: datetime | None
    epicentre: tuple[float, float] | None
    magnitude: float | None


@dataclass(frozen=True)
class Earthquake:
    """`facts` has the best value of each fact among the bulletins in force, and `stations` is the one to observe by."""

    id: str
    facts: Bulletin
    stations: Bulletin | None

    @property
    def origin(self) -> Origin:
        return _origin(self.facts)


def sort_files(
    patterns: Iterable[str], report: Report, *, unwanted: Content, tokyo: bool = False
) -> tuple[list[Bulletin], list[Document]]:
    """The bulletins in the files, and the other documents.

    `events` and `stations` may name the same files, so those with the `unwanted` content are passed over. If there is
    nothing else, the key was more likely given the wrong file, and its reader says so.
    """
    bulletins: list[Bulletin] = []
    wanted: list[Document] = []
    passed: list[Document] = []
    for document in documents_of(find(patterns)):
        with report.gathering():
            content, found = sort_out(document, report, tokyo=tokyo)
            bulletins += found
            if content != "bulletins":
                (passed if content == unwanted else wanted).append(document)
    if not bulletins and not wanted:
        return [], passed
    for document in passed:
        report.note(document.name, f"it holds only {unwanted}, and is read only where `{unwanted}` names it.")
    return bulletins, wanted


def merge(bulletins: Sequence[Bulletin], report: Report) -> list[Earthquake]:
    """The earthquakes that the bulletins leave standing, whatever the order of the files."""
    for file in dict.fromkeys(bulletin.file for bulletin in bulletins if bulletin.drill):
        report.warn(file, "a drill or a test (訓練, 試験) is not a real earthquake, and is set aside.")
    if others := [bulletin.file for bulletin in bulletins if bulletin.kind == Kind.OTHER and not bulletin.drill]:
        report.note(others[0], f"entries that are not reports of an earthquake are set aside ({len(others):,}).")
    earthquakes, cancelled = [], []
    real = [bulletin for bulletin in bulletins if bulletin.kind != Kind.OTHER and not bulletin.drill]
    for name, group in _grouped(real).items():
        if standing := _in_force(group):
            with_stations = [bulletin for bulletin in standing if bulletin.readings]
            # Stations are better than the municipalities' highest classes, even those of a later serial.
            stations = max(with_stations, key=lambda bulletin: bool(bulletin.readings[0].name), default=None)
            earthquakes.append(Earthquake(name, _best_facts(standing), stations))
        if any(bulletin.cancels for bulletin in group):
            cancelled.append((name, next(bulletin.file for bulletin in group if bulletin.cancels), bool(standing)))
    for name, file, stands in cancelled:
        outcome = "only its other bulletins count" if stands else "it is left out"
        report.note(file, f"JMA cancelled (取消) its report of event {name}, so {outcome}.")
    return sorted(earthquakes, key=lambda earthquake: earthquake.id)


def pair_up(events: Sequence[Event], earthquakes: Sequence[Earthquake]) -> dict[str, Earthquake]:
    """By an event's id, the earthquake that has that id, or else that time, place and size."""
    free = {earthquake.id.lower(): earthquake for earthquake in earthquakes}
    pairs = {event.id: free.pop(event.id.lower()) for event in events if event.id.lower() in free}
    for event in sorted(events, key=lambda event: (-event.mw, event.id)):
        if event.id not in pairs:
            origin = Origin(event.time, event.epicentre, event.mj or event.mw)
            if name := _closest(origin, {name: earthquake.origin for name, earthquake in free.items()}):
                pairs[event.id] = free.pop(name)
    return pairs


def named(earthquakes: Sequence[Earthquake], most: int = 3) -> str:
    """The largest few, for a message."""
    largest = sorted(earthquakes, key=lambda earthquake: -(earthquake.origin.magnitude or 0))[: most + 1]
    return listing([_label(earthquake) for earthquake in largest], most)


def _label(earthquake: Earthquake) -> str:
    facts, magnitude = earthquake.facts, earthquake.origin.magnitude
    parts = [facts.name_ja or facts.name_en, magnitude and f"M {magnitude:.1f}"]
    parts.append(facts.highest_class and f"intensity {facts.highest_class}")
    known = ", ".join(part for part in parts if part)
    return f"{earthquake.id} ({known})" if known else earthquake.id


def _origin(bulletin: Bulletin) -> Origin:
    magnitudes = (bulletin.mj, bulletin.mw, bulletin.rough_mw, 8.0 if bulletin.over_8 else None)
    return Origin(bulletin.time, bulletin.epicentre, next((value for value in magnitudes if value is not None), None))


def _grouped(bulletins: Sequence[Bulletin]) -> dict[str, list[Bulletin]]:
    """The bulletins of each earthquake, by JMA's id. One with no id joins the group that it fits, or starts its own."""
    groups: dict[str, list[Bulletin]] = {}
    for bulletin in bulletins:
        if bulletin.event_id:
            groups.setdefault(bulletin.event_id, []).append(bulletin)
    by_minute: dict[int, dict[str, Origin]] = defaultdict(dict)
    for name, group in groups.items():
        if (origin := _origin(_best_facts(sorted(group, key=_rank, reverse=True)))).time:
            by_minute[_minute(origin)][name] = origin
    loose = [(_origin(bulletin), bulletin) for bulletin in bulletins if not bulletin.event_id]
    # Rows come last and the large before the small, so that a small shock cannot take a large one's place.
    loose.sort(key=lambda pair: (pair[1].kind in _ROWS, -(pair[0].magnitude or 0), -pair[1].kind, pair[1].file))
    for origin, bulletin in loose:
        minute = _minute(origin)
        near = {
            name: other
            for nearby in range(minute - 2, minute + 3)
            for name, other in by_minute.get(nearby, {}).items()
            # Two rows of one catalogue are two earthquakes, unless one repeats the other.
            if bulletin.kind not in _ROWS or all(row.file != bulletin.file or row == bulletin for row in groups[name])
        }
        if not (name := _closest(origin, near)):
            name = _new_id(bulletin, groups)
            by_minute[minute][name] = origin
        groups.setdefault(name, []).append(bulletin)
    return groups


def _minute(origin: Origin) -> int:
    assert origin.time  # Every format demands one.
    return int(origin.time.timestamp() // 60)


def _new_id(bulletin: Bulletin, groups: dict[str, list[Bulletin]]) -> str:
    name = first = bulletin.own_id or f"{bulletin.time:%Y%m%d%H%M%S}"
    count = 1
    while name in groups:
        count += 1
        name = f"{first}-{count}"
    return name


def _closest(origin: Origin, others: dict[str, Origin]) -> str:
    """The name of the other that is the same earthquake, or ""."""
    misfits = [(misfit, name) for name, other in others.items() if (misfit := _misfit(origin, other)) is not None]
    return min(misfits)[1] if misfits else ""


def _misfit(one: Origin, other: Origin) -> float | None:
    """How unlike two accounts are; None if they cannot be of one earthquake."""
    if not one.time or not other.time:
        return None
    earlier, later = sorted((one.time, other.time))
    seconds = (later - earlier).total_seconds()
    # Bulletins cut the seconds off a time.
    is_cut = [not (time.second or time.microsecond) for time in (earlier, later)]
    if seconds > _SAME_SECONDS + (60 if is_cut == [True, False] else 0):
        return None
    if one.epicentre and other.epicentre and earth.course(one.epicentre, other.epicentre)[1] > _SAME_KM:
        return None
    if one.magnitude is None or other.magnitude is None:
        return _SAME_MAGNITUDE + seconds / 600
    smaller, larger = sorted((one.magnitude, other.magnitude))
    if larger - smaller > _SAME_MAGNITUDE and smaller < _HARD_TO_MEASURE:
        return None
    return larger - smaller + seconds / 600


def _rank(bulletin: Bulletin) -> tuple[int, int, float, str]:
    return bulletin.kind, bulletin.serial, bulletin.issued.timestamp() if bulletin.issued else 0, bulletin.file


def _in_force(group: list[Bulletin]) -> list[Bulletin]:
    """The bulletins that were not cancelled, best first.

    Cancelling the full report withdraws all that JMA had said. Cancelling another kind withdraws only that kind.
    """
    cancellations = [bulletin for bulletin in group if bulletin.cancels]

    def is_withdrawn(bulletin: Bulletin) -> bool:
        return any(
            other.kind in (Kind.REPORT, bulletin.kind) and bulletin.issued <= other.issued
            for other in cancellations
            if bulletin.issued and other.issued
        )

    return sorted((bulletin for bulletin in group if not is_withdrawn(bulletin)), key=_rank, reverse=True)


def _best_facts(bulletins: list[Bulletin]) -> Bulletin:
    """Each fact from the best of the bulletins that gives it."""
    if len(bulletins) == 1:
        return bulletins[0]

    def best(fact: str) -> Any:
        values = [getattr(bulletin, fact) for bulletin in bulletins]
        return next((value for value in values if value not in (None, "")), values[0])

    facts = ("time", "epicentre", "depth_km", "mw", "rough_mw", "type", "name_ja", "name_en", "highest_class")
    sized = next((bulletin for bulletin in bulletins if bulletin.mj is not None or bulletin.over_8), bulletins[0])
    issued = max((bulletin.issued for bulletin in bulletins if bulletin.issued), default=None)
    return replace(bulletins[0], mj=sized.mj, over_8=sized.over_8, issued=issued, **{key: best(key) for key in facts})
