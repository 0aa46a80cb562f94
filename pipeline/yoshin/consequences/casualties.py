"""The injured, and those killed directly by the collapse of dwellings."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv, ndtr

from yoshin.arrays import FloatArray
from yoshin.consequences.harm import Harm

OFFICIAL_HOUR = 5.0  # When nearly everyone is at home; the official death rate is for this hour.
# The share of people at home at some hours. Assumed, for an ordinary day.
_AT_HOME = {0: 0.96, 5: 0.98, 7: 0.8, 9: 0.42, 12: 0.36, 16: 0.42, 18: 0.6, 20: 0.8, 22: 0.9, 24: 0.96}


class Rates(NamedTuple):
    """Of the people at home: the injured in a total loss and in a partial one, and the dead in a total loss.

    A half loss injures half as many as a total one. Between earthquakes, the rate of injury is lognormal with that
    spread. The rate of death has a gamma law of that shape, since in some earthquakes nobody dies.
    """

    injured: float
    injured_in_partial: float
    injured_spread: float
    dead: float
    dead_shape: float


# `python tools/calibrate_casualties.py` rewrites this.
FITTED = Rates(injured=0.053, injured_in_partial=0.01, injured_spread=1.1, dead=0.018, dead_shape=0.34)


def at_home(hour: ArrayLike) -> FloatArray:
    return np.asarray(np.interp(np.asarray(hour, float), list(_AT_HOME), list(_AT_HOME.values())))


def injured(harm: Harm, rates: Rates = FITTED) -> FloatArray:
    partial, half, total = harm.people * harm.at_home
    usual = rates.injured * (total + half / 2) + rates.injured_in_partial * partial
    return np.clip(usual * np.exp(rates.injured_spread * harm.doubt[0]), 0, harm.population * harm.at_home)


def deaths(harm: Harm, rates: Rates = FITTED) -> FloatArray:
    rate = rates.dead * gammaincinv(rates.dead_shape, ndtr(harm.doubt[1])) / rates.dead_shape
    return harm.people[2] * harm.at_home * np.minimum(rate, 1)


def injured_officially(harm: Harm) -> FloatArray:
    """Tokyo's damage estimate of 2022, with each municipality as one area."""
    _, half, total = harm.people
    x = (total + half / 2) / np.maximum(harm.population, 1e-30)
    return harm.population * harm.at_home * np.select([x < 0.25, x < 0.375], [0.12 * x, 0.07 - 0.16 * x], 0.01)


def deaths_officially(harm: Harm) -> FloatArray:
    """Deaths by Tokyo's estimate of 2022. Its rate comes from five old earthquakes with over 300 dead each."""
    return np.minimum(0.0676 * harm.wooden[2] / at_home(OFFICIAL_HOUR), harm.population) * harm.at_home
