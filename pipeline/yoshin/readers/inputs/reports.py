"""Damage that municipalities have counted."""

import re
from collections.abc import Iterable

import numpy as np

from yoshin.arrays import FloatArray
from yoshin.errors import Report, suggest
from yoshin.fragility.curves import DAMAGED
from yoshin.mesh.region import Municipalities
from yoshin.readers.files import documents, find
from yoshin.readers.inputs.municipal_rows import respell_codes, set_aside_sums
from yoshin.readers.jurisdictions import PREFECTURES, city_of, spellings_of
from yoshin.readers.tables import spelling
from yoshin.readers.tables.headers import Layout, plain
from yoshin.readers.tables.quantity import Quantity
from yoshin.readers.tables.spelling import Misspelt
from yoshin.readers.tables.table import Table
from yoshin.readers.tables.totals import set_aside_totals
from yoshin.readers.values import Reports


def _headers(*grades: str) -> tuple[str, ...]:
    return tuple(
        f"{before}{grade}{after}"
        for grade in grades
        for before in ("", "住家", "住家被害")
        for after in ("", "棟数", "数")
    )


LAYOUT = Layout(
    ("municipality_code", "name", *DAMAGED, "complete"),
    aliases={
        "municipality_code": ("code", "コード", "全国地方公共団体コード"),
        "name": ("市区町村名", "市町名", "市町村", "市区町村", "自治体名", "自治体", "municipality"),
        "total": _headers("全壊", "全損"),
        "half": _headers("半壊", "半損"),
        "partial": _headers("一部破損", "一部損壊", "一部損"),
        "complete": ("確定", "調査完了", "完了"),
    },
)
_COUNT = Quantity(
    "a count of buildings", 0, 1e7, "Give a number from 0 up.", units=("棟", "buildings", "dwellings"), is_count=True
)
_COMPLETE = dict.fromkeys(("true", "yes", "1", "1.0", "はい", "確定", "完了", "済", "○"), True)
_COMPLETE |= dict.fromkeys(("false", "no", "0", "0.0", "いいえ", "未確定", "未完了", "調査中", "速報", "×"), False)
_NOT_YET_KNOWN = ("調査中", "確認中", "集計中", "不明")
_PREFECTURE = re.compile("|".join(prefecture.name for prefecture in PREFECTURES))
_KEEP_WARDS = "Add its wards up into one row, or set `wards: keep`."
_MERGE_WARDS = "Give a row for each ward that has a count, or set `wards: merge`."
_UNKNOWN = (
    "Remove rows of totals, and of places outside the boundaries; or widen the atlas's region with `prefectures`."
)


def read_reports(patterns: Iterable[str], report: Report, *, municipalities: Municipalities) -> Reports:
    """A municipality may be in only one row of all the files, unless its rows are the same."""
    counts, complete = np.full((3, len(municipalities)), np.nan), np.ones(len(municipalities), bool)
    sources: dict[int, str] = {}
    for document in documents(find(patterns)):
        with report.gathering():
            table = Table(document, LAYOUT)
            table.require("municipality_code|name", "|".join(reversed(DAMAGED)))
            for state in table.present(DAMAGED):
                table.rewrite(state, dict.fromkeys(_NOT_YET_KNOWN, ""))
            _set_aside_sums(table, municipalities)
            towns, found = _towns(table, municipalities), _counts(table)
            final = [said is not False for said in table.choices("complete", _COMPLETE, "true or false")]
            for row, town in enumerate(towns):
                if town is None or np.isnan(found[:, row]).all():
                    continue
                if town not in sources:
                    sources[town] = f"row {table.rows[row]} of {table.name}"
                    counts[:, town], complete[town] = found[:, row], final[row]
                elif final[row] != complete[town] or not np.array_equal(found[:, row], counts[:, town], equal_nan=True):
                    column = "name" if table.blank("municipality_code")[row] else "municipality_code"
                    cause = f"{{}} is also in {sources[town]}, with other counts"
                    table.refuse([row], column, cause, "Keep only the latest.")
            table.finish()
            table.note_unread(
                report,
                "Is one of them total, half, partial or complete under another name?",
                expected=("備考", "remarks"),
            )
            if empty := int(np.isnan(found).all(axis=0).sum()):
                report.note(table.name, f"{empty:,} rows have no count, and are taken as not yet reported.")
    return Reports(counts, complete)


def _set_aside_sums(table: Table, region: Municipalities) -> None:
    """Leave each damaged building in one row only."""

    def counts() -> FloatArray:
        return np.column_stack([table.peek(state, _COUNT) for state in DAMAGED])

    set_aside_totals(
        table, ("municipality_code", "name"), unplaced=table.blank("municipality_code") & table.blank("name")
    )
    if "municipality_code" in table:
        respell_codes(table, "municipality_code", region.codes)
        set_aside_sums(table, "municipality_code", counts(), region.codes)
    # By name: a prefecture or a city that the other rows add up to, or the wards of a city that the study has whole.
    names, values = [plain(name) for name in table.text("name")], np.nan_to_num(counts())
    bare, twice = [_bare(name) for name in names], np.zeros(len(table), bool)
    for row, name in enumerate(names):
        if _PREFECTURE.fullmatch(name):
            twice[row] = any(bare) and not _named(name, region)
        elif bare[row].endswith("市"):
            wards = np.array([each.startswith(bare[row]) and each.endswith("区") for each in bare])
            if wards.any() and np.array_equal(values[wards].sum(axis=0), values[row]):
                twice[wards if _named(name, region) else row] = True
    table.set_aside(twice, "are counted in other rows too", named_by="name")


def _counts(table: Table) -> FloatArray:
    counts = np.array([table.numbers(state, _COUNT) for state in DAMAGED])
    for state, values in zip(DAMAGED, counts, strict=True):
        table.refuse(values % 1 > 0, state, "{} is not a whole number", "Give counts of buildings, not shares.")
    return counts


def _towns(table: Table, region: Municipalities) -> list[int | None]:
    """Each row's municipality: that of its code, or with no code that of its name."""
    by_code = table.each("municipality_code", lambda text: _find_code(text, region))
    has_code, towns = ~table.blank("municipality_code"), list(by_code)
    for row, name in enumerate(table.text("name")):
        named = _named(name, region)
        if has_code[row]:
            if (town := by_code[row]) is not None and named and town not in named:
                cause = f"{{}} is not the name of {region.codes[town]}, which is {region.names[town]}"
                table.refuse([row], "name", cause, "Correct the code or the name.")
        elif len(named) == 1:
            towns[row] = named[0]
        else:
            table.refuse([row], "name" if "name" in table else "municipality_code", *_why_not(name, named, region))
    return towns


def _find_code(text: str, region: Municipalities) -> int:
    spellings = [text] if text in region.codes else spellings_of(spelling.code(text))
    for code in spellings:
        if code in region.codes:
            return region.codes.index(code)
    for code in spellings:
        if city_of(code) in region.codes:
            raise Misspelt(f"is a ward of {city_of(code)}, which the study has as a whole", _KEEP_WARDS)
        if code in map(city_of, region.codes):
            raise Misspelt("is a city that the study has ward by ward", _MERGE_WARDS)
    raise Misspelt("is not a municipality of the region", f"Use the codes of the boundaries. {_UNKNOWN}")


def _bare(name: str) -> str:
    """A name without its prefecture or district, and with one spelling of ケ.

    >>> _bare("新潟県 北魚沼郡 川口町"), _bare("大和郡山市"), _bare("茅ヶ崎市")
    ('川口町', '大和郡山市', '茅ケ崎市')
    """
    name = _PREFECTURE.sub("", plain(name), count=1).replace("ヶ", "ケ")
    return re.sub(r"^.+郡(?=.+[町村]$)", "", name)


def _named(name: str, region: Municipalities) -> list[int]:
    """The municipalities that a name may mean. A ward may go without its city's name."""
    if not (bare := _bare(name)):
        return []
    known = [(_bare(ja), plain(en)) for ja, en in zip(region.names, region.names_en, strict=True)]
    found = [index for index, (ja, en) in enumerate(known) if bare in (ja, en) or ja.endswith(f"市{bare}")]
    if prefecture := next((item.code for item in PREFECTURES if plain(name).startswith(item.name)), None):
        return [index for index in found if region.codes[index].startswith(prefecture) or len(region.codes[index]) != 5]
    return found


def _why_not(name: str, named: list[int], region: Municipalities) -> tuple[str, str]:
    """The cause and the remedy, for a name that is not that of one municipality."""
    bare, known = _bare(name), [_bare(each) for each in region.names]
    if not name:
        return "the row names no municipality", "Give its code or its name, or remove the row."
    if named:
        return f"{{}} could be {' or '.join(region.codes[index] for index in named)}", "Give its municipality_code."
    if bare.endswith("市") and any(each.startswith(bare) and each.endswith("区") for each in known):
        return "{} is a city that the study has ward by ward", _MERGE_WARDS
    if bare.endswith("区") and any(each.endswith("市") and bare.startswith(each) for each in known):
        return "{} is a ward of a city that the study has as a whole", _KEEP_WARDS
    return "{} is not a municipality of the region", f"{suggest(name, region.names)} {_UNKNOWN}"
