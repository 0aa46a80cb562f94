import numpy as np
import pytest

from yoshin.errors import InputError, Report
from yoshin.mesh.region import Municipalities
from yoshin.readers.inputs.reports import read_reports

PLACES = {
    "01100": "札幌市",
    "13206": "府中市",
    "15403": "川口町",
    "28101": "神戸市東灘区",
    "28102": "神戸市灘区",
    "34208": "府中市",
}
REGION = Municipalities(tuple(PLACES), tuple(PLACES.values()), ("Sapporo", "", "", "", "", ""), None)


def read(folder, *texts, encoding="utf-8"):
    for number, text in enumerate(texts):
        (folder / f"{number}.csv").write_text(text, encoding=encoding)
    with Report().strict() as report:
        return read_reports([str(folder / "*.csv")], report, municipalities=REGION)


def test_an_official_table_in_japanese(tmp_path):
    text = '市町村名,全壊（棟）,半壊,一部損壊,確定\n川口町,606,490,"1,297",\n灘区,12,,,調査中\n札幌市,,,,\n'
    reports = read(tmp_path, text, encoding="cp932")
    assert np.flatnonzero(reports.reported).tolist() == [2, 4]
    np.testing.assert_equal(reports.counts[:, [2, 4]].T, [[1297, 490, 606], [np.nan, np.nan, 12]])
    assert reports.complete[[2, 4]].tolist() == [True, False]


@pytest.mark.parametrize("word", ["調査中", "確認中", "集計中", "不明"])
def test_a_count_that_is_still_being_made_is_unknown(tmp_path, word):
    reports = read(tmp_path, f"市町村名,全壊,半壊,一部損壊\n川口町,606,{word},{word}\n灘区,{word},{word},{word}\n")
    assert np.flatnonzero(reports.reported).tolist() == [2]
    np.testing.assert_equal(reports.counts[:, 2], [np.nan, np.nan, 606])


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ("1100,", "01100"),
        ("011002,", "01100"),
        (",sapporo", "01100"),
        (",新潟県北魚沼郡川口町", "15403"),
        (",広島県府中市", "34208"),
        ("13206,府中市", "13206"),
        (",神戸市 東灘区", "28101"),
    ],
)
def test_ways_to_name_a_municipality(tmp_path, row, code):
    assert REGION.codes[read(tmp_path, f"municipality_code,name,total\n{row},5\n").reported.argmax()] == code


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("28100,,5,", "ward by ward.*wards: merge"),
        (",神戸市,5,", "ward by ward.*wards: merge"),
        ("01101,,5,", "as a whole.*wards: keep"),
        (",札幌市中央区,5,", "as a whole.*wards: keep"),
        (",府中市,5,", "could be 13206 or 34208"),
        (",川口村,5,", "not a municipality of the region. Did you mean 川口町"),
        (",合計,5,", "Remove rows of totals"),
        ("15202,,5,", "not a municipality of the region"),
        ("15403,札幌市,5,", "not the name of 15403"),
        (",,5,", "names no municipality"),
        ("15403,,-5,", "not a count"),
        ("15403,,0.3,", "not a whole number"),
        ("15403,,5,soon", "not true or false"),
        ("15403,,5,\n,川口町,6,", "row 3.*also in row 2"),
    ],
)
def test_refusals(tmp_path, row, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, f"municipality_code,name,total,complete\n{row}\n")


def test_a_repeat_counts_once_and_two_files_must_agree(tmp_path):
    assert np.nansum(read(tmp_path, "name,total\n川口町,5\n川口町,5\n").counts) == 5
    with pytest.raises(InputError, match=r"also in row 2 of .*0\.csv"):
        read(tmp_path, "name,total\n川口町,5\n", "name,total\n川口町,6\n")
