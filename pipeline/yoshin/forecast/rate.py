"""Reasenberg & Jones's rate of aftershocks, and what a catalogue teaches about its four parameters.

Shocks of magnitude M or more come at 10^(a + 2 + b (Mm - M - 2)) (t + c)^-p a day, t days after a mainshock of Mm.
That is their formula at b = 1. Writing it about Mm - 2, where the prior of `a` was measured, keeps `a` apart from `b`.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from yoshin.arrays import FloatArray, IntArray
from yoshin.forecast.catalogue import STEP, Shocks, complete_from_day, in_steps

Numbers = float | FloatArray
_PIVOT = 2.0
_NODES = 25  # On each of the grid's four axes.
_NEGLIGIBLE = 10.0  # How far below the peak, in ln, the posterior is left off the grid.


class Parameters(NamedTuple):
    """Arrays that broadcast together; `c` is in days."""

    a: FloatArray
    b: FloatArray
    p: FloatArray
    c: FloatArray

    def take(self, index: IntArray) -> "Parameters":
        return Parameters._make(values[index] for values in self)

    def productivity(self, below_mainshock: Numbers) -> FloatArray:
        return 10 ** (self.a + _PIVOT + self.b * (np.asarray(below_mainshock) - _PIVOT))

    def decay(self, start: Numbers, end: Numbers) -> FloatArray:
        """The integral of (t + c)^-p, in a form that holds at p = 1 too."""
        span = np.log((end + self.c) / (start + self.c))
        return (start + self.c) ** (1 - self.p) * span * exprel((1 - self.p) * span)

    def expected(self, below_mainshock: Numbers, start: Numbers, end: Numbers) -> FloatArray:
        """The number of shocks from `start` to `end` that are at most so many magnitudes below the mainshock."""
        return self.productivity(below_mainshock) * self.decay(start, end)

    def day_at(self, share: FloatArray, start: Numbers, end: Numbers) -> FloatArray:
        """The day by which that share of the shocks from `start` to `end` has come."""
        span, rise = np.log((end + self.c) / (start + self.c)), np.where(self.p == 1, 1e-9, 1 - self.p)
        return (start + self.c) * np.exp(np.log1p(share * np.expm1(rise * span)) / rise) - self.c


@dataclass(frozen=True)
class Prior:
    """The means and standard deviations of a, b, p and ln c, which are normal and independent."""

    mean: tuple[float, float, float, float]
    sd: tuple[float, float, float, float]


def prior_for(depth_km: float) -> Prior:
    """b, p and c are those of Omi et al. (2016). `python tools/replay.py --fit` gives a, which falls with depth."""
    a, spread = (-2.25, 0.55) if depth_km <= 20 else (-2.7, 0.5)
    return Prior((a, 0.85, 1.05, -4.02), (spread, 0.15, 0.13, 1.42))


@dataclass(frozen=True)
class Record:
    """A catalogue that holds every shock of `complete_mj` or more from day `first` to `last`.

    Just after the mainshock it misses some, as `complete_from_day` says.
    """

    shocks: Shocks
    mainshock_mj: float
    complete_mj: float
    first: float
    last: float

    @property
    def used(self) -> Shocks:
        days, mj = self.shocks.days, self.shocks.mj
        seen = (days > np.maximum(complete_from_day(mj, self.mainshock_mj), self.first)) & (days <= self.last)
        return self.shocks.where(seen & (mj > self.complete_mj - STEP / 2))

    def expected(self, given: Parameters, until: float) -> FloatArray:
        """How many shocks `used` should have by that day."""
        levels = in_steps(np.arange(self.complete_mj, max(self.mainshock_mj, self.complete_mj) + 1, STEP))
        starts = np.clip(complete_from_day(levels, self.mainshock_mj), min(self.first, until), until)
        spans = zip(levels, starts, [until, *starts[:-1]], strict=True)
        unit = given._replace(a=np.zeros(1))  # `a` is a factor of the whole sum, so the loop need not span its axis.
        return 10**given.a * sum(unit.expected(self.mainshock_mj - level, start, end) for level, start, end in spans)

    def ln_likelihood(self, given: Parameters) -> FloatArray:
        """The ln likelihood of the catalogue as a Poisson process, at each node of a grid of parameters."""
        used = self.used
        in_own_step = np.log(1 - 10 ** (-given.b * STEP))
        ln_size = np.log(given.productivity(self.mainshock_mj - used.mj.mean() if len(used) else 0.0)) + in_own_step
        ln_age = np.log(given.c[..., None] + used.days).sum(axis=-1)
        return len(used) * ln_size - given.p * ln_age - self.expected(given, self.last)


@dataclass(frozen=True)
class Posterior:
    """Nodes of the parameters, and their probabilities."""

    nodes: Parameters
    weights: FloatArray

    def draw(self, random: np.random.Generator, count: int) -> Parameters:
        return self.nodes.take(random.choice(self.weights.size, count, p=self.weights))

    def mean(self) -> list[float]:
        return [float(self.weights @ values) for values in self.nodes]


def update(prior: Prior, record: Record | None = None) -> Posterior:
    """The posterior on a grid, which is twice narrowed to where the weight lies. With no `record` it is the prior."""
    mean, sd = np.array(prior.mean), np.array(prior.sd)
    ends = np.array([(-7.0, 7.0), (-4.0, 4.0), (-4.0, 4.0), (-4.0, 4.0)])  # In standard deviations.
    for _ in range(3):
        deviates = np.ix_(*(np.linspace(low, high, _NODES) for low, high in ends))
        a, b, p, ln_c = (centre + spread * axis for centre, spread, axis in zip(mean, sd, deviates, strict=True))
        grid = Parameters(a, b, p, np.exp(ln_c))
        ln_weight = np.asarray(-sum(axis**2 for axis in deviates) / 2)
        if record:
            ln_weight += record.ln_likelihood(grid)
        kept = ln_weight > ln_weight.max() - _NEGLIGIBLE
        for axis, index in enumerate(np.nonzero(kept)):
            ends[axis] = deviates[axis].ravel()[np.clip([index.min() - 1, index.max() + 1], 0, _NODES - 1)]
    weights = np.exp(ln_weight[kept] - ln_weight.max())
    return Posterior(
        Parameters._make(np.broadcast_to(each, kept.shape)[kept] for each in grid), weights / weights.sum()
    )
