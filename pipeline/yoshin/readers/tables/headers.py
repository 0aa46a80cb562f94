"""Recognising a table's columns by their headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from yoshin.readers.tables import statements
from yoshin.readers.tables.spelling import tidy

# Other names for a column, best first. Case, spaces, hyphens and underscores never matter.
ALIASES = {
    "lon": ("longitude", "経度", "東経", "lng", "long", "x_code"),
    "lat": ("latitude", "緯度", "北緯", "y_code"),
    "mesh_code": ("メッシュコード", "地域メッシュコード", "基準メッシュコード", "3次メッシュコード", "メッシュ番号"),
    "municipality_code": ("市区町村コード", "市町村コード", "団体コード", "行政区域コード", "N03_007"),
    "name": ("名称", "地点名", "名前", "地点", "市町村名", "施設名", "地震名"),
    "avs30": ("vs30", "avs", "平均S波速度"),
    "buildings": ("棟数", "建物数", "建物棟数"),
    "households": ("世帯数", "世帯総数", "setai"),
    "population": ("人口", "人口総数", "総人口", "jinko", "people"),
    "value_yen": ("value", "保険金額", "評価額", "再調達価額"),
    "class": ("建物区分", "建物分類", "建物種別"),
    "event": ("event_id", "地震", "地震ID", "イベント", "地震名"),
    "time": ("発生日時", "発生時刻", "発震時刻", "地震の発生時刻", "日時", "時刻", "origin_time", "datetime"),
    "date": ("発生日", "地震の発生日", "発生年月日", "年月日", "日付"),
    "mj": ("mjma", "気象庁マグニチュード", "マグニチュード", "M"),
    "mw": ("モーメントマグニチュード",),
    "type": ("地震タイプ", "タイプ"),
    "depth_km": ("depth", "深さ", "震源深さ", "震源の深さ"),
    "origin_lon": ("原点経度", "断層原点経度"),
    "origin_lat": ("原点緯度", "断層原点緯度"),
    "top_km": ("top", "上端深さ"),
    "length_km": ("length", "長さ", "断層長さ"),
    "width_km": ("width", "幅", "断層幅"),
    "strike": ("走向",),
    "dip": ("傾斜", "傾斜角"),
    "dip_side": ("傾斜方向",),
    "station": ("station_id", "観測点", "観測点名", "station_name"),
    "pgv": ("pgv_value", "最大速度"),
    "pga": ("最大加速度",),
    "intensity": ("計測震度", "震度"),
    "structure": ("構造",),
    "median": ("中央値",),
    "zeta": ("対数標準偏差",),
    "state": ("被害", "被害区分", "被災度", "被害程度"),
}
_REMARK = re.compile(r"[(\[【〔<]([^()\[\]【】〔〕<>]*)[)\]】〕>]")
# What may follow a name with no brackets, as in depth_m, time UTC or 緯度_日本測地系.
_BARE_REMARK = re.compile(
    r"(.+?)(?:[ _]+(utc|jst|gmt|k?m|[cmk]?m[/_]s|gal|kine|deg|dms|mw|mj|jgd\d+|wgs84|thousands)"
    r"|[ _]*((?:日本|世界)測地系|[十百千万]+(?:世帯|棟|戸)))"
)
_JOIN_SUFFIX = re.compile(r"(.+?)(?:[_.:][1-9]|_[xy]|_sum|_left|_right)")
_SHAPEFILE_BYTES = 10  # The longest name of a shapefile's field.
_WHOLE_WORDS = (
    "市町村",
    "市区町",
    "行政区",
    "地震の",
    "震源の",
    "気象庁",
    "観測点",
    "メッシュ",
)  # Too vague to be cut names.
_ANY_MAGNITUDE = ("m", "マグニチュード", "mag", "magnitude", "規模", "地震の規模")


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of table.

    `aliases` adds to ALIASES. Each of `dialects` is (marker, their name, our name): their name, such as `code`, is
    too common to trust, so it counts only in a file that also has the marker among its headers.
    """

    columns: tuple[str, ...]
    dialects: tuple[tuple[str, str, str], ...] = ()
    aliases: dict[str, tuple[str, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class Header:
    """Where a column is, how its header was written and its remarks in brackets; `twins` have the same name."""

    index: int
    written: str
    remarks: tuple[str, ...]
    twins: tuple[int, ...] = ()


@lru_cache(4096)
def plain(header: str) -> str:
    """
    >>> plain(" # Mesh-Code ")
    'meshcode'
    """
    return re.sub(r"[\s_\-・#\"]", "", tidy(header[:200]).lower())


def names_of(column: str, layout: Layout) -> tuple[str, ...]:
    return column, *ALIASES.get(column, ()), *layout.aliases.get(column, ())


@lru_cache(4096)
def _split(header: str) -> tuple[str, tuple[str, ...]]:
    """A header's name and its remarks. A magnitude whose remark is a scale takes that scale's name.

    >>> _split("緯度（度）[日本測地系]"), _split("depth_m"), _split("マグニチュード(Mw)")
    (('緯度', ('度', '日本測地系')), ('depth', ('m',)), ('mw', ('mw',)))
    """
    text = tidy(header[:200]).lower()
    name, remarks = _REMARK.sub("", text).strip(), _REMARK.findall(text)
    if bare := _BARE_REMARK.fullmatch(name):
        name, remarks = bare[1], [(bare[2] or bare[3]).replace("_", "/"), *remarks]
    if plain(name) in _ANY_MAGNITUDE:
        scales = {scale for remark in remarks for scale in statements.magnitude_scales(remark)}
        name = scales.pop() if scales in ({"mj"}, {"mw"}) else name
    return plain(name), tuple(re.sub(r"\s", "", remark) for remark in remarks)


@lru_cache(4096)
def _cut_short(name: str) -> set[str]:
    """What a shapefile leaves of a long name."""
    cuts = {name.encode(code, "ignore")[:_SHAPEFILE_BYTES].decode(code, "ignore") for code in ("utf-8", "cp932")}
    return {plain(cut) for cut in cuts if cut != name}


def recognise(cells: Sequence[str], layout: Layout) -> dict[str, Header]:
    """The layout's columns among these headers.

    A column's own name beats an alias, and either beats one with a remark. Names that a GIS has changed come last.
    """
    spelt, split = [plain(cell) for cell in cells], [_split(cell) for cell in cells]
    present = {*spelt, *(name for name, _ in split)}
    found = {}

    def claim(column: str, indices: list[int]) -> None:
        # Of a position on both datums, the one that needs no shift.
        index, *twins = [i for i in indices if statements.datums(" ".join(split[i][1])) != {"tokyo"}] or indices
        remarks = () if spelt[index] == plain(column) else split[index][1]
        found[column] = Header(index, cells[index].strip(" #\u3000"), remarks, tuple(twins))

    for column in layout.columns:
        theirs = [name for mark, name, ours in layout.dialects if ours == column and plain(mark) in present]
        names = [plain(name) for name in (*names_of(column, layout), *theirs)]
        if (best := next((name for name in names if name in present), None)) is not None:
            exact = [index for index, text in enumerate(spelt) if text == best]
            claim(column, exact or [index for index, (text, _) in enumerate(split) if text == best])
    taken = {index for header in found.values() for index in (header.index, *header.twins)}
    changed: dict[str, list[int]] = {}
    for index, cell in enumerate(cells[:200]):
        if index not in taken and (column := _before_a_gis(cell, layout)) and column not in found:
            changed.setdefault(column, []).append(index)
    for column, indices in changed.items():
        claim(column, indices)
    return found


def _before_a_gis(header: str, layout: Layout) -> str:
    """The one column whose name gives this header when it is cut short or given a join's suffix; or ""."""
    if not header or header[0].isdigit():
        return ""
    stem = match[1] if (match := _JOIN_SUFFIX.fullmatch(header.strip().lower())) else ""
    columns = {
        column
        for column in layout.columns
        for name in names_of(column, layout)
        if plain(stem) == plain(name) or (plain(header) in _cut_short(name) and plain(header) not in _WHOLE_WORDS)
    }
    return columns.pop() if len(columns) == 1 else ""
