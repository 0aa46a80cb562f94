from contextlib import chdir
from dataclasses import replace

import numpy as np
import pytest
from scipy import linalg, signal

from specimens import LAYERS, command, computed, layer, run_in_process, small_study, table
from studies import make_study
from yoshin.config import BackAnalysisSettings
from yoshin.errors import InputError
from yoshin.readers.structures.records import far_field_suite
from yoshin.response.back_analysis import LEVELS_GAL, find_input
from yoshin.response.diagnosis import DiagnosedStorey, Diagnosis, Group
from yoshin.response.engine import forces_along, peaks
from yoshin.response.record import Record
from yoshin.response.site_wave import SoilLayer, at_the_surface, transfer
from yoshin.study.back_analysis import back_analyse

SOIL, ROCK = SoilLayer(20, 200, 1.8, 0.05), SoilLayer(0, 800, 2.2, 0.0)
DUCTILE = Diagnosis(
    [DiagnosedStorey(3.5, 1, [Group("shear", 0.1 * c, 1.0), Group("flexure", 0.3 * c, 2.5)]) for c in (1, 1.4, 1.8)]
)
MEMBERS = "building,storey,height_m,weight,failure,c,f\nhall,1,3.5,1,flexure,0.4,2\nhall,2,3.5,1,flexure,0.7,2\n"


@pytest.fixture(scope="module")
def suite():
    return far_field_suite()


def test_one_layer_is_the_closed_form_however_it_is_sliced():
    hertz, speed = np.linspace(0, 25, 400), 200 * np.sqrt(1 + 0.1j)
    phase = 2 * np.pi * hertz * 20 / speed
    expected = 1 / (np.cos(phase) + 1j * 1.8 * speed / (2.2 * 800) * np.sin(phase))
    for column in ([SOIL, ROCK], [replace(SOIL, thickness_m=5)] * 4 + [replace(ROCK, thickness_m=70), ROCK]):
        assert np.abs(transfer(column, hertz)) == pytest.approx(np.abs(expected))
    assert transfer([SOIL, ROCK], hertz) == pytest.approx(expected)


def test_a_pulse_arrives_late_and_larger_by_the_transmission_coefficient():
    pulse = np.exp(-(((np.arange(2000) - 300) / 6) ** 2))
    surface = at_the_surface(Record("p", 0.002, pulse), [replace(SOIL, damping=0), ROCK]).acceleration
    assert surface.argmax() == 300 + 50 and surface.max() == pytest.approx(2 / (1 + 360 / 1760), rel=1e-3)


def test_the_skeletons_are_the_papers():
    shear, flexure = (
        Diagnosis([DiagnosedStorey(3.0, 10, [Group("shear", 0.6, 1.0), Group("flexure", 0.3, 2.0)])])
        .building()
        .storeys[0]
        .springs
    )
    assert forces_along(shear, np.array([0.1, 1, 1.5, 2]) * 3 / 250) == pytest.approx([2, 6, 3, 0], abs=1e-3)
    assert forces_along(flexure, np.array([0.1, 1, 1.84, 5]) * 3 / 150) == pytest.approx([1, 3, 3, 0], abs=1e-3)
    assert replace(DUCTILE, period_s=0.4).building().periods_s[0, 0] == pytest.approx(0.4)


@pytest.mark.parametrize("level_gal", [15, 150, 330])
def test_a_round_trip_from_a_known_level(suite, level_gal):
    building, record = DUCTILE.building(), suite[14]
    [found] = find_input(building, 0, peaks(building, [record], level_gal / record.pga).drift_m[0, 0, 0, 0], [record])
    assert (found.pga, found.pgv) == pytest.approx((level_gal, level_gal / record.pga * record.pgv), rel=0.002)


def back_analysed(folder, members, building, dt, acceleration_gal, **settings):
    """The row of back_analysis.csv, from a user's files: one building, one record and no soil."""
    values = "\n".join(f"{value / 980.665:.6e}" for value in acceleration_gal)
    files = {
        "back_analysis_members.csv": f"building,storey,height_m,weight,failure,c,f\n{members}",
        "back_analysis_buildings.csv": f"building,storey,drift_mm,basement\n{building}",
        "r.at2": f"PEER\nTest\nACCELERATION IN UNITS OF G\nNPTS= {len(acceleration_gal)}, DT= {dt} SEC\n{values}\n",
    }
    settings |= {"soil": None, "record": "mesh_data/r.at2"}
    with chdir(make_study(folder, files)):
        [finding] = back_analyse(BackAnalysisSettings(records="mesh_data/r.at2", back_analysis=settings)).findings
    return finding.row()


@pytest.mark.parametrize("drift_mm", [1.5, 12, 40], ids=["uncracked", "cracked", "yielded"])
def test_a_sudden_steady_push_is_found_from_the_balance_of_energy(tmp_path, drift_mm):
    # With no damping, the work of the push up to the peak drift equals the area under the skeleton.
    # A 3 m storey with C = 0.4 cracks at 2 mm and a third of its strength, and yields at 1/150, which is 20 mm.
    path_mm = np.linspace(0, drift_mm, 10_001)
    force_over_weight = np.interp(path_mm, [0, 2, 20], [0, 0.4 / 3, 0.4])
    push_gal = 980.665 * np.trapezoid(force_over_weight, path_mm) / drift_mm
    steady_then_easing = np.interp(np.arange(600), [0, 100, 600], [70, 70, 0])
    row = back_analysed(
        tmp_path, "hut,1,3,50,flexure,0.4,3", f"hut,1,{drift_mm},no", 0.01, steady_then_easing, damping=0
    )
    assert row["pga"] == row["free_field_pga"] == pytest.approx(push_gal, rel=0.005)


@pytest.mark.parametrize("storey", [1, 2, 3])
def test_the_level_of_a_real_record_is_found_from_drifts_that_scipy_computed(tmp_path, suite, storey):
    weight, height_m, c = np.array([900.0, 700, 400]), np.array([4.0, 3.5, 3]), np.array([0.9, 1.1, 1.6])
    crack_m = 0.1 * height_m / 150
    stiffness = c * np.array([2000, 1100, 400]) / 3 / crack_m  # C times the weight carried is the strength.
    to_drifts = np.eye(3) - np.eye(3, k=-1)
    per_mass = (to_drifts.T * stiffness @ to_drifts) / (weight / 9.80665)[:, None]
    viscosity = 2 * 0.06 / np.sqrt(linalg.eigvals(per_mass).real.min())
    dynamics = np.block([[np.zeros((3, 3)), np.eye(3)], [-per_mass, -viscosity * per_mass]])
    system = dynamics, np.repeat([[0], [-1]], 3, axis=0), np.hstack([to_drifts, np.zeros((3, 3))]), np.zeros((3, 1))
    dt, opening = suite[14].dt, suite[14].acceleration[:1500]
    shape = opening / np.abs(opening).max()
    times = np.arange(1499 * 4 + 1) * dt / 4
    _, drifts_m, _ = signal.lsim(system, np.interp(times, times[::4], 0.8 * shape), times)  # 80 gal, in m/s².
    peak_m = np.abs(drifts_m).max(axis=0)
    assert (peak_m < crack_m).all()  # So the building is still linear.

    members = "".join(f"flats,{i + 1},{height_m[i]},{weight[i]},flexure,{c[i]},2\n" for i in range(3))
    building = f"flats,{storey},{1000 * peak_m[storey - 1]},yes"
    row = back_analysed(tmp_path, members, building, dt, 300 * shape, damping=0.06, basement_factor=1.5)
    assert (row["pga"], row["free_field_pga"]) == pytest.approx((80, 120), rel=0.01)


def test_where_drift_falls_again_the_lowest_level_is_given_and_the_others_named(suite):
    building = DUCTILE.building()
    for record, scan in zip(suite, find_input(building, 0, 0.02, suite), strict=True):
        dips = np.flatnonzero(
            (scan.drift_m[1:] < 0.97 * scan.drift_m[:-1]) & ~scan.collapsed[1:] & ~scan.collapsed[:-1]
        )
        if dips.size:
            [found] = find_input(building, 0, scan.drift_m[dips[0] : dips[0] + 2].mean(), [record])
            assert found.pga <= LEVELS_GAL[dips[0]] < found.others[0] and "also passed near" in found.remark
            return
    pytest.fail("no record makes the drift fall")


def test_a_drift_that_is_never_reached_says_why(suite):
    [found] = find_input(DUCTILE.building(), 2, 0.1, suite[14:15])
    assert np.isnan(found.pga) and "the building collapses first" in found.remark


def test_the_papers_buildings_run_in_a_fresh_study(tmp_path):
    assert command("snakemake", "back_analysis", cwd=make_study(tmp_path)).returncode == 0
    rows = table(tmp_path, "back_analysis").set_index("building")
    assert list(rows.published_pga) == [400, 500, 500, 425] and list(rows.period_s) == pytest.approx(
        [0.41, 0.54, 0.55, 0.63]
    )
    assert list(rows.free_field_pga / rows.pga) == pytest.approx([1.2, 1, 1, 1.2])
    assert (rows.suite_pga_p16 < rows.suite_pga_p84).all() and (tmp_path / "maps/back_analysis.png").exists()
    assert {"height_m × 1.1", "no soil", "record KOBE/NIS000"} < set(
        table(tmp_path, "back_analysis_sensitivity").change
    )


def test_a_damaged_building_corrects_the_map_less_firmly_than_an_instrument(tmp_path):
    files = {
        "m.csv": MEMBERS,
        "b.csv": "building,storey,drift_mm,basement,event,lon,lat\nhall,1,60,yes,main,138.705,37.395\n",
    }
    settings = {"back_analysis": {"buildings": "mesh_data/b.csv", "members": "mesh_data/m.csv"}}
    study = small_study(tmp_path / "building", files, stations="layers/back_analysis_stations.csv", **settings)
    result = command("snakemake", "layers", cwd=study)
    assert result.returncode == 0, result.stderr
    [station], pgv = layer(study, "stations").itertuples(), table(study, "back_analysis").free_field_pgv[0]
    assert station.pgv_observed == pytest.approx(pgv) and station.error > 0.45

    instrument = computed(
        tmp_path / "pgv", {"s.csv": f"event,lon,lat,pgv\nmain,138.705,37.395,{pgv}"}, stations="mesh_data/s.csv"
    )
    plain = run_in_process(small_study(tmp_path / "plain"), LAYERS)
    values = [layer(each, "shaking").set_index("mesh_code").pgv_main["56380576"] for each in (plain, study, instrument)]
    assert 1.3 * values[0] < values[1] < values[2] < pgv


@pytest.mark.parametrize(
    ("members", "building", "message"),
    [
        (MEMBERS + "hall,1,3.5,1,shear,0.1,1\n" * 3, "hall,1,20", "hall has 4 groups in storey 1"),
        (MEMBERS.replace("hall,2", "hall,3"), "hall,1,20", "hall has 0 groups in storey 2"),
        (MEMBERS.replace("3.5", "350"), "hall,1,20", "row 2, column height_m: 350 is not a storey's height"),
        (MEMBERS, "hall,3,20", "3 is not one of the building's 2 storeys"),
        (MEMBERS, "hal,1,20", "Did you mean hall"),
    ],
)
def test_bad_buildings_are_refused(tmp_path, members, building, message):
    files = {
        "back_analysis_members.csv": members,
        "back_analysis_buildings.csv": f"building,storey,drift_mm\n{building}",
    }
    with pytest.raises(InputError, match=message), chdir(make_study(tmp_path, files)):
        back_analyse(BackAnalysisSettings())
