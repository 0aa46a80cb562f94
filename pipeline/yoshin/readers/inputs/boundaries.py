"""Municipalities from N03, or from any polygons with `code` and `name`."""

from collections.abc import Iterable

import geopandas
import numpy as np
import pandas
import shapely

from yoshin.errors import Problem, Report, listing, refusal
from yoshin.mesh.nesting import without_nested
from yoshin.mesh.region import Municipalities
from yoshin.readers.files import find
from yoshin.readers.formats import n03, vector
from yoshin.readers.jurisdictions import PREFECTURES
from yoshin.readers.tables import spelling
from yoshin.readers.tables.columns import LISTED_OF_A_KIND
from yoshin.readers.tables.headers import Layout, recognise
from yoshin.readers.tables.places import in_japan

_LAYOUT = Layout(
    ("code", "name", "name_en", *n03.COLUMNS),
    aliases={"code": ("municipality_code", "市区町村コード", "市町村コード", "コード"), "name": ("市区町村名",)},
)


class _BadFeature(Exception):
    """Its arguments are the cause and the remedy."""


class _NoArea(_BadFeature):
    """What clipping or simplifying in a GIS leaves of a small polygon."""


def read_boundaries(patterns: Iterable[str], report: Report, *, merge_wards: bool = True) -> Municipalities:
    """Features with one code are one municipality."""
    features, refused = [], Report()
    names: dict[str, str] = {}
    paths = find(patterns)
    outline_stems = {path.stem + ending for path in paths for ending in n03.OUTLINE_FILES}
    for path in paths:
        if path.stem in outline_stems:
            report.note(path.as_posix(), "it only outlines the municipalities of the file beside it, and is not read.")
            continue
        with refused.gathering():
            for file, source in vector.datasets(path):
                texts, geometries = vector.read_polygons(file, source, report)
                features += _checked_features(file, _named(file, texts, merge_wards), geometries, names, refused)
    refused.raise_problems()
    report.notes += refused.notes
    units = geopandas.GeoDataFrame(features, columns=["code", "name", "name_en", "geometry"]).dissolve("code")
    units = _without_nested(units, paths[0].as_posix(), report)
    return Municipalities(tuple(units.index), tuple(units.name), tuple(units.name_en), units.normalize().to_numpy())


def _without_nested(units: geopandas.GeoDataFrame, file: str, report: Report) -> geopandas.GeoDataFrame:
    """Land that lies in a polygon and in a smaller one within it belongs to the smaller."""
    outlines, names = units.geometry.to_numpy().copy(), list(units.name)
    for index, within, rest in without_nested(units.geometry.to_numpy()):
        outlines[index] = rest
        named = listing([names[each] for each in (index, *within)], 5)
        outcome = "is set aside" if rest is None else "keeps only the land outside them"
        report.warn(file, f"the boundaries of {named} overlap: the first holds the others, and {outcome}.")
    return units.set_geometry(outlines)[~shapely.is_missing(outlines)]


def _named(file: str, texts: pandas.DataFrame, merge_wards: bool) -> list[tuple[str, str, str]]:
    """Each feature's code, name and English name."""
    headers = recognise(list(texts.columns), _LAYOUT)
    has_own_names = "code" in headers and "name" in headers
    if texts.empty or not (has_own_names or headers.keys() >= n03.REQUIRED):
        cause = f"it has no polygons with code and name (its columns: {', '.join(texts.columns)[:200] or 'none'})"
        raise refusal(file, cause, "Give each polygon the columns code and name, or use N03 as downloaded.")
    rows = [{name: cells[header.index].strip() for name, header in headers.items()} for cells in texts.to_numpy()]
    # A table that was joined to N03 leaves its own columns blank where it had no match.
    if has_own_names and (all(row["code"] and row["name"] for row in rows) or not headers.keys() >= n03.REQUIRED):
        return [(row["code"], row["name"], row.get("name_en", "")) for row in rows]
    units = n03.codes_and_names(rows, merge_wards=merge_wards)
    return [(*unit, row.get("name_en", "")) for unit, row in zip(units, rows, strict=True)]


def _checked_features(
    file: str, rows: list[tuple[str, str, str]], geometries: geopandas.GeoSeries, names: dict[str, str], report: Report
) -> list[tuple[str, str, str, shapely.MultiPolygon]]:
    """The rows with their polygons. `names` gathers the name of each code, over all the files."""
    features, problems, empty = [], [], []
    for number, ((code, name, name_en), geometry) in enumerate(zip(rows, geometries, strict=True), 1):
        try:
            polygons = _polygons_of(geometry)
            if not (code and name):
                raise _BadFeature("its code or name is blank", "Give every polygon both.")
            code = _with_leading_zero(code, polygons)
            if names.setdefault(code, name) != name:
                raise _BadFeature(f"code {code} is named both {names[code]} and {name}", "Give each code one name.")
            features.append((code, name, name_en, polygons))
        except _BadFeature as error:
            cause, remedy = error.args
            problems.append(Problem(file, cause, remedy, where=f"feature {number}"))
            if isinstance(error, _NoArea):
                empty.append((problems[-1], name))
    if features and empty:
        harmless = {problem for problem, _ in empty}
        problems = [problem for problem in problems if problem not in harmless]
        listed = listing([f"{problem.where} {name}".strip() for problem, name in empty], 5)
        report.note(file, f"{len(empty):,} features have no area, and are set aside: {listed}.")
        if lost := sorted({name for _, name in empty} - {"", *names.values()}):
            report.warn(file, f"no polygon is left of {listing(lost)}, whose buildings are in no total.")
    report.problems += problems[:LISTED_OF_A_KIND]
    return features


def _polygons_of(geometry: shapely.Geometry | None) -> shapely.MultiPolygon:
    """The parts of a geometry that have an area, made valid."""
    if geometry is None or geometry.is_empty:
        raise _NoArea("it has no outline", "Remove the feature.")
    if not np.isfinite(shapely.get_coordinates(geometry)).all():
        raise _BadFeature("a coordinate is not a number", "Check the file's coordinate system, and export it again.")
    west, south, east, north = geometry.bounds
    if not (in_japan(west, south) and in_japan(east, north)):
        swapped = in_japan(south, west)
        remedy = "Are lon and lat swapped?" if swapped else "Is the file's coordinate system missing or wrong?"
        raise _BadFeature(f"it lies outside Japan, at {west:g}, {south:g}", remedy)
    parts = shapely.get_parts(shapely.get_parts(geometry if geometry.is_valid else shapely.make_valid(geometry)))
    polygons = parts[shapely.area(parts) > 0]
    if not polygons.size:
        raise _NoArea(f"it is a {geometry.geom_type} with no area", "Give polygons.")
    return shapely.multipolygons(polygons)


def _with_leading_zero(code: str, polygons: shapely.MultiPolygon) -> str:
    """A code stored as a number loses its leading zero. Put it back if the polygons lie in that prefecture."""
    digits = spelling.tidy(code).removesuffix(".0")
    if not (digits.isascii() and digits.isdigit()):
        return code
    if len(digits) == 4 and digits[0] != "0" and PREFECTURES[int(digits[0]) - 1].is_near(*polygons.bounds[:2]):
        return f"0{digits}"
    return digits
