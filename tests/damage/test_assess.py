import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr

from specimens import CHUETSU, OLD_WOOD
from yoshin import earth
from yoshin.damage.assess import assess
from yoshin.damage.chain import carry
from yoshin.damage.reach import parts_at_risk
from yoshin.damage.sampling import sample_damage
from yoshin.damage.stages import MOST_STEPS
from yoshin.damage.tally import MAINSHOCK_ALONE, SEQUENCE, Vulnerability
from yoshin.damage.terms import draw_shifts
from yoshin.mesh.stock import Stock
from yoshin.shaking.conditioning import Scatter
from yoshin.shaking.fields import Fields
from yoshin.shaking.median import median_shaking

MODEL = Vulnerability([OLD_WOOD], np.array([0.05, 0.5, 1]))


class Line:
    """Cells that run east from Chuetsu's fault, with ten houses in each."""

    def __init__(self, events, cells=40, by_size=None, model=MODEL, towns=2, east=139.0):
        self.xyz, self.ids = earth.xyz_km(np.linspace(138.75, east, cells), 37.3), [event.id for event in events]
        self.shaking = median_shaking(events, self.xyz, np.full(cells, 300.0))
        owner = np.arange(cells) * towns // cells
        self.stock = Stock(("wood",), np.full((cells, 1), 10.0), np.arange(cells), owner, towns)
        self.model, self.by_size = model, by_size or range(len(events))

    def mean(self, scatter=True, threads=1):
        return assess(self.shaking, self.model, self.stock, by_size=self.by_size, scatter=scatter, threads=threads)

    def samples(self, count, threads=1, shifts=None):
        fields = Fields(self.ids, self.shaking, [self.xyz], Scatter(), threads=threads).batches(count)
        shifts = [np.zeros((count, self.stock.municipalities)) if shifts is None else shifts]
        options = {"by_size": self.by_size, "parts": self.stock.held, "threads": threads}
        return sample_damage(self.shaking, self.model, self.stock, fields=fields, shifts=shifts, **options)[0]


def test_mean_damage_of_one_event_is_the_closed_form():
    line = Line(CHUETSU[:1])
    expected = ndtr(np.log(line.shaking.pgv / OLD_WOOD.median[:3, None]) / np.hypot(0.45, line.shaking.sigma))
    assert np.cumsum(line.mean().mixed[SEQUENCE][::-1], axis=0)[::-1] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("kept", [0, 0.5, 1])
@pytest.mark.parametrize("by_size", [[0, 1, 2], [1, 0, 2]])
def test_the_exact_mean_is_what_random_fields_tend_to(kept, by_size):
    line = Line([CHUETSU[index] for index in by_size], 10, by_size, replace(MODEL, kept=kept))
    damage, samples = line.mean(), line.samples(20_000).astype(float)
    error = samples.std(axis=0) / np.sqrt(len(samples))
    assert (error < 0.03 * damage.counts[:, :, 0]).all()
    assert (np.abs(samples.mean(axis=0) - damage.counts[:, :, 0]) < 4 * error).all()
    assert damage.counts[:, :, 0, 0] == pytest.approx(10 * damage.mixed[..., :5].sum(axis=-1), rel=1e-5)
    assert damage.loss_by_event[-1] == pytest.approx(damage.loss(damage.mixed[SEQUENCE]), rel=1e-5)


@pytest.mark.parametrize("kept", [0, 0.5, 1])
def test_a_place_with_no_scatter_leaves_the_others_theirs(kept):
    line = Line(CHUETSU[:2], model=replace(MODEL, kept=kept))
    expected = carry(line.shaking.pgv, OLD_WOOD, kept=kept, sigma=line.shaking.sigma)[-1, 1:]
    expected[:, :1] = carry(line.shaking.pgv[:, :1], OLD_WOOD, kept=kept)[-1, 1:]
    line.shaking.sigma[:, 0] = 0
    assert line.mean().mixed[SEQUENCE] == pytest.approx(expected, abs=1e-3)
    shares = carry(line.shaking.pgv, OLD_WOOD, kept=kept, sigma=line.shaking.sigma)[-1, 1:]
    assert shares == pytest.approx(expected, abs=1e-3)


def test_the_mainshock_alone_leaves_out_a_foreshock():
    line = Line([CHUETSU[1], CHUETSU[0]], by_size=[1, 0])
    expected = carry(line.shaking.pgv[1:], OLD_WOOD)[0, 1:]
    assert line.mean(scatter=False).mixed[MAINSHOCK_ALONE] == pytest.approx(expected, rel=1e-6)


def test_a_long_sequence_keeps_few_steps_and_all_of_its_damage():
    line = Line(CHUETSU * 3)
    damage = line.mean(scatter=False)
    assert len(damage.steps) == MOST_STEPS and len(damage.loss_by_event) == 27
    assert damage.mixed[SEQUENCE] == pytest.approx(carry(line.shaking.pgv, OLD_WOOD)[-1, 1:], rel=1e-6)


@pytest.mark.parametrize("scatter", [True, False])
def test_the_cells_that_are_skipped_have_a_billionth_of_damage_for_each_event(scatter):
    line = Line(CHUETSU[:4], cells=600, east=146)
    damage, sigma = line.mean(scatter), line.shaking.sigma if scatter else None
    whole = carry(line.shaking.pgv, OLD_WOOD, sigma=sigma)[-1, 1:]
    assert 0 < damage.reached.size < 400
    assert np.delete(whole, damage.reached, axis=1).sum(axis=0).max() < 4e-9
    assert damage.in_cells(damage.mixed[SEQUENCE]) == pytest.approx(whole, abs=1e-6)


def test_the_towns_that_get_no_fields_would_have_had_under_a_fifth_of_a_building():
    line, spreads = Line(CHUETSU[:2], cells=200, towns=20, east=146), (0.4, 0.3)
    drawn = np.unique(line.stock.part_municipality[parts_at_risk(line.shaking, MODEL, line.stock, spread=0.5)])
    samples = line.samples(2000, shifts=draw_shifts(spreads, fields=2000, municipalities=20, seed=1))
    high = np.percentile(samples[:, SEQUENCE].sum(axis=1), 95, axis=0)
    assert 0 < drawn.size < 20 and np.delete(high, drawn).max() < 0.2 < high[drawn].max()


def test_the_result_is_the_same_on_any_number_of_cores():
    line, shifts = Line(CHUETSU[:4], cells=9000), draw_shifts((0.25, 0.2), fields=70, municipalities=2, seed=1)
    assert (line.mean(threads=1).shares == line.mean(threads=3).shares).all()
    assert (line.samples(70, 1, shifts) == line.samples(70, 3, shifts)).all()


def test_memory_does_not_grow_with_the_fields():
    def peak(fields):
        tracemalloc.start()
        Line(CHUETSU[:2], cells=5000).samples(fields)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(1)
    assert peak(1280) < 1.1 * peak(128)


def test_the_terms_widen_the_ranges_as_the_closed_form_says():
    shifts, line = draw_shifts((0.4, 0.3), fields=20_000, municipalities=2, seed=1), Line(CHUETSU[:1])
    assert np.cov(shifts.T) == pytest.approx(np.array([[0.25, 0.16], [0.16, 0.25]]), abs=0.01)
    pgv, sigma = line.shaking.pgv[0], line.shaking.sigma[0]
    shares = ndtr(np.log(pgv / OLD_WOOD.median[2]) / np.sqrt(0.45**2 + sigma**2 + 0.25))
    totals = line.samples(20_000, shifts=shifts)[:, SEQUENCE, 2]
    assert totals.mean(axis=0) == pytest.approx(10 * shares.reshape(2, -1).sum(axis=1), rel=0.03)
