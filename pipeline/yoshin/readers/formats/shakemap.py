"""USGS ShakeMap's rupture.json and stationlist.json."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from typing import NamedTuple

from yoshin import earth
from yoshin.errors import refusal
from yoshin.readers.files import Document
from yoshin.readers.formats.observations import PGV, Observation
from yoshin.readers.formats.ruptures import DEPTH, MAGNITUDE, PLANE, checked_plane
from yoshin.readers.tables import spelling
from yoshin.readers.tables.places import AVS30, LAT, LON, in_japan
from yoshin.source.rupture import Event, Hypocentre, Plane, Quadrilateral, Vertex

# The list gives a felt report no error. This is what OpenQuake's copy of a ShakeMap list gives each.
FELT_LN_ERROR = 0.875
# ShakeMap adds UnknownOrientation to any channel whose name gives no direction, and uses the channel all the same.
_HARMLESS_FLAGS = {"", "0", "UnknownOrientation"}
_HIGHEST_KM = 4  # Depths count from sea level, so a fault under a mountain may begin above it.


class StationList(NamedTuple):
    """The id of the event, the usable observations, and the names of the stations that are set aside."""

    event: str
    rows: list[Observation]
    without_pgv: list[str]
    abroad: list[str]


@contextmanager
def _reading(document: Document, kind: str, where: str | None = None) -> Iterator[None]:
    """Refuse JSON of the wrong shape, or with an impossible value."""
    try:
        yield
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        cause = str(error) if type(error) is ValueError else f"it is not laid out as a {kind} is"
        cause = f"{error} is missing" if isinstance(error, KeyError) else cause
        raise refusal(document.name, cause, f"Give ShakeMap's {kind} as it was downloaded.", where=where) from None


def read_rupture(document: Document) -> Event:
    """The event, with its magnitude taken as Mw."""
    content = document.json()
    with _reading(document, "rupture.json"):
        facts, point = content["metadata"], None
        planes: set[Quadrilateral] = set()
        for geometry in (feature["geometry"] for feature in content["features"]):
            if geometry["type"] == "Point":
                point = geometry["coordinates"]
                continue
            if geometry["type"] not in ("Polygon", "MultiPolygon"):
                raise ValueError(f"its fault is a {geometry['type']}, not a polygon or a point")
            polygons = [geometry["coordinates"]] if geometry["type"] == "Polygon" else geometry["coordinates"]
            planes |= {plane for polygon in polygons for ring in polygon for plane in _quadrilaterals(ring)}
        if "lon" in facts and "depth" in facts:
            point = facts["lon"], facts["lat"], facts["depth"]
        time = str(facts.get("time") or "")
        return Event(
            id=str(facts.get("id") or facts.get("eventid") or "main"),
            mw=MAGNITUDE.checked(_number(facts["mag"])),
            planes=tuple(sorted(planes)),
            hypocentre=Hypocentre(*_vertex(point)) if point else None,
            time=spelling.moment(time if re.search(r"Z$|\+|:.*-", time) else f"{time}Z") if time else None,
        )


def read_station_list(document: Document) -> StationList:
    content = document.json()
    with _reading(document, "stationlist.json"):
        found = StationList(str((content.get("metadata") or {}).get("eventid") or ""), [], [], [])
        features = list(content["features"])
        if features and not any("pgv" in feature["properties"] for feature in features):
            raise KeyError("pgv")
    for number, feature in enumerate(features, 1):
        with _reading(document, "stationlist.json", f"feature {number}"):
            facts = feature["properties"]
            name, pgv = str(facts.get("code") or feature.get("id", "")), _number(facts.get("pgv"))
            if math.isnan(pgv) or pgv == 0 or _is_rejected(facts, pgv):
                found.without_pgv.append(name)
                continue
            if len(position := feature["geometry"]["coordinates"][:2]) < 2:
                raise ValueError("it has no longitude and latitude")
            lon, lat = map(_number, position)
            if not in_japan(lon, lat) and abs(lat) <= 90 and abs(lon) <= 360:
                found.abroad.append(name)
                continue
            lat, avs30 = LAT.checked(lat), _number(facts.get("vs30"))
            avs30 = AVS30.checked(avs30) if avs30 > 0 else math.nan
            measure, error = ("felt", FELT_LN_ERROR) if _is_felt(facts) else ("pgv", 0.0)
            row = Observation(found.event, name, LON.checked(lon), lat, PGV.checked(pgv), measure, avs30, error)
            found.rows.append(row)
    if found.abroad and not found.rows:
        raise refusal(document.name, "none of its stations is in Japan", "Check that it is this earthquake's list.")
    return found


def _number(value: float | str | None) -> float:
    try:
        return math.nan if value is None or value in ("null", "") else float(value)
    except (TypeError, ValueError):
        raise ValueError(f"{str(value)[:80]} is not a number") from None


def _is_felt(facts: dict) -> bool:
    """A list with no `station_type` tells felt reports by their network, as ShakeMap does."""
    if facts.get("station_type"):
        return facts["station_type"] == "macroseismic"
    return str(facts.get("network")).lower() in ("dyfi", "ciim", "intensity", "mmi")


def _is_rejected(facts: dict, pgv: float) -> bool:
    """Whether every channel that the station's PGV may have come from is flagged as bad.

    ShakeMap writes a null PGV for a station that it rejects, so this only catches lists from elsewhere.
    """
    channels = facts.get("channels") or ()
    amplitudes = [item for channel in channels for item in channel["amplitudes"] if item["name"] == "pgv"]
    for item in amplitudes:
        if item.get("units", "cm/s") != "cm/s":
            raise ValueError(f"its PGV is in {item['units']}, not cm/s")
    sources = [item for item in amplitudes if math.isclose(_number(item.get("value")), pgv, rel_tol=1e-3)]
    flags = [item.get("flag") for item in sources or amplitudes] or [facts.get("intensity_flag")]
    return all({word.strip() for word in str(flag or "").split(",")} - _HARMLESS_FLAGS for flag in flags)


def _vertex(values: Sequence[float]) -> Vertex:
    if len(values) < 3:
        raise ValueError("its corners have no depth, as when a GIS saves a file without Z")
    lon, lat, depth_km = map(_number, values[:3])
    lat = LAT.checked(lat)
    return LON.checked(lon), lat, 0.0 if -_HIGHEST_KM <= depth_km < 0 else DEPTH.checked(depth_km)


def _quadrilaterals(ring: Sequence[Sequence[float]]) -> Iterator[Quadrilateral]:
    top, bottom = _edges([_vertex(values) for values in ring])
    for start, end, under_start, under_end in zip(top, top[1:], bottom, bottom[1:], strict=False):
        strike, length_km = earth.course(start, end)
        if length_km < PLANE["length_km"].low:  # A triangle that stands on its bottom edge, or a repeated corner.
            strike, length_km = earth.course(under_start, under_end)
        if length_km < PLANE["length_km"].low:
            continue
        offsets = [earth.course(start, corner) for corner in (under_start, under_end)]
        right_km = sum(km * math.sin(math.radians(azimuth - strike)) for azimuth, km in offsets) / 2
        top_km = (start[2] + end[2]) / 2
        height_km = (under_start[2] + under_end[2]) / 2 - top_km
        width_km, dip = math.hypot(right_km, height_km), math.degrees(math.atan2(height_km, right_km))
        rectangle = checked_plane(Plane(start[0], start[1], top_km, length_km, width_km, strike, dip))
        yield Quadrilateral(**asdict(rectangle), vertices=(start, end, under_end, under_start))


def _edges(ring: list[Vertex]) -> tuple[list[Vertex], list[Vertex]]:
    """The top edge, and the corner under each of its corners.

    ShakeMap's ring runs along the top and then back along the bottom. A GIS may start it elsewhere, or reverse it.
    """
    if len(ring) < 5 or len(ring) % 2 == 0 or ring[0] != ring[-1]:
        raise ValueError("a ring must be closed, with as many corners on its bottom edge as on its top")
    count = len(ring) // 2
    turned = (ring[first:-1] + ring[:first] for first in range(2 * count))
    ways = [(corners[:count], corners[: count - 1 : -1]) for corners in turned]
    heights = [min(under[2] - over[2] for over, under in zip(*way, strict=True)) for way in ways]
    if max(heights) <= 0:
        raise ValueError("its corners have no depth, or the bottom edge is no deeper than the top")
    return ways[0 if heights[0] > 0 else heights.index(max(heights))]
