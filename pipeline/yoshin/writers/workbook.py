"""municipalities.xlsx: the municipalities' table with Japanese headers and units, and a sheet of notes."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from yoshin.damage.tally import RANGE_PERCENT
from yoshin.fragility.curves import DAMAGED
from yoshin.study.consequences import INTENSITY_COLUMNS
from yoshin.study.liquefaction import HOUSEHOLDS
from yoshin.study.provenance import Provenance
from yoshin.study.quantities import Context, in_order
from yoshin.study.results import Results
from yoshin.writers.atomic import whole_file
from yoshin.writers.caveats import as_of, caveats

_NO_DATE = (1980, 1, 1, 0, 0, 0)  # The earliest that a zip holds. The clock's would change the bytes at every run.
# What XML cannot hold, and an underscore that Excel would take for the start of such a character's escape.
_TO_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class Heading(NamedTuple):
    text: str
    number_format: str = "#,##0"
    per: float = 1  # The column is divided by this.


def write_workbook(path: str | Path, results: Results, provenance: Provenance) -> None:
    frame, book = results.municipalities, Workbook()
    known = dict(_headings(results.context))
    present = in_order(dict.fromkeys(frame.columns.drop("geometry")), known)
    headings = {name: known.get(name) or Heading(frame.attrs["aliases"][name], "#,##0.0") for name in present}
    _fill_table(book.worksheets[0], frame, headings)

    notes = book.create_sheet("注記")
    lines = [
        provenance.title,
        ("モデルによる推計で、実際の被害数ではありません。", "Model estimates, not counts."),
        as_of(results) or (),
        ("空欄は推計のない値で、0ではありません。", "An empty cell has no estimate; it is not zero."),
        ("5%値と95%値は市町村ごとの幅で、合計できません。", "The ends of the municipalities' ranges do not add up."),
        *((caveat.ja, caveat.en) for caveat in caveats(results, provenance)),
        (f"yoshin {provenance.version} で作成。", f"Made with yoshin {provenance.version}."),
        ("列の見出し", "Its column in municipalities.csv"),
        *((heading.text, name) for name, heading in headings.items()),
    ]
    for row, line in enumerate(filter(None, lines), 1):
        _write_row(notes, row, line)
    for column in "AB":
        notes.column_dimensions[column].width = 80
        for cell in notes[column]:
            cell.alignment = Alignment(wrap_text=True, vertical="top")
    _save(path, book)


def _headings(context: Context) -> Iterator[tuple[str, Heading]]:
    """In the sheet's order: the worst grade first, each amount beside its range, and the ratios last."""
    yield from {"code": Heading("市区町村コード"), "name": Heading("市区町村"), "name_en": Heading("英語名")}.items()
    yield "buildings", Heading("住家（棟）" if context.official else "建物（棟）")
    quantities = in_order(context.quantities, reversed(DAMAGED)).values()
    for quantity in quantities:
        if quantity.total:
            unit = "億円" if quantity.in_yen else "棟" if quantity.counts else quantity.unit.ja
            form = ("#,##0.0", 1e8) if quantity.in_yen else ("#,##0", 1)
            for suffix, end in {"": "", **{f"_p{each:02}": f" {each}%値" for each in RANGE_PERCENT}}.items():
                yield quantity.total.name + suffix, Heading(f"{quantity.label.ja}{end}（{unit}）", *form)
    for name, suffix in INTENSITY_COLUMNS.items():
        yield f"people_{suffix}", Heading(f"震度{name.replace('-', '弱').replace('+', '強')}の人口（人）")
    yield HOUSEHOLDS, Heading("液状化しやすい地形で強く揺れた世帯（世帯）")
    for state in reversed(DAMAGED):
        yield f"reported_{state}", Heading(f"{context.grades[state].ja}の報告数（棟）")
    yield "reported_complete", Heading("調査完了（1＝完了、0＝調査中）")
    for quantity in quantities:
        label = f"{quantity.label.ja}の割合" if quantity.total else quantity.label.ja
        for field, stage in ((quantity.mean, ""), (quantity.mainshock, " 本震のみ")):
            if field and field.unit == "0-1":
                yield field.name, Heading(f"{label}{stage}（%）", "0.00", 0.01)


def _fill_table(sheet: Worksheet, frame: pd.DataFrame, headings: dict[str, Heading]) -> None:
    sheet.title = "市町村別の推計"
    _write_row(sheet, 1, [heading.text for heading in headings.values()])
    for row, values in enumerate(frame[list(headings)].itertuples(index=False), 2):
        pairs = zip(values, headings.values(), strict=True)
        _write_row(sheet, row, [_value(value, heading) for value, heading in pairs])
    for index, (heading, (top, *cells)) in enumerate(zip(headings.values(), sheet.columns, strict=True), 1):
        top.font, top.fill = Font(bold=True), PatternFill("solid", fgColor="E4EAF0")
        top.alignment = Alignment(wrap_text=True, vertical="top")
        sheet.column_dimensions[get_column_letter(index)].width = 18 if index <= 3 else 14
        for cell in cells:
            if cell.data_type == "n":
                cell.number_format = heading.number_format
    sheet.row_dimensions[1].height = 48
    sheet.freeze_panes, sheet.auto_filter.ref = "C2", sheet.dimensions
    sheet.print_title_rows, sheet.print_title_cols = "1:1", "A:B"
    sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", sheet.PAPERSIZE_A4


def _value(value: str | float, heading: Heading) -> str | float | None:
    if isinstance(value, str):
        return value
    return None if pd.isna(value) else float(f"{value / heading.per:.10g}")


def _write_row(sheet: Worksheet, row: int, values: Sequence[str | float | None]) -> None:
    """Text is stored as text, so that =1+1 is no formula, #N/A no error, and 01100 keeps its zero."""
    for column, value in enumerate(values, 1):
        if isinstance(value, str):
            cell = sheet.cell(row, column, _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", value))
            cell.data_type, cell.number_format = "s", "@"
        else:
            sheet.cell(row, column, value)


def _save(path: str | Path, book: Workbook) -> None:
    book.properties.creator = "yoshin"
    book.properties.created = book.properties.modified = datetime(*_NO_DATE)
    dated = io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(dated, "w")).save()  # Workbook.save would stamp it with the time.
    with whole_file(path) as temporary, zipfile.ZipFile(dated) as parts, zipfile.ZipFile(temporary, "w") as archive:
        for name in parts.namelist():
            archive.writestr(zipfile.ZipInfo(name, _NO_DATE), parts.read(name), zipfile.ZIP_DEFLATED)
