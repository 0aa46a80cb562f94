"""JMA's bulletins as P2PQuake's JSON API (version 2) passes them on. They carry no id of the earthquake."""

from typing import Any

from yoshin.readers.files import Document
from yoshin.readers.formats.bulletin import (
    ANY_DEPTH,
    ANY_LAT,
    ANY_LON,
    ANY_MAGNITUDE,
    Bulletin,
    Kind,
    Reading,
    number_of,
    read_each,
    text_of,
    time_of,
)
from yoshin.readers.jurisdictions import PREFECTURES
from yoshin.readers.tables.quantity import Quantity
from yoshin.shaking.intensity import SILENT

_EARTHQUAKE = 551  # Other codes are tsunamis, early warnings and users' reports.
_KINDS = {
    "ScalePrompt": Kind.FLASH,
    "Destination": Kind.HYPOCENTRE,
    "ScaleAndDestination": Kind.HYPOCENTRE,  # Its intensities are those of wide areas.
    "DetailScale": Kind.REPORT,
    "Foreign": Kind.REPORT,
}
_CLASSES = {-1: "", 0: "0", 10: "1", 20: "2", 30: "3", 40: "4", 45: "5-", 50: "5+", 55: "6-", 60: "6+", 70: "7"}
_CLASSES[46] = SILENT
_PREFECTURE_CODES = {prefecture.name: prefecture.code for prefecture in PREFECTURES}


def read_items(document: Document, items: list[Any]) -> list[Bulletin]:
    return read_each(document, items, _bulletin, what="P2PQuake's JSON", noun="item")


def _bulletin(file: str, item: Any) -> Bulletin:
    kind = _KINDS.get(item["issue"]["type"], Kind.OTHER) if item["code"] == _EARTHQUAKE else Kind.OTHER
    if kind == Kind.OTHER:
        return Bulletin(file, kind)
    earthquake = item["earthquake"]
    focus = earthquake.get("hypocenter") or {}
    lon, lat = _number(focus.get("longitude"), ANY_LON, -200), _number(focus.get("latitude"), ANY_LAT, -200)
    points = [point for point in item.get("points") or () if kind == Kind.REPORT and not point.get("isArea")]
    return Bulletin(
        file,
        kind,
        issued=time_of(item["issue"]["time"]),
        drill=bool(item.get("test")),
        time=time_of(earthquake["time"]),
        epicentre=None if lon is None or lat is None else (lon, lat),
        depth_km=_number(focus.get("depth"), ANY_DEPTH, -1),
        mj=_number(focus.get("magnitude"), ANY_MAGNITUDE, -1),
        name_ja=text_of(focus.get("name")),
        highest_class=_class(earthquake.get("maxScale", -1)),
        readings=tuple(map(_reading, points)),
    )


def _reading(point: Any) -> Reading:
    name, intensity_class = text_of(point["addr"]), _class(point["scale"])
    if not name or not intensity_class:
        raise ValueError(f"station {name} lacks its name or its intensity")
    return Reading(name, intensity_class, prefecture_code=_PREFECTURE_CODES.get(text_of(point.get("pref")), ""))


def _number(value: object, quantity: Quantity, unknown: int) -> float | None:
    return None if value is None or value == unknown else number_of(value, quantity)


def _class(scale: Any) -> str:
    if scale not in _CLASSES:
        raise ValueError(f"{text_of(scale)[:40]} is not one of P2PQuake's scales")
    return _CLASSES[scale]
