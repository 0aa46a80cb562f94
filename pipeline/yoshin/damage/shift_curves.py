"""Each municipality's mean damage against a shift of its ln shaking, and the shift that explains a count."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from yoshin.arrays import FloatArray
from yoshin.damage.chain import carry
from yoshin.damage.tally import Vulnerability
from yoshin.mesh.stock import Stock
from yoshin.shaking.median import Shaking

STEP = 0.25
SHIFTS = STEP * np.arange(-16, 17)
_BAND = 0.1  # Buildings of one municipality whose strongest ln PGV is this close are carried together.
_SHARES = 1e-15, 1 - 1e-6  # Beyond these, the fields' single precision says nothing.


def shift_curves(
    shaking: Shaking, model: Vulnerability, stock: Stock, *, mainshock: int, steps: Sequence[int]
) -> FloatArray:
    """The mean buildings in partial, half and total at each of SHIFTS, shape (shifts, stages, 3, municipalities).

    The stages are the mainshock alone, then the sequence up to each of `steps`.
    """
    held = stock.held
    weights, cells = stock.weights[held], stock.part_cell[held]
    band = np.round(np.log(shaking.pgv.max(axis=0)[cells]) / _BAND).astype(int)
    (owner, _), group = np.unique([stock.part_municipality[held], band], axis=1, return_inverse=True)
    in_part = weights.sum(axis=1)
    share = in_part / np.bincount(group, in_part)[group]

    def group_means(values: FloatArray) -> FloatArray:
        """Geometric means, from shape (events, places) to (events, 1, groups)."""
        return np.exp([[np.bincount(group, share * np.log(row[cells]))] for row in values])

    sigma = group_means(np.maximum(shaking.sigma, 1e-6))
    medians = {im: group_means(getattr(shaking, im)) for im in {curves.im for curves in model.curves}}
    counts = np.zeros((owner.size, SHIFTS.size, 1 + len(steps), 3))
    for curves, buildings in zip(model.curves, weights.T, strict=True):
        in_group = np.bincount(group, buildings)[:, None, None]
        for index, shift in enumerate(SHIFTS):
            felt = medians[curves.im] * np.exp(shift)
            alone = carry(felt[[mainshock]], curves, sigma=sigma[[mainshock]])
            sequence = carry(felt, curves, kept=model.kept, sigma=sigma)[list(steps)]
            counts[:, index] += in_group * np.concatenate([alone, sequence])[:, 1:, 0].transpose(2, 0, 1)
    summed = np.zeros((stock.municipalities, *counts.shape[1:]))
    np.add.at(summed, owner, counts)
    return np.moveaxis(summed, 0, -1)


def or_worse(counts: FloatArray) -> FloatArray:
    """From the buildings in each state, shape (..., 3, municipalities), to those in it or in a worse one."""
    return np.cumsum(counts[..., ::-1, :], axis=-2, dtype=float)[..., ::-1, :]


def in_each_state(cumulative: FloatArray) -> FloatArray:
    """The inverse of `or_worse`. A milder grade that has fewer buildings than a worse one is raised to it."""
    rising = np.maximum.accumulate(cumulative[..., ::-1, :], axis=-2)
    return np.diff(rising, axis=-2, prepend=0)[..., ::-1, :]


def probit(counts: FloatArray, buildings: FloatArray) -> FloatArray:
    """The share as a standard normal deviate. On this scale the curves are nearly straight."""
    return ndtri(np.clip(counts / np.where(buildings > 0, buildings, 1), *_SHARES))


def shift_at(curves: FloatArray, values: FloatArray) -> FloatArray:
    """The first shift at which curves that never fall, shape (shifts, ...), reach `values`; within SHIFTS."""
    below = np.zeros(np.broadcast_shapes(values.shape, curves.shape[1:]), int)
    for row in curves[1:-1]:
        below += (row < values) & (row < curves[-1])
    low, high = _rows(curves, below), _rows(curves, below + 1)
    return SHIFTS[below] + STEP * np.clip((values - low) / np.maximum(high - low, 1e-12), 0, 1)


def value_at(curves: FloatArray, shifts: FloatArray) -> FloatArray:
    """The curves, shape (shifts, ...), at these shifts. They are level beyond SHIFTS."""
    place = np.clip((shifts - SHIFTS[0]) / STEP, 0, SHIFTS.size - 1)
    below = np.minimum(place.astype(int), SHIFTS.size - 2)
    low = _rows(curves, below)
    return low + (place - below) * (_rows(curves, below + 1) - low)


def _rows(curves: FloatArray, index: np.ndarray) -> FloatArray:
    return curves[(index, *np.indices(curves.shape[1:], sparse=True))]
