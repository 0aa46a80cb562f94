"""Tables as people save them: the same values, or a refusal that says where and why."""

import csv
import io
import random
from contextlib import chdir
from dataclasses import fields, is_dataclass, replace
from datetime import date, time

import numpy as np
import openpyxl
import pytest

from specimens import AT2, REFERENCE, ROOT, inputs_of, small_study
from yoshin import config
from yoshin.errors import InputError, Report
from yoshin.readers.files import Document
from yoshin.readers.structures.piloti_models import read_drift_hazard
from yoshin.readers.tables import spelling
from yoshin.readers.tables.headers import Layout
from yoshin.readers.tables.quantity import Quantity
from yoshin.readers.tables.table import Table

CLEAN = {
    "events": (ROOT / "mesh_data/events.csv").read_text(),
    "sites": "name,mesh_code,lon,lat,avs30\n小千谷市,55387673,,,408\n髙田①,,138.8125,37.2925,1200\n",
    "ground": "mesh_code,avs30\n55387663,410\n553876281,1250\n55386784,200.5\n",
    "exposure": "mesh_code,households,class\n55387663,12348,\n55387628,1592,rc_pre1971\n55387628,7,\n",
    "stations": (ROOT / "mesh_data/stations.csv").read_text() + "a1,新町,138.9,37.25,,5.75\n",
    "fragility": (REFERENCE / "fragility_chuetsu.csv").read_text(),
}
JAPANESE = {
    "lat": "緯度",
    "lon": "経度",
    "mesh_code": "メッシュコード",
    "households": "世帯数",
    "intensity": "震度",
    "depth_km": "深さ（km）",
}
NUMERIC = set("0123456789.")


def written(rows, encoding="utf-8", **dialect):
    text = io.StringIO(newline="")
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue().encode(encoding)


def workbook(rows):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in [["A title"], [], *rows]:
        sheet.append([float(cell) if cell and set(cell) <= NUMERIC else cell or None for cell in row])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def numbers(rows, spell, columns=None):
    return [
        rows[0],
        *(
            [
                spell(cell) if cell and set(cell) <= NUMERIC and name in (columns or rows[0]) else cell
                for name, cell in zip(rows[0], row, strict=True)
            ]
            for row in rows[1:]
        ),
    ]


def minutes(text):
    return f"{int(float(text))}°{float(text) % 1 * 60:.4f}′"


VARIANTS = {
    "bom": lambda rows: written(rows, "utf-8-sig"),
    "cp932": lambda rows: written(rows, "cp932"),
    "utf16_tabs": lambda rows: written(rows, "utf-16", delimiter="\t"),
    "utf16_unmarked": lambda rows: written(rows, "utf-16-be"),
    "semicolons": lambda rows: written(rows, delimiter=";"),
    "decimal_commas": lambda rows: written(numbers(rows, lambda text: text.replace(".", ",")), delimiter=";"),
    "cr": lambda rows: written(rows, lineterminator="\r"),
    "doubled_cr": lambda rows: written(rows, lineterminator="\r\r\n"),
    "quoted": lambda rows: written(rows, quoting=csv.QUOTE_ALL),
    "xlsx": workbook,
    "padded_capitals": lambda rows: written(
        [[f" {name.upper()}\u3000" for name in rows[0]], *([f" {cell} " for cell in row] for row in rows[1:])]
    ),
    "japanese_headers": lambda rows: written([[JAPANESE.get(name, name) for name in rows[0]], *rows[1:]], "cp932"),
    "reversed_columns": lambda rows: written([row[::-1] for row in rows]),
    "reversed_rows": lambda rows: written([rows[0], *rows[:0:-1]]),
    "title_and_gaps": lambda rows: written(
        [["Survey of 2004; final, name"], [], rows[0], [], rows[1], [""] * len(rows[0]), *rows[2:], []]
    ),
    "extra_columns": lambda rows: written(
        [["geometry", "", *rows[0], "code", "code"], *(["x", "1", *row, "two\nlines", "7"] for row in rows[1:])]
    ),
    "full_width": lambda rows: written(numbers(rows, lambda text: "".join(chr(ord(char) + 0xFEE0) for char in text))),
    "thousands": lambda rows: written(numbers(rows, lambda text: text if "." in text else f"{int(text):,}")),
    "codes_as_floats": lambda rows: written(numbers(rows, lambda text: f"{text}.0", ["mesh_code"])),
    "codes_with_hyphens": lambda rows: written(
        numbers(rows, lambda text: f"'{text[:4]}-{text[4:6]}-{text[6:]}", ["mesh_code"])
    ),
    "units_in_cells": lambda rows: written(
        numbers(numbers(rows, "{} km".format, ["depth_km", "top_km"]), "{}m/s".format, ["avs30"])
    ),
    "minutes": lambda rows: written(numbers(rows, minutes, ["lon", "lat"])),
    "remarks_in_headers": lambda rows: written(
        [[f"{name}(千葉県 2020)" if name == "households" else name for name in rows[0]], *rows[1:]]
    ),
    "intensity_class": lambda rows: written(
        numbers(rows, lambda text: "６弱" if text == "5.75" else text, ["intensity"])
    ),
}


def read(folder, files):
    tables = {f"{key}.csv": text for key, text in (CLEAN | files).items()}
    return inputs_of(small_study(folder, tables, aftershocks="all", **{key: f"mesh_data/{key}.csv" for key in CLEAN}))


def flattened(value):
    if is_dataclass(value):
        return [flattened(getattr(value, field.name)) for field in fields(value)]
    if isinstance(value, dict):
        return sorted((key, flattened(item)) for key, item in value.items())
    return repr(value.tolist() if isinstance(value, np.ndarray) else value)


def values_of(inputs):
    rows = inputs.exposure
    exposure = sorted(zip(rows.patches.lon, rows.patches.lat, rows.building_class, rows.buildings, strict=True))
    return exposure, [flattened(getattr(inputs, key)) for key in CLEAN if key != "exposure"]


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_table_gives_the_clean_files_values(tmp_path, variant):
    files = {key: VARIANTS[variant](list(csv.reader(text.splitlines()))) for key, text in CLEAN.items()}
    found, clean = read(tmp_path, files), read(tmp_path, {})
    if variant == "intensity_class":  # The same values, and the class is remembered.
        classes = tuple("6-" if measure == "intensity" else "" for measure in clean.stations.measure)
        clean.stations = replace(clean.stations, intensity_class=classes)
    assert values_of(found) == values_of(clean)


@pytest.mark.parametrize(
    "text",
    [
        *(
            "2004/10/23 17:56",
            "2004-10-23T17:56:00+09:00",
            "2004-10-23T08:56Z",
            "2004-10-23 08:56 UTC",
            "2004.10.23 17:56",
        ),
        *("2004-10-23 17:56 JST", "2004-10-23 17:56 UTC+9", "2004-10-23 17:56 (GMT+09:00)", "10/23/2004 5:56 PM"),
        *(
            "23/10/2004 17:56",
            "23 Oct 2004 17:56",
            "２００４年１０月２３日　１７時５６分",
            "H16.10.23 17:56",
            "200410231756",
        ),
        *("平成16年10月23日 午後5時56分頃", "2004年10月23日(土) 17:56 (日本時間)", "38283.747222222"),
    ],
)
def test_the_usual_spellings_of_a_time(text):
    assert spelling.moment(spelling.tidy(text)).isoformat() == "2004-10-23T17:56:00+09:00"


@pytest.mark.parametrize(
    ("key", "old", "new", "message"),
    [
        ("events", "6.8", "68", "row 2, column mj: 68 is not a magnitude"),
        ("events", "13.08", "13080", "row 2, column depth_km: 13080 is not a depth in km"),
        ("events", "13.08", "13.08 m", "row 2, column depth_km: 13.08 m is not a number"),
        ("ground", "410", "410 km/s", "row 2, column avs30: 410 km/s is not a number"),
        ("events", "depth_km", "depth (m)", "row 1, column depth (m): the unit m is not km"),
        ("events", "138.8672,37.2925", "37.2925,138.8672", "row 2, column lat: 138.8672 is not a latitude"),
        ("events", "138.8672", "-118.2", "row 2, column lon: -118.2 is not a longitude in Japan"),
        (
            "events",
            "2004-11-08",
            "11/08/2004",
            "row 7, column time: 11/08/2004 11:15 could be day first or month first",
        ),
        ("events", "2004-11-08", "04/11/08", "row 7, column time: 04/11/08 11:15 is not a whole date"),
        ("events", "11:15", "11:15 PST", "row 7, column time"),
        ("events", "a1,", "main,", "row 3, column mj: 6.5 contradicts row 2"),
        ("events", "crustal", "crustel", "row 2, column type: crustel is not a type of event. Did you mean crustal?"),
        ("events", ",31,20", ",,20", "row 2, column length_km: the plane lacks this value"),
        ("events", "mj", "size", "row 1, column mj or mw: this column is missing"),
        ("ground", "55387663", "5.54E+07", "row 2, column mesh_code: 5.54E+07 is a code whose last digits"),
        ("ground", "55387663", "55389663", "row 2, column mesh_code: 55389663 is not a mesh code"),
        ("ground", "410", "0.41", "row 2, column avs30: 0.41 is not an AVS30 in m/s"),
        ("ground", "55386784", "55387663", "row 4, column avs30: 200.5 contradicts the 410"),
        ("events", "time", "time (UTC-5)", "row 1, column time (UTC-5): the header's time zone is neither"),
        *(
            ("exposure", "households", header, f"row 1, column {header}: the unit")
            for header in ("世帯数（千人）", "棟数(千世帯当たり)", "households (per km2)", "世帯数(%)")
        ),
        ("exposure", "12348", "-5", "row 2, column households: -5 is not a count"),
        ("exposure", "12348", "inf", "row 2, column households: inf is not a count"),
        ("exposure", "12348", "", "row 2, column households: there is no value"),
        ("exposure", "12348", "12,348,x", "row 2: it has more values than the header"),
        ("exposure", "rc_pre1971", "brick", "row 3, column class: brick is a class with no curves"),
        ("exposure", "rc_pre1971", '"rc_pre1971', "row 3: a quotation mark is opened and not closed"),
        ("exposure", "\n55387628,7", "\n\n\n,7", "row 6, column mesh_code: the row has no place"),
        ("sites", "1200\n", "1200\n小千谷市,55387673,,,300", "row 4, column name: 小千谷市 is also in row 2"),
        ("sites", ",,138.8125", ",56381627,138.8125", "row 3, column mesh_code: cell 56381627 does not hold"),
        ("stations", "a1,", "a9,", "row 11, column event: a9 is not in the table of events"),
        ("stations", "133.4", "1.334", "row 2, column pgv: 1.334 cm/s cannot go with the row's intensity"),
        ("stations", "5.75", "9", "row 11, column intensity: 9 is not a JMA intensity"),
        ("fragility", "partial,50", "partial,0.5", "row 2, column median: 0.5 is not a median"),
        ("fragility", "none,half,72", "none,partial,72", "row 3, column class: wood_pre1971 is also in row 2"),
    ],
)
def test_what_is_impossible_or_ambiguous_is_refused(tmp_path, key, old, new, message):
    files = {key: CLEAN[key].replace(old, new, 1)}
    with pytest.raises(InputError) as refusal:
        read(tmp_path, files)
    assert f"mesh_data/{key}.csv, {message}" in str(refusal.value)
    assert all(problem.remedy for problem in refusal.value.problems)


def test_a_dot_that_may_mark_thousands_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"12\.348 could be thousands or a fraction"):
        read(tmp_path, {"exposure": "mesh_code;households\n55387663;12.348\n"})


def test_thousands_of_bad_rows_are_counted_not_listed(tmp_path):
    with pytest.raises(InputError, match="4,980 more rows") as refusal:
        read(tmp_path, {"exposure": "mesh_code,households\n" + "55387663,-1\n" * 5000})
    assert len(refusal.value.problems) == 21


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_rows_changes_no_bit_of_the_result(tmp_path, seed):
    from specimens import computed, layer

    rows = [f"{138.7 + random.Random(i).random() * 0.03},37.3,{1 / (i + 1)},{200 + i}" for i in range(60)]
    frames = []
    for name in ("a", "b"):
        random.Random(seed).shuffle(rows)
        frames.append(
            layer(computed(tmp_path / name, {"towns.csv": "\n".join(["lon,lat,buildings,avs30", *rows])}), "damage")
        )
    assert frames[0].equals(frames[1])


@pytest.mark.parametrize(
    ("last", "outcome"),
    [
        ("55387663,7,x", 7),
        ("55387663,7.5,x", 7.5),
        ('\n５５３８７６６３,"1,000",x', 1000),
        ("55387663,-07,x", "row 20002, column households: -07 is not a count"),
        ("55387663,nan,x", "row 20002, column households: there is no value"),
        ("5.54E+07,1,x", "row 20002, column mesh_code: 5.54E.07 is a code whose last digits"),
        ("55389663,1,x", "row 20002, column mesh_code: 55389663 is not a mesh code"),
        (",,x", "row 20002, column mesh_code: the row has no place"),
    ],
)
def test_a_large_file_is_held_to_the_same_rules_to_its_last_row(tmp_path, last, outcome):
    files = {"exposure": "mesh_code,households,note\n" + "55387663,1,x\n" * 20_000 + last}
    if isinstance(outcome, str):
        with pytest.raises(InputError, match=outcome):
            read(tmp_path, files)
    else:
        assert read(tmp_path, files).exposure.buildings.sum() == 20_000 + outcome


@pytest.mark.parametrize("name", ["長岡", "小千谷市", "新潟", "ながおか", "十日町", "魚沼", "見附", "三条"])
def test_euc_jp_is_never_read_as_cp932(tmp_path, name):
    text = f"name,lon,lat\n{name},138.8,37.3\n"
    assert read(tmp_path, {"sites": text.encode("cp932")}).sites.names == (name,)
    with pytest.raises(InputError, match=r"sites\.csv: .*Save it as CSV UTF-8"):
        read(tmp_path, {"sites": text.encode("euc_jp")})


def sheet_of(rows, formats=()):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cell, number_format in formats:
        book.active[cell].number_format = number_format
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (["time (UTC)"], ["2004-10-23 08:56"]),
        (["time [GMT]"], ["38283.372222222"]),
        (["time (UTC)"], ["2004-10-23 17:56 JST"]),
        (["time (UTC)"], ["日本時間2004年10月23日17時56分"]),
        (["time (UTC+9)"], ["2004-10-23 17:56"]),
        (["地震の発生日", "地震の発生時刻"], ["2004/10/23", "17:56:00.0"]),
        (["日付", "時刻"], ["平成16年10月23日", "午後5時56分"]),
        (["date", "time"], [date(2004, 10, 23), time(17, 56)]),
        (["date", "time"], ["2020-01-01", "2004-10-23 17:56"]),
    ],
)
def test_a_time_takes_its_zone_from_the_header_and_its_date_from_a_column(tmp_path, header, cells):
    rows = [["地震名", "Ｍ", "lon", "lat", "depth", *header], ["本震", 6.8, 138.8, 37.3, 13, *cells]]
    for content in (written(rows), sheet_of(rows)):
        [event] = inputs_of(small_study(tmp_path, {"events.csv": content})).events
        assert (event.id, event.mj, event.time.isoformat()) == ("本震", 6.8, "2004-10-23T17:56:00+09:00")


@pytest.mark.parametrize(
    "content",
    [
        sheet_of([["percent_in_50_years", "sa"], [0.1, 961], [0.02, 1267]], [("A2", "0%"), ("A3", "0.0%")]),
        sheet_of([["percent_in_50_years", "sa"], [10, 961], [2, 1267]], [("A2", '0"%"'), ("A3", r"0\%")]),
        "percent_in_50_years,sa\n10%,961\n２ ％,1267",
        "annual_rate,sa\n0.2107%,961\n0.0404%,1267",
    ],
    ids=["formatted", "labelled", "typed", "ratio"],
)
def test_a_percentage_means_what_it_shows(tmp_path, content):
    with chdir(small_study(tmp_path, {"piloti_hazard.csv": content, "a.at2": AT2})):
        _, hazard, _ = read_drift_hazard(config.DriftHazard(), ["mesh_data/a.at2"], Report())
    assert 1 / hazard.rate == pytest.approx([475, 2475], abs=1)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("huge", ["1e999", "-1e999", "1e308", "9" * 400], ids=lambda text: text[:6])
@pytest.mark.parametrize("beside", ["5", "1,234", "1.234,5"])
@pytest.mark.parametrize(("header", "is_count"), [("世帯数", True), ("世帯数(千世帯)", True), ("households", False)])
def test_a_number_too_large_for_a_float_is_refused_with_no_warning_of_numpys(header, is_count, beside, huge):
    table = Table(Document("t.csv", written([[header], [beside], [huge]])), Layout(("households",)))
    table.numbers("households", Quantity("a count", 0, 1e8, "Give less.", is_count=is_count))
    assert [problem.row for problem in table.problems if "is not a count" in problem.cause] == [3]
