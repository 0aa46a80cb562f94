"""Which format a file of events or stations has, from its content and never from its name."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal

from yoshin.errors import Report, refusal
from yoshin.readers.files import TABLE_SUFFIXES, Document, documents
from yoshin.readers.formats import catalogue, jma_list, jma_report, jma_xml, jshis_faults, jshis_types, p2pquake, usgs
from yoshin.readers.formats.bulletin import Bulletin, Kind
from yoshin.readers.tables.headers import Layout, recognise
from yoshin.readers.tables.sheets import read_sheet

# "bulletins" are all the formats that become a `Bulletin`. An "unknown" file is left for its reader to refuse.
Content = Literal["bulletins", "events", "stations", "unknown"]
_TELLING = Layout(("event", "time", "lon", "depth_km", "mj", "mw", "magType", "origin_lon", "pgv", "intensity"))
_PADDING = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"  # Byte-order marks, the zeros of UTF-16, and white space.


@dataclass(frozen=True)
class FileFacts:
    """Whether a file serves as `events` and as `stations`; the rest is given only for a single bulletin.

    A cancellation serves as both, since it changes both. A drill serves as neither.
    """

    events: bool
    stations: bool
    event_id: str = ""
    serial: int = 0
    issued: datetime | None = None
    drill: bool = False


def describe(path: str | Path) -> FileFacts:
    """What one file, or one zip, is good for. Raises InputError if it is a damaged bulletin, or unreadable."""
    contents, bulletins = set(), []
    for document in documents_of([Path(path)]):
        content, found = sort_out(document, Report())
        contents.add(content)
        bulletins += found
    real = [bulletin for bulletin in bulletins if not bulletin.drill and bulletin.kind != Kind.OTHER]
    events = "events" in contents or bool(real)
    stations = "stations" in contents or any(bulletin.readings or bulletin.cancels for bulletin in real)
    if len(bulletins) != 1:
        return FileFacts(events, stations)
    [only] = bulletins
    return FileFacts(events, stations, only.event_id, only.serial, only.issued, only.drill)


def documents_of(paths: Iterable[Path]) -> Iterator[Document]:
    """As `documents`, with JMA's XML too. Other XML in a zip is some program's metadata."""
    for path in paths:
        for document in documents([path], (*TABLE_SUFFIXES, ".xml")):
            is_zipped_xml = path.suffix.lower() == ".zip" and document.name.lower().endswith(".xml")
            if not is_zipped_xml or b"jmaxml" in document.data[:2000].replace(b"\x00", b""):
                yield document


def sort_out(document: Document, report: Report, *, tokyo: bool = False) -> tuple[Content, list[Bulletin]]:
    """What the document holds, and its bulletins if it holds those."""
    start = document.data[:2000].translate(None, _PADDING)
    if re.match(rb"<(\?xml|!|(\w+:)?Report|feed|html)", start):
        if re.match(rb"<(!doctype)?html", start, re.IGNORECASE):
            raise refusal(document.name, "this is a web page", "Download the file itself, not the page that shows it.")
        return "bulletins", [jma_report.read_report(document, jma_xml.parse(document))]
    if document.is_json or re.match(rb"\[(\{|\]$)", start):
        return _sort_out_json(document)
    if jshis_faults.is_fault_file(document) or jshis_types.is_type_table(document):
        return "events", []
    columns = set(recognise(read_sheet(document, _TELLING).header, _TELLING))
    if "magType" in columns and not columns & {"mj", "mw"}:
        return "bulletins", usgs.read_usgs(document)
    observes, has_magnitude = bool(columns & {"pgv", "intensity"}), bool(columns & {"mj", "mw"})
    if has_magnitude and not observes and "time" in columns and not columns & {"event", "origin_lon"}:
        return "bulletins", catalogue.read_catalogue(document, report, tokyo=tokyo)
    if observes == has_magnitude:
        return "unknown", []
    return ("stations" if observes else "events"), []


def _sort_out_json(document: Document) -> tuple[Content, list[Bulletin]]:
    content = document.json()
    if isinstance(content, dict) and content.keys() & {"Control", "Head"}:
        return "bulletins", [jma_report.read_report(document, content)]
    items = content if isinstance(content, list) else [content]
    keys = items[0].keys() if items and isinstance(items[0], dict) else set()
    if "eid" in keys:
        return "bulletins", jma_list.read_list(document, items)
    if "code" in keys and keys & {"time", "issue"}:
        return "bulletins", p2pquake.read_items(document, items)
    if not items:  # P2PQuake's answer when nothing matches.
        return "bulletins", [Bulletin(document.name, Kind.OTHER)]
    if isinstance(content, list):
        remedy = "Give it as it was downloaded."
        raise refusal(document.name, "this JSON is neither JMA's list.json nor P2PQuake's", remedy)
    if isinstance(content.get("metadata"), dict) and "mag" in content["metadata"]:
        return "events", []
    return "stations" if '"pgv"' in document.text() else "unknown", []
