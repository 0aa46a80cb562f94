"""People, debris and yen, against cases worked by hand and against what there is."""

from contextlib import chdir

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from specimens import results_of, small_study
from yoshin.config import Payout
from yoshin.consequences import casualties
from yoshin.consequences.harm import Holdings
from yoshin.readers.settings import read_config
from yoshin.study.cells import lay_out_cells
from yoshin.study.comparison import compare
from yoshin.study.forecast import compute_forecast
from yoshin.study.scenarios import run_scenarios
from yoshin.study.stock import place_stock

FIGURES = ["population", "displaced", "injured", "debris_t", "loss_yen"]
ONE_PLACE = "lon,lat,buildings,class,population,保険金額(万円)\n138.85,37.3,1000,wood_pre1971,3000,2000000\n"


def study(folder, exposure, **settings):
    return results_of(small_study(folder, {"homes.csv": exposure}, exposure="mesh_data/homes.csv", **settings))[0]


def harm_of(counts, hour=5):
    """A town of 1,000 wooden houses and 3,000 people."""
    whole, each = np.array([[3000.0], [1000], [2e10]]), np.reshape(counts, (1, 3, 1))
    holdings = Holdings.of(
        whole, whole[:, None, None] / 1000 * each, np.array([1000.0]), each, casualties.at_home(hour)
    )
    return holdings.harm(each)


@pytest.mark.parametrize(("total", "rate"), [(100, 0.12 * 0.2), (200, 0.07 - 0.16 * 0.3), (500, 0.01)])
def test_the_official_formulas_by_hand(total, rate):
    assert casualties.injured_officially(harm_of([50, 200, total])).item() == pytest.approx(3000 * 0.98 * rate)
    assert casualties.deaths_officially(harm_of([50, 200, total], 12)).item() == pytest.approx(0.0676 * total * 36 / 98)


def test_the_calibrated_formulas_by_hand():
    harm, rates = harm_of([400, 200, 100], 18), casualties.Rates(0.1, 0.01, 1, 0.02, 1)
    assert casualties.injured(harm, rates).item() == pytest.approx(0.6 * (0.1 * 600 + 0.01 * 1200))
    assert casualties.deaths(harm, rates).item() == pytest.approx(
        0.6 * 0.02 * np.log(2) * 300
    )  # The median of shape 1.


@given(st.integers(0, 10**6))
def test_no_field_exceeds_the_people_or_the_value(seed):
    random = np.random.default_rng(seed)
    whole, per_building = random.uniform(0, 3000, (3, 4)), random.uniform(0, 30, (3, 3, 2, 4))
    counts = np.moveaxis(1000 * random.dirichlet(np.ones(3), (50, 2, 4)), -1, 2)
    harm = Holdings(whole, per_building, np.array(0.9), seed).harm(counts, doubtful=True)
    formulas = casualties.injured, casualties.deaths, casualties.injured_officially, casualties.deaths_officially
    for amount in (harm.people.sum(axis=0), *(formula(harm) for formula in formulas)):
        assert ((amount >= 0) & (amount <= whole[0] * (1 + 1e-9))).all()
    assert (harm.value_yen.sum(axis=0) <= whole[2] * (1 + 1e-9)).all()


def test_one_place_by_hand_with_ranges_of_its_own(tmp_path):
    results = study(tmp_path, ONE_PLACE, uncertainty={"fields": 100}, damage={"payout": "insurance_2017"})
    region = results.region.iloc[0]
    partial, half, total = region.n_partial, region.n_half, region.n_total
    assert total > 1 and region.population == pytest.approx(3000)
    assert region.displaced == pytest.approx(3 * (total + 0.503 * half))
    assert region.debris_t == pytest.approx(117 * total + 23 * half)
    assert region.loss_yen == pytest.approx(2e7 * (total + 0.348 * half + 0.05 * partial))
    _, halves, totals = results.damage.samples[:, -1].sum(axis=-1).T
    assert region.debris_t_p95 == pytest.approx(np.percentile(117 * totals + 23 * halves, 95), rel=1e-5)
    assert 0 <= region.deaths_p05 < region.deaths_p95 < 3000
    assert not any("death" in column for frame in (results.municipalities, results.prefectures) for column in frame)
    assert region.filter(regex="^people_").sum() == pytest.approx(3000, rel=1e-3)


def test_value_is_lost_where_it_stands_not_where_the_towns_buildings_do(tmp_path):
    rows = "lon,lat,buildings,class,value\n138.85,37.3,1,wood_pre1971,1e9\n138.85,37.3,999,rc_post1980,0\n"
    results = study(tmp_path, rows)
    wood = results.by_class[results.stock.classes.index("wood_pre1971")].estimates["loss"].mean[-1]
    assert results.region.loss_yen[0] == pytest.approx(1e9 * np.nanmax(wood))


@pytest.mark.parametrize("stock", ["national", {"wood_pre1971": 1}])
def test_households_alone_take_the_stated_size_and_prices(tmp_path, stock):
    prices = {"floor_m2": 100, "yen_per_m2": {"wood": 1e5, "rc": 1e5}}
    results = study(tmp_path, "lon,lat,households\n138.85,37.3,4000\n", stock=stock, consequences=prices)
    assert results.holdings.whole.sum(axis=1)[[0, 2]] == pytest.approx([4000 * 2.4, 4000 * 1e7])


def test_a_population_that_cannot_be_read_is_warned_of_and_assumed(tmp_path):
    rows = "lon,lat,households,人口\n138.85,37.3,10,many\n138.86,37.3,10,30\n"
    results, provenance = results_of(small_study(tmp_path, {"homes.csv": rows}, exposure="mesh_data/homes.csv"))
    assert results.region.population[0] == pytest.approx(54)
    assert any("row 2" in str(note) and note.severity == "warning" for note in provenance.notes)


def test_fewer_are_hurt_at_noon(tmp_path):
    night, noon = (study(tmp_path, ONE_PLACE, consequences={"hour": hour}).region.injured[0] for hour in (5, 12))
    assert noon / night == pytest.approx(0.36 / 0.98)


def test_with_ratios_only_they_are_null(tmp_path):
    region = results_of(small_study(tmp_path, exposure=None, uncertainty={"fields": 5}))[0].region
    assert region[[*FIGURES, "displaced_p95", "deaths_p95", "people_7"]].isna().all(axis=None)


def test_they_follow_through_the_scenarios_and_the_forecast(tmp_path):
    results = study(tmp_path, ONE_PLACE, forecast={"futures": 100})
    with chdir(tmp_path):
        config = read_config()
        cells = lay_out_cells(config)
        stock = place_stock(config, cells, year=2004)
        outcomes = run_scenarios(config, cells, stock, {"same": results.events}).outcomes
        added = compute_forecast(config, cells, stock, results).in_all
    table = compare(config, cells, stock, results.curves, outcomes).table
    assert table[FIGURES].sum().tolist() == pytest.approx(results.region[FIGURES].iloc[0].tolist(), rel=1e-4)
    total, half = added["added_total"][-1, 0], added["added_half"][-1, 0]
    assert 0 < 94 * total + 23 * half <= added["added_debris_t"][-1, 0] <= 117 * total + 23 * half


def test_an_unknown_payout_is_refused_with_the_names():
    with pytest.raises(ValueError, match="insurance_2017"):
        Payout.model_validate("insurance")
