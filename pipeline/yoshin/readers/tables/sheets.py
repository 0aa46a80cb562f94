"""A CSV file or a workbook as columns of text, from its header down."""

import csv
import io
import itertools
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.worksheet.worksheet import Worksheet

from yoshin.errors import InputError, Problem, refusal
from yoshin.readers.files import Document, open_zip
from yoshin.readers.tables.headers import Layout, plain, recognise

_HEADER_WITHIN_ROWS = 60
_END = "\x00"  # Added as a last line. If it turns up inside a cell, a quotation mark was left open.
_LINE = re.compile(rb"[^\r\n]*(?:\r*\n|\r|$)")


@dataclass(frozen=True)
class Sheet:
    """`columns` hold every row below the header as text, empty ones too; the first is row `first_row` of the file.

    `above` has the rows down to the header, as written, and `title` those of them that come before it.
    """

    name: str
    header: list[str]
    columns: list[pa.StringArray]
    first_row: int
    delimiter: str
    above: list[list[str]]
    title: list[list[str]]


def read_sheet(document: Document, layout: Layout) -> Sheet:
    return _read_workbook(document, layout) if document.is_workbook else _read_delimited(document, layout)


def _find_header(rows: Sequence[list[str]], layout: Layout) -> tuple[int, int, list[str]]:
    """How many columns the best header names, how many rows lie above the data, and the header."""
    scores = [len(recognise(row[:2000], layout)) for row in rows]
    for index, (row, below) in enumerate(itertools.pairwise(rows)):
        # e-Stat gives item codes on one line, and their names on the next.
        if row and below and plain(row[0]) == "keycode" and not below[0].strip() and any(below):
            header = [name.strip() or item for item, name in itertools.zip_longest(row, below, fillvalue="")]
            return len(layout.columns), index + 2, ["mesh_code", *header[1:]]
    best = scores.index(max(scores)) if any(scores) else next((i for i, row in enumerate(rows) if any(row)), 0)
    return (scores[best], best + 1, rows[best]) if rows else (0, 0, [])


def figures_only(cells: pa.StringArray) -> bool:
    """Whether a column has only digits and the marks + , - . /

    Such a column has no space, footnote or word, and need not be searched for one.

    >>> [figures_only(pa.array(cells)) for cells in (["1", "", "-2.5"], ["1", "2 "], ["計"], ["*"], [""])]
    [True, False, False, False, True]
    """
    text = np.frombuffer(cells.buffers()[2] or b"", np.uint8)  # All its cells, end to end.
    return not text.size or bool(text.min() >= ord("+") and text.max() <= ord("9"))


def _read_delimited(document: Document, layout: Layout) -> Sheet:
    data = document.utf8().removesuffix(b"\x1a")  # The end-of-file mark of old DOS programs.
    lines = [match[0] for match in itertools.islice(_LINE.finditer(data), _HEADER_WITHIN_ROWS)]
    heads = [line[:100_000].decode(errors="ignore").rstrip("\r\n") for line in lines]
    found, tops = {}, {}
    for delimiter in ",\t;|":
        if delimiter == "," or any(delimiter in head for head in heads):
            rows = [next(csv.reader([head], delimiter=delimiter, skipinitialspace=True), []) for head in heads]
            found[delimiter], tops[delimiter] = _find_header(rows, layout), rows
    delimiter = max(found, key=lambda delimiter: found[delimiter][0])
    _, above, header = found[delimiter]
    if not any(header):
        raise refusal(document.name, "it is empty", "Give it a header and at least one row.")
    start = sum(map(len, lines[:above]))
    if lines[above - 1].endswith(b"\r\r\n"):  # Windows line ends that were translated twice.
        data, start = data[start:].replace(b"\r\r\n", b"\n"), 0
    columns = _parse_regular(data, start, delimiter, len(header))
    if columns is None:
        cells = _parse_any(document.name, data[start:].decode(), delimiter, len(header), above + 1)
        columns = _to_columns(document.name, cells, len(header), above + 1)
    return Sheet(
        document.name, header, columns, above + 1, delimiter, tops[delimiter][:above], tops[delimiter][: above - 1]
    )


def _parse_regular(data: bytes, start: int, delimiter: str, width: int) -> list[pa.StringArray] | None:
    """Parse from `start` with Arrow, which is fast. None unless each line is one row, with no stray quotation mark."""
    quoted = data.find(b'"', start) >= 0
    if quoted and (data.find(b' "', start) >= 0 or data.count(b'"', start) % 2):
        return None
    names = [str(index) for index in range(width)]
    try:
        table = pa.csv.read_csv(
            pa.BufferReader(memoryview(data)[start:]),
            pa.csv.ReadOptions(column_names=names),
            pa.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False, newlines_in_values=quoted),
            pa.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False, null_values=[]),
        )
    except pa.ArrowInvalid:
        return None
    if quoted and any(pc.any(pc.match_substring_regex(column, "[\r\n]")).as_py() for column in table.columns):
        return None
    return [column.combine_chunks() for column in table.columns]


def _parse_any(name: str, text: str, delimiter: str, width: int, first_row: int) -> Iterator[list[str]]:
    """Parse row by row, which copes with ragged rows and with line breaks inside quotation marks."""
    lines = itertools.chain(io.StringIO(text, newline=""), [_END])
    row = first_row
    try:
        for cells in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            if cells == [_END]:
                return
            for cell in cells:
                if _END in cell or (("\n" in cell or "\r" in cell) and cell.count(delimiter) >= max(width - 1, 2)):
                    raise csv.Error
            yield cells
            row += 1
    except csv.Error:
        raise refusal(name, "a quotation mark is opened and not closed", "Close it, or remove it.", row=row) from None


def _to_columns(name: str, rows: Iterable[list[str]], width: int, first_row: int) -> list[pa.StringArray]:
    columns: list[list[str]] = [[] for _ in range(width)]
    problems = []
    for row, cells in enumerate(rows, first_row):
        if beyond := "".join(cells[width:]).strip():
            cause = f"it has more values than the header has columns ({beyond[:40]} is left over)"
            problems.append(Problem(name, cause, "Put quotes round a value that holds a comma, or add a header.", row))
        for column, cell in itertools.zip_longest(columns, cells[:width], fillvalue=""):
            column.append(cell)  # type: ignore[union-attr]
    if problems:
        raise InputError(*problems[:20])
    return [pa.array(column, pa.string()) for column in columns]


def _read_workbook(document: Document, layout: Layout) -> Sheet:
    """The sheet whose header names the most columns."""
    with open_zip(document.data, document.name), warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(document.data), read_only=True, data_only=True)
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        tops = [list(_cells(sheet, max_row=_HEADER_WITHIN_ROWS)) for sheet in sheets]
        found = [_find_header(rows, layout) for rows in tops]
        score = max(score for score, _, _ in found)
        best = [index for index, (points, _, _) in enumerate(found) if points == score]
        if score and len(best) > 1:
            cause = f"sheets {' and '.join(sheets[index].title for index in best)} each look like the table"
            raise refusal(document.name, cause, "Keep one, hide the others, or save the one you mean as CSV.")
        _, above, header = found[best[0]]
        if not any(header):
            raise refusal(document.name, "it is empty", "Give it a header and at least one row.")
        rows = _cells(sheets[best[0]], min_row=above + 1, max_col=len(header))
        # Stop at Excel's own limit: a damaged sheet may claim to have billions of rows.
        columns = _to_columns(document.name, itertools.islice(rows, 2**20), len(header), above + 1)
    top = tops[best[0]][:above]
    return Sheet(document.name, header, columns, above + 1, ",", top, [[sheets[best[0]].title], *top[:-1]])


def _cells(sheet: Worksheet, **bounds: int) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Some programs record a wrong size, which would cut the table short.
    for row in sheet.iter_rows(**bounds):
        yield [_as_text(cell) for cell in row]


def _as_text(cell: ReadOnlyCell) -> str:
    value = cell.value
    if type(value) in (int, float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return f"{100 * value:.15g}%"  # As it is shown, and as it would be saved in CSV.
    if isinstance(value, datetime):
        return (value + timedelta(microseconds=500)).isoformat(" ", "milliseconds")
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
