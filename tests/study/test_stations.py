"""Stations as they are reported, from the table to the shaking and the stations layer."""

import numpy as np
import pytest
import shapely

from specimens import CHUETSU
from yoshin.config import ShakingSection
from yoshin.errors import Report
from yoshin.mesh.grid import SIZES
from yoshin.mesh.region import Municipalities, overlay
from yoshin.readers.inputs.stations import read_stations
from yoshin.shaking.intensity import CLASS_STARTS, CLASSES, intensity_from_pgv
from yoshin.shaking.sites import Sites
from yoshin.study.overlays import stations_frame
from yoshin.study.shaking import model_shaking, shake
from yoshin.study.stage_results import CellsResult

EVENTS, NO_SITES = CHUETSU[:2], Sites((), *np.empty((3, 0)))
LON, LAT = (axis.ravel() for axis in np.meshgrid(np.arange(138.2, 139.6, 0.12), np.arange(36.7, 38.0, 0.12)))
TOWNS = Sites(tuple(f"town{index}" for index in range(LON.size)), LON, LAT, np.full(LON.size, 300.0))
INTENSITY = intensity_from_pgv(model_shaking(ShakingSection(), EVENTS, TOWNS.xyz_km(), TOWNS.avs30).pgv[0])
STRONG = INTENSITY >= 5


def region(prefectures=None):
    codes = tuple(f"{15 if prefectures is None else prefectures[index]}{201 + index}" for index in range(LON.size))
    outlines = shapely.box(LON - 0.06, LAT - 0.06, LON + 0.06, LAT + 0.06)
    cut = overlay(outlines, SIZES["1km"])
    avs30 = np.full(len(cut.cells), 300.0)
    return CellsResult(
        Municipalities(codes, TOWNS.names, TOWNS.names, outlines), cut, 300.0, avs30, avs30 > 0, None, None
    )


def read(folder, texts, towns=None):
    towns, report, ids = range(len(texts)) if towns is None else towns, Report(), [event.id for event in EVENTS]
    rows = [f"{ids[0]},s{town:03},{LON[town]},{LAT[town]},{text}" for town, text in zip(towns, texts, strict=True)]
    (folder / "s.csv").write_text("\n".join(["event,station,lon,lat,intensity", *rows]), encoding="utf-8")
    stations = read_stations([str(folder / "s.csv")], report, known=ids, sequence=ids, mainshock=ids[0])
    assert not report.problems
    return stations, report


def run(folder, listed, cells=None, **settings):
    texts = np.array(CLASSES)[np.digitize(INTENSITY[listed], CLASS_STARTS)]
    stations, _ = read(folder, texts, np.flatnonzero(listed))
    section = ShakingSection(**{"intensity_classes": "interval"} | settings)
    return shake(section, cells or region(), EVENTS, NO_SITES, stations)


def bounds(result):
    return result.observed.pgv.size - result.recorded.pgv.size


@pytest.mark.parametrize(
    ("texts", "classes"),
    [
        ("６弱 4 3 7", "6- 4 3 7"),
        ("4 3 6", "4 3 6"),
        ("5強 4.0 7.0", "5+ 4 7"),
        ("5.8 4 3.1 6", "? ? ? ?"),
        ("4.0 6.0", "? ?"),
        ("5.8 4.4 3.1 7 震度4", "? ? ? 7 4"),
        ("6+ 5- 4 6.7 4.0", "6+ 5- 4 ? ?"),
    ],
)
def test_a_whole_number_is_a_class_among_classes(tmp_path, texts, classes):
    assert [name or "?" for name in read(tmp_path, texts.split())[0].intensity_class] == classes.split()


@pytest.mark.parametrize("setting", ["centre", "interval"])
def test_silent_stations_are_lower_bounds_under_either_setting(tmp_path, setting):
    texts = ["震度５弱以上未入電", "5弱以上", "5-+", ">=5-", "≧5弱", "震度5弱以上と推定"]
    stations, report = read(tmp_path, texts, np.argsort(-INTENSITY)[:6])
    assert set(stations.intensity_class) == {">=5-"} and "6 stations were strong but silent" in str(report.notes[0])
    cells, section = region(), ShakingSection(intensity_classes=setting)
    result = shake(section, cells, EVENTS, NO_SITES, stations)
    ratio = result.shaking.pgv / model_shaking(section, EVENTS, cells.region.xyz_km(), cells.avs30).pgv
    assert ratio.min() >= 1 and ratio.max() < 1.1 and not result.notes


def test_intensity_7_is_shown_as_a_class_and_does_not_act_as_243(tmp_path):
    stations, _ = read(tmp_path, ["震度7"], [INTENSITY.argmax()])
    centre, interval = (
        shake(ShakingSection(intensity_classes=setting), region(), EVENTS, NO_SITES, stations)
        for setting in ("centre", "interval")
    )
    assert centre.observed.pgv == pytest.approx(243, abs=1)
    assert interval.shaking.pgv.max() < 0.85 * centre.shaking.pgv.max()
    row = stations_frame(interval).iloc[0]
    assert (row.intensity_class, row.intensity_observed, row.error) == ("7", pytest.approx(6.6), 0.35)


def test_unlisted_municipalities_are_bounded_and_are_not_stations(tmp_path):
    result = run(tmp_path, STRONG)
    assert bounds(result) == (~STRONG).sum() and "taken as below 5+" in result.notes[0].text
    assert len(stations_frame(result)) == STRONG.sum() and not result.left_out.outlier.any()
    assert bounds(run(tmp_path, STRONG, intensity_classes="centre")) == 0


def test_a_town_missing_from_the_worst_of_the_shaking_is_not_bounded(tmp_path):
    result = run(tmp_path, STRONG & (INTENSITY.max() > INTENSITY))
    assert bounds(result) == (~STRONG).sum() and f"in town{INTENSITY.argmax()}, where" in result.notes[1].text


def test_a_prefecture_with_no_listed_station_is_not_bounded(tmp_path):
    prefectures = np.where(LON > 139.1, 10, 15)
    result = run(tmp_path, STRONG & (prefectures == 15), region(prefectures))
    assert bounds(result) == (~STRONG & (prefectures == 15)).sum()


def test_a_few_stations_or_a_scattered_choice_bound_nothing(tmp_path):
    assert bounds(run(tmp_path, np.sort(INTENSITY)[-6] <= INTENSITY)) == 0
    result = run(tmp_path, (INTENSITY > 3.5) & (np.arange(LON.size) % 5 == 0))
    assert bounds(result) == 0 and "incomplete" in result.notes[0].text


def test_the_mainshocks_stations_correct_an_aftershock_that_has_none(tmp_path):
    stations, _ = read(tmp_path, np.round(INTENSITY + np.where(LON > 138.9, 0.4, -0.4), 2))
    cells = region()
    without, with_share = (
        shake(ShakingSection(recurring_share=share), cells, EVENTS, NO_SITES, stations).shaking for share in (0, 0.5)
    )
    ratio, lon = with_share.pgv / without.pgv, cells.region.cells.centres()[0]
    assert ratio[0] == pytest.approx(1) and ratio[1, lon > 139.1].min() > 1.05 and ratio[1, lon < 138.7].max() < 0.95
