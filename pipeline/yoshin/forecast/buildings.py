"""The buildings as the sequence has left them, and their curves as a table."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from yoshin.arrays import FloatArray, IntArray
from yoshin.damage.chain import carry
from yoshin.damage.tally import Vulnerability
from yoshin.fragility.curves import Transitions
from yoshin.mesh.stock import Stock
from yoshin.shaking.median import Shaking

LN_STEP = 0.01
_LN_MOST = 9.0  # The table runs from 1 cm/s, or 1 gal, to e to this power.
_NEGLIGIBLE = 1e-3  # A chance of even the mildest damage.
_STRENGTHS = 15
_MOST_KEPT = 0.95  # So few strengths cannot follow steeper curves.


class Buildings(NamedTuple):
    """A *kind* is a class; or, where buildings keep their strength, those of a class that have one strength.

    `state`, shape (parts, 3, kinds), has the buildings in none, partial and half. `chances`, shape (ln shaking, 6,
    kinds), has those of each transition or worse. `measure` is 0 for a kind that answers to PGV, and 1 for PGA.
    `shift` is what the reports add to each part's ln shaking. Below `harmless`, a ln PGV and a ln PGA, nothing changes.
    """

    state: FloatArray
    chances: FloatArray
    measure: IntArray
    shift: FloatArray
    harmless: tuple[float, float]


def as_left(shaking: Shaking, model: Vulnerability, stock: Stock, shifts: FloatArray) -> Buildings:
    """The mean state after the events of `shaking`. `shifts` has one value for each municipality."""
    kinds, shift = list(_kinds(model)), shifts[stock.part_municipality]
    held = stock.held
    felt, state = shaking.at(stock.part_cell[held]), np.zeros((shift.size, 3, len(kinds)), np.float32)
    for kind, (index, share, curves) in enumerate(kinds):
        shares = carry(getattr(felt, curves.im) * np.exp(shift[held]), curves, sigma=felt.sigma)[-1, :3]
        state[held, :, kind] = (share * stock.weights[held, index] * shares).T
    measure = np.array([int(curves.im == "pga") for *_, curves in kinds])
    chances = chances_of(model)
    harmed_from = (chances.max(axis=1) < _NEGLIGIBLE).sum(axis=0) * LN_STEP
    pgv, pga = (float(harmed_from[measure == each].min(initial=99)) for each in (0, 1))
    return Buildings(state, chances, measure, shift.astype(np.float32), (pgv, pga))


def chances_of(model: Vulnerability) -> FloatArray:
    ln_shaking = np.arange(0, _LN_MOST, LN_STEP)[:, None]
    chances = np.stack([ndtr((ln_shaking - np.log(each.median)) / each.zeta) for *_, each in _kinds(model)], axis=-1)
    # Where curves cross, a worse state must not be more likely than a milder one.
    chances[:, :3], chances[:, 3:5] = (np.minimum.accumulate(part, 1) for part in (chances[:, :3], chances[:, 3:5]))
    return np.where(chances < 1e-12, 0, chances).astype(np.float32)


def _kinds(model: Vulnerability) -> Iterator[tuple[int, float, Transitions]]:
    """Each kind's class, its share of that class, and its curves."""
    kept = min(model.kept, _MOST_KEPT)
    strengths = np.linspace(-4, 4, _STRENGTHS) if kept else np.zeros(1)
    shares = np.exp(-(strengths**2) / 2) / np.exp(-(strengths**2) / 2).sum()
    for index, curves in enumerate(model.curves):
        for strength, share in zip(strengths, shares, strict=True):
            median = curves.median * np.exp(np.sqrt(kept) * curves.zeta * strength)
            yield index, share, replace(curves, median=median, zeta=curves.zeta * np.sqrt(1 - kept))
