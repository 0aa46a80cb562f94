import numpy as np
import pandas
import pytest

import earthquakes
import validate
from specimens import LAYERS, REFERENCE, computed, layer, run_in_process, summary, table
from studies import make_study

STATIONS = "mesh_data/stations.csv"


@pytest.fixture(scope="module")
def median_study(tmp_path_factory):
    return run_in_process(make_study(tmp_path_factory.mktemp("median"), uncertainty={"fields": 0}), LAYERS)


def test_the_median_study_keeps_every_building_and_gives_the_trials_damage(median_study):
    towns = table(median_study, "municipalities")
    assert len(towns) == 30 and (towns.buildings > 0).all()
    assert towns.buildings.sum() == pytest.approx(810_483, abs=1)
    assert (towns.n_total.sum(), towns.n_half.sum()) == pytest.approx((139, 2180), rel=0.01)
    assert "n_total_p05" not in towns


def test_the_fourteen_losses_are_within_7_percent_of_the_report(median_study):
    published = pandas.read_csv(REFERENCE / "published_sensitivity.csv", dtype={"case": str})
    both = published.merge(table(median_study, "sensitivity"), on=["class", "case"])
    assert len(both) == 14 and set(both.n_sites) == {23, 16}
    assert both.loss_y.to_numpy() == pytest.approx(both.loss_x.to_numpy(), rel=0.07)


def test_the_default_study_has_ranges_and_the_same_sensitivity_table(default_study, median_study):
    towns, region = table(default_study, "municipalities"), summary(default_study)["sequence"]
    assert summary(default_study)["fields"] == 200
    assert region["n_total_p05"] < 139 < 1000 < region["n_total"] < region["n_total_p95"]
    # The region's range comes from its own sum in each field, and so is narrower than the sum of the towns'.
    # Total losses have so long a tail that 200 fields cannot show it at their upper end.
    assert towns.n_total_p05.sum() < region["n_total_p05"]
    assert towns.n_partial_p05.sum() < region["n_partial_p05"] < region["n_partial_p95"] < towns.n_partial_p95.sum()
    assert table(default_study, "sensitivity").equals(table(median_study, "sensitivity"))


def test_the_outputs_have_the_columns_of_the_contract(default_study):
    states = [f"p_{state}" for state in ("none", "partial", "half", "total")]
    per_event = [
        f"{kind}_{event}" for kind in ("rrup", "pgv", "intensity", "sigma") for event in ("main", "a1", "a2", "a3")
    ]
    assert {"mesh_code", "avs30", *per_event} < set(layer(default_study, "shaking"))
    damage = layer(default_study, "damage")
    assert {
        "mesh_code",
        "municipality_code",
        "buildings",
        *states,
        "loss_mainshock",
        "loss_sequence",
        "loss_rc_1971_80",
    } < set(damage)
    assert (
        damage.crs == "EPSG:6668" and damage.mesh_code.is_unique and damage.municipality_code.str.startswith("15").all()
    )
    assert damage[states].sum(axis=1).to_numpy() == pytest.approx(1)
    sites = table(default_study, "sites")
    assert (
        list(sites) == ["name", "event", "class", "rrup_km", "pgv", "intensity", *states, "loss"]
        and len(sites) == 61 * 4 * 6
    )


def test_a_site_at_a_cells_centre_is_that_cell(tmp_path):
    study = computed(
        tmp_path, {"sites.csv": "name,mesh_code\nx,55387665\n"}, stations=STATIONS, uncertainty={"fields": 40}
    )
    site, shaking, damage = (
        layer(study, "sites").iloc[0],
        *(layer(study, name).set_index("mesh_code").loc["55387665"] for name in ("shaking", "damage")),
    )
    assert (site.avs30, site.pgv_main, site.sigma_main) == pytest.approx(
        (shaking.avs30, shaking.pgv_main, shaking.sigma_main), rel=1e-5
    )
    assert site.loss_wood_pre1971 == pytest.approx(damage.loss_wood_pre1971, rel=1e-3)


def test_stations_correct_their_own_event_on_their_own_ground_and_a_wild_one_is_named(tmp_path):
    rows = "event,station,lon,lat,pgv,intensity,avs30\nmain,soft,138.8,37.3,60,,150\n"
    rows += "main,hard,138.8,37.3,,5.5,600\na2,wild,139.6,38.2,200,,\n"
    study = computed(tmp_path, {"stations.csv": rows}, stations=STATIONS)
    stations, shaking = layer(study, "stations").set_index("station"), layer(study, "shaking")
    assert stations.pgv_model.soft / stations.pgv_model.hard == pytest.approx(4**0.66)
    assert (list(stations.error[["soft", "hard"]]), stations.intensity_observed.hard) == (
        [0.2, 0.35],
        pytest.approx(5.5),
    )
    assert list(stations.index[stations.outlier]) == ["wild"] and "station wild" in summary(study)["notes"][-1]
    assert shaking.sigma_main.min() < 0.25 and shaking.sigma_a1.min() > 0.46


def test_with_no_exposure_there_are_ratios_by_area_and_no_counts(tmp_path):
    study = computed(tmp_path, exposure=None, sites=None, ground=400)
    towns, cells = layer(study, "municipalities"), layer(study, "damage")
    assert towns.buildings.isna().all() and towns.n_total.isna().all() and table(study, "sites").empty
    area = cells.intersection(towns.geometry[1]).to_crs(6676).area
    assert towns.loss_sequence[1] == pytest.approx(np.average(cells.loss_sequence, weights=area), rel=1e-3)


def test_point_sources_are_said_to_be_so(tmp_path):
    study = computed(tmp_path, {"events.csv": "event,mw,lon,lat,depth_km\nm,6.5,138.8,37.3,10\na,6,138.9,37.3,8\n"})
    assert list(layer(study, "faults").source) == ["point source"] * 2
    assert any("point sources" in caveat for caveat in summary(study)["caveats"])


def test_estimated_extents_are_said_to_be_so(tmp_path):
    rows = ["m,2030-01-01 00:00,7,138.8,37.3,10", "large,2030-02-01 00:00,6.5,138.9,37.3,8"]
    rows += [f"a{i},2030-01-01 0{i}:00,5,{138.8 + 0.07 * i:.2f},37.3,10" for i in range(1, 7)]
    events = "\n".join(["event,time,mw,lon,lat,depth_km", *rows])
    study = computed(tmp_path, {"events.csv": events}, extent="finite", aftershocks=2)
    sources = ["plane estimated from aftershocks", "extent of unknown strike", "point source"]
    assert list(layer(study, "faults").source) == sources
    caveats = " ".join(summary(study)["caveats"])
    assert "placed by the aftershocks" in caveats and "all directions" in caveats and "point sources (a1)" in caveats
    assert any("estimated from the magnitude" in note for note in summary(study)["notes"])


def test_payouts_and_residuals_come_from_the_config(tmp_path):
    usual = summary(computed(tmp_path / "a"))["sequence"]
    damage = {"payout": {"half": 0.6}, "residual": {"wood": {"partial": 0.6, "half": 0.5}}}
    changed = summary(computed(tmp_path / "b", damage=damage))["sequence"]
    assert changed["p_none"] == pytest.approx(usual["p_none"]) and changed["p_total"] > 1.1 * usual["p_total"]
    assert changed["loss"] == pytest.approx(changed["p_total"] + 0.6 * changed["p_half"] + 0.05 * changed["p_partial"])


def test_the_most_events_allowed_fit_in_the_outputs(tmp_path):
    rows = "".join(f"e{i},{6.5 - i / 200},138.8,37.3,10\n" for i in range(500))
    study = run_in_process(
        computed(tmp_path, {"events.csv": f"event,mw,lon,lat,depth_km\n{rows}"}, aftershocks="all"), ["page"]
    )
    assert "intensity_e499" in layer(study, "shaking") and "sigma_e499" in layer(study, "shaking_more")


def test_stations_and_scatter_bring_chuetsu_near_what_was_counted(tmp_path, data):
    study = run_in_process(make_study(tmp_path, **validate.real_inputs(data)), LAYERS)
    alone, left_out = (
        np.sqrt((residual**2).mean()) for residual in validate.residuals(validate.niigata_stations(study)).values()
    )
    assert (alone, left_out) == pytest.approx((0.42, 0.35), abs=0.02)
    for state in ("total", "half"):
        assert (
            1 / 1.5 < summary(study)["sequence"][f"n_{state}"] / earthquakes.counted().loc["chuetsu2004", state] < 1.5
        )
