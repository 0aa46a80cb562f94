"""The bulletins on one sequence that JMA's feed has and a study lacks.

There are two kinds of feed. The web site's list.json sums up each bulletin, so only the strong shocks' are fetched.
The Atom feed says nothing of place or size, so each is fetched to find out. No bulletin is ever fetched twice.
"""

import json
import re
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urljoin, urlsplit

from yoshin.config import Downloads
from yoshin.downloads.transfer import Client, TransferError
from yoshin.errors import InputError, Problem, Report, listing, refusal
from yoshin.readers.files import WRONG_DOWNLOAD, Document, load
from yoshin.readers.formats.bulletin import Bulletin, Kind, reading
from yoshin.readers.formats.jma_list import read_list
from yoshin.readers.formats.recognise import sort_out
from yoshin.readers.inputs.bulletin_events import belongs
from yoshin.readers.inputs.earthquakes import Origin, merge
from yoshin.readers.official import cache_folder

_FRESH_SECONDS = 60  # JMA renews its feeds once a minute at most.
_KINDS = (Kind.HYPOCENTRE, Kind.REPORT, Kind.UPDATE)
_WEAK_CLASSES, _LARGE_MJ = ("", "1", "2", "3"), 5.0
_ATOM_LINK = re.compile(r"""href=["']([^"'\s]*/\w+_VXSE(?:52|53|61)_\w+\.xml)["']""", re.ASCII)
_JSON_NAME = re.compile(r"\w{1,80}\.json", re.ASCII)

Track = Callable[[Sequence[str]], Iterable[str]]


@dataclass
class Feed:
    """`folder` is where the study keeps its bulletins, for messages. `track` may show progress through addresses."""

    settings: Downloads
    folder: Path
    report: Report
    track: Track = iter
    _client: Client = field(init=False)

    def __post_init__(self) -> None:
        self._client = Client(self.settings)

    def new_files(self, mainshock: Origin, held: Sequence[Bulletin]) -> dict[str, bytes]:
        """By name, the files to add to a study that has the `held` bulletins. Only the cache is written."""
        index = self._index()
        if _is_atom(index):
            return self._from_atom(index, mainshock, held)
        return self._from_list(index, mainshock, held)

    def _from_list(self, index: Document, mainshock: Origin, held: Sequence[Bulletin]) -> dict[str, bytes]:
        entries = index.json()
        listed = read_list(index, entries)
        ids = _sequence(listed, mainshock, held)
        ours = [(each, entry) for each, entry in zip(listed, entries, strict=True) if _is_of(each, ids)]
        latest = {each.event_id: (each, entry) for each, entry in sorted(ours, key=_age) if each.kind == Kind.REPORT}
        with_stations = {_identity(each) for each in held if each.readings and each.readings[0].name}
        addresses = [
            urljoin(self.settings.bulletins, entry["json"])
            for each, entry in sorted(latest.values(), key=lambda pair: -(pair[0].mj or 0))
            if _is_strong(each) and _identity(each) not in with_stations and _names_a_file(entry)
        ]
        fetched = list(self._bulletins(addresses))
        # The list does not say which bulletins are drills.
        drills = {bulletin.event_id for _, bulletin in fetched if bulletin.drill}
        real = [(path, bulletin) for path, bulletin in fetched if not bulletin.drill]
        files = {path.name: path.read_bytes() for path, _ in real if not (self.folder / path.name).exists()}
        known = set(map(_identity, [*held, *(bulletin for _, bulletin in real)]))
        if rest := [pair for pair in ours if _identity(pair[0]) not in known and pair[0].event_id not in drills]:
            # A municipality's highest class overstates its shaking, and a weak shock is better off without them.
            summaries = [entry if _is_strong(each) else entry | {"int": []} for each, entry in rest]
            newest = max(rest, key=_age)[0]
            files[f"list_{newest.issued:%Y%m%d%H%M%S}_{len(rest)}.json"] = json.dumps(summaries, indent=1).encode()
        return files

    def _from_atom(self, index: Document, mainshock: Origin, held: Sequence[Bulletin]) -> dict[str, bytes]:
        feed = self.settings.bulletins
        links = sorted(set(_ATOM_LINK.findall(index.text())))
        addresses = [urljoin(feed, link) for link in links if _host(link) in ("", _host(feed))]
        if len(addresses) < len(links):
            self.report.warn(
                feed, f"{len(links) - len(addresses):,} links lead to other servers, and are not followed."
            )
        fetched = list(self._bulletins(addresses))
        ids = _sequence([bulletin for _, bulletin in fetched], mainshock, held)
        known = set(map(_identity, held))
        return {
            path.name: path.read_bytes() for path, each in fetched if _is_of(each, ids) and _identity(each) not in known
        }

    def _index(self) -> Document:
        path = cache_folder(self.settings, "bulletins") / "feed"
        with suppress(OSError):
            if 0 <= time.time() - path.stat().st_mtime < _FRESH_SECONDS:
                self.report.note("", "JMA's feed was read less than a minute ago, so that copy is used.")
                return load(path)
        try:
            self._client.fetch(self.settings.bulletins, path, _check_index)
        except TransferError as error:
            raise self._failure(error, self.settings.bulletins) from None
        return load(path)

    def _bulletins(self, addresses: list[str]) -> Iterator[tuple[Path, Bulletin]]:
        gone = []
        for address in self.track(addresses):
            path = cache_folder(self.settings, "bulletins") / address.rpartition("/")[2]
            try:
                if not path.is_file():
                    self._client.fetch(address, path, _read_bulletin)
                yield path, _read_bulletin(path)
            except TransferError as error:
                if not error.absent:
                    raise self._failure(error, address) from None
                gone.append(path.name)
        if gone:
            self.report.warn("", f"the feed lists {listing(gone, 3)}, which the server lacks. Update again later.")

    def _failure(self, error: TransferError, address: str) -> InputError:
        name = address.rpartition("/")[2]
        by_hand = f"save it as {self.folder / name}"
        if address == self.settings.bulletins:
            by_hand = f"save the bulletins that it lists in {self.folder}" if name.endswith(".xml") else by_hand
            by_hand += ". If it has moved, correct `downloads.bulletins`"
        cause = f"it was not downloaded, and the study is as it was: {error}"
        return InputError(Problem(address, cause, f"Update again later, or {by_hand}."))


def _sequence(offered: Sequence[Bulletin], mainshock: Origin, held: Sequence[Bulletin]) -> set[str]:
    """The ids of the sequence's earthquakes, by the rule that the study reads them by."""
    # Cancelled ones count, since their cancellations must reach the study.
    standing = [each for each in (*held, *offered) if each.event_id and not each.cancels]
    placed = [each for each in merge(standing, Report()) if each.facts.epicentre]
    # The study's mainshock may have been a foreshock, and a larger one has a wider sequence.
    wider = [each.origin for each in placed if each.origin.magnitude and belongs(mainshock, each.origin)]
    centre = max([mainshock, *wider], key=lambda origin: origin.magnitude or 0)
    return {each.id for each in placed if belongs(each.origin, centre)}


def _is_of(bulletin: Bulletin, ids: set[str]) -> bool:
    return bulletin.event_id in ids and bulletin.kind in _KINDS and not bulletin.drill


def _identity(bulletin: Bulletin) -> tuple[object, ...]:
    """What identifies a bulletin, whether it came as JSON, as XML or in the list, and whatever its file is called."""
    return bulletin.event_id, bulletin.kind, bulletin.serial, bulletin.issued, bulletin.cancels, bulletin.drill


def _age(pair: tuple[Bulletin, Any]) -> float:
    return pair[0].issued.timestamp() if pair[0].issued else 0


def _is_strong(bulletin: Bulletin) -> bool:
    return bulletin.highest_class not in _WEAK_CLASSES or (bulletin.mj or 0) >= _LARGE_MJ or bulletin.over_8


def _names_a_file(entry: dict[str, Any]) -> bool:
    return bool(_JSON_NAME.fullmatch(str(entry.get("json"))))


def _host(address: str) -> str:
    try:
        return urlsplit(address).netloc
    except ValueError:
        return "?"


def _is_atom(document: Document) -> bool:
    return b"<feed" in document.data[:1000]


def _check_index(path: Path) -> None:
    document = load(path)
    if _is_atom(document):
        if not document.text().rstrip().endswith("</feed>"):
            raise refusal(path, "the feed has no end", WRONG_DOWNLOAD)
        return
    entries = document.json()
    with reading(document, "JMA's list.json"):
        if not isinstance(entries, list):
            raise TypeError
    read_list(document, entries)


def _read_bulletin(path: Path) -> Bulletin:
    _, bulletins = sort_out(load(path), Report())
    if len(bulletins) != 1 or not bulletins[0].issued:
        raise refusal(path, "it is not one of JMA's bulletins", WRONG_DOWNLOAD)
    return bulletins[0]
