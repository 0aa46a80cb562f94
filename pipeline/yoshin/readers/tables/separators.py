"""Whether the commas and points in a column of numbers mark thousands or decimals."""

import re

import numpy as np

from yoshin.arrays import BoolArray, FloatArray
from yoshin.readers.tables import spelling
from yoshin.readers.tables.quantity import Quantity
from yoshin.readers.tables.spelling import Misspelt

POINTS_AS_THOUSANDS = r"[1-9]\d{0,2}(\.\d{3})+"


def both_readings(text: str, quantity: Quantity) -> tuple[float | None, float | None]:
    """A cell's number if the decimal mark is a point, and if it is a comma; None where it cannot be read that way."""
    text = next((text[: -len(unit)].strip() for unit in quantity.units if text.lower().endswith(unit)), text)
    if quantity.is_count and re.fullmatch(POINTS_AS_THOUSANDS, text):
        as_fraction = float(text) if text.count(".") == 1 else None
        return as_fraction, float(text.replace(".", ""))
    try:
        return spelling.readings(text)
    except Misspelt:
        if quantity.parse is None:
            raise
        return quantity.parse(text), None


def choose_reading(
    point: FloatArray, comma: FloatArray, quantity: Quantity, delimiter: str
) -> tuple[FloatArray, BoolArray]:
    """Each cell's number, by the decimal mark that makes the whole column possible, and the cells left in doubt.

    `point` and `comma` are from `both_readings`, with NaN for None. `delimiter` is what parts the file's columns.
    """
    either = ~np.isnan(point) & ~np.isnan(comma)
    decimal_commas = (np.isnan(point) & ~np.isnan(comma)).any()
    if quantity.is_count:
        # Beside 2.000,5 a point marks thousands, unless the column also has a point that cannot.
        dotted = either & (comma > point)
        decimal_points = (np.isnan(comma) & (point > np.floor(point))).any()
        take_comma = dotted & decimal_commas
        doubt = either & decimal_commas & (~dotted | decimal_points)
    else:
        fits_point = (point >= quantity.low) & (point <= quantity.high)
        fits_comma = (comma >= quantity.low) & (comma <= quantity.high)
        # In a file of commas, a value such as 1,234 that is too large as thousands may be in the wrong unit.
        may_be_decimal = delimiter != "," or quantity.parse is not None
        take_comma = either & (decimal_commas | (~fits_point & may_be_decimal))
        doubt = either & fits_point & fits_comma & ~take_comma & (delimiter != ",")
    return np.where(np.isnan(point) | take_comma, comma, point), doubt
