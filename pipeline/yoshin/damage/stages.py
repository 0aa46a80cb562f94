"""Every class of building carried through a sequence, and the stages at which its damage is kept."""

from collections.abc import Sequence

import numpy as np

from yoshin.arrays import FloatArray, IntArray
from yoshin.damage.chain import ALL_KEPT, carry
from yoshin.damage.kernel import carry_fields
from yoshin.damage.tally import Vulnerability
from yoshin.fragility.curves import Transitions
from yoshin.shaking.median import Shaking

MOST_STEPS = 12  # Events after which shares are kept by class; a long sequence would not fit in memory.
_CHUNK_ELEMENTS = 2**20


class Stages:
    """`by_size` lists the events of `shaking`, mainshock first.

    Attributes
    ----------
    steps : The events after which the damage is kept: the largest, and the last.
    rows : For the mainshock alone and then for each step, its row in what `carry` gives.
    """

    def __init__(self, shaking: Shaking, model: Vulnerability, by_size: Sequence[int]) -> None:
        self.shaking, self.model, self.mainshock = shaking, model, by_size[0]
        self.events = len(shaking.pgv)
        self.steps = tuple(sorted({*by_size[: MOST_STEPS - 1], self.events - 1}))
        # A mainshock that is not the first event is run alone as well, in an extra row.
        self.rows = [self.events if self.mainshock else 0, *self.steps]

    def chunks(self, places: int, fields: int = 1) -> list[slice]:
        """So many places, cut into runs whose shares fit the processor's cache."""
        size = int(np.clip(_CHUNK_ELEMENTS // (self.events * fields * 3 * len(self.model.curves)), 16, 8192))
        return [slice(first, min(first + size, places)) for first in range(0, places, size)]

    def carry(self, ln_pgv: FloatArray, places: IntArray, sigma: FloatArray | None = None) -> FloatArray:
        """Shares of shape (classes, rows, 3, fields, places), from ln PGV of shape (events, fields, places).

        With `sigma`, of the same shape, they are means over that scatter. Float32 takes the compiled chain.
        """
        ln_shaking = {"pgv": ln_pgv}
        if any(curves.im == "pga" for curves in self.model.curves):
            ratio = np.log(self.shaking.pga[:, places] / self.shaking.pgv[:, places])
            ln_shaking["pga"] = ln_pgv + ratio[:, None].astype(ln_pgv.dtype)
        flat = {im: np.ascontiguousarray(values).reshape(self.events, -1) for im, values in ln_shaking.items()}
        sigma = None if sigma is None else np.ascontiguousarray(sigma).reshape(self.events, -1)
        rows, alone = self.events + bool(self.mainshock), [self.mainshock]
        shares = np.zeros((len(self.model.curves), rows, 3, flat["pgv"].shape[1]), ln_pgv.dtype)
        for curves, out in zip(self.model.curves, shares, strict=True):
            _carry_class(flat[curves.im], sigma, curves, out[: self.events], self.model.kept)
            if self.mainshock:
                _carry_class(flat[curves.im][alone], None if sigma is None else sigma[alone], curves, out[-1:], 0.0)
        return shares.reshape(*shares.shape[:3], ln_pgv.shape[1], -1)


def _carry_class(
    ln_shaking: FloatArray, sigma: FloatArray | None, curves: Transitions, out: FloatArray, kept: float
) -> None:
    if ln_shaking.dtype == np.float32 and (kept < ALL_KEPT or sigma is not None):
        carry_fields(ln_shaking, curves, out, kept=kept, sigma=sigma)
    else:
        out[:] = carry(np.exp(ln_shaking), curves, kept=kept, sigma=sigma)[:, 1:]
