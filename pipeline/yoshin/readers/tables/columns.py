"""The rows and columns of a user's table, as text, and every problem and note met in reading them."""

import math
import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from yoshin.arrays import BoolArray, IntArray
from yoshin.errors import InputError, Problem, Report, listing, refusal
from yoshin.readers.files import Document
from yoshin.readers.tables import spelling
from yoshin.readers.tables.headers import Layout, recognise
from yoshin.readers.tables.margins import find_margins
from yoshin.readers.tables.sheets import figures_only, read_sheet

LISTED_OF_A_KIND = 20  # How many rows with the same fault are listed one by one.


class Columns:
    """A sheet's data rows, without its margins, and its columns under our own names. `Table` reads their values.

    A problem is recorded, not raised, so that the user hears of them all at once; `finish` raises them.
    """

    def __init__(self, document: Document, layout: Layout) -> None:
        sheet = read_sheet(document, layout)
        self.name = sheet.name
        self.problems: list[Problem] = []
        self._sheet, self._layout = sheet, layout
        self._fill_in = "Fill it in, or remove the row."
        if document.is_workbook:
            self._fill_in += " A formula has a value only once a spreadsheet has saved it."
        trimmed = [cells if figures_only(cells) else pc.utf8_trim_whitespace(cells) for cells in sheet.columns]
        margins = find_margins(sheet, trimmed)
        self.title = margins.title
        self._part = margins.part[margins.is_data]  # Which of several joined files each row came from.
        self._all = trimmed if margins.is_data.all() else [column.filter(margins.is_data) for column in trimmed]
        header = list(sheet.header)
        for index, unit in enumerate(margins.units):
            if unit not in ("", "-"):
                header[index] += f"({unit.strip('()（）[]')})"
        # An empty column gives way to one that has another name for the same thing.
        in_use = [
            name if pc.any(pc.not_equal(cells, "")).as_py() else ""
            for name, cells in zip(header, self._all, strict=True)
        ]
        self._headers = recognise(header, layout) | recognise(in_use, layout)
        self._columns = {name: self._all[header.index] for name, header in self._headers.items()}
        self._used: set[str] = set()
        self._notes: list[str] = []
        self.rows: IntArray = sheet.first_row + np.flatnonzero(margins.is_data)  # Each row's number in the file.
        if margins.footnotes:
            rows = listing([str(sheet.first_row + row) for row in margins.footnotes])
            self._notes.append(f"{len(margins.footnotes):,} rows are read as footnotes (row {rows}).")

    def __len__(self) -> int:
        return self.rows.size

    def __contains__(self, column: str) -> bool:
        return column in self._headers

    def present(self, columns: Iterable[str]) -> list[str]:
        """Those of these columns that the table has, in the order given."""
        return [column for column in columns if column in self]

    def require(self, *needs: str) -> None:
        """Stop unless there are rows, and each need is met: "a|b,c" is column a, or both b and c."""
        present = set(self._headers)
        missing = [need for need in needs if not any(present.issuperset(way.split(",")) for way in need.split("|"))]
        headers, row = ", ".join(filter(None, self._sheet.header))[:200], self._sheet.first_row - 1
        if missing and re.match(r"(?i)key_code\b.*\bT\d{9}", headers):
            remedy = "Give the file as it was downloaded, or rename KEY_CODE to mesh_code and an item to households."
            raise refusal(self.name, "e-Stat's line of item names is missing below the header", remedy, row=row)
        for need in missing:
            wanted = need.replace("|", " or ").replace(",", " and ")
            remedy = f"Add it, or rename the column that holds it. The header has: {headers}."
            self.problems.append(Problem(self.name, "this column is missing", remedy, row, wanted))
        if not missing and not len(self):
            self.problems.append(Problem(self.name, "it has a header but no rows", "Add rows, or name another file."))
        if missing or not len(self):
            self.finish()

    def header(self, column: str) -> str:
        return self._headers[column].written

    def stated(self, columns: Sequence[str], find: Callable[[str], set[str]], *, in_title: bool = True) -> set[str]:
        """What `find` finds in the remarks of these columns' headers, or failing that in the title and footnotes."""
        remarks = [remark for column in self.present(columns) for remark in self._headers[column].remarks]
        found = {statement for remark in remarks for statement in find(remark)}
        if found or not in_title:
            return found
        return {statement for line in self.title.splitlines() for statement in find(line)}

    def set_aside(self, rows: BoolArray, why: str, *, named_by: str = "") -> None:
        """Take these rows out of the table, and keep a note of it. `why` completes "3 rows ..."."""
        if not rows.any():
            return
        first = np.flatnonzero(rows)[:11]
        labels = [f"{self.rows[index]} {self.written(named_by, index)}".strip() for index in first]
        self.note(f"{rows.sum():,} rows {why}, and are set aside (row {listing(labels)}).")
        self._all = [cells.filter(~rows) for cells in self._all]
        self._columns = {name: cells.filter(~rows) for name, cells in self._columns.items()}
        self.rows, self._part = self.rows[~rows], self._part[~rows]

    def set_aside_rejoined(self) -> None:
        """Where files that overlap were joined, headers and all, a row that an earlier one of them has counts once."""
        if self._part.any():
            first: dict[tuple[str, ...], int] = {}
            rows = zip(*(cells.to_pylist() for cells in self._columns.values()), strict=True)
            again = [first.setdefault(row, part) != part for row, part in zip(rows, self._part, strict=True)]
            self.set_aside(np.array(again), "repeat rows above an earlier header")

    def note(self, text: str) -> None:
        self._notes.append(text)

    def tell(self, report: Report) -> None:
        """Pass on the notes of what was set aside or converted."""
        for text in self._notes:
            report.note(self.name, text)

    def note_unread(self, report: Report, remedy: str, *, expected: Sequence[str] = ()) -> None:
        """Name the other columns: one of them may be an optional column under a name that we do not know."""
        self.tell(report)
        read = [*self._headers.values(), *recognise(self._sheet.header, Layout(tuple(expected))).values()]
        known = {index for header in read for index in (header.index, *header.twins)}
        others = [name.strip()[:40] for index, name in enumerate(self._sheet.header) if index not in known]
        if others := list(filter(None, dict.fromkeys(others))):
            report.note(self.name, f"these columns are not read: {listing(others, 12)}. {remedy}")

    def finish(self) -> None:
        """Raise the problems found so far, in the order of their rows."""
        for name in sorted(self._used):
            header, columns = self._headers[name], self._all
            if not all(columns[twin].equals(columns[header.index]) for twin in header.twins):
                self.refuse_header(name, "two columns have this name, and they differ", "Rename or remove one.")
        if self.problems:
            raise InputError(*sorted(self.problems, key=lambda problem: problem.row or math.inf))

    def refuse(self, rows: BoolArray | Sequence[int], column: str, cause: str, remedy: str) -> None:
        """Record a problem in these rows. The value, as it was written, takes the place of {} in the cause."""
        indices = np.flatnonzero(rows) if isinstance(rows, np.ndarray) else np.array(rows, int)
        header = self._headers[column].written if column in self else column
        for index in indices[:LISTED_OF_A_KIND]:
            filled_in = cause.replace("{}", self.written(column, index), 1)
            self.problems.append(Problem(self.name, filled_in, remedy, int(self.rows[index]), header))
        if (more := indices.size - LISTED_OF_A_KIND) > 0:
            rest = f"{more:,} more rows, up to row {self.rows[indices[-1]]}, are wrong in the same way"
            self.problems.append(Problem(self.name, rest, remedy, column=header))

    def refuse_header(self, column: str, cause: str, remedy: str) -> None:
        row = self._sheet.first_row - 1
        self.problems.append(Problem(self.name, cause, remedy, row, self._headers[column].written))

    def written(self, column: str, index: int) -> str:
        """A cell as the user typed it, cut short to fit in a message."""
        text = self._cells(column)[int(index)].as_py() if column in self else ""
        return text if len(text) <= 80 else f"{text[:80]}..."

    def holds(self, column: str, *texts: str) -> BoolArray:
        """The rows whose cell is one of these texts."""
        if column not in self:
            return np.full(len(self), "" in texts)
        cells = self._cells(column)
        if (pc.min(pc.binary_length(cells)).as_py() or 0) > max(len(text.encode()) for text in texts):
            return np.zeros(len(self), bool)  # Every cell is too long, as codes and coordinates are for a blank.
        return as_numpy(pc.is_in(cells, pa.array(texts)))

    def matches(self, column: str, pattern: str) -> BoolArray:
        """The rows whose whole cell fits a regular expression."""
        return _matching(self._columns[column], pattern) if column in self else np.zeros(len(self), bool)

    def says(self, column: str, words: str) -> BoolArray:
        """As `matches`, for a pattern that no number fits. A column of numbers is then not searched."""
        return _saying(self._columns[column], words) if column in self else np.zeros(len(self), bool)

    def unread_saying(self, words: str) -> dict[int, BoolArray]:
        """`says` for each column that is not read, by its position."""
        read = {header.index for header in self._headers.values()}
        return {index: _saying(cells, words) for index, cells in enumerate(self._all) if index not in read}

    def rewrite(self, column: str, meanings: Mapping[str, str]) -> None:
        """Replace the cells that hold a format's special marks, such as e-Stat's * for a withheld figure."""
        for mark, meaning in meanings.items():
            self._columns[column] = pc.if_else(self.holds(column, mark), meaning, self._cells(column))

    def replace(self, column: str, texts: Sequence[str], *, like: str = "") -> None:
        """Give a column other cells. One that the file lacks takes the header of the column `like`."""
        if column not in self:
            self._headers[column] = replace(self._headers[like], remarks=())
        self._columns[column] = pa.array(texts, pa.string())

    def blank(self, column: str) -> BoolArray:
        """The rows whose cell is empty, or says that there is no number."""
        return self.holds(column, *spelling.BLANKS, *map(str.upper, spelling.BLANKS), "NaN", "－")

    def demand(self, column: str, rows: BoolArray | bool = True) -> None:
        """Refuse those of the rows whose cell is blank."""
        self.refuse(self.blank(column) & rows, column, "there is no value", self._fill_in)

    def repeats(self, keys: Sequence[Hashable], values: Sequence[object], column: str, what: str) -> BoolArray:
        """The rows that repeat an earlier one. A row with an earlier one's key but other values is refused."""
        first: dict[Hashable, int] = {}
        earlier = [first.setdefault(key, index) for index, key in enumerate(keys)]
        clashes = [(index, other) for index, other in enumerate(earlier) if repr(values[index]) != repr(values[other])]
        for index, other in clashes[:LISTED_OF_A_KIND]:
            cause = f"{{}} is also in row {self.rows[other]}, with another {what}"
            self.refuse([index], column, cause, "Keep one, or tell them apart.")
        return np.array(earlier) != np.arange(len(self))

    def _cells(self, column: str) -> pa.StringArray:
        self._used.add(column)
        return self._columns[column]


def _matching(cells: pa.StringArray, pattern: str) -> BoolArray:
    return as_numpy(pc.match_substring_regex(cells, f"^(?:{pattern})$"))


def _saying(cells: pa.StringArray, words: str) -> BoolArray:
    return np.zeros(len(cells), bool) if figures_only(cells) else _matching(cells, words)


def as_numpy(array: pa.Array) -> np.ndarray:
    return array.to_numpy(zero_copy_only=False)
