"""The place columns that tables share: mesh_code, or lon and lat."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from yoshin import earth
from yoshin.arrays import BoolArray, FloatArray, IntArray
from yoshin.mesh import codes
from yoshin.mesh.grid import UNITS_PER_LAT, UNITS_PER_LON
from yoshin.mesh.patches import Patches
from yoshin.readers.tables import spelling, statements
from yoshin.readers.tables.columns import LISTED_OF_A_KIND
from yoshin.readers.tables.quantity import Quantity
from yoshin.readers.tables.table import Table

PLACE_COLUMNS = ("mesh_code", "lon", "lat")
PLACE = "mesh_code|lon,lat"
_EAST, _NORTH = partial(spelling.angle, hemisphere="E"), partial(spelling.angle, hemisphere="N")
LON = Quantity("a longitude in Japan", *earth.JAPAN_LON, "Give degrees east, 122 to 154.", parse=_EAST)
LAT = Quantity("a latitude in Japan", *earth.JAPAN_LAT, "Give degrees north, 20 to 46.", parse=_NORTH)
AVS30 = Quantity(
    "an AVS30 in m/s", 50, 4000, "Give 50 to 4000 m/s; is it in km/s, or an amplification factor?", ("m/s", "m/sec")
)
_OTHER_MESHES = {
    "100 m mesh (1/10 細分)": r"\d{4}[0-7]{2}\d\d([05-9]\d|\d[05-9])",
    "2 km mesh (2倍)": r"\d{4}[0-7]{2}[02468]{2}5",
    "5 km mesh (5倍)": r"\d{4}[0-7]{2}[1-4]",
}


def in_japan(lon: float, lat: float) -> bool:
    return LON.low <= lon <= LON.high and LAT.low <= lat <= LAT.high


def _anywhere(text: str, hemisphere: str) -> float:
    """An angle that may also be south or west."""
    other = {"N": r"^南緯|^S|S$", "E": r"^西経|^W|W$"}[hemisphere]
    text, is_other = re.subn(other, "", text)
    return spelling.angle(text.strip(), hemisphere) * (-1 if is_other else 1)


_ANY_LON = replace(LON, what="a longitude", low=-180, high=360, parse=partial(_anywhere, hemisphere="E"))
_ANY_LAT = replace(LAT, what="a latitude", low=-90, high=90, parse=partial(_anywhere, hemisphere="N"))


def abroad(table: Table) -> BoolArray:
    """The rows whose point is on the globe, but not in Japan."""
    lon, lat = table.peek("lon", _ANY_LON), table.peek("lat", _ANY_LAT)
    inside = (lon >= LON.low) & (lon <= LON.high) & (lat >= LAT.low) & (lat <= LAT.high)
    return np.asarray((np.abs(lon) <= 360) & (np.abs(lat) <= 90) & ~inside)


def _is_on_tokyo_datum(table: Table, columns: list[str], default: bool) -> bool:
    """What the file says of these columns wins over `default`, which is from config.yaml."""
    columns = table.present(columns)
    datums = table.stated(columns, statements.datums) if columns else set()
    if len(datums) > 1:
        remedy = "Put the right one in the headers, as in 緯度(世界測地系)."
        table.refuse_header(columns[0], "the file names both the Tokyo datum and the world's", remedy)
    elif datums and ("tokyo" in datums) != default:
        done = "are not shifted, whatever `tokyo_datum` says" if default else "are shifted from the Tokyo datum"
        table.note(f"as the file says what its datum is, its places {done}.")
        return not default
    return default


def _unpack_sexagesimal(table: Table, column: str, degree_digits: int) -> None:
    """Where the file says that angles are in degrees, minutes and seconds, 371733 is 37°17′33″."""
    if column not in table or table.stated([column], _notation) != {"sexagesimal"}:
        return
    packed = re.compile(rf"(\d{{{degree_digits}}})(\d\d(?:\.\d+)?$|\d\d)(\d\d(?:\.\d+)?)?")
    texts = list(map(spelling.tidy, table.text(column)))
    table.replace(column, [" ".join(filter(None, m.groups())) if (m := packed.fullmatch(t)) else t for t in texts])
    cause = "{} looks like decimal degrees, but the file says degrees, minutes and seconds"
    table.refuse(table.matches(column, r"\d+[.,]\d+"), column, cause, "Write it as 37°17′33″, or correct the label.")


def _notation(text: str) -> set[str]:
    if re.search("10進|十進|decimal|^(度|deg|°)$", text.lower()):
        return {"decimal"}
    return {"sexagesimal"} if statements.is_sexagesimal(text) else set()


def read_points(
    table: Table, prefix: str = "", *, tokyo: bool = False, anywhere: bool = False
) -> tuple[FloatArray, FloatArray]:
    """Longitudes and latitudes in JGD2011, in Japan unless `anywhere`; NaN where a row has neither."""
    lon, lat = _points_as_given(table, prefix, anywhere)
    if _is_on_tokyo_datum(table, [f"{prefix}lon", f"{prefix}lat"], tokyo):
        known = (lon >= LON.low) & (lon <= LON.high) & (lat >= LAT.low) & (lat <= LAT.high)
        lon[known], lat[known] = earth.from_tokyo_datum(lon[known], lat[known])
    return lon, lat


def _points_as_given(table: Table, prefix: str = "", anywhere: bool = False) -> tuple[FloatArray, FloatArray]:
    lon_column, lat_column = f"{prefix}lon", f"{prefix}lat"
    east, north = (_ANY_LON, _ANY_LAT) if anywhere else (LON, LAT)
    _unpack_sexagesimal(table, lon_column, 3)
    _unpack_sexagesimal(table, lat_column, 2)
    lon, lat = table.numbers(lon_column, east, check=False), table.numbers(lat_column, north, check=False)
    if np.isnan(lon).any() or np.isnan(lat).any():
        table.demand(lon_column, ~np.isnan(lat))
        table.demand(lat_column, ~np.isnan(lon))
    swapped = (lat >= LON.low) & (lat <= LON.high)
    table.refuse(swapped, lat_column, "{} is not a latitude", f"Are {lon_column} and {lat_column} swapped?")
    lon[swapped] = lat[swapped] = np.nan
    return table.in_range(lon_column, lon, east), table.in_range(lat_column, lat, north)


def read_places(table: Table, *, tokyo: bool, prefer_points: bool = False, needed: BoolArray | bool = True) -> Patches:
    """Each row's cell or point; NaN where it has none. A row with both must have the point in the cell."""
    has_points = "lon" in table and "lat" in table
    has_squares = "mesh_code" in table
    columns = ["lon", "lat"] if has_points else ["mesh_code"]
    # One header's datum goes for the other places too, unless they name their own.
    says = table.stated(columns, statements.datums, in_title=False)
    tokyo = _is_on_tokyo_datum(table, columns if says else list(PLACE_COLUMNS), tokyo)
    patches = Patches(*_points_as_given(table), np.zeros(len(table), np.int32)) if has_points else _read_squares(table)
    if has_points and has_squares:
        squares, own = _read_squares(table), table.stated(["mesh_code"], statements.datums, in_title=False)
        if own and ("tokyo" in own) != tokyo:
            patches, squares = (patches.from_tokyo_datum(), squares) if tokyo else (patches, squares.from_tokyo_datum())
            tokyo = False
        patches = _reconciled(table, patches, squares, prefer_points)
    if np.isnan(patches.lon).any():
        nowhere = table.blank("mesh_code") & needed
        if has_points:
            nowhere &= table.blank("lon") & table.blank("lat")
        column = next(iter(table.present(("mesh_code", "lon", "municipality_code"))), "code")
        table.refuse(nowhere, column, "the row has no place", "Fill it in, or remove the row, as for a row of totals.")
    return patches.from_tokyo_datum() if tokyo else patches


def _reconciled(table: Table, points: Patches, squares: Patches, prefer_points: bool) -> Patches:
    """For rows with both a point and a cell: check that they agree, and take one."""
    east, north = (points.lon - squares.lon) * UNITS_PER_LON, (points.lat - squares.lat) * UNITS_PER_LAT
    # The margin allows for a cell's corner, given in rounded degrees, that falls just outside it.
    outside = np.maximum(np.abs(east), np.abs(north)) > squares.size / 2 + 0.5
    table.refuse(outside, "mesh_code", "cell {} does not hold the row's lon and lat", "Correct one, or remove it.")
    use_cell = np.isnan(points.lon) if prefer_points else ~np.isnan(squares.lon)
    lon, lat = np.where(use_cell, squares.lon, points.lon), np.where(use_cell, squares.lat, points.lat)
    return Patches(lon, lat, np.where(use_cell, squares.size, 0))


def _other_mesh(table: Table, numbers: IntArray, impossible: IntArray) -> str:
    """The mesh that the column is of, if it is none of ours. Some codes of the 100 m mesh look like those of 250 m."""
    says = table.stated(["mesh_code"], lambda text: set(re.findall(r"(?<!\d)100 ?m|1/10細分", spelling.tidy(text))))
    if says and (numbers >= 10**9).all() and (numbers < 10**10).all():
        return next(iter(_OTHER_MESHES))
    if 2 * impossible.size < numbers.size:  # A few are slips of the pen.
        return ""
    sample = [str(code) for code in numbers[impossible[:100]]]
    fits = (name for name, way in _OTHER_MESHES.items() if sample and all(re.fullmatch(way, code) for code in sample))
    return next(fits, "")


def _read_squares(table: Table) -> Patches:
    numbers = table.codes("mesh_code")
    south, west, size, possible = codes.decode(numbers)
    impossible = np.flatnonzero(~possible & (numbers >= 0))
    if "mesh_code" in table and (other := _other_mesh(table, numbers, impossible)):
        remedy = "Give each square's centre as lon and lat, or add the rows up to the 1 km mesh."
        table.refuse_header("mesh_code", f"these are codes of the {other}, which is not read", remedy)
        impossible = impossible[:0]
    reasons = np.array([codes.why_impossible(str(code)) for code in numbers[impossible[: 50 * LISTED_OF_A_KIND]]])
    for reason in np.unique(reasons):
        rows = impossible[: reasons.size][reasons == reason].tolist()
        table.refuse(rows, "mesh_code", f"{{}} is not a mesh code: {reason}", "Check it against the original.")
    squares = Patches.from_edges(south, west, size)
    squares.lon[~possible] = squares.lat[~possible] = np.nan
    return squares
