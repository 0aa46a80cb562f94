"""The summary that `yoshin run` closes with, in English or Japanese. It shows what summary.json holds."""

from functools import partial
from pathlib import Path
from typing import Any

from rich.table import Table

from yoshin.commands.console import console
from yoshin.errors import printable
from yoshin.study.quantities import Words
from yoshin.workflow import paths
from yoshin.writers import briefing, rounding
from yoshin.writers.caveats import ONLY_SHAKING

_CAVEATS_SHOWN = 3
_NOTES = Words("入力についての注記（英語）：", "Notes on the inputs:")
_OF_BUILDINGS = Words("{}：被害の推計（全{:,.0f}棟）", "{}: estimates for {:,.0f} buildings")
_OF_SHARES = Words("{}：被害を受ける建物の割合の推計", "{}: estimates for shares of buildings")
_SEQUENCE = Words("すべての地震の後", "Whole sequence")
_ESTIMATE = Words("推計値", "Estimate")
_RANGE = Words("90%の幅", "5–95 %")
_MAINSHOCK = Words("本震のみ", "Mainshock alone")
_NOT_ESTIMATED = Words("推計なし", "not estimated")
_SPAN = Words("{}～{}", "{}–{}")
_ALL_CAVEATS = Words("前提と限界（全{}件）は {} にあります。", "All {} caveats are in {}.")
_OPEN = Words("結果のファイル：", "Open:")
_FILES = {
    paths.PAGE: Words("地図。このファイルだけで配布できます", "the map, one file to send"),
    paths.FIGURE: Words("報告書用の図", "a page for a report"),
    paths.PDF: Words("同じ図のPDF", "the same, to print or copy from"),
    paths.PROJECT: Words("QGISのプロジェクト", "everything, in QGIS"),
    paths.GEOPACKAGE: Words("GISデータ", "the layers"),
    paths.MUNICIPALITIES: Words("市町村別の表", "the table"),
    paths.WORKBOOK: Words("同じ表のExcel版", "the same for Excel, in Japanese"),
}
_FORECAST_FILES = {
    paths.FORECAST: Words("市町村別の見通し", "the forecast's table"),
    paths.FORECAST_FIGURE: Words("余震の減り方の図", "the aftershocks' decay"),
}


def show_notes(summary: dict[str, Any], *, japanese: bool) -> None:
    """These go before the summary, so that however many there are, the figures are on the last screen."""
    if notes := [*summary["notes"], *summary.get("forecast", {}).get("notes", [])]:
        console.print(_NOTES.ja if japanese else _NOTES.en, style="bold")
    for line in notes:
        console.print(f"- {printable(line)}")


def show_summary(summary: dict[str, Any], folder: Path, *, japanese: bool) -> None:
    language, ending = ("ja", "_ja") if japanese else ("en", "")
    heading = getattr(_OF_SHARES if summary["buildings"] is None else _OF_BUILDINGS, language)
    console.print("\n" + heading.format(printable(summary[f"title{ending}"]), summary["buildings"]), style="bold")
    console.print(_table(summary, language), soft_wrap=False)
    if (least := summary["sequence"].get("deaths_p05")) is not None:
        console.print(getattr(briefing.deaths(least, summary["sequence"]["deaths_p95"]), language))
    console.print()
    caveats = summary[f"caveats{ending}"]  # They are listed weightiest first.
    for line in dict.fromkeys([*caveats[:_CAVEATS_SHOWN], getattr(ONLY_SHAKING, language)]):
        console.print(f"- {printable(line)}")
    console.print(getattr(_ALL_CAVEATS, language).format(len(caveats), folder / paths.PAGE))
    if forecast := summary.get("forecast"):
        console.print("\n" + forecast[f"gist{ending}"], style="bold")
        for line in forecast[f"caveats{ending}"]:
            console.print(f"- {line}")
    console.print(f"\n{getattr(_OPEN, language)}", style="bold")
    for path, what in (_FILES | (_FORECAST_FILES if forecast else {})).items():
        console.print(f"  {folder / path}  ({getattr(what, language)})")


def _table(summary: dict[str, Any], language: str) -> Table:
    table = Table(box=None, padding=(0, 2))
    table.add_column()
    several = len(summary["events"]) > 1
    ranges = [_RANGE] if summary["fields"] else []
    for heading in [_SEQUENCE, *ranges, _MAINSHOCK] if several else [_ESTIMATE, *ranges]:
        table.add_column(getattr(heading, language), justify="right")
    for row in summary["headline"]:
        key, show = row["figure"], partial(_shown, row, language)
        value, low, high = (summary["sequence"].get(key + ending) for ending in ("", "_p05", "_p95"))
        span = "" if low is None else getattr(_SPAN, language).format(show(low), show(high))
        table.add_row(
            row[language],
            getattr(_NOT_ESTIMATED, language) if value is None else show(value),
            *([span] if summary["fields"] else []),
            *([show(summary["mainshock"][key])] if several else []),
        )
    return table


def _shown(row: dict[str, Any], language: str, value: float | None) -> str:
    if row.get("is_yen"):
        return str(getattr(rounding.yen(value), language))
    return rounding.percent(value) if row["is_share"] else rounding.count(value)
