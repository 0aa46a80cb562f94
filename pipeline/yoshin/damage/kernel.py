"""The chain of `chain.carry` in single precision, compiled, for the billions of curves that a large study needs."""

import numba
import numpy as np

from yoshin.arrays import FloatArray
from yoshin.damage.chain import ALL_KEPT, strength_nodes
from yoshin.fragility.curves import Transitions

_F = np.float32
_ZERO, _HALF, _ONE, _FAR = _F(0), _F(0.5), _F(1), _F(8)
_D1, _D2, _D3, _D4, _D5, _D6 = map(
    _F, [0.0498673470, 0.0211410061, 0.0032776263, 0.0000380036, 0.0000488906, 0.0000053830]
)


def carry_fields(
    ln_shaking: FloatArray, curves: Transitions, out: FloatArray, *, kept: float, sigma: FloatArray | None = None
) -> None:
    """Add the shares of partial, half and total to `out`, shape (events, 3, n), from ln shaking of shape (events, n).

    With `sigma`, shaped like the shaking, they are means over that scatter. All arrays must be contiguous float32.
    The shares are within 1e-5 of the exact chain's. With no `sigma`, `kept` must be below ALL_KEPT.
    """
    kept = min(kept, ALL_KEPT)
    least_scatter = 0.0 if sigma is None else float(sigma.min() / curves.zeta.max()) ** 2
    strengths, weights = strength_nodes(kept / (1 + least_scatter))
    centres = np.log(curves.median) + np.sqrt(kept) * curves.zeta * strengths[:, None]
    fresh = (1 - kept) * curves.zeta**2
    _carry(ln_shaking, sigma, centres.astype(_F), fresh.astype(_F), weights.astype(_F), out)


@numba.njit(inline="always", fastmath=True, error_model="numpy")
def normal_cdf(z: np.float32) -> np.float32:
    """Abramowitz & Stegun 26.2.19, good to 1.5e-7. It needs no exponential, so the loop below vectorises."""
    x = min(abs(z), _FAR)
    t = _ONE + x * (_D1 + x * (_D2 + x * (_D3 + x * (_D4 + x * (_D5 + x * _D6)))))
    t *= t
    t *= t
    t *= t
    tail = _HALF / (t * t)
    return tail if z < _ZERO else _ONE - tail


@numba.njit(inline="always", fastmath=True, error_model="numpy")
def _exceeded(ln_shaking: np.float32, centre: np.float32, variance: np.float32) -> np.float32:
    return normal_cdf((ln_shaking - centre) / np.sqrt(variance))


@numba.njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _carry(
    ln_shaking: FloatArray,
    sigma: FloatArray | None,
    centres: FloatArray,
    variances: FloatArray,
    weights: FloatArray,
    out: FloatArray,
) -> None:
    """Each row of `centres` has the six curves' ln medians for one kept strength, which has its place in `weights`."""
    events, size = ln_shaking.shape
    none, partial, half, total = np.empty(size, _F), np.empty(size, _F), np.empty(size, _F), np.empty(size, _F)
    v01, v02, v03, v12, v13, v23 = variances
    for node in range(weights.size):
        c01, c02, c03, c12, c13, c23 = centres[node]
        weight = weights[node]
        for event in range(events):
            x = ln_shaking[event]
            if event == 0:  # All are undamaged, so three of the curves are enough.
                for i in range(size):
                    scatter = _ZERO if sigma is None else sigma[event, i] * sigma[event, i]
                    f01 = _exceeded(x[i], c01, v01 + scatter)
                    f02 = min(_exceeded(x[i], c02, v02 + scatter), f01)
                    f03 = min(_exceeded(x[i], c03, v03 + scatter), f02)
                    none[i], partial[i], half[i], total[i] = _ONE - f01, f01 - f02, f02 - f03, f03
            else:
                for i in range(size):
                    scatter = _ZERO if sigma is None else sigma[event, i] * sigma[event, i]
                    f01 = _exceeded(x[i], c01, v01 + scatter)
                    f02 = min(_exceeded(x[i], c02, v02 + scatter), f01)
                    f03 = min(_exceeded(x[i], c03, v03 + scatter), f02)
                    f12 = _exceeded(x[i], c12, v12 + scatter)
                    f13 = min(_exceeded(x[i], c13, v13 + scatter), f12)
                    f23 = _exceeded(x[i], c23, v23 + scatter)
                    total[i] += none[i] * f03 + partial[i] * f13 + half[i] * f23
                    half[i] = half[i] * (_ONE - f23) + none[i] * (f02 - f03) + partial[i] * (f12 - f13)
                    partial[i] = partial[i] * (_ONE - f12) + none[i] * (f01 - f02)
                    none[i] *= _ONE - f01
            for state, share in enumerate((partial, half, total)):
                row = out[event, state]
                for i in range(size):
                    row[i] += weight * share[i]
