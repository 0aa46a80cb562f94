"""The rows below a header that are not data: footnotes, a row of units, and the headers of files that were joined."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from yoshin.arrays import BoolArray, IntArray
from yoshin.readers.tables import statements
from yoshin.readers.tables.sheets import Sheet, figures_only
from yoshin.readers.tables.spelling import tidy

_FOOTNOTE = (
    r"(?i)^[(（]?(※|[*＊#]|注[)）:：\d０-９ 　記意]|備考|出典|出所|資料[)）:： 　]|単位|(notes?|sources?|units?)\b)"
)
_LAST_ROWS = 10  # How near the end a remark with no such mark may be.
# Columns that say, in each row, what a title would.
_DECLARING = {
    **dict.fromkeys(("単位", "unit", "units"), "単位:"),
    **dict.fromkeys(("測地系", "座標系", "datum", "crs"), "datum "),
    **dict.fromkeys(("タイムゾーン", "timezone", "time_zone", "time zone", "tz", "magtype", "mag_type"), ""),
}


@dataclass(frozen=True)
class Margins:
    """`title` is all that the sheet says outside its header and data. `part` counts the headers above each row."""

    is_data: BoolArray
    title: str
    units: list[str]  # For each column, from a row of units; or empty.
    footnotes: list[int]
    part: IntArray


def find_margins(sheet: Sheet, columns: list[pa.StringArray]) -> Margins:
    """`columns` are the sheet's, trimmed."""
    filled: IntArray = np.sum([_mask(pc.not_equal(column, "")) for column in columns], axis=0, dtype=np.int16)
    is_data, is_header = filled > 0, np.zeros(filled.size, bool)

    def cells(row: int) -> list[str]:
        return [column[int(row)].as_py() for column in columns]

    for line in sheet.above:
        if (first := next((i for i, cell in enumerate(line) if cell.strip()), len(columns))) < len(columns):
            text = line[first].strip()
            again = _mask(pc.is_in(columns[first], pa.array([text, f"\ufeff{text}", f'\ufeff"{text}"'])))
            for row in np.flatnonzero(again)[:10_000]:
                if _spelt(cells(row)) == _spelt(line):
                    is_data[row], is_header[row] = False, line is sheet.above[-1]
    units: list[str] = []
    if is_data[:1].any() and _are_units(cells(0)):
        units = cells(0)
        for row in (0, *(np.flatnonzero(is_header[:-1]) + 1)):
            is_data[row] &= cells(row) != units
    is_figure = np.True_ if figures_only(columns[0]) else _mask(pc.ascii_is_decimal(columns[0]))
    wordy = np.flatnonzero(is_data & ~is_figure)
    marked = wordy[_mask(pc.match_substring_regex(columns[0].take(wordy), _FOOTNOTE))]
    footnotes = [row for row in marked.tolist() if not any(map(_is_figure, cells(row)[1:]))]
    last = np.flatnonzero(is_data)[-_LAST_ROWS:].tolist()
    footnotes += [row for row in last if filled[row] == 1 and row not in footnotes and _states("".join(cells(row)))]
    is_data[footnotes] = False
    lines = [",".join(filter(None, line)) for line in (*sheet.title, *map(cells, footnotes))]
    for name, column in zip(sheet.header, columns, strict=True):
        if (prefix := _DECLARING.get(tidy(name).lower())) is not None:
            lines += [prefix + text for text in column.filter(is_data).unique().to_pylist()[:20] if text]
    return Margins(is_data, "\n".join(line[:1000] for line in lines), units, sorted(footnotes), np.cumsum(is_header))


def _mask(array: pa.Array) -> BoolArray:
    return np.asarray(array.to_numpy(zero_copy_only=False))


def _spelt(cells: list[str]) -> list[str]:
    return [text for cell in cells if (text := tidy(cell).strip('"'))]


def _is_figure(cell: str) -> bool:
    return bool(re.match(r"[+-]?\.?\d|北緯|東経", tidy(cell)))


def _states(text: str) -> bool:
    tests = statements.datums, statements.zones, statements.magnitude_scales, statements.count_units_in_title
    return any(test(text) for test in tests)


def _are_units(cells: list[str]) -> bool:
    def is_unit(text: str) -> bool:
        is_angle = text in ("度", "°", "degrees") or statements.is_sexagesimal(text)
        return is_angle or text in statements.UNITS or bool(statements.count_unit(text)) or _states(text)

    texts = [tidy(cell).lower().strip("()[]") for cell in cells if cell not in ("", "-")]
    in_brackets = all(re.fullmatch(r"[(\[].*[)\]]|-?", tidy(cell)) for cell in cells)
    return in_brackets or (not any(map(_is_figure, texts)) and all(map(is_unit, texts)))
