"""What the chain gives for a region, and the sums that every output reports."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from yoshin.arrays import FloatArray, IntArray
from yoshin.fragility.curves import Transitions
from yoshin.mesh.grid import find_sorted

MAINSHOCK_ALONE, SEQUENCE = 0, -1
RANGE_PERCENT = (5, 95)


@dataclass(frozen=True)
class Vulnerability:
    """Each class's curves, the payout on partial, half and total, and the kept share of strength."""

    curves: Sequence[Transitions]
    payout: FloatArray
    kept: float = 0.0


@dataclass(frozen=True)
class Damage:
    """Shares of partial, half and total: exact means over the scatter of shaking, or those of the median field.

    The axis `stages` is the mainshock alone, then the sequence up to each event in `steps`, which ends with the last.
    Shares are kept only for the cells that the earthquake `reached`. In the others they are zero.
    """

    steps: tuple[int, ...]
    payout: FloatArray
    reached: IntArray  # The indices of those cells, in order.
    shares: FloatArray  # (stages, 3, classes, reached)
    mixed: FloatArray  # (stages, 3, reached), over the classes in each cell
    loss_by_event: FloatArray  # (events, cells)
    site_shares: FloatArray  # (events, 3, classes, sites)
    counts: FloatArray  # (stages, 3, classes, municipalities), in the stock's weights
    samples: FloatArray  # (fields, stages, 3, municipalities), likewise; no fields for the median alone

    @property
    def fields(self) -> int:
        return len(self.samples)

    def in_cells(self, values: FloatArray, cells: IntArray | None = None) -> FloatArray:
        """From values whose last axis is the cells reached, to these `cells`, or to all."""
        cells = np.arange(self.loss_by_event.shape[1]) if cells is None else cells
        index = find_sorted(self.reached, cells)
        found = np.zeros((*values.shape[:-1], cells.size), values.dtype)
        found[..., index >= 0] = values[..., index[index >= 0]]
        return found

    def loss(self, shares: FloatArray) -> FloatArray:
        """The payout on shares whose first axis is the three damaged states."""
        return np.tensordot(self.payout, shares, 1)


@dataclass(frozen=True)
class Case:
    """A row of the sensitivity table: means over the sites that count; NaN if there are none."""

    name: str
    n_sites: int
    shares: FloatArray
    loss: float
    ratio: float


def with_none(amounts: FloatArray, whole: FloatArray | float = 1.0) -> FloatArray:
    """Put the undamaged remainder before the three damaged states on the first axis."""
    amounts = amounts.astype(float)
    return np.concatenate([np.maximum(whole - amounts.sum(axis=0), 0)[None], amounts])


def ranges(samples: FloatArray) -> FloatArray:
    """The 5th and 95th percentiles over the first axis."""
    return np.percentile(samples, RANGE_PERCENT, axis=0)
