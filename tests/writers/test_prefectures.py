"""A region of several prefectures, in every output. The browser aborts every request that is not for a file."""

import io

import geopandas
import numpy as np
import pandas
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.text import Text
from PIL import Image

from browser import CHROMIUM, Visit, chromium
from qgis_tools import in_qgis
from specimens import geojson, layer, results_of, run_in_process, small_study, table
from studies import RELEASED_STUDY
from yoshin import mesh, palette
from yoshin.mesh.grid import Cells
from yoshin.mesh.region import Municipalities
from yoshin.study.damaged_area import damaged_area
from yoshin.study.prefectures import prefectures_of
from yoshin.study.surroundings import land_around
from yoshin.writers import rounding
from yoshin.writers.figures.figure import summary_figure
from yoshin.writers.web import page as page_writer

pytestmark = pytest.mark.xdist_group("prefectures")
# Two towns of Niigata on the Chuetsu faults, two of Gunma to their south, and one of Kagoshima 1,000 km away.
TOWNS = {
    "10901": shapely.box(138.7, 37.0, 139.0, 37.2),
    "10902": shapely.box(138.7, 36.8, 139.0, 37.0),
    "15901": shapely.box(138.7, 37.2, 138.85, 37.4),
    "15902": shapely.box(138.85, 37.2, 139.0, 37.4),
    "46901": shapely.box(130.4, 31.6, 130.5, 31.7),
}
HOUSEHOLDS = {
    (138.806, 37.304): 12000,
    (138.906, 37.304): 3000,
    (138.806, 37.187): 500,
    (138.806, 36.904): 900,
    (130.456, 31.654): 700,
}


def study_in(folder, **settings):
    rows = [f"{mesh.code_at(lon=lon, lat=lat)},{count},300" for (lon, lat), count in HOUSEHOLDS.items()]
    files = {
        "municipalities.geojson": geojson(TOWNS.values(), code=list(TOWNS), name=[f"町{code}" for code in TOWNS]),
        "towns.csv": "\n".join(["mesh_code,households,avs30", *rows]),
    }
    return small_study(folder, files, **{"uncertainty": {"fields": 30}} | settings)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return run_in_process(study_in(tmp_path_factory.mktemp("prefectures")))


@pytest.fixture(scope="module")
def results(study):
    return results_of(study)


@pytest.fixture
def visit():
    if not CHROMIUM:
        pytest.skip("Chromium is not on PATH")
    visits = []
    with chromium() as browser:

        def open_page(folder, fragment="", **options):
            visits.append(Visit(browser, folder / "maps/index.html", f"lang=en&{fragment}", **options))
            return visits[-1]

        yield open_page
    assert not any(each.errors or each.requests for each in visits)


def pixel_of(view, lon, lat):
    script = """([lon, lat]) => {
        const {x, y} = map_yoshin.latLngToContainerPoint([lat, lon]);
        const box = map_yoshin.getContainer().getBoundingClientRect();
        return [x + box.x, y + box.y];
    }"""
    return tuple(view.page.evaluate(script, [lon, lat]))


def colour_at(view, lon, lat):
    picture = Image.open(io.BytesIO(view.page.screenshot()))
    return "#" + bytes(picture.getpixel(pixel_of(view, lon, lat))[:3]).hex()


def test_a_prefecture_is_the_sum_of_its_municipalities_and_its_range_is_summed_field_by_field(study, results):
    towns = table(study, "municipalities")
    sums = towns.groupby(towns.code.str[:2])[["buildings", "n_total", "n_half", "n_half_p95"]].sum()
    fields = results[0].damage.samples[:, -1, 1]
    expected = [np.percentile(fields[:, members].sum(axis=1), 95) for members in ([0, 1], [2, 3], [4])]
    for found in (table(study, "prefectures"), layer(study, "prefectures")):
        assert list(found.name) == ["群馬県", "新潟県", "鹿児島県"] and list(found.municipalities) == [2, 2, 1]
        for column in ("buildings", "n_total", "n_half"):
            assert found[column].to_numpy() == pytest.approx(sums[column].to_numpy(), rel=1e-5, abs=1e-6)
        assert found.n_half_p95.to_numpy() == pytest.approx(expected, rel=1e-5, abs=1e-6)
        assert found.n_half_p95[1] != pytest.approx(sums.n_half_p95["15"], rel=1e-3)
    assert layer(study, "prefectures").geometry[1].equals(shapely.box(138.7, 37.2, 139.0, 37.4))


@pytest.mark.parametrize("codes", [("A", "B"), ("1", "2"), ("01001", "02001"), ("15901", "99001"), ("15901", "west")])
def test_a_users_own_codes_are_not_taken_for_prefectures(codes):
    outlines = np.array([TOWNS["15901"], TOWNS["15902"]])
    assert not prefectures_of(Municipalities(codes, codes, codes, outlines)).codes


def test_a_study_with_no_prefectures_still_writes_every_output(tmp_path):
    files = {"municipalities.geojson": geojson([TOWNS["15901"], TOWNS["15902"]], code=["A", "B"], name=["a", "b"])}
    assert table(run_in_process(small_study(tmp_path, files)), "prefectures").empty


@given(st.integers(0, 2**32 - 1), st.booleans())
def test_the_damaged_area_holds_nine_tenths_of_the_loss_and_the_worst_cell(seed, counted):
    random = np.random.default_rng(seed)
    rows, cols = np.divmod(np.arange(150**2), 150)
    cells, centre = Cells(rows + 4400, cols + 11000, 8), random.uniform(0, 150, 2)
    loss = np.exp(-np.hypot(rows - centre[0], cols - centre[1]) / random.uniform(0.5, 6))
    buildings = random.lognormal(0, 3, loss.size) if counted else np.full(loss.size, np.nan)
    west, south, east, north = damaged_area(cells, loss, buildings)
    lon, lat = cells.centres()
    inside, amount = (
        (west <= lon) & (lon <= east) & (south <= lat) & (lat <= north),
        loss * np.nan_to_num(buildings, nan=1),
    )
    assert amount[inside].sum() >= 0.9 * amount.sum() and inside[loss.argmax()] and inside.mean() < 0.7
    assert damaged_area(cells, 0 * loss, buildings) == pytest.approx((137.5, 36 + 2 / 3, 139.375, 37 + 11 / 12))


def test_the_page_ranks_maps_and_saves_the_prefectures(visit, study):
    view, expected = visit(study, "by=prefectures&show="), table(study, "prefectures").set_index("code")
    page = view.page
    assert "Niigata" in page.locator("#ranking tbody tr").first.inner_text()
    colour = palette.RATIO.colours[np.searchsorted(palette.RATIO.breaks, expected.loss_sequence["15"], side="right")]
    assert colour_at(view, 138.73, 37.37) == colour_at(view, 138.97, 37.23) == colour
    page.fill("#query", "群馬")
    assert page.locator("#ranking tbody tr").count() == 2
    page.fill("#query", "")
    page.click("#levels [data-key=prefectures]")
    assert page.locator("#ranking tbody th").all_inner_texts() == ["Niigata", "Gunma", "Kagoshima"]
    shown = page.locator("tr[data-code='15'] td").nth(1).inner_text().replace("\u200b", "").split()
    half, low, high = map(rounding.count, expected.loc["15", ["n_half", "n_half_p05", "n_half_p95"]])
    assert shown == [half, f"{low}–{high}"]
    with page.expect_download() as download:
        page.click("#save")
    saved, columns = pandas.read_csv(download.value.path(), dtype={"code": str}), ["buildings", "n_total", "n_half_p95"]
    assert saved[columns].to_numpy() == pytest.approx(expected.loc[saved.code, columns].to_numpy(), rel=1e-5, abs=1e-6)


def test_the_page_opens_on_the_damage_and_from_afar_nothing_covers_it(visit, study):
    view = visit(study)
    page, opening = view.page, view.page.evaluate("map_yoshin.getZoom()")
    assert opening > 9 and page.evaluate("map_yoshin.getBounds().contains([37.3, 138.8])")
    assert page.locator("path.borders").count() == 1 and page.locator("path.fault").is_visible()
    page.click("#wholeRegion")
    assert page.evaluate("map_yoshin.getBounds().contains([[31.6, 130.4], [37.4, 139]])")
    page.evaluate("void map_yoshin.setView([37.3, 138.8], 5.5, {animate: false})")
    assert not page.locator("path.borders, .place-name").count() and page.locator("path.fault").is_hidden()
    page.click("#damagedArea")
    assert page.evaluate("map_yoshin.getZoom()") == opening


def test_counts_leave_an_empty_cell_blank_and_follow_the_class(visit, study, results):
    view, cells = visit(study, "map=12/37.3/138.83&show="), layer(study, "damage").set_index("mesh_code")
    town, hill, scale = (138.806, 37.304), (138.831, 37.304), palette.COUNTS[0]
    assert colour_at(view, *hill) in palette.RATIO.colours[3:]
    view.page.select_option("#as", "count")
    view.ready()
    cell = cells.loc[mesh.code_at(lon=town[0], lat=town[1])]
    assert colour_at(view, *hill) == scale.colours[0] and "Number of buildings" in view.page.inner_text("#legend")
    assert colour_at(view, *town) == scale.colours[np.searchsorted(scale.breaks, cell.buildings * cell.p_total)]
    view.page.select_option("#class", "0")
    view.ready()
    view.page.mouse.move(*pixel_of(view, *town))
    in_class = results[0].by_class[0].estimates["total"].total[-1, 2]  # All of this town is in that cell.
    assert counted_on_card(view) == pytest.approx(in_class, rel=0.06)


def counted_on_card(view):
    return float(view.page.inner_text("#card [data-row=total]").partition("(")[2].strip(")").replace(",", ""))


def test_a_coarsened_page_keeps_the_counts(visit, tmp_path, monkeypatch):
    folder = study_in(tmp_path, mesh="250m", uncertainty={"fields": 0})
    monkeypatch.setattr(page_writer, "MOST_BYTES", 450_000)
    view = visit(run_in_process(folder, ["page", "layers"]), "map=12/37.3/138.83")
    assert "averages the 250 m results" in view.page.inner_text("#key-caveats")
    view.page.mouse.move(*pixel_of(view, 138.806, 37.304))
    assert counted_on_card(view) == pytest.approx(table(folder, "municipalities").n_total[2], rel=0.06)


def test_until_a_step_is_picked_the_shaking_is_the_mainshocks_and_the_damage_the_sequences(visit, study):
    view = visit(study, "quantity=intensity")
    assert "Mainshock" in view.page.inner_text("#caption") and "whole sequence" in view.page.inner_text("#scope")
    view.page.click("#next")
    assert "Aftershock" in view.page.inner_text("#caption") and "event 2 of 4" in view.page.inner_text("#scope")


def test_the_figure_frames_the_damage_and_names_the_worst_prefecture_first(study, results):
    figure = summary_figure(*results)
    maps = [axes for axes in figure.axes if axes.images]
    assert len(maps) == 3 and all(138 < axes.get_xlim()[0] < 138.8 < axes.get_xlim()[1] < 140 for axes in maps)
    worst = rounding.count(table(study, "prefectures").n_total[1])
    assert any(f"by prefecture:   新潟県 Niigata {worst}," in text.get_text() for text in figure.findobj(Text))


def test_qgis_draws_counts_and_hides_the_municipalities_borders_from_afar(study, tmp_path):
    groups, cells, scale = (
        in_qgis(study / "layers", tmp_path / "a.png")["groups"],
        layer(study, "damage"),
        palette.COUNTS[0],
    )
    classes = np.searchsorted(scale.breaks, cells.buildings * cells.p_total, side="right")
    assert groups["Damage"]["Total loss, number by cell"]["drawn_as"] == [scale.colours[index] for index in classes]
    borders = groups["Faults, sites and borders"]
    assert 1e6 < borders["Borders and names"]["most_scale"] < 5e6 and borders["Prefectures"]["most_scale"] is None


def test_the_land_round_the_region_is_land_and_the_sea_is_sea(visit, study):
    nagaoka_plain, sea_of_japan = (138.85, 37.5), (138.4, 37.5)
    view = visit(study, "map=9/37.3/138.7")
    assert [colour_at(view, *at) for at in (nagaoka_plain, sea_of_japan)] == [palette.LAND, palette.OUTSIDE]
    land, sapporo, tokyo_bay = layer(study, "land").geometry[0], (141.35, 43.06), (139.87, 35.52)
    places = np.transpose([nagaoka_plain, sapporo, sea_of_japan, tokyo_bay])
    assert shapely.contains_xy(land, *places).tolist() == [True, True, False, False]


def test_an_island_that_is_studied_whole_has_no_fringe_of_other_land():
    towns = geopandas.read_file(RELEASED_STUDY / "mesh_data/municipalities.geojson").set_index("code")
    sado = towns.geometry["15224"].simplify(0.004)
    assert not land_around(sado).dwithin(sado, 0.1)


def test_the_page_and_the_figure_give_the_time_of_the_latest_bulletin(visit, study, data, tmp_path):
    files = {
        "municipalities.geojson": geojson([shapely.box(130.6, 32.5, 130.8, 32.7)], code=["43213"], name=["宇城市"]),
        "towns.csv": f"mesh_code,households,avs30\n{mesh.code_at(lon=130.7, lat=32.65)},1000,300",
    }
    folder = run_in_process(small_study(tmp_path, files, events=str(data / "jma/json/2026*"), sites=None), ["page"])
    # The last file is the update of the hypocentre, and its name begins 20260728 2030.
    page = visit(folder).page
    assert page.inner_text("#as-of") == "Latest JMA bulletin: 2026-07-28 20:30 JST"
    page.click("#language")
    assert "2026年7月28日 20:30" in page.inner_text("#as-of") and visit(study).page.is_hidden("#as-of")
    assert any("20:30 JST" in text.get_text() for text in summary_figure(*results_of(folder)).findobj(Text))
