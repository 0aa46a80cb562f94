from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.special import ndtr, ndtri
from scipy.stats import norm

from specimens import CHUETSU, OLD_WOOD
from yoshin import earth
from yoshin.damage.assess import assess
from yoshin.damage.learning import learn
from yoshin.damage.prior import Prior
from yoshin.damage.sampling import sample_damage
from yoshin.damage.shift_curves import or_worse, shift_curves
from yoshin.damage.shifted import assess_shifted
from yoshin.damage.tally import SEQUENCE, Vulnerability, ranges
from yoshin.damage.terms import draw_shifts
from yoshin.mesh.stock import Stock
from yoshin.shaking.conditioning import Scatter
from yoshin.shaking.fields import Fields
from yoshin.shaking.median import Shaking, median_shaking

MODEL = Vulnerability([OLD_WOOD], np.array([0.05, 0.5, 1]))
SPREADS, TOWNS, CELLS = (0.25, 0.2), 12, 120
ALL_COMPLETE = np.ones(TOWNS, bool)
XYZ = earth.xyz_km(np.linspace(138.5, 139.3, CELLS), 37.3)
STOCK = Stock(("wood",), np.full((CELLS, 1), 1000.0), np.arange(CELLS), np.arange(CELLS) * TOWNS // CELLS, TOWNS)
SHAKING = median_shaking(CHUETSU[:2], XYZ, np.full(CELLS, 300.0))


def batches(count, seed=1):
    return Fields(["a", "b"], SHAKING, [XYZ], Scatter(), seed=seed).batches(count)


def simulate(shaking, fields, count, seed):
    """The samples with the terms, and without."""
    terms = draw_shifts(SPREADS, fields=count, municipalities=TOWNS, seed=seed)
    by_size = range(len(shaking.pgv))
    return sample_damage(
        shaking, MODEL, STOCK, by_size=by_size, parts=STOCK.held, fields=fields, shifts=[terms, 0 * terms]
    )


def prior_of(shaking, fields, count):
    mean = assess(shaking, MODEL, STOCK, by_size=range(len(shaking.pgv)), scatter=True)
    samples, without_terms = simulate(shaking, fields, count, 1)
    curves, buildings = shift_curves(shaking, MODEL, STOCK, mainshock=0, steps=mean.steps), STOCK.by_municipality()[0]
    return Prior(curves, buildings, replace(mean, samples=samples), without_terms, spreads=SPREADS, seed=1)


@cache
def line_of_towns():
    return prior_of(SHAKING, batches(400), 400)


def only(towns, counts):
    return np.where(np.isin(np.arange(TOWNS), towns), counts, np.nan)


def test_with_known_shaking_the_update_is_the_closed_form():
    pgv, none, fields = np.full((1, CELLS), 70.0), np.zeros((1, CELLS)), 20_000
    same = [np.full((1, fields, CELLS), np.log(70), np.float32)]
    prior = prior_of(Shaking(none, pgv, pgv, none, none), same, fields)
    demand, zeta = np.log(70 / OLD_WOOD.median[2]), OLD_WOOD.zeta[2]
    counts = only([0], [[np.nan], [np.nan], [10_000 * ndtr((demand + 0.4) / zeta)]])
    update = learn(prior, counts, ALL_COMPLETE)

    # A miscount of 0.4 in ln buildings is worth this shift, by the slope of ln Φ.
    deviate = (demand + 0.4) / zeta
    miscount = 0.4 * zeta * ndtr(deviate) / norm.pdf(deviate)
    shared, other = 0.25**2, 0.25**2 + 0.2**2
    own = other + miscount**2
    seen = own + 0.1**2
    assert update.shifts == pytest.approx(0.4 * np.array([own, *[shared] * 11]) / seen, rel=0.01)
    after = zeta * ndtri(prior.fields_after(update.moves)[:, SEQUENCE, 2, :2] / 10_000) - demand
    assert after.mean(axis=0) == pytest.approx(update.shifts[:2], abs=0.01)
    assert after.std(axis=0) == pytest.approx(np.sqrt([own - own**2 / seen, other - shared**2 / seen]), rel=0.03)


def test_on_simulated_earthquakes_the_ranges_hold_and_narrow_and_other_towns_improve():
    prior, random = line_of_towns(), np.random.default_rng(1)
    wide = ranges(prior.fields_after(np.zeros((400, TOWNS)))[:, SEQUENCE, 2])
    held, widths, errors = [], [], []
    for truth in simulate(SHAKING, batches(300, 2), 300, 2)[0][:, SEQUENCE].astype(float):
        reported, others = np.split(random.permutation(TOWNS), [4])
        update = learn(prior, only(reported, random.poisson(truth)), ALL_COMPLETE)
        low, high = ends = ranges(prior.fields_after(update.moves)[:, SEQUENCE, 2])
        held.append(((low <= truth[2]) & (truth[2] <= high))[others])
        widths.append([np.diff(np.log(each[:, others] + 10), axis=0) for each in (wide, ends)])
        estimates = np.array([prior.estimate[2], prior.estimate_after(update.shifts)[2]])
        errors.append(np.log((estimates + 10) / (truth[2] + 10))[:, others])
    before, after = np.sqrt(np.mean(np.square(errors), axis=(0, 2)))
    assert 0.87 < np.mean(held) < 0.93
    assert np.divide(*np.mean(widths, axis=(0, 2, 3))) > 1.25
    assert after < 0.75 * before


def test_reports_that_equal_the_estimate_change_nothing():
    prior = line_of_towns()
    update = learn(prior, only([2, 5, 6], prior.estimate), ALL_COMPLETE)
    assert update.shifts == pytest.approx(0, abs=1e-6) and not update.unexplained.any()


@pytest.mark.parametrize("grades", [[2], [1, 2], [0, 1, 2]])
@pytest.mark.parametrize("shift", [-0.5, 0.4])
def test_a_reported_town_comes_near_its_count_and_the_cells_still_add_up(grades, shift):
    prior, counts = line_of_towns(), np.full((3, TOWNS), np.nan)
    counts[grades, 5] = prior.estimate_after(np.full(TOWNS, shift))[grades, 5]
    shifts = learn(prior, counts, ALL_COMPLETE).shifts
    damage = assess_shifted(SHAKING, MODEL, STOCK, by_size=[0, 1], shifts=shifts, site_shifts=np.zeros(0))
    assert damage.counts[SEQUENCE, grades, 0, 5] == pytest.approx(counts[grades, 5], rel=0.1)
    assert 1000 * damage.mixed.sum(axis=-1) == pytest.approx(damage.counts.sum(axis=(2, 3)), rel=1e-5)


@pytest.mark.parametrize("seed", range(60))
def test_lower_bounds_never_lower_anything(seed):
    prior, random = line_of_towns(), np.random.default_rng(seed)
    counts = np.round(prior.estimate * np.exp(random.normal(-1, 2, (3, TOWNS))))
    counts[random.random((3, TOWNS)) < random.random()] = np.nan
    complete = random.random(TOWNS) < random.random() - 0.2
    without, bounded = learn(prior, np.where(complete, counts, np.nan), complete), learn(prior, counts, complete)
    assert (bounded.shifts >= without.shifts).all() and (bounded.moves >= without.moves).all()
    assert (or_worse(prior.fields_after(bounded.moves)) >= or_worse(prior.fields_after(without.moves)) - 0.01).all()


def test_a_bound_above_the_estimate_raises_it_to_the_count_and_one_far_below_does_nothing():
    prior = line_of_towns()
    high = prior.estimate_after(np.full(TOWNS, 0.6))
    raised = prior.estimate_after(learn(prior, only([5], high), ~ALL_COMPLETE).shifts)
    assert raised[2, 5] >= high[2, 5] - 0.01 and (raised[2] > prior.estimate[2]).all()
    assert learn(prior, only([5], [[1], [0], [0]]), ~ALL_COMPLETE).shifts == pytest.approx(0, abs=0.01)


def test_a_report_out_of_line_is_named_and_followed_and_spares_the_others():
    prior = line_of_towns()
    counts = only([0, 3, 5, 8], prior.estimate)
    counts[:, 0] = prior.estimate_after(np.full(TOWNS, 2.5))[:, 0]
    update = learn(prior, counts, ALL_COMPLETE)
    assert np.flatnonzero(update.unexplained).tolist() == [0]
    assert update.shifts[0] == pytest.approx(2.5, abs=0.1) and np.abs(update.shifts[1:]).max() < 0.15
