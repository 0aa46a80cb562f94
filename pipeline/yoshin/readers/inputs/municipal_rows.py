"""Tables with a row for each municipality: how their codes are spelt, and which rows add up others."""

from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress

import numpy as np

from yoshin.arrays import FloatArray
from yoshin.readers.jurisdictions import city_of, spellings_of
from yoshin.readers.tables import spelling
from yoshin.readers.tables.table import Table

_ENOUGH_TO_TELL = 3  # One code in ten ends in a right check digit by chance.
_TOKYO_WARDS = "13100"


def respell_codes(table: Table, column: str, known: Collection[str]) -> None:
    """Restore the zeros that a column of codes with check digits has lost.

    15202 is Nagaoka among codes of five digits, but Hokkaido's 015202 among codes of six.
    """
    texts, which = table.distinct(column)
    digits = [_digits(text) for text in texts]
    five, six = ({code for code in digits if len(code) == length} for length in (5, 6))
    checked = {code for code in five if len(spellings_of(code)) > 1 and not code.startswith("0")}
    has_zeros = any(code.startswith("0") for code in digits if code.strip("0"))
    has_checks = any(len(spellings_of(code)) > 1 for code in six) or len(checked) >= _ENOUGH_TO_TELL
    if not checked or has_zeros or not has_checks or any(len(code) == 4 for code in digits):
        return
    if checked == five and (six or not checked <= set(known)):
        spelt = [f"0{code}" if code in checked else text for code, text in zip(digits, texts, strict=True)]
        table.replace(column, [spelt[index] for index in which])
    elif six:
        cause = "{} could be a code of five digits, or one of six that has lost its zero"
        rows = np.isin(which, [index for index, code in enumerate(digits) if code in checked])
        table.refuse(rows, column, cause, "Write all the codes with five digits, or all with six.")


def set_aside_sums(table: Table, column: str, counts: FloatArray, known: Collection[str]) -> None:
    """Set aside the rows of a prefecture beside its municipalities, and one of a city and its wards if they agree.

    `counts` has a row for each row of the table, and `known` has the codes of the study's municipalities.
    """
    texts, which = table.distinct(column)
    codes = np.array([_five_digits(text, known) for text in texts])[which]
    listed, wards = set(codes.tolist()) - {""}, defaultdict(list)
    for code in listed:
        if (city := _TOKYO_WARDS if code.startswith("131") else city_of(code)) != code and city in listed:
            wards[city].append(code)
    sums = [
        code
        for code in listed - set(known)
        if code.endswith("000") and any(other != code and code[:2] in ("00", other[:2]) for other in listed)
    ]
    parts: list[str] = []
    for city, members in wards.items():
        whole, added = (np.nansum(counts[np.isin(codes, each)], axis=0) for each in ([city], members))
        if np.allclose(whole, added, rtol=0.01):  # Surveys round each row.
            if city in known:
                parts += members
            else:
                sums.append(city)
    is_part = np.isin(codes, parts)[~np.isin(codes, sums)]
    table.set_aside(np.isin(codes, sums), "are totals of other rows")
    table.set_aside(is_part, "are wards of a city that has a row of its own")


def _digits(text: str) -> str:
    with suppress(spelling.Misspelt):
        return spelling.code(spelling.tidy(text))
    return ""


def _five_digits(text: str, known: Collection[str]) -> str:
    """The municipality's code that a text stands for, a `known` one if it can be read as one; or ""."""
    if not (digits := _digits(text)):
        return ""
    spellings = [code for code in spellings_of(digits if digits.strip("0") else "00000") if len(code) == 5]
    candidates = [code for code in spellings if code in known] or spellings
    return candidates[0] if candidates else ""
