"""Inputs that are possible but probably not meant: they are used, and named."""

from contextlib import chdir

import pytest
import shapely

from specimens import AT2, ROOT, STRIPS, computed, geojson, layer, small_study, summary
from yoshin import config
from yoshin.errors import InputError, Report
from yoshin.readers.settings import read_config
from yoshin.readers.structures.piloti_models import read_drift_hazard
from yoshin.study.cells import lay_out_cells
from yoshin.study.check import check_study

EVENTS = (ROOT / "mesh_data/events.csv").read_text()
CURVES = (
    "class,structure,im,from_state,to_state,median,zeta\nmine,wood,pgv,none,half,70,.4\nmine,wood,pgv,none,total,99,.4"
)
TOWNS = "mesh_code,households\n55387663,10\n"
OWN = "mesh_data/own.csv"


def stations(factor):
    rows = [("138.81,37.30", 70), ("138.90,37.25", 45), ("138.75,37.15", 40)]
    return "event,lon,lat,pgv\n" + "".join(f"main,{place},{pgv * factor}\n" for place, pgv in rows)


@pytest.mark.parametrize(
    ("text", "settings", "note"),
    [
        (EVENTS.replace("dip_side", "dip_direction"), {"events": OWN}, "not read: dip_direction."),
        (EVENTS.replace("138.811", "139.811"), {"events": OWN}, "Warning: the plane of main lies over 30 km"),
        ("event,mj,lon,lat,depth_km\na,7,138.8,37.3,9\nb,6,133.8,37.3,9", {"events": OWN}, "event b is over 200 km"),
        ("mesh_code,構造,建築年代,棟数\n55387663,RC造,1990,5", {"exposure": OWN}, "not read: 構造, 建築年代."),
        (f"{TOWNS}553876631,3\n553876641,3", {"exposure": OWN}, "1 rows of exposure, with 3 buildings"),
        ("code,buildings\n15901,5\n15902,5\n15901,6", {"exposure": OWN}, "1 rows repeat another's municipality"),
        (TOWNS, {"exposure": [OWN, "mesh_data/copy.csv"]}, "it is a copy of mesh_data/own.csv, and is set aside"),
        ("name,lon,lat,地盤\na,138.8,37.3,200", {"sites": OWN}, "not read: 地盤."),
        ("event,lon,lat,pgv,vs\nmain,138.8,37.3,70,200", {"stations": OWN}, "not read: vs."),
        (stations(10), {"stations": OWN}, "Warning: the stations of event main recorded"),
        (stations(0.01), {"stations": OWN}, "Warning: the stations of event main recorded 0.0"),
        (CURVES, {"fragility": ["chuetsu", OWN]}, "key fragility: no building is of mine"),
        ("", {"class_map": {"wood_pre1970": "rc_pre1971"}}, "key class_map: no building is of wood_pre1970"),
        ("", {"damage": {"residual": {"wooden": {"partial": 1, "half": 1}}}}, "no building is of wooden"),
    ],
    ids=lambda value: value[-24:] if isinstance(value, str) else "",
)
def test_a_doubtful_input_is_named(tmp_path, text, settings, note):
    figures = summary(computed(tmp_path, {"own.csv": text, "copy.csv": TOWNS}, **settings))
    [found] = [each for each in figures["notes"] if note in each]
    assert ("Warning" in found) == any("see the notes" in caveat for caveat in figures["caveats"])


def test_sound_inputs_raise_no_doubt(tmp_path, default_study):
    settings = {"fragility": ["chuetsu", "mesh_data/c.csv"], "class_map": {"wood_pre1971": "mine"}, "stations": OWN}
    study = computed(tmp_path, {"own.csv": stations(1), "c.csv": CURVES}, aftershocks="all", **settings)
    assert summary(study)["notes"] == [] and len(summary(default_study)["notes"]) == 1


def test_the_caveats_say_what_the_totals_leave_out(tmp_path):
    caveats = " ".join(summary(computed(tmp_path, ground=400))["caveats"])
    assert "2 of the 4 municipalities" in caveats and "the same everywhere (AVS30 400 m/s)" in caveats
    assert "4 largest shocks are modelled, in order of size" in caveats


def test_the_seed_and_the_number_of_fields_move_the_ranges_and_no_mean(tmp_path):
    one, other = (summary(computed(tmp_path, uncertainty={"fields": n, "seed": n}))["sequence"] for n in (20, 30))
    assert all(one[key] == other[key] for key in one if not key.endswith(("_p05", "_p95")))
    assert one["n_total_p95"] != other["n_total_p95"] and one["n_total_sampling_error"] == 0


def test_one_hazard_for_two_periods_and_too_few_records_are_named(tmp_path):
    models = (ROOT / "mesh_data/piloti_models.csv").read_text().replace("0.40", "0.38", 1)
    with chdir(small_study(tmp_path, {"piloti_models.csv": models, "a.at2": AT2})):
        read_drift_hazard(config.DriftHazard(), ["mesh_data/a.at2"], report := Report())
    assert "too few to give the spread" in report.notes[0].text and "periods differ" in report.notes[1].text


@pytest.mark.parametrize(
    ("file", "content"),
    [
        ("s.csv", "STATION_TYPE,LONGITUDE,LATITUDE,PGV_VALUE\nseismic,138.8,37.3,20\n"),
        ("s.json", '{"features": [{"properties": {"pgv": 20}, "geometry": {"coordinates": [138.8, 37.3]}}]}'),
    ],
)
def test_stations_that_name_no_event_are_said_to_be_the_mainshocks(tmp_path, file, content):
    study = computed(tmp_path, {file: content}, stations=f"mesh_data/{file}")
    assert list(layer(study, "stations").event) == ["main"]
    assert any(f"{file}: it names none of the study's events" in note for note in summary(study)["notes"])


@pytest.mark.parametrize(("east", "warned"), [(138.78, False), (138.781, False), (138.82, True), (138.86, True)])
def test_boundaries_that_overlap_by_more_than_a_sliver_are_named(tmp_path, east, warned):
    outlines = geojson([shapely.box(138.7, 37.2, east, 37.4), *STRIPS[1:]], code=list("1234"), name=list("ABCD"))
    notes = summary(computed(tmp_path, {"municipalities.geojson": outlines}))["notes"]
    assert any("the boundaries of A, B overlap" in note for note in notes) == warned
    assert sum("overlap" in note for note in notes) == warned


def test_a_cell_given_twice_adds_up_and_is_counted_in_a_note(tmp_path):
    rows = "mesh_code,buildings,class\n55387663,10,\n55387663,5,rc_pre1971\n55387664,10,\n"
    for more, buildings, noted in [("", 25, []), ("55387663,10,\n55387663,7,rc_pre1971", 42, ["2 rows", "17 build"])]:
        figures = summary(computed(tmp_path, {"e.csv": rows + more}, exposure="mesh_data/e.csv"))
        notes = "".join(note for note in figures["notes"] if "repeat" in note)
        assert figures["buildings"] == pytest.approx(buildings)
        assert bool(notes) == bool(noted) and all(words in notes for words in noted)


@pytest.mark.parametrize(
    ("place", "pgv", "warned"), [("139.8,38.3", 0.02, False), ("139.8,38.3", 90, True), ("138.82,37.30", 1, True)]
)
def test_a_station_that_is_far_off_is_a_warning_only_if_it_could_matter(tmp_path, place, pgv, warned):
    study = computed(tmp_path, {"own.csv": f"{stations(1)}main,{place},{pgv}\n"}, stations=OWN)
    [note] = [note for note in summary(study)["notes"] if "far off" in note and f": {pgv:g} cm/s" in note]
    assert note.startswith("Warning") == warned


def test_a_fault_in_the_ground_is_listed_with_the_others_or_when_the_check_is_asked_for(tmp_path):
    with chdir(small_study(tmp_path, {"own.csv": "lon,lat,avs30\n138.8,37.3,3\n"}, ground=OWN)):
        settings = read_config()
        for check in (
            lambda: check_study(settings, [], with_ground=True),
            lambda: check_study(settings.model_copy(update={"sites": ["nowhere.csv"]}), []),
            lambda: lay_out_cells(settings),
        ):
            with pytest.raises(InputError, match="3 is not an AVS30"):
                check()
