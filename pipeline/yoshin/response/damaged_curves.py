"""Fragility curves of intact and weakened buildings, from the peak drifts of a model at many strengths."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.special import ndtr, ndtri

from yoshin.arrays import FloatArray
from yoshin.fragility.curves import Curve


@dataclass(frozen=True)
class Strength:
    """The lognormal distribution of the base shear coefficient over a class."""

    mean: float
    deviation: float

    def weakened(self, residual: float) -> "Strength":
        """The strength after damage, as in the report: the mean times the residual, with the same deviation."""
        return Strength(self.mean * residual, self.deviation)

    def below(self, ln_strength: FloatArray) -> FloatArray:
        variance = np.log1p((self.deviation / self.mean) ** 2)
        return ndtr((ln_strength - np.log(self.mean) + variance / 2) / np.sqrt(variance))


@dataclass(frozen=True)
class Drifts:
    """The largest storey drift ratio, shape (strengths, records, levels), with each record scaled to each PGV."""

    strengths: FloatArray
    pgv: FloatArray
    ratio: FloatArray

    def share_beyond(self, criterion: float, strength: Strength) -> FloatArray:
        """At each PGV, the share of buildings and records whose drift passes the criterion.

        ln drift is linear in ln strength between those that were run, and constant outside them.
        """
        excess, ln_strength = np.log(self.ratio / criterion), np.log(self.strengths)
        # Find the strengths at which drift crosses the criterion. Each adds or removes the share of weaker buildings.
        lower, record, level = np.nonzero((excess[:-1] > 0) != (excess[1:] > 0))
        before, after = excess[lower, record, level], excess[lower + 1, record, level]
        crossing = ln_strength[lower] + np.diff(ln_strength)[lower] * before / (before - after)
        tails = np.bincount(level, np.where(before > 0, 1, -1) * strength.below(crossing), self.pgv.size)
        return np.clip(((excess[-1] > 0).sum(axis=0) + tails) / excess.shape[1], 0, 1)

    def curve(self, criterion: float, strength: Strength) -> Curve:
        return lognormal_through(self.pgv, self.share_beyond(criterion, strength))


@dataclass(frozen=True)
class Calibration:
    """A class's strengths, and the drift ratios at which it is a partial, a half and a total loss."""

    strength: Strength
    criteria: FloatArray


def lognormal_through(levels: FloatArray, shares: FloatArray) -> Curve:
    """The maximum-likelihood lognormal curve through shares at levels of shaking, by Fisher scoring."""
    design = np.column_stack([np.ones(levels.size), np.log(levels)])
    z = ndtri(np.clip(shares, 0.01, 0.99))
    for _ in range(25):
        fitted, density = ndtr(z), np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
        root_weight = density / np.sqrt(fitted * ndtr(-z))
        working = z + (shares - fitted) / density
        (intercept, slope), *_ = np.linalg.lstsq(design * root_weight[:, None], working * root_weight)
        z = np.clip(design @ (intercept, slope), -7, 7)
    slope = max(slope, 1e-2)  # Shares that do not rise give an absurdly wide curve, not an overflow.
    return Curve(float(np.exp(np.clip(-intercept / slope, -50, 50))), float(1 / slope))


def calibrate(drifts: Drifts, targets: Mapping[int, Curve], start: Sequence[float], *, pull: float) -> Calibration:
    """Fit strengths and criteria so that the intact curves match the targets, keyed by state from 1.

    Strength and criteria can stand in for each other, so the criteria are held to `start` by a weak `pull`.
    A misfit counts in standard deviations of the target curve, at its median and one to either side.
    """

    def unpack(x: FloatArray) -> Calibration:
        return Calibration(Strength(float(np.exp(x[0])), float(np.exp(x[0] + x[1]))), np.exp(x[2:]))

    def misfit(x: FloatArray) -> FloatArray:
        trial, errors = unpack(x), list(pull * (x[2:] - np.log(start)))
        for state, target in targets.items():
            median, zeta = drifts.curve(trial.criteria[state - 1], trial.strength)
            errors += [np.log(median / target.median) / target.zeta, zeta / target.zeta - 1]
        return np.array(errors)

    low = np.log([drifts.strengths[0] * 2, 0.05, *np.divide(start, 10)])
    high = np.log([drifts.strengths[-1] / 1.3, 1.0, *np.minimum(np.multiply(start, 10), 0.19)])
    guesses = [np.array([mean, np.log(0.3), *np.log(start)]) for mean in np.linspace(low[0], high[0], 12)[1:-1]]
    best = min(guesses, key=lambda x: np.square(misfit(x)).sum())
    return unpack(least_squares(misfit, best, bounds=(low, high), diff_step=0.01, x_scale=1.0).x)
