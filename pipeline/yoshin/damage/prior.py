"""What a study believes before any report, as one shift of the ln shaking in each municipality.

A count of buildings stands for the shift at which the municipality's mean damage would equal it. So the estimate
is a shift of zero, and each random field is a draw of the shifts: the earthquake's term, the town's, and the part of
the shaking's scatter that the whole town shares.
"""

import numpy as np
from scipy.special import ndtr

from yoshin.arrays import FloatArray
from yoshin.damage.shift_curves import SHIFTS, in_each_state, or_worse, probit, shift_at, value_at
from yoshin.damage.tally import SEQUENCE, Damage
from yoshin.damage.terms import draw_shifts, standard_normal

_REPORT_ERRORS = 2  # The stream of random numbers.
# How far the shift that explains one grade alone may lie from the town's, for partial, half and total. Assumed.
_GRADE_ERROR = np.array([[0.2], [0.1], [0.1]])
_OVERFULL_ERROR = 1.0  # For a count above the buildings, which shows that one of the two is wrong.
_STOCK_ERROR = 0.4  # In the ln number of the buildings of a town that can be damaged. Assumed.
_CLUSTERING = 2.0  # The variance of a count over the binomial one, since neighbours fail together. Assumed.


class Prior:
    """It is made once, and `learn` may then be called with any number of sets of reports.

    Parameters
    ----------
    curves : From `shift_curves`, for the stages of `damage`.
    buildings : Those of each municipality.
    damage : Its samples have the terms that `draw_shifts` gives for these `spreads` and this `seed`.
    without_terms : The samples of the same fields without them.

    Attributes
    ----------
    estimate : The buildings in each state after the sequence, shape (3, municipalities).
    draws : The shift that explains each grade or worse in each field, shape (fields, 3, municipalities).
    weights : Each grade's share in the shift of its town, shape (3, municipalities).
    covariance : That of the towns' shifts.
    noise : Standard normal numbers, shape (2, fields, municipalities).
    """

    def __init__(
        self,
        curves: FloatArray,
        buildings: FloatArray,
        damage: Damage,
        without_terms: FloatArray,
        *,
        spreads: tuple[float, float],
        seed: int,
    ) -> None:
        self.buildings, self.curves = buildings, curves[:, SEQUENCE]
        self.estimate = damage.counts[SEQUENCE].sum(axis=1)
        self.noise = standard_normal((damage.fields, 2, buildings.size), seed=seed, stream=_REPORT_ERRORS).swapaxes(
            0, 1
        )
        self._rising = np.maximum.accumulate(probit(or_worse(curves), buildings))
        self._varied = or_worse(damage.samples)
        self._varied_probit = probit(self._varied, buildings)
        self._varied_shift = shift_at(self._rising, self._varied_probit)
        self._estimate_probit = probit(or_worse(self.estimate), buildings)
        # The curves carry similar cells together. This small shift takes them to the exact mean.
        self._origin = shift_at(self._rising[:, SEQUENCE], self._estimate_probit)
        self.draws = self._varied_shift[:, SEQUENCE] - self._origin

        precision = explain(self.curves, self.estimate, self.estimate, buildings)[1] ** -2
        self.weights = precision / precision.sum(axis=0)
        plain = shift_at(self._rising[:, SEQUENCE], probit(or_worse(without_terms[:, SEQUENCE]), buildings))
        scatter = (self.weights * (plain - self._origin)).sum(axis=1)
        # One field's damage rises more steeply than the mean over fields, so a term counts for more than its size.
        terms = draw_shifts(spreads, fields=damage.fields, municipalities=buildings.size, seed=seed)
        by_terms = (self.weights * self.draws).sum(axis=1) - scatter
        gain = np.clip((by_terms * terms).sum(axis=0) / np.maximum((terms**2).sum(axis=0), 1e-12), 1, 3)
        scatter -= scatter.mean(axis=0)
        self.covariance = scatter.T @ scatter / damage.fields
        self.covariance += np.outer(gain, gain) * spreads[0] ** 2 + np.diag((gain * spreads[1]) ** 2)

    def estimate_after(self, shifts: FloatArray) -> FloatArray:
        """The buildings in each state, shape (3, municipalities), read from the curves at each town's shift."""
        rising, before = self._rising[:, SEQUENCE], or_worse(self.estimate)
        return self._moved(before, self._estimate_probit, rising, self._origin, shifts)

    def fields_after(self, moves: FloatArray) -> FloatArray:
        """`Damage.samples`, once each field's shifts have changed by `moves`, shape (fields, municipalities)."""
        moved = self._moved(self._varied, self._varied_probit, self._rising, self._varied_shift, moves[:, None, None])
        return moved.astype(np.float32)

    def _moved(
        self, counts: FloatArray, probits: FloatArray, curves: FloatArray, start: FloatArray, moves: FloatArray
    ) -> FloatArray:
        rise = value_at(curves, start + moves) - value_at(curves, start)
        moved = counts + self.buildings * (ndtr(probits + rise) - ndtr(probits))
        return in_each_state(np.clip(moved, 0, self.buildings))


def explain(
    curves: FloatArray, estimate: FloatArray, counts: FloatArray, buildings: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The shift that takes the `estimate` of each grade or worse to its count, and the error of that shift.

    The third array is how far a typical miscount of the buildings would move the shift. It is large in a town where
    most are damaged: there, only far stronger shaking could stand in for a few more buildings.

    `curves` have shape (shifts, 3, municipalities), and the rest of the arrays have their last axes.
    """
    rising = np.maximum.accumulate(probit(or_worse(curves), buildings))
    whole = np.maximum(buildings, 2)
    share = np.clip(or_worse(counts), 0.5, whole - 0.5) / whole
    deviate = probit(share, np.ones(1))
    shifts = shift_at(rising, deviate)
    slope = np.maximum(value_at(rising, shifts + 0.1) - value_at(rising, shifts - 0.1), 0.01) / 0.2
    density = np.exp(-(deviate**2) / 2) / np.sqrt(2 * np.pi)
    counting = np.sqrt(_CLUSTERING * share * (1 - share) / whole) / (density * slope)
    counting += _OVERFULL_ERROR * (or_worse(counts) > whole)
    miscount = np.minimum(_STOCK_ERROR * share / (density * slope), SHIFTS[-1])
    return shifts - shift_at(rising, probit(or_worse(estimate), buildings)), np.hypot(_GRADE_ERROR, counting), miscount
