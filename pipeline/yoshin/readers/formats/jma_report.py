"""JMA's earthquake bulletins: the JSON of its web site, and the XML once `jma_xml` has given it the same shape."""

import re
from dataclasses import replace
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
    class_of,
    event_id_of,
    number_of,
    reading,
    text_of,
    time_of,
)
from yoshin.readers.tables.places import LAT, LON
from yoshin.readers.tables.spelling import tidy

KINDS = {
    "震度速報": Kind.FLASH,
    "震源に関する情報": Kind.HYPOCENTRE,
    "震源・震度に関する情報": Kind.REPORT,
    "震源・震度情報": Kind.REPORT,
    "遠地地震に関する情報": Kind.REPORT,
    "顕著な地震の震源要素更新のお知らせ": Kind.UPDATE,
}
_ISO_6709 = re.compile(r"([+-])(\d{1,4}(?:\.\d+)?)([+-])(\d{1,5}(?:\.\d+)?)([+-]\d+)?/", re.ASCII)


def read_report(document: Document, content: Any) -> Bulletin:
    with reading(document, "JMA's bulletin"):
        control, head = content["Control"], content["Head"]
        kind = KINDS.get(text_of(control["Title"]), Kind.OTHER)
        status = text_of(control["Status"])
        if status not in ("通常", "訓練", "試験"):
            raise ValueError(f"its Status is {status[:40] or 'blank'}, so it may not be real")
        bulletin = Bulletin(document.name, kind, issued=time_of(control["DateTime"]), drill=status != "通常")
        if kind == Kind.OTHER:
            return bulletin
        bulletin = replace(
            bulletin,
            event_id=event_id_of(head["EventID"]),
            serial=serial_of(head.get("Serial")),
            cancels=is_cancellation(head["InfoType"]),
        )
        if bulletin.cancels:
            return bulletin
        observed = (content["Body"].get("Intensity") or {}).get("Observation") or {}
        bulletin = replace(bulletin, highest_class=class_of(observed.get("MaxInt")))
        if kind == Kind.FLASH:
            return replace(bulletin, time=time_of(head["TargetDateTime"]))
        return replace(_with_earthquake(bulletin, content["Body"]["Earthquake"]), readings=_readings(observed))


def serial_of(value: object) -> int:
    if not re.fullmatch(r"\d{0,6}", text := text_of(value), re.ASCII):
        raise ValueError(f"{text[:40]} is not a serial number")
    return int(text or 0)


def is_cancellation(info_type: object) -> bool:
    if (text := text_of(info_type)) not in ("発表", "訂正", "遅延", "取消"):
        raise ValueError(f"{text[:40] or 'a blank'} is not a type of bulletin")
    return text == "取消"


def position_of(value: object) -> tuple[tuple[float, float] | None, float | None]:
    """The epicentre and the depth in km, from degrees or degrees and minutes, and a height in metres.

    >>> position_of("+32.6+130.7-10000/"), position_of("+3237.5+13045.0/"), position_of("")
    (((130.7, 32.6), 10.0), ((130.75, 32.625), None), (None, None))
    """
    if not (text := text_of(value)):
        return None, None
    if not (match := _ISO_6709.fullmatch(text)):
        raise ValueError(f"{text[:40]} is not a position")
    lat, lon = _degrees(match[1], match[2], 2), _degrees(match[3], match[4], 3)
    depth_km = None if match[5] is None else max(0.0, ANY_DEPTH.checked(-float(match[5]) / 1000))
    return (ANY_LON.checked(lon), ANY_LAT.checked(lat)), depth_km


def magnitude_of(value: object) -> tuple[float | None, bool]:
    """Mj if it is known, and whether JMA says only that it is over 8.

    >>> magnitude_of("7.1"), magnitude_of("Ｍ不明"), magnitude_of("Ｍ８を超える巨大地震")
    ((7.1, False), (None, False), (None, True))
    """
    text = tidy(text_of(value))
    if text in ("", "NaN") or "不明" in text or "巨大" in text:
        return None, "巨大" in text
    return number_of(text, ANY_MAGNITUDE), False


def each(value: Any) -> list[Any]:
    """An element that may repeat is a list only when it does."""
    if value is None:
        return []
    return value if isinstance(value, list) else [value]


def _degrees(sign: str, digits: str, width: int) -> float:
    value = float(digits)
    if len(digits.partition(".")[0]) > width:
        degrees, minutes = divmod(value, 100)
        if minutes >= 60:
            raise ValueError(f"{digits} is not degrees and minutes")
        value = round(degrees + minutes / 60, 6)
    return -value if sign == "-" else value


def _with_earthquake(bulletin: Bulletin, earthquake: Any) -> Bulletin:
    area = earthquake["Hypocenter"]["Area"]
    # An update gives the position twice, and the longer spelling is the one to a tenth of a minute.
    spellings = [text_of(text) for text in (*each(area["Coordinate"]), area.get("Coordinate_WGS"))]
    epicentre, depth_km = position_of(max(spellings, key=len))
    mj, over_8 = magnitude_of(earthquake["Magnitude"])
    return replace(
        bulletin,
        time=time_of(earthquake.get("OriginTime") or earthquake["ArrivalTime"]),
        epicentre=epicentre,
        depth_km=depth_km,
        mj=mj,
        over_8=over_8,
        name_ja=text_of(area.get("Name")),
        name_en=text_of(area.get("enName")),
    )


def _readings(observed: Any) -> tuple[Reading, ...]:
    return tuple(
        _reading(station, text_of(city.get("Code"))[:5], text_of(prefecture.get("Code")))
        for prefecture in each(observed.get("Pref"))
        for area in each(prefecture.get("Area"))
        for city in each(area.get("City"))
        for station in each(city.get("IntensityStation"))
    )


def _reading(station: Any, municipality_code: str, prefecture_code: str) -> Reading:
    name, intensity_class, at = text_of(station["Name"]), class_of(station["Int"]), station.get("latlon")
    if not name or not intensity_class:
        raise ValueError(f"station {name or text_of(station.get('Code'))} lacks its name or its intensity")
    position = (number_of(at["lon"], LON), number_of(at["lat"], LAT)) if at else None
    return Reading(name, intensity_class, text_of(station.get("Code")), municipality_code, prefecture_code, position)
