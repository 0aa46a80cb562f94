"""What one of many sequences would do to each municipality, without drawing fields."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from yoshin.arrays import FloatArray
from yoshin.damage.chain import carry
from yoshin.damage.tally import Vulnerability
from yoshin.mesh.stock import Stock
from yoshin.shaking.median import Shaking
from yoshin.source.rupture import Event

_CHUNK_ELEMENTS = 2**15


@dataclass(frozen=True)
class Outcome:
    events: Sequence[Event]
    amounts: FloatArray  # (3, municipalities): partial, half and total, in the stock's weights.
    held: FloatArray  # (measures, 3, municipalities): the same in each of the other measures.


def outcome_of(
    events: Sequence[Event],
    xyz_km: FloatArray,
    avs30: FloatArray,
    stock: Stock,
    model: Vulnerability,
    *,
    shake: Callable[[Sequence[Event], FloatArray, FloatArray], Shaking],
    scatter: bool,
    measures: FloatArray | None = None,
) -> Outcome:
    """With `scatter` it is the mean that random fields tend to; without, the damage of the median field.

    `shake` gives the median shaking from the events, the places and their AVS30. `measures`, shape (measures, parts
    that have buildings, classes), are other weights to sum the damage by.
    """
    held = stock.held
    weights = stock.weights[None, held] if measures is None else np.concatenate([stock.weights[None, held], measures])
    amounts, size = np.zeros((len(weights), 3, stock.municipalities)), max(1, _CHUNK_ELEMENTS // len(events))
    for start in range(0, held.size, size):
        parts = held[start : start + size]
        cells = stock.part_cell[parts]
        shaking = shake(events, xyz_km[cells], avs30[cells])
        sigma = shaking.sigma if scatter else None
        shares = [carry(getattr(shaking, each.im), each, kept=model.kept, sigma=sigma)[-1, 1:] for each in model.curves]
        damaged = np.einsum("csn,mnc->msn", shares, weights[:, start : start + size])
        for index in np.ndindex(damaged.shape[:2]):
            amounts[index] += np.bincount(stock.part_municipality[parts], damaged[index], stock.municipalities)
    return Outcome(events, amounts[0], amounts[1:])
