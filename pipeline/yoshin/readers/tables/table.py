"""A user's table: its columns as checked values."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from yoshin.arrays import FloatArray, IntArray
from yoshin.errors import refusal, suggest
from yoshin.readers.files import documents, find
from yoshin.readers.tables import spelling, units
from yoshin.readers.tables.columns import LISTED_OF_A_KIND, Columns, as_numpy
from yoshin.readers.tables.headers import Layout, names_of, plain
from yoshin.readers.tables.quantity import Quantity
from yoshin.readers.tables.separators import POINTS_AS_THOUSANDS, both_readings, choose_reading
from yoshin.readers.tables.spelling import Misspelt

T = TypeVar("T")


class Table(Columns):
    """Each method that reads a column gives a value for every non-empty row: NaN or None if blank or refused."""

    def text(self, column: str, *, required: bool = False) -> list[str]:
        """Names as typed, less the apostrophe that our own tables put before one that looks like a formula."""
        self.refuse(self.holds(column, "") & required, column, "there is no value", self._fill_in)
        texts = self._cells(column).to_pylist() if column in self else [""] * len(self)
        return [text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text for text in texts]

    def distinct(self, column: str) -> tuple[list[str], IntArray]:
        """The different texts of a column, and which of them each row has."""
        if column not in self:
            return [""], np.zeros(len(self), int)
        encoded = self._cells(column).dictionary_encode()
        return encoded.dictionary.to_pylist(), as_numpy(encoded.indices)

    def parsed(self, column: str, parse: Callable[[str], T]) -> tuple[list[T | None], IntArray]:
        """The meaning of each different text, None where it is blank or misspelt, and which each row has."""
        texts, which = self.distinct(column)
        values: list[T | None] = []
        faults: dict[tuple[str, str], list[int]] = {}
        for index, text in enumerate(map(spelling.tidy, texts)):
            try:
                values.append(None if text.lower() in spelling.BLANKS else parse(text))
            except Misspelt as error:
                values.append(None)
                faults.setdefault((error.cause, error.remedy), []).append(index)
        for (cause, remedy), indices in list(faults.items())[: 5 * LISTED_OF_A_KIND]:
            self.refuse(np.isin(which, indices), column, "{} " + cause, remedy)
        return values, which

    def each(self, column: str, parse: Callable[[str], T]) -> list[T | None]:
        values, which = self.parsed(column, parse)
        return [values[index] for index in which]

    def choices(self, column: str, options: Mapping[str, T], what: str) -> list[T | None]:
        """Each row's option, in any case or spacing. `what` completes "granite is not ..."."""
        known = {plain(name): value for name, value in options.items()}

        def choose(text: str) -> T:
            if plain(text) not in known:
                raise Misspelt(f"is not {what}", suggest(text, options))
            return known[plain(text)]

        return self.each(column, choose)

    def codes(self, column: str) -> IntArray:
        """Codes as integers; -1 where there is none."""
        if column in self and pc.all(pc.ascii_is_decimal(self._cells(column))).as_py():
            with suppress(pa.ArrowInvalid):  # Too many digits: the slow way below says so.
                return as_numpy(self._cells(column).cast(pa.int64()))
        values, which = self.parsed(column, spelling.code)
        return np.array([-1 if value is None else int(value) for value in values])[which]

    def numbers(self, column: str, quantity: Quantity, *, required: bool = False, check: bool = True) -> FloatArray:
        """A column in the quantity's unit. `required` refuses blank cells, and `check` values out of range."""
        if column not in self:
            return np.full(len(self), np.nan)
        scale = self._scale(column, quantity)
        try:
            values = as_numpy(self._cells(column).cast(pa.float64())).copy()
        except pa.ArrowInvalid:
            values = self._spelt_numbers(column, quantity)
        if quantity.is_count and scale == 1:
            self._refuse_doubtful_points(column, values)
        if scale != 1:
            with np.errstate(over="ignore"):  # What overflows is infinite, and is refused as out of range.
                values = np.round(values * scale, 6)
            self.note(f"as the file says, {self.header(column)} is in units of {scale:,}.")
        if np.isnan(values).any():
            stray = np.isnan(values) & as_numpy(pc.match_substring_regex(self._cells(column), r"(?i)^[+-]?nan"))
            self.refuse(stray & ~self.blank(column), column, "{} is not a number", "Write digits only.")
            self.demand(column, required)
        return self.in_range(column, values, quantity) if check else values

    def peek(self, column: str, quantity: Quantity) -> FloatArray:
        """The numbers, to choose rows by. Whatever is wrong with them is left for `numbers` to say."""
        problems, notes = list(self.problems), list(self._notes)
        values = self.numbers(column, quantity, check=False)
        self.problems, self._notes = problems, notes
        return values

    def in_range(self, column: str, values: FloatArray, quantity: Quantity) -> FloatArray:
        wrong = (values < quantity.low) | (values > quantity.high)
        self.refuse(wrong, column, f"{{}} is not {quantity.what}", quantity.remedy)
        return np.where(wrong, np.nan, values) if wrong.any() else values

    def _scale(self, column: str, quantity: Quantity) -> float:
        """What the file says that the numbers must be multiplied by. A unit that will not do is refused."""
        header, names = self._headers[column], {name: names_of(name, self._layout) for name in self._headers}
        # A single letter, such as M, would be found in any word.
        names = {name: tuple(each.lower() for each in known if len(each) > 1) for name, known in names.items()}
        try:
            scale = units.count_scale(column, header, self.title) if quantity.is_count else 1
            if scale == 1 and (quantity.units or not quantity.is_count):
                units.check_unit(column, header, self.title, names, units=quantity.units, what=quantity.what)
        except Misspelt as error:
            self.refuse_header(column, error.cause, error.remedy)
            return 1
        return scale

    def _refuse_doubtful_points(self, column: str, counts: FloatArray) -> None:
        """12.348 may be thousands, if every point in the column could be, and the file looks as if it were European."""
        if pc.all(pc.ascii_is_decimal(self._cells(column))).as_py():
            return
        has_point = as_numpy(pc.match_substring(self._cells(column), "."))
        if not has_point.any():
            return
        dotted = self.matches(column, POINTS_AS_THOUSANDS) & (counts < 1000)
        # No way of writing fractions gives both 1.200 and 950.
        padded = (dotted & self.matches(column, ".*0")).any() and self.matches(column, r"[1-9]\d{0,2}").any()
        if dotted.sum() == has_point.sum() and (self._sheet.delimiter != "," or padded):
            self.refuse(dotted, column, "{} could be thousands or a fraction", "Remove the thousands separator.")

    def _spelt_numbers(self, column: str, quantity: Quantity) -> FloatArray:
        """A comma is a decimal mark or a thousands separator: whichever makes the whole column possible."""
        pairs, which = self.parsed(column, lambda text: both_readings(text, quantity))
        point, comma = np.array([pair or (None, None) for pair in pairs], dtype=float).T
        values, doubt = choose_reading(point, comma, quantity, self._sheet.delimiter)
        cause = "the comma or point in {} could mark thousands or decimals"
        self.refuse(doubt[which], column, cause, "Write it with no separator of thousands.")
        return values[which]


def open_table(pattern: str, required: tuple[str, ...], optional: tuple[str, ...] = ()) -> Table:
    """The one table that a path names."""
    document, *others = documents(find([pattern]))
    if others:
        raise refusal(pattern, "it names several files", "Name one.")
    table = Table(document, Layout((*required, *optional)))
    table.require(*required)
    return table
