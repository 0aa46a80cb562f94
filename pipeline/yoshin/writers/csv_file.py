"""CSV that Excel opens correctly: UTF-8 with a byte-order mark, and no text that would run as a formula."""

import csv
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from yoshin.writers.atomic import whole_file


def write_csv(path: str | Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    with whole_file(path) as temporary, temporary.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_cell, header))
        writer.writerows(map(_cell, row) for row in rows)


def _cell(value: Any) -> str:
    if isinstance(value, str):
        looks_like_formula = value.lstrip().startswith(tuple("=+-@＝＋－＠")) or value.startswith(("\t", "\r"))
        return f"'{value}" if looks_like_formula else value
    return "" if value is None or math.isnan(value) else f"{value:.10g}"


def write_records(path: str | Path, rows: Sequence[Mapping[str, Any]]) -> None:
    """A column for each key, in the order first met."""
    header = list(dict.fromkeys(key for row in rows for key in row))
    write_csv(path, header, ([row.get(key) for key in header] for row in rows))
