"""Simulated futures of a sequence: when its shocks come, and how large they are.

The rate of a sequence already counts the aftershocks of its smaller shocks. So only a shock that is larger than all
before it starts another, with parameters of its own.

Rare large shocks do most of the damage, so most futures are given one on purpose, and then weigh less. The weight is
the exact ratio of the two laws, so weighted figures are unbiased.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from yoshin.arrays import FloatArray, IntArray
from yoshin.forecast.catalogue import STEP, in_steps
from yoshin.forecast.rate import Parameters, Posterior

COUNTED_MJ = (3, 4, 5, 6, 7)
_SHARE_GIVEN_A_SHOCK = 0.7
_LEAST_GIVEN_BELOW_GREATEST = 2.5


@dataclass(frozen=True)
class Outlook:
    """What is to be simulated. `start` and the rising `ends` of the horizons are days after the mainshock.

    Shocks from `least_mj` to `greatest_mj` are drawn one by one; smaller ones are only counted. `rate_spread` is the
    standard deviation of ln rate about the fitted decay, for the bursts and lulls that real sequences have.
    Shocks under `striking_mj` are drawn but do no harm, which shows their effect on the very same futures.
    """

    mainshock_mj: float
    start: float
    ends: Sequence[float]
    least_mj: float
    greatest_mj: float
    rate_spread: float = 0.0
    striking_mj: float = 0.0


class Draws(NamedTuple):
    """Simulated shocks. `parent` is the index of the one whose aftershock each is, or -1 for the mainshock."""

    future: IntArray
    day: FloatArray
    mj: FloatArray
    parent: IntArray


@dataclass(frozen=True)
class Futures:
    shocks: Draws  # Every parent comes before its aftershocks.
    weights: FloatArray  # (futures,), with a mean near 1
    counts: IntArray  # (futures, horizons, COUNTED_MJ): the shocks of that magnitude or more


def simulate(
    posterior: Posterior, prior: Posterior, outlook: Outlook, random: np.random.Generator, count: int
) -> Futures:
    """Simulate `count` futures. The mainshock's sequence follows the `posterior`, and any new one the `prior`."""
    parameters, fresh = posterior.draw(random, count), prior.draw(random, count)
    burst = outlook.rate_spread * random.standard_normal(count)
    parameters = parameters._replace(a=parameters.a + burst / np.log(10))
    mainshock = Draws(
        np.arange(count), np.zeros(count), np.full(count, outlook.mainshock_mj, float), np.full(count, -1)
    )
    first = _aftershocks(mainshock, np.full(count, -1), parameters, outlook, random)
    shocks, weights = _with_large_shocks(first, parameters, outlook, random)
    small = _too_small(mainshock, parameters, outlook)
    largest = mainshock.mj.copy()
    while (index := _next_to_pass(largest, shocks)).size:
        parents = Draws._make(values[index] for values in shocks)
        largest[parents.future] = parents.mj
        small += _too_small(parents, fresh, outlook)
        shocks = _joined(shocks, _aftershocks(parents, index, fresh, outlook, random))
    return Futures(shocks, weights, _count(shocks, small, outlook, random))


def _next_to_pass(largest: FloatArray, shocks: Draws) -> IntArray:
    """The index of the earliest shock that is larger than its future's `largest`, in each future that has one."""
    larger = np.flatnonzero(shocks.mj > largest[shocks.future] + STEP / 2)
    larger = larger[np.argsort(shocks.day[larger], kind="stable")]
    return larger[np.unique(shocks.future[larger], return_index=True)[1]]


def _joined(*parts: Draws) -> Draws:
    return Draws._make(np.concatenate(values) for values in zip(*parts, strict=True))


def _window(parents: Draws, outlook: Outlook, end: float) -> tuple[FloatArray, FloatArray]:
    """The forecast's start and that end, in days after each parent."""
    return np.maximum(outlook.start - parents.day, 0), np.maximum(end - parents.day, 0)


def _aftershocks(
    parents: Draws, index: IntArray, parameters: Parameters, outlook: Outlook, random: np.random.Generator
) -> Draws:
    own, (start, end) = parameters.take(parents.future), _window(parents, outlook, outlook.ends[-1])
    within_cap = 1 - 10 ** (-own.b * (outlook.greatest_mj + STEP - outlook.least_mj))
    numbers = random.poisson(own.expected(parents.mj - outlook.least_mj, start, end) * within_cap)
    of = np.repeat(np.arange(numbers.size), numbers)
    day = parents.day[of] + own.take(of).day_at(random.random(of.size), start[of], end[of])
    excess = -np.log10(1 - random.random(of.size) * within_cap[of]) / own.b[of]
    return Draws(parents.future[of], day, in_steps(outlook.least_mj + STEP * np.floor(excess / STEP)), index[of])


def _with_large_shocks(
    shocks: Draws, parameters: Parameters, outlook: Outlook, random: np.random.Generator
) -> tuple[Draws, FloatArray]:
    """Add to most futures one shock whose magnitude is as likely to be any of the large ones, and weigh them all."""
    count, window = len(parameters.a), (outlook.start, outlook.ends[-1])
    least = max(min(outlook.greatest_mj - _LEAST_GIVEN_BELOW_GREATEST, 5.5), outlook.least_mj)
    sizes = in_steps(np.arange(least, outlook.greatest_mj + STEP / 2, STEP))
    given = np.flatnonzero(random.random(count) < _SHARE_GIVEN_A_SHOCK)
    days = parameters.take(given).day_at(random.random(given.size), *window)
    shocks = _joined(shocks, Draws(given, days, random.choice(sizes, given.size), np.full(given.size, -1)))

    # Any of a future's large shocks could have been the added one (Mecke's formula).
    large = shocks.mj > least - STEP / 2
    own = parameters.take(shocks.future[large])
    natural = own.expected(outlook.mainshock_mj - shocks.mj[large], *window) * (1 - 10 ** (-own.b * STEP))
    ratio = np.bincount(shocks.future[large], 1 / (sizes.size * natural), count)
    return shocks, 1 / (1 - _SHARE_GIVEN_A_SHOCK + _SHARE_GIVEN_A_SHOCK * ratio)


def _too_small(parents: Draws, parameters: Parameters, outlook: Outlook) -> FloatArray:
    """The expected aftershocks under `least_mj`, shaped like `Futures.counts`."""
    own, small = parameters.take(parents.future), np.zeros((len(parameters.a), len(outlook.ends), len(COUNTED_MJ)))
    for horizon, end in enumerate(outlook.ends):
        decay = own.decay(*_window(parents, outlook, end))
        for column, mj in enumerate(COUNTED_MJ):
            rate = own.productivity(parents.mj - mj) - own.productivity(parents.mj - outlook.least_mj)
            small[:, horizon, column] = np.bincount(parents.future, np.maximum(rate, 0) * decay, len(small))
    return small


def _count(shocks: Draws, small: FloatArray, outlook: Outlook, random: np.random.Generator) -> IntArray:
    """Count the shocks that were drawn, and draw the numbers of those too small to have been."""
    drawn = np.zeros(small.shape, int)
    for (horizon, end), (column, mj) in product(enumerate(outlook.ends), enumerate(COUNTED_MJ)):
        chosen = (shocks.day <= end) & (shocks.mj > mj - STEP / 2)
        drawn[:, horizon, column] = np.bincount(shocks.future[chosen], minlength=len(small))
    # Draw each span of time and of magnitude apart, so that a longer or wider one never has fewer.
    apart = np.diff(-np.diff(small, axis=2, append=0), axis=1, prepend=0)
    return drawn + random.poisson(np.maximum(apart, 0)).cumsum(axis=1)[..., ::-1].cumsum(axis=2)[..., ::-1]
