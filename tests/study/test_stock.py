"""`stock: national` in a study."""

from contextlib import chdir
from datetime import date

import numpy as np
import pytest

from specimens import LAYERS, STRIPS, geojson, inputs_of, results_of, run_in_process, small_study, summary
from yoshin.commands.scenario import extract
from yoshin.errors import InputError
from yoshin.readers.settings import read_config
from yoshin.study.cells import lay_out_cells
from yoshin.study.stock import place_stock
from yoshin.study.year import stock_year

OWN = {"exposure": "mesh_data/exposure.csv"}
SHARES = {"stock_shares": "mesh_data/shares.csv"}
NO_TIME = {"events.csv": "event,mj,lon,lat,depth_km\nmain,6.8,138.8,37.3,10\n"}


def study_of(folder, exposure, shares=None, files=None, **settings):
    files = {"exposure.csv": exposure, "shares.csv": shares or ""} | (files or {})
    return small_study(folder, files, **{"stock": "national"} | OWN | (SHARES if shares else {}) | settings)


def stock_of(folder, *files, **settings):
    with chdir(study_of(folder, *files, **settings)):
        config = read_config()
        return place_stock(config, lay_out_cells(config), year=stock_year(config)).stock


def held(stock, town=slice(None)):
    """The buildings of each class that has any."""
    sums = stock.by_municipality()[:, town].reshape(len(stock.classes), -1).sum(axis=1)
    return {name: count for name, count in zip(stock.classes, sums, strict=True) if count > 1e-6}


def test_households_become_dwellings_as_worked_by_hand(tmp_path):
    # Of 2,500 households in a cell, 1,250 have houses and the rest share 125 blocks. 92 % and 30 % of those are wood.
    classes = held(stock_of(tmp_path, "lon,lat,households\n138.8,37.3,2500\n"))
    assert sum(classes.values()) == pytest.approx(1375)
    assert sum(count for name, count in classes.items() if name.startswith("wood")) == pytest.approx(1187.5)


def test_the_mesh_does_not_change_the_stock(tmp_path):
    rows = "mesh_code,households\n55387664,4000\n5538767411,300\n5538767444,50\n"
    assert held(stock_of(tmp_path, rows, mesh="250m")) == pytest.approx(held(stock_of(tmp_path, rows)))


def test_a_known_municipality_has_the_census_density_however_its_exposure_is_heaped(tmp_path):
    files = {"municipalities.geojson": geojson(STRIPS[:2], code=["13104", "17205"], name=["新宿区", "珠洲市"])}
    few = stock_of(tmp_path, "lon,lat,households\n138.72,37.3,10\n138.8,37.3,10\n", files=files)
    spread = stock_of(tmp_path, "municipality_code,households\n13104,10000\n17205,10000\n", files=files)
    shinjuku, suzu = few.by_municipality().sum(axis=0) / 10
    assert shinjuku < 0.3 and suzu > 0.9
    assert spread.by_municipality().sum(axis=0) / 10_000 == pytest.approx([shinjuku, suzu], rel=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_no_building_is_lost_whatever_its_row_says(tmp_path, seed):
    random = np.random.default_rng(seed)
    columns = [
        random.uniform(138.6, 139.1, 80),
        random.uniform(37.21, 37.39, 80),
        counts := random.integers(0, 900, 80),
        random.choice(["", "", "", "rc_pre1971"], 80),
        random.choice(["", "木造", "非木造", "不詳"], 80),
        random.choice(["", "1890", "S50", "新耐震", "1975-1995", "2040"], 80),
    ]
    rows = "\n".join(",".join(map(str, row)) for row in zip(*columns, strict=True))
    shares = "code,構造,年代,棟数\n15902,木造,旧耐震,7\n15903,,1985,1\n15903,RC,,2\n"
    stock = stock_of(tmp_path, f"lon,lat,buildings,class,構造,年代\n{rows}\n", shares)
    assert stock.weights.min() >= 0 and not stock.converted
    assert stock.weights.sum() + stock.unplaced.outside_buildings.sum() == pytest.approx(counts.sum())


def test_a_class_is_taken_as_given_even_for_households(tmp_path):
    rows = "code,households,class,構造\n15902,900,rc_pre1971,木造\n15903,40,wood_post1980,\n"
    stock = stock_of(tmp_path, rows)
    assert held(stock) == pytest.approx({"rc_pre1971": 900, "wood_post1980": 40})
    assert stock.households and not stock.converted and not stock.assumed


def test_a_register_in_japanese_gives_its_own_classes(tmp_path):
    rows = ["木造,昭和45年,1", "防火木造,S46.4.1,2", "Ｗ,平成2年,4", "木造,1991～2000年,8", "木造,令和元年,16"]
    rows += ["鉄骨造,1970年以前,32", "ＲＣ造,新耐震,64"]
    text = "\r\n".join(["市区町村コード,構造,建築年,棟数", *(f"15902,{row}" for row in rows)])
    stock = stock_of(tmp_path, text.encode("cp932"))
    names = [
        "wood_pre1971",
        "wood_1971_80",
        "wood_1981_90",
        "wood_1991_2000",
        "wood_post2000",
        "rc_pre1971",
        "rc_post1980",
    ]
    assert held(stock) == pytest.approx({name: 2**index for index, name in enumerate(names)}) and not stock.assumed


def test_a_span_is_divided_as_the_survey_has_its_eras(tmp_path):
    stock = stock_of(tmp_path, "code,構造,年代,棟数\n15902,木造,旧耐震,8544.8\n", year=2018)
    assert held(stock) == pytest.approx({"wood_pre1971": 3736.5, "wood_1971_80": 4808.3}, abs=1)


@pytest.mark.parametrize(
    ("files", "settings", "year"),
    [({}, {}, 2004), ({}, {"year": 1995}, 1995), (NO_TIME, {}, date.today().year)],
)
def test_the_year_is_the_configs_or_the_mainshocks_or_this_one(tmp_path, files, settings, year):
    stock = stock_of(tmp_path, "code,buildings\n15902,100\n", files=files, **settings)
    assert stock.year == year and ("wood_post2000" in held(stock)) == (year > 2000)


@pytest.mark.parametrize(
    "shares",
    [
        "code,class,share\n15902,wood_pre1971,0.75\n15902,rc_post1980,0.25\n",
        "code,class,share\n15902,wood_pre1971,75%\n15902,rc_post1980,25%\n",
        "市町村コード,構造,建築の時期,構成比(%)\n15902,木造,1970年以前,75\n15902,非木造,1981年以降,25\n",
        "code,class,棟数,割合\n15902,wood_pre1971,3000,0.7\n15902,rc_post1980,1000,0.2\n13104,rc_pre1971,5,1\n",
    ],
)
def test_own_shares_replace_the_nations_in_their_municipality_alone(tmp_path, shares):
    rows = "code,buildings\n15902,200\n15903,100\n"
    stock = stock_of(tmp_path, rows, shares)
    assert held(stock, 1) == pytest.approx({"wood_pre1971": 150, "rc_post1980": 50})
    assert held(stock, 2) == pytest.approx(held(stock_of(tmp_path, rows), 2))


def test_a_row_that_says_its_structure_follows_the_own_shares_that_fit_or_else_the_nations(tmp_path):
    rows = "code,構造,buildings\n15902,木造,90\n15902,非木造,10\n15903,木造,50\n"
    shares = "code,class,share\n15902,wood_pre1971,0.2\n15902,wood_post1980,0.8\n"
    shares += "15903,wood_pre1971,0.1\n15903,mine,0.9\n"
    stock, national = stock_of(tmp_path, rows, shares), stock_of(tmp_path, rows)
    not_wood = {name: count for name, count in held(national, 1).items() if name.startswith("rc")}
    assert held(stock, 1) == pytest.approx({"wood_pre1971": 18, "wood_post1980": 72} | not_wood)
    assert held(stock, 2) == pytest.approx(held(national, 2))


@pytest.mark.parametrize(
    ("shares", "settings", "message"),
    [
        ("code,class,share\n15902,wood_pre1971,0.6\n", {}, "row 2, column code: the shares of 15902 add up to 0.6"),
        ("code,share\n15902,1\n", {}, "class or structure or era: this column is missing"),
        ("name,class,share\n空村,rc_pre1971,1\n", {}, "column municipality_code or code: this column is missing"),
        ("code,class,share\n15999,rc_pre1971,1\n", {}, "15999 is not a municipality of the region"),
        ("code,class,share\n15902,straw,1\n", {}, "straw is a class with no curves"),
        ("code,構造,棟数\n15902,藁,9\n15902,木造,9\n", {}, "row 2, column 構造: 藁 is not a structure"),
        ("code,class,share\n15902,rc_pre1971,1\n", {"stock": {"rc_pre1971": 1}}, "It needs `stock: national`"),
    ],
)
def test_bad_shares_are_refused(tmp_path, shares, settings, message):
    with pytest.raises(InputError, match=message):
        inputs_of(study_of(tmp_path, "code,buildings\n15902,200\n", shares, **settings))


def test_a_config_with_shares_of_its_own_counts_households_and_reads_no_structure(tmp_path):
    rows = "code,households,構造,年代\n15902,1000,非木造,anything\n"
    stock = stock_of(tmp_path, rows, stock={"wood_pre1971": 0.3, "rc_post1980": 0.7}, year=1995)
    assert held(stock) == pytest.approx({"wood_pre1971": 300, "rc_post1980": 700}) and stock.year is None


def test_with_no_exposure_there_are_ratios_only(tmp_path):
    results, _ = results_of(small_study(tmp_path, stock="national", exposure=None))
    assert not results.stock.counted and results.stock.mix_at(results.damage.reached).sum(axis=0) == pytest.approx(
        1, abs=1e-6
    )


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("code,households\n15902,10\n", [True, False, True]),
        ("code,buildings\n15902,10\n", [False, False, True]),
        ("code,households,class\n15902,10,rc_pre1971\n", [False, True, False]),
        ("code,households,構造\n15902,10,木造\n15903,10,\n", [True, True, True]),
    ],
)
def test_the_caveats_say_what_was_estimated(tmp_path, rows, said):
    caveats = " ".join(summary(run_in_process(study_of(tmp_path, rows), LAYERS))["caveats"])
    phrases = ["a block of flats counts as one", "counts as one building", "estimated for 2004"]
    assert [phrase in caveats for phrase in phrases] == said


def test_a_scenario_as_a_study_keeps_the_buildings_and_leaves_the_reports(tmp_path):
    files = {
        "scenarios.csv": "event,time,mj,lon,lat,depth_km\nlater,2040-01-01 00:00,7,138.8,37.3,10\n",
        "reports.csv": "code,total\n15902,5\n",
    }
    settings = {"scenarios": "mesh_data/scenarios.csv", "reports": "mesh_data/reports.csv"}
    rows, shares = "code,households\n15902,200\n15903,100\n", "code,class,share\n15902,rc_pre1971,1\n"
    stock = stock_of(tmp_path / "many", rows, shares, files=files, **settings)
    extract("later", tmp_path / "one", tmp_path / "many")
    results, provenance = results_of(tmp_path / "one")
    assert results.stock.year == 2004 and not provenance.config.reports
    assert held(results.stock) == pytest.approx(held(stock.renamed(results.curves.spelling)))
