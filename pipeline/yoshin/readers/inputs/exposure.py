"""Buildings or households by mesh code, point or municipality, e-Stat's mesh statistics among them."""

import hashlib
from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np
import shapely

from yoshin.arrays import BoolArray, FloatArray, IntArray
from yoshin.errors import Report, suggest
from yoshin.mesh.exposure import UNCLASSED, Exposure
from yoshin.mesh.national_stock import Unclassed
from yoshin.mesh.patches import Patches, enumerate_runs
from yoshin.mesh.region import Municipalities
from yoshin.readers.files import documents, find
from yoshin.readers.inputs.exposure_overlaps import counted_once
from yoshin.readers.inputs.municipal_rows import respell_codes, set_aside_sums
from yoshin.readers.jurisdictions import city_of, spellings_of
from yoshin.readers.tables import construction, spelling
from yoshin.readers.tables.headers import Layout, plain
from yoshin.readers.tables.places import PLACE, PLACE_COLUMNS, read_places
from yoshin.readers.tables.quantity import Quantity
from yoshin.readers.tables.table import Table
from yoshin.readers.tables.totals import set_aside_subtotals, set_aside_totals

LAYOUT = Layout(
    (
        *PLACE_COLUMNS,
        "municipality_code",
        "code",
        "buildings",
        "households",
        "class",
        "htksaki",
        "population",
        "value_yen",
    )
)
_NATIONAL_LAYOUT = Layout(
    (*LAYOUT.columns, "structure", "era"),
    aliases={
        "structure": ("建物構造", "構造種別", "構造区分", "主体構造"),
        "era": (
            "年代",
            "建築年代",
            "建築年",
            "建築年次",
            "建築の時期",
            "建築時期",
            "竣工年",
            "year_built",
            "built",
            "period",
        ),
    },
)
_SHARES_LAYOUT = Layout(
    ("municipality_code", "code", "share", "buildings", "class", "structure", "era"),
    aliases=_NATIONAL_LAYOUT.aliases | {"share": ("構成比", "割合", "比率"), "buildings": ("住宅数", "戸数")},
)
_SHARE = Quantity("a share", 0, 100, "Give a fraction or a percentage.", units=("%",))
_ROUNDING = 0.02  # How far from the whole a municipality's shares may add up.
COUNT = Quantity("a count", 0, 1e8, "Give a number from 0 up.", is_count=True)
_CONTENTS = {"households": COUNT, "population": COUNT, "value_yen": replace(COUNT, what="a value in yen", high=1e16)}


def read_exposure(
    patterns: Iterable[str],
    report: Report,
    *,
    municipalities: Municipalities | None,
    classes: Collection[str] | None,
    tokyo: bool = False,
    national: bool = False,
    shares: bool = False,
) -> Exposure | None:
    """The rows of all the files. A class must be one of `classes`; with None, any name is taken as it is.

    For the `national` stock, a structure and an era are read too. Tables of `shares` are read as exposure by
    municipality, of which only the proportions matter.
    """
    layout = _NATIONAL_LAYOUT if national else LAYOUT
    if shares:
        layout = _SHARES_LAYOUT
    parts: list[Exposure] = []
    files: list[str] = []
    first: dict[bytes, str] = {}  # The first file with each content.
    for document in documents(find(patterns)):
        if (original := first.setdefault(hashlib.sha256(document.data).digest(), document.name)) != document.name:
            report.note(document.name, f"it is a copy of {original}, and is set aside.")
            continue
        with report.gathering():
            table = Table(document, layout)
            if shares:
                table.require("municipality_code|code", "share|buildings", "class|structure|era")
            else:
                table.require(f"{PLACE}|municipality_code|code", "buildings|households")
            parts.append(_read_table(table, national, report, municipalities, classes, tokyo))
            files.append(document.name)
    if not parts:
        return None
    file = np.repeat(np.arange(len(parts)), [part.buildings.size for part in parts])
    rows = _joined(parts) if len(parts) > 1 else parts[0]
    return counted_once(rows, file, files, report, outside=len(municipalities or ()))


def _joined(parts: list[Exposure]) -> Exposure:
    named = tuple(sorted({name for part in parts for name in part.classes}, key=str))
    indices = [np.array([*map(named.index, part.classes), UNCLASSED])[part.building_class] for part in parts]
    return Exposure(
        Patches.join([part.patches for part in parts]),
        np.concatenate([part.municipality for part in parts]),
        np.concatenate(indices),
        np.concatenate([part.buildings for part in parts]),
        named,
        any(part.households for part in parts),
        np.concatenate([part.contents for part in parts if part.contents is not None]),
    )


def _read_table(
    table: Table,
    national: bool,
    report: Report,
    municipalities: Municipalities | None,
    classes: Collection[str] | None,
    tokyo: bool,
) -> Exposure:
    placed = "mesh_code" in table or ("lon" in table and "lat" in table)
    column = "code" if "municipality_code" not in table and not placed else "municipality_code"
    _set_aside_sums(table, column, placed, municipalities.codes if municipalities else ())
    buildings, households = _read_counts(table, report)
    names, building_class = _read_classes(table, classes)
    if national:
        names, building_class = _read_kinds(table, names, building_class, households)
        converted = np.array([isinstance(kind, Unclassed) and kind.households for kind in names])
        households = households & ~converted[building_class]
    patches = read_places(table, tokyo=tokyo, needed=table.blank(column))
    exposure = Exposure(patches, np.broadcast_to(-1, len(table)), building_class, buildings)
    exposure = replace(exposure, contents=_read_contents(table, report))
    if (unplaced := np.isnan(patches.lon) & ~table.blank(column)).any() and municipalities:
        exposure = _by_municipality(table, column, exposure, unplaced, municipalities)
        keys = np.column_stack([table.distinct(column)[1], building_class])[unplaced]
        if again := len(keys) - len(np.unique(keys, axis=0)):
            report.note(table.name, f"{again:,} rows repeat another's municipality and class, and are added to it.")
    if "share" in table and "buildings" not in table:
        _check_shares(table, column, buildings)
    table.finish()
    table.tell(report)
    if "htksaki" not in table:
        remedy = "A building's structure and era count as `class`, or with `stock: national` as 構造 and 年代."
        table.note_unread(report, remedy, expected=("name", "avs30"))
    return replace(exposure, classes=names, households=bool(households.any()))


def _set_aside_sums(table: Table, column: str, placed: bool, known: Collection[str]) -> None:
    """Leave each building in one row only."""
    places = [*PLACE_COLUMNS, column]
    table.set_aside_rejoined()
    set_aside_totals(table, places, unplaced=np.all([table.blank(name) for name in places], axis=0))
    set_aside_subtotals(table, places, ("class", "structure", "era"))
    if column in table and (not placed or (table.blank("mesh_code") & table.blank("lon")).any()):
        respell_codes(table, column, known)
    if column in table and not placed:
        counts = np.column_stack([table.peek(name, COUNT) for name in ("buildings", "households")])
        if "share" not in table or "buildings" in table:
            set_aside_sums(table, column, counts, known)


def _read_counts(table: Table, report: Report) -> tuple[FloatArray, BoolArray]:
    """Each row's count, and whether it is of households."""
    if "share" in table and "buildings" not in table:
        return table.numbers("share", _SHARE, required=True), np.zeros(len(table), bool)
    column = "buildings" if "buildings" in table else "households"
    if "htksaki" in table:
        # e-Stat has added a withheld figure to the cell named in HTKSAKI, and writes a dash for none.
        if withheld := table.holds(column, "*").sum():
            report.note(
                table.name, f"{withheld:,} cells are withheld; e-Stat counts their households in a nearby cell."
            )
        table.rewrite(column, {"*": "0", "-": "0"})
    counts = table.numbers(column, COUNT, required=not (column == "buildings" and "households" in table))
    if column == "buildings" and "households" in table and (lacking := table.blank(column)).any():
        table.demand("households", lacking)
        return np.where(lacking, table.numbers("households", COUNT), counts), lacking
    return counts, np.broadcast_to(column == "households", len(table))


def _read_contents(table: Table, report: Report) -> FloatArray:
    """As `Exposure.contents`. The damage does not need them, so a cell that cannot be read is only warned of."""
    columns = []
    for column, quantity in _CONTENTS.items():
        if column in table and "htksaki" in table:
            table.rewrite(column, {"*": "0", "-": "0"})
        before = len(table.problems)
        values = table.numbers(column, quantity)
        if problems := table.problems[before:]:
            del table.problems[before:]
            if any(problem.row is None or problem.row < table.rows.min() for problem in problems):
                values = np.full(len(table), np.nan)
            report.warn("", f"{problems[0]} Where {column} cannot be read, it is assumed.")
        columns.append(values)
    return np.column_stack(columns)


def _check_shares(table: Table, column: str, shares: FloatArray) -> None:
    """Shares that leave a class out would otherwise be scaled up to the whole."""
    _, first, town = np.unique(table.distinct(column)[1], return_index=True, return_inverse=True)
    for row, total in zip(first, np.bincount(town, shares), strict=True):
        if min(abs(total - 1), abs(total / 100 - 1)) > _ROUNDING:
            remedy = "Make them add up to 1 or 100, or give counts as `buildings`."
            table.refuse([row], column, f"the shares of {{}} add up to {total:g}", remedy)


def _read_classes(table: Table, classes: Collection[str] | None) -> tuple[tuple[str | Unclassed, ...], IntArray]:
    if "class" not in table:
        return (), np.broadcast_to(UNCLASSED, len(table))
    loosely = {plain(name): name for name in classes or ()}

    def known(text: str) -> str:
        if classes is None or text in classes:
            return text
        if plain(text) not in loosely:
            raise spelling.Misspelt("is a class with no curves", f"{suggest(text, classes)} Or add it to `class_map`.")
        return loosely[plain(text)]

    found, which = table.parsed("class", known)
    names = tuple(sorted({name for name in found if name}))
    return names, np.array([names.index(name) if name else UNCLASSED for name in found])[which]


def _read_kinds(
    table: Table, names: tuple[str | Unclassed, ...], building_class: IntArray, households: BoolArray
) -> tuple[tuple[str | Unclassed, ...], IntArray]:
    """Sort the rows that have no class by what they do say. A row that gives its structure is counted as given."""
    structures, structure = table.parsed("structure", construction.structure)
    eras, era = table.parsed("era", construction.years)
    unclassed, shape = building_class == UNCLASSED, (len(structures), len(eras), 2)
    found, which = np.unique(np.ravel_multi_index((structure, era, households), shape)[unclassed], return_inverse=True)
    spans: list[tuple[int, int]] = [span or construction.ANY_YEAR for span in eras]
    kinds = [
        Unclassed(structures[s] or "", spans[e][0], spans[e][1], bool(h) and not structures[s])
        for s, e, h in zip(*np.unravel_index(found, shape), strict=True)
    ]
    classes, index = (*names, *dict.fromkeys(kinds)), building_class.copy()
    index[unclassed] = np.array([classes.index(kind) for kind in kinds], int)[which]
    return classes, index


def _by_municipality(
    table: Table, column: str, rows: Exposure, unplaced: BoolArray, region: Municipalities
) -> Exposure:
    """Give the unplaced rows their municipality. A city's count is divided among its wards by area."""
    texts, which = table.distinct(column)
    asked = set(np.unique(which[unplaced]))
    resolved = [
        _resolve(table, column, text, unplaced & (which == index), region) if index in asked else ("", [-1])
        for index, text in enumerate(texts)
    ]
    listed = {code for code, _ in resolved}
    for index, (code, _) in enumerate(resolved):
        if city_of(code) != code and city_of(code) in listed:
            cause = f"{{}} is a ward of {city_of(code)}, which has a row of its own"
            table.refuse(unplaced & (which == index), column, cause, "Keep the city's row or its wards', not both.")
    which = np.where(unplaced, which, len(resolved))
    members = [indices for _, indices in resolved] + [[-1]]
    sizes = np.array([len(indices) for indices in members])
    row, nth = enumerate_runs(sizes[which])
    municipality = np.concatenate(members)[(np.cumsum(sizes) - sizes)[which[row]] + nth]
    area = np.append(shapely.area(region.outlines), 1.0)[municipality]
    places = rows.patches[row]
    places = Patches(*(np.where(unplaced[row], 0, values) for values in (places.lon, places.lat, places.size)))
    share = area / np.bincount(row, area)[row]
    contents = None if rows.contents is None else rows.contents[row] * share[:, None]
    return Exposure(places, municipality, rows.building_class[row], rows.buildings[row] * share, contents=contents)


def _resolve(table: Table, column: str, text: str, rows: BoolArray, region: Municipalities) -> tuple[str, list[int]]:
    """A code as it should be spelt, and its municipalities. One past the last stands for another prefecture's."""
    if text in region.codes:
        return text, [region.codes.index(text)]
    try:
        spellings = spellings_of(spelling.code(spelling.tidy(text)))
    except spelling.Misspelt as error:
        table.refuse(rows, column, "{} " + error.cause, error.remedy)
        return "", [-1]
    for code in spellings:
        if members := [
            i for i, known in enumerate(region.codes) if known in (code, city_of(code)) or city_of(known) == code
        ]:
            return code, members
    prefectures = {code[:2] for code in region.codes if len(code) == 5}
    official = [code for code in spellings if len(code) == 5 and "01" <= code[:2] <= "47"]
    if not prefectures or not official or any(code[:2] in prefectures for code in official):
        remedy = "Use the codes of the boundaries, and remove rows of totals. Has it been merged into another?"
        remedy += " With `boundaries: atlas`, name its prefecture in `prefectures`."
        table.refuse(rows, column, "{} is not a municipality of the region", remedy)
    return "", [len(region)]
