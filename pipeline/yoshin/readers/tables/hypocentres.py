"""The magnitudes and depths of a table of earthquakes, as JMA and the press write them."""

import re

from yoshin.arrays import FloatArray
from yoshin.readers.tables import statements
from yoshin.readers.tables.headers import plain
from yoshin.readers.tables.quantity import Quantity
from yoshin.readers.tables.spelling import tidy
from yoshin.readers.tables.table import Table

UNKNOWN = "不明|不詳|未定|未決定|(?i:unknown)"
_LABELLED = re.compile(r"(m[a-z]{0,3})[ =:]*([\d.,]+|不明)|([\d.,]+) *\(?(m[a-z]{1,3})\)?")
_GIVE = "Give Mj or Mw, and name the column mj or mw."


def read_depths(table: Table, quantity: Quantity) -> FloatArray:
    """ごく浅い, "very shallow", is how JMA words a depth of 0."""
    if "depth_km" in table:
        table.rewrite("depth_km", dict.fromkeys(("ごく浅い", "ごく浅く", "極浅", "ごく浅"), "0"))
    return table.numbers("depth_km", quantity)


def sort_magnitudes(table: Table) -> None:
    """Move each magnitude to the column mj or mw, by its own label (Mw6.6), or its header's, or the title's."""
    columns = {column: table.text(column) for column in ("mj", "mw") if column in table}
    scales = {column: _scale_of(table, column) for column in columns}
    if all(scales[name] == name and not table.matches(name, ".*[mMｍＭ].*").any() for name in columns):
        return
    moved = {scale: [""] * len(table) for scale in ("mj", "mw")}
    for column, texts in columns.items():
        for row, text in enumerate(texts):
            scale, value = scales[column], text
            if match := _LABELLED.fullmatch(tidy(text).lower()):
                label, value = match[1] or match[4], match[2] or match[3]
                scale = scale if label == "m" else next(iter(statements.magnitude_scales(label)), label)
            if scale not in moved:
                table.refuse([row], column, "{} is neither Mj nor Mw", _GIVE)
            elif value and (scale == column or not moved[scale][row]):
                moved[scale][row] = value
    for scale, texts in moved.items():
        table.replace(scale, texts, like=next(iter(columns)))


def _scale_of(table: Table, column: str) -> str:
    scales = table.stated(
        [column], statements.magnitude_scales, in_title=plain(table.header(column)) in ("m", "マグニチュード")
    )
    if len(scales) > 1 or scales - {"mj", "mw"}:
        table.refuse_header(column, f"the file gives its scale as {' and '.join(sorted(scales))}", _GIVE)
        return column
    return next(iter(scales), column)
