"""A table of hypocentres with times and no ids, such as 地震リスト.csv from JMA's intensity database."""

from yoshin.errors import Report
from yoshin.readers.files import Document
from yoshin.readers.formats.bulletin import ANY_DEPTH, ANY_MAGNITUDE, Bulletin, Kind, class_of, known
from yoshin.readers.formats.ruptures import TYPES
from yoshin.readers.tables.headers import Layout
from yoshin.readers.tables.hypocentres import read_depths, sort_magnitudes
from yoshin.readers.tables.places import read_points
from yoshin.readers.tables.table import Table
from yoshin.readers.tables.times import read_times

LAYOUT = Layout(
    ("date", "time", "lon", "lat", "depth_km", "mj", "mw", "type", "name", "震央地名", "最大震度"),
)
_UNKNOWN = {"不明": ""}


def read_catalogue(document: Document, report: Report, *, tokyo: bool = False) -> list[Bulletin]:
    table = Table(document, LAYOUT)
    table.require("time", "lon,lat,depth_km", "mj|mw")
    sort_magnitudes(table)
    for column in table.present(("lon", "lat", "depth_km", "mj", "mw")):
        table.rewrite(column, _UNKNOWN)
    # JMA's database also has the distant earthquakes that were felt in Japan.
    lon, lat = read_points(table, tokyo=tokyo, anywhere="震央地名" in table)
    table.demand("time")
    numbers = [lon, lat, read_depths(table, ANY_DEPTH).clip(0)]
    numbers += [table.numbers(scale, ANY_MAGNITUDE) for scale in ("mj", "mw")]
    rows = zip(
        read_times(table),
        table.choices("type", TYPES, "a type of event"),
        table.text("震央地名" if "震央地名" in table else "name"),
        table.each("最大震度", _highest_class),
        *(map(known, column.tolist()) for column in numbers),
        strict=True,
    )
    table.finish()
    table.note_unread(report, "Is one of them event, mw or type under another name?")
    return [
        Bulletin(
            document.name,
            Kind.CATALOGUE,
            time=time,
            epicentre=None if east is None or north is None else (east, north),
            depth_km=depth_km,
            mj=mj,
            mw=mw,
            type=kind,
            name_ja=name,
            highest_class=highest or "",
        )
        for time, kind, name, highest, east, north, depth_km, mj, mw in rows
    ]


def _highest_class(text: str) -> str:
    """A row's highest intensity. It only helps to choose the sequence, so a remark in its place counts as unknown."""
    try:
        return class_of(text)
    except ValueError:
        return ""
