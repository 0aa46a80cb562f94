"""The share of buildings in each state after each event. This is the exact form; `kernel` is the fast one."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from yoshin.arrays import FloatArray
from yoshin.fragility.curves import Transitions

ALL_KEPT = 0.9999  # From here up, the kept share is taken as 1.


def carry(shaking: ArrayLike, curves: Transitions, *, kept: float = 0.0, sigma: FloatArray | None = None) -> FloatArray:
    """The shares of buildings in none, partial, half and total after each event, shape (events, 4, ...).

    `shaking` has shape (events, ...), in the unit of `curves`: cm/s for PGV, gal for PGA.
    `kept` is the share ρ of the variance of ln strength that stays with a building from shock to shock.
    At 0, the published chain, its strength is drawn afresh each time.
    `sigma`, shaped like `shaking`, is the standard deviation of ln shaking; the shares are then means over that.
    """
    with np.errstate(divide="ignore"):
        ln_shaking = np.log(np.asarray(shaking, dtype=float))
    per_curve = (6,) + (1,) * (ln_shaking.ndim - 1)
    demand = (ln_shaking[:, None] - np.log(curves.median).reshape(per_curve)) / curves.zeta.reshape(per_curve)
    fresh = 1 - kept + (0 if sigma is None else (sigma[:, None] / curves.zeta.reshape(per_curve)) ** 2)
    if kept / (kept + np.max(fresh)) >= ALL_KEPT:
        return _one_strength(demand)
    fresh = np.maximum(fresh, 1 - ALL_KEPT)  # For a place with no scatter, among others that have some.
    most_kept = kept / (kept + np.min(fresh))
    shares = np.zeros((len(demand), 4, *demand.shape[2:]))
    for strength, weight in zip(*strength_nodes(most_kept), strict=True):
        shares += weight * _fresh_strength(ndtr((demand - np.sqrt(kept) * strength) / np.sqrt(fresh)))
    return np.minimum(shares, 1, out=shares)


def strength_nodes(kept: float) -> tuple[FloatArray, FloatArray]:
    """Nodes and weights to integrate over the standard normal strength that a building keeps.

    The trapezoid rule converges geometrically here, and unlike Gauss-Hermite it can follow the curves as they steepen.
    """
    if kept == 0:
        return np.zeros(1), np.ones(1)
    step = 0.65 * np.sqrt(1 - kept)
    nodes = step * np.arange(-np.ceil(6 / step), np.ceil(6 / step) + 1)
    weights = np.exp(-(nodes**2) / 2)
    return nodes, weights / weights.sum()


def _fresh_strength(exceedance: FloatArray) -> FloatArray:
    """The chain when strength is drawn afresh. fij is the chance of going from state i to state j or worse."""
    shares = np.empty((len(exceedance), 4, *exceedance.shape[2:]))
    none, partial, half, total = 1.0, 0.0, 0.0, 0.0
    for event, (f01, f02, f03, f12, f13, f23) in enumerate(exceedance):
        # Where curves cross, a worse state must not be more likely than a milder one.
        f02 = np.minimum(f02, f01)
        f03 = np.minimum(f03, f02)
        f13 = np.minimum(f13, f12)
        total = total + none * f03 + partial * f13 + half * f23
        half = half * (1 - f23) + none * (f02 - f03) + partial * (f12 - f13)
        partial = partial * (1 - f12) + none * (f01 - f02)
        none = none * (1 - f01)
        shares[event] = none, partial, half, total
    return shares


def _one_strength(demand: FloatArray) -> FloatArray:
    """The chain when a building keeps its strength: those in a state or worse are those weaker than a threshold.

    Damage never makes such a building stronger, whatever the curves say.
    """
    shares = np.empty((len(demand), 4, *demand.shape[2:]))
    partial = half = total = np.full(demand.shape[2:], -np.inf)
    for event, (z01, z02, z03, z12, z13, z23) in enumerate(demand):
        z02 = np.minimum(z02, z01)
        from_damaged = np.maximum(np.minimum(partial, np.minimum(z13, z12)), np.minimum(half, z23))
        total = np.maximum(total, np.maximum(np.minimum(z03, z02), from_damaged))
        half = np.maximum(half, np.maximum(z02, np.minimum(partial, z12)))
        partial = np.maximum(partial, z01)
        worse = ndtr([partial, half, total])
        shares[event] = 1 - worse[0], worse[0] - worse[1], worse[1] - worse[2], worse[2]
    return np.maximum(shares, 0, out=shares)
