"""Where an earthquake can do damage. The work on everywhere else is saved."""

import numpy as np
from scipy.special import ndtr

from yoshin.arrays import IntArray
from yoshin.damage.tally import Vulnerability
from yoshin.mesh.stock import Stock
from yoshin.shaking.median import Shaking

_FAR_SIGMAS = 6.0  # Beyond this, a shock damages fewer than one building in a billion.
# A municipality's expected damage must be under both. By Markov's inequality, its 95th percentile is then under
# 20 times as much: a fifth of a building.
_FEW_BUILDINGS, _SMALL_SHARE = 0.01, 1e-6


def cells_reached(shaking: Shaking, model: Vulnerability, cells: int, *, scatter: bool) -> IntArray:
    """Those of the first `cells` places where some event might damage one in a billion of the weakest buildings."""
    reached = np.zeros(cells, bool)
    for event, sigma in enumerate(shaking.sigma.max(axis=1) * scatter):
        for im in {curves.im for curves in model.curves}:
            least = min(
                curves.median[0] * np.exp(-_FAR_SIGMAS * np.hypot(curves.zeta[0], sigma))
                for curves in model.curves
                if curves.im == im
            )
            reached |= getattr(shaking, im)[event, :cells] > least
    return np.flatnonzero(reached)


def parts_at_risk(shaking: Shaking, model: Vulnerability, stock: Stock, *, spread: float) -> IntArray:
    """The parts with buildings, in the municipalities whose range could reach a fifth of a damaged building.

    `spread` is the standard deviation that the earthquake's and the towns' terms add to the ln shaking.
    """
    cells, owner = stock.part_cell[stock.held], stock.part_municipality[stock.held]
    weights, at_most = stock.weights[stock.held], np.zeros(stock.municipalities)
    # A building is damaged only if some event damages it from the undamaged state, so this sum is an upper bound.
    for event, sigma in enumerate(shaking.sigma):
        variance = sigma[cells] ** 2 + spread**2
        ln_shaking = {im: np.log(getattr(shaking, im)[event, cells]) for im in {curves.im for curves in model.curves}}
        for curves, buildings in zip(model.curves, weights.T, strict=True):
            deviate = (ln_shaking[curves.im] - np.log(curves.median[0])) / np.sqrt(curves.zeta[0] ** 2 + variance)
            at_most += np.bincount(owner, buildings * ndtr(deviate), stock.municipalities)
    whole = np.bincount(owner, weights.sum(axis=1), stock.municipalities)
    return stock.held[(at_most > np.minimum(_FEW_BUILDINGS, _SMALL_SHARE * whole))[owner]]
