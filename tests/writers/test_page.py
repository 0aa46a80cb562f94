"""The page in real Chromium, opened as a file, with every other request aborted."""

import io
import re

import pandas
import pytest
from PIL import Image

from browser import CHROMIUM, Visit, chromium
from specimens import AWKWARD_NAMES, computed, layer, run_in_process, small_study, summary, table
from studies import make_study
from yoshin import palette
from yoshin.writers import rounding
from yoshin.writers.web import page as page_writer

pytestmark = [pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on PATH"), pytest.mark.xdist_group("page")]


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def visit(browser):
    visits = []

    def open_page(study, fragment="lang=en", name="index", **options):
        visits.append(Visit(browser, study / f"maps/{name}.html", fragment, **options))
        return visits[-1]

    yield open_page
    for each in visits:
        assert not each.errors and not each.requests
        each.page.close()


def point_at(view, lon, lat):
    script = """([lon, lat]) => {
        const {x, y} = map_yoshin.latLngToContainerPoint([lat, lon]);
        const box = map_yoshin.getContainer().getBoundingClientRect();
        return [x + box.x, y + box.y];
    }"""
    return view.page.evaluate(script, [lon, lat])


def colour_at(view, lon, lat):
    return (
        "#" + bytes(Image.open(io.BytesIO(view.page.screenshot())).getpixel(tuple(point_at(view, lon, lat)))[:3]).hex()
    )


def card(view):
    view.page.wait_for_selector("#card:not([hidden])")
    return {cell.get_attribute("data-row"): cell.inner_text() for cell in view.page.locator("#card dd").all()}


def number(text):
    return float(re.search(r"[\d.]+", text.replace(",", ""))[0])


def test_the_headline_is_the_studys_totals_and_the_file_is_small(visit, default_study):
    page, figures = visit(default_study).page, summary(default_study)
    for state in ("total", "half", "partial"):
        sequence, key = figures["sequence"], f"n_{state}"
        shown = [page.inner_text(f"[data-state={state}] {part}") for part in (".value span", ".range span", ".alone b")]
        span = f"{rounding.count(sequence[f'{key}_p05'])}–{rounding.count(sequence[f'{key}_p95'])}"
        assert shown == [rounding.count(sequence[key]), span, rounding.count(figures["mainshock"][key])]
    assert "estimates" in page.inner_text("#top") and "Aftershocks add" in page.inner_text("#added")
    assert page.locator("#ranking tbody tr").count() == 30
    assert page.locator("#ranking tbody tr").nth(3).bounding_box()["y"] < 700
    assert (default_study / "maps/index.html").stat().st_size < 2_000_000
    page.click("#about summary")
    assert figures["version"] in page.inner_text("#about") and "events.csv" in page.inner_text("#about")


def test_a_hovered_cell_has_the_geopackages_values_and_colour(visit, default_study):
    view = visit(default_study, "lang=en&map=12/37.3/138.85&show=&step=4")
    shaking, damage = (
        layer(default_study, name).set_index("mesh_code").loc["55387667"] for name in ("shaking", "damage")
    )
    centre = damage.geometry.centroid.coords[0]
    assert (
        colour_at(view, *centre)
        == palette.RATIO.colours[sum(damage.loss_sequence >= edge for edge in palette.RATIO.breaks)]
    )
    view.page.mouse.move(*point_at(view, *centre))
    shown = card(view)
    assert shown["meshCode"] == "55387667"
    assert [number(shown[key]) for key in ("ground", "distance", "pgv")] == pytest.approx(
        [shaking.avs30, shaking.rrup_a3, shaking.pgv_a3], rel=0.006
    )
    expected = [
        damage.p_total,
        damage.p_half,
        damage.p_partial,
        damage.loss_sequence,
        damage.loss_sequence - damage.loss_mainshock,
    ]
    assert [number(shown[key]) / 100 for key in ("total", "half", "partial", "loss", "increase")] == pytest.approx(
        expected, rel=0.05
    )
    view.page.select_option("#class", label="Wood, before 1971")
    view.ready()
    assert number(card(view)["loss"]) / 100 == pytest.approx(damage.loss_wood_pre1971, rel=0.05)


def test_every_quantity_and_step_redraws_the_map_on_a_fixed_scale(visit, default_study):
    view, pictures = visit(default_study, "lang=en&show="), set()
    for quantity in ("loss", "total", "half", "partial", "none", "increase", "intensity", "pgv"):
        view.page.select_option("#quantity", quantity)
        legends = set()
        for step in (0, 2):
            view.page.locator("#steps button").nth(step).click()
            view.ready()
            legends.add(view.page.inner_html("#legend"))
            pictures.add(view.page.evaluate("[...document.querySelectorAll('canvas')].map(c => c.toDataURL()).join()"))
        assert len(legends) == 1
    assert len(pictures) == 16


def test_the_view_survives_a_reload_and_a_bad_fragment_is_ignored(visit, default_study):
    view = visit(default_study, "lang=xx&step=99&quantity=<b>&map=1/x&sort=constructor")
    page = view.page
    assert page.input_value("#quantity") == "loss" and page.is_disabled("#next")
    page.click("#language")
    page.select_option("#by", "municipalities")
    page.click("#previous")
    page.check("[value=sites]")
    page.click("#ranking tbody tr >> nth=2")
    before = page.inner_text("#caption"), page.evaluate("map_yoshin.getZoom()")
    page.reload()
    view.ready()
    assert (page.inner_text("#caption"), page.evaluate("map_yoshin.getZoom()")) == before and before[1] > 9
    assert "損害率" in before[0] and "3回目" in before[0] and page.locator("path.site").count() == 61


def test_overlays_switch_and_only_the_tiles_ask_for_the_network(visit, awkward_study):
    view = visit(awkward_study, "lang=en&step=1")
    page = view.page
    assert [page.locator(f"path.{kind}").count() for kind in ("fault", "station")] == [1, 0]
    page.uncheck("[value=faults]")
    page.check("[value=stations]")
    view.ready()
    assert [page.locator(f"path.{kind}").count() for kind in ("fault", "station")] == [0, 9] and not view.requests
    with page.expect_event("requestfailed"):
        page.check("[value=tiles]")
    for zoom, small_scale in [(9, False), (8.4, True), (5, True), (8.5, False)]:
        page.evaluate("zoom => void map_yoshin.setZoom(zoom, {animate: false})", zoom)
        credits = page.inner_text(".leaflet-control-attribution")
        assert "国土地理院 地理院タイル" in credits and ("Vector Map Level 0 (VMAP0)" in credits) == small_scale
    page.close()  # Or more tiles could fail after the lists are cleared.
    assert view.requests and all(url.startswith("https://cyberjapandata.gsi.go.jp/") for url in view.requests)
    assert all("ERR_FAILED" in error for error in view.errors)
    view.requests.clear()
    view.errors.clear()


def test_sorting_and_searching(visit, default_study):
    view = visit(default_study)
    page, towns = view.page, table(default_study, "municipalities").set_index("code")

    def first():
        return page.locator("#ranking tbody tr").first.get_attribute("data-code")

    assert first() == towns.n_total.idxmax()
    page.click("#ranking [data-key=loss]")
    assert first() == towns.loss_sequence.idxmax()
    page.click("#ranking [data-key=name]")
    assert towns.name_en[first()] == "Aga Town"
    for query in ("小千谷", "OJIYA"):
        page.fill("#query", query)
        assert page.locator("#ranking tbody tr").count() == 1 and first() == "15208"
    page.fill("#query", "５５３８-７６-６４")
    assert card(view)["meshCode"] == "55387664"
    page.fill("#query", "nowhere")
    assert "No municipality" in page.inner_text("#scope")


def test_names_stay_text_and_the_saved_table_is_the_layers(visit, awkward_study):
    view = visit(awkward_study, "lang=en&by=municipalities&show=sites")
    page = view.page
    assert sorted(page.locator("#ranking tbody th").all_inner_texts()) == sorted(AWKWARD_NAMES)
    assert set(page.locator(".place-name span").all_inner_texts()) == set(AWKWARD_NAMES)
    assert page.title() == page.inner_text("#title") == "{{ 1 + 1 }} </title> $x$"
    assert (
        "no buildings" in page.inner_text("tr[data-code='15904']") and colour_at(view, 138.98, 37.37) == palette.NO_DATA
    )
    page.mouse.move(*point_at(view, 138.72, 37.37))
    assert card(view) and page.inner_text("#card h3") == "</script><b>"
    with page.expect_download() as download:
        page.click("#save")
    assert download.value.path().read_bytes().startswith(b"\xef\xbb\xbf")
    saved = pandas.read_csv(download.value.path(), dtype={"code": str}).sort_values("code", ignore_index=True)
    columns = ["name", "buildings", "n_none", "n_total", "n_half_p95", "loss_mainshock", "loss_sequence"]
    pandas.testing.assert_frame_equal(
        saved[columns], table(awkward_study, "municipalities")[columns], check_dtype=False
    )
    assert saved.name[2] == "'=1+1"


def test_it_works_by_keyboard(visit, awkward_study):
    view = visit(awkward_study)
    page = view.page
    page.focus("#steps [aria-current]")
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("ArrowLeft")
    assert "after event 2 of 4" in page.inner_text("#caption")
    page.focus("#map")
    page.keyboard.press("Enter")
    assert card(view)["meshCode"].startswith("5538")
    page.keyboard.press("Escape")
    page.wait_for_selector("#card", state="hidden")
    page.focus("#ranking [data-key=half]")
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")
    assert "sort=half" in page.url


def test_it_fits_a_phone_and_answers_a_tap(visit, default_study):
    view = visit(default_study, viewport={"width": 360, "height": 740}, has_touch=True, is_mobile=True)
    assert view.page.evaluate("document.documentElement.scrollWidth") <= 360
    view.page.locator("#stage").scroll_into_view_if_needed()
    view.page.touchscreen.tap(*point_at(view, 138.85, 37.3))
    assert card(view)["meshCode"].startswith("5538")
    box = view.page.locator("#card").bounding_box()
    assert box["x"] >= 0 and box["x"] + box["width"] <= 360


def test_it_prints_on_one_a4_page_with_its_cells(visit, default_study):
    page = visit(default_study).page
    pdf = page.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 1 and re.search(rb"/MediaBox \[0 0 59[45]\.\d+ 84[12]", pdf)
    assert re.search(rb"/Subtype /Image\s+/Width 256", pdf)
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.evaluate("document.body.scrollHeight <= document.body.clientHeight")


def test_every_caveat_at_once_still_fits_the_sheet_and_the_figure(visit, tmp_path):
    files = {
        "e.csv": "event,mj,lon,lat,depth_km\nfirst shock,7,138.8,37.3,9\nsecond shock,6,133.8,37.3,9",
        "x.csv": "mesh_code,households\n55387663,9000\n53394611,5",
    }
    settings = {"events": "mesh_data/e.csv", "exposure": "mesh_data/x.csv", "ground": 400, "title": "A long title " * 8}
    study = run_in_process(make_study(tmp_path, files, **settings))
    assert len(summary(study)["caveats"]) == 15
    for language in ("en", "ja"):
        page = visit(study, f"lang={language}").page
        assert page.locator("#ranking tbody tr").first.bounding_box()["y"] < 700
        page.emulate_media(media="print")
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert page.evaluate("document.body.scrollHeight <= document.body.clientHeight")
    figure = Image.open(study / "maps/summary.png").convert("L")
    width, height = figure.size
    for margin in [(0, height - 40, width, height), (width - 40, 0, width, height)]:
        assert figure.crop(margin).getextrema() == (255, 255)


def test_a_caveat_that_is_brief_beside_the_headline_is_whole_under_the_assumptions(visit, tmp_path):
    study = run_in_process(small_study(tmp_path, fragility="japan", uncertainty={"fields": 5}), ["page", "layers"])
    page = visit(study).page
    page.click("#about summary")
    assert "typically off" in page.inner_text("#key-caveats") and "ten past" not in page.inner_text("#key-caveats")
    assert all(caveat in page.inner_text("body") for caveat in summary(study)["caveats"])


def test_a_page_that_would_be_too_large_shows_a_coarser_mesh_and_says_so(visit, tmp_path, monkeypatch):
    monkeypatch.setattr(page_writer, "MOST_BYTES", 600_000)
    study = run_in_process(computed(tmp_path, mesh="250m"), ["page"])
    assert (study / "maps/index.html").stat().st_size <= 600_000
    assert re.search(
        r"averages the 250 m results onto a (500 m|1 km) mesh", visit(study).page.inner_text("#key-caveats")
    )


def test_a_study_with_no_buildings_one_event_and_no_partial_curve(visit, tmp_path):
    study = computed(tmp_path, exposure=None, sites=None, aftershocks=0, fragility="murao_yamazaki", mesh="500m")
    view = visit(run_in_process(study, ["page", "figure"]), "lang=en&quantity=partial&show=")
    assert "%" in view.page.inner_text("[data-state=total]") and "not estimated" in view.page.inner_text(
        "[data-state=partial]"
    )
    assert colour_at(view, 138.73, 37.37) == palette.NO_DATA
    view.page.fill("#query", "553876643")
    assert card(view)["meshCode"] == "553876643" and card(view)["partial"] == "–"
