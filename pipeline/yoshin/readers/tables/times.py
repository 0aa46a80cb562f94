"""The time columns of a table of earthquakes."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, timezone
from functools import partial

from yoshin.readers.tables import spelling, statements
from yoshin.readers.tables.table import Table

_CLOCK = re.compile(r"(午[前後] *)?\d{1,2} *[:時]")


def read_times(table: Table, *, zone: timezone = spelling.JST) -> list[datetime | None]:
    """A time of day takes its date from a column of dates. Its zone is its own, or the file's, or else `zone`."""
    if "time" not in table:
        return [None] * len(table)
    if "date" in table:
        pairs = zip(table.text("date"), map(_clock, table.text("time")), strict=True)
        table.replace("time", [f"{_day(day)} {at}" if _CLOCK.match(at) else at for day, at in pairs])
    zones = table.stated(["time"], statements.zones, in_title=False) or table.stated(["date"], statements.zones)
    if zones - {"JST", "UTC"}:
        cause = f"the header's time zone is neither JST nor UTC, but {min(zones - {'JST', 'UTC'})}"
        table.refuse_header("time", cause, "Put the offset in each value, and remove the zone's name.")
    elif len(zones) > 1:
        table.refuse_header("time", "the file names both JST and UTC", "Put the right one in the header: time (JST).")
    elif zones:
        zone = UTC if "UTC" in zones else spelling.JST
    return table.each("time", partial(spelling.moment, day_first=_day_first(table, ["time"]), zone=zone))


def read_days(table: Table, columns: Sequence[str]) -> list[list[str]]:
    """Each column's dates as YYYYMMDD, or "". Digits alone stay as they are, with JMA's nines for what is unknown."""
    day_first = _day_first(table, columns)

    def parse(text: str) -> str:
        if re.fullmatch(r"\d{4}|\d{6,}|\d{4}-\d\d(-\d\d.*)?", text := text.removesuffix(".0")):
            return re.sub(r"\D", "", text)[:8]
        return f"{spelling.moment(text, day_first=day_first):%Y%m%d}" if re.search(r"\d", text) else ""

    return [[day or "" for day in table.each(column, parse)] for column in columns]


def _day_first(table: Table, columns: Sequence[str]) -> bool | None:
    """The order of day and month, if any date in the columns shows it."""
    texts = (spelling.tidy(text) for column in columns for text in table.distinct(column)[0])
    orders = {order: text for text in texts if (order := spelling.date_order(text)) is not None}
    if len(orders) > 1:
        cause = f"{orders[True]} is day first, but {orders[False]} is month first"
        table.refuse_header(table.present(columns)[0], cause, "Put the year first: 2004-10-23.")
    return next(iter(orders), None)


def _day(text: str) -> str:
    """A date without the midnight that a spreadsheet adds, and not as its serial number."""
    if re.fullmatch(r"\d{5}", text):
        return f"{datetime(1899, 12, 30) + timedelta(days=int(text)):%Y-%m-%d}"
    return re.sub(r"[ T]0?0:00(:00(\.0+)?)?$", "", text)


def _clock(text: str) -> str:
    """A time of day, which a spreadsheet may have left as a fraction of a day."""
    text = spelling.tidy(text)
    return str(timedelta(seconds=round(float(text) * 86400))) if re.fullmatch(r"0\.\d{4,}", text) else text
