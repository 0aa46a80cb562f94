"""The mean damage when each municipality's buildings feel the shaking shifted by a known amount."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from yoshin.arrays import FloatArray, IntArray
from yoshin.damage.assess import assess
from yoshin.damage.tally import Damage, Vulnerability
from yoshin.mesh.stock import Stock
from yoshin.shaking.median import Shaking


def assess_shifted(
    shaking: Shaking,
    model: Vulnerability,
    stock: Stock,
    *,
    by_size: Sequence[int],
    shifts: FloatArray,
    site_shifts: FloatArray,
    threads: int = 1,
) -> Damage:
    """As `assess` with scatter, with `shifts` of the ln shaking for each municipality, and `site_shifts` for each site.

    Each municipality's part of a cell is carried by itself, and the cell is the mean over its buildings.
    """
    felt = shaking.at(np.concatenate([stock.part_cell, stock.cells + np.arange(site_shifts.size)]))
    factor = np.exp(np.concatenate([shifts[stock.part_municipality], site_shifts]))
    felt = replace(felt, pgv=felt.pgv * factor, pga=felt.pga * factor)
    by_part = replace(stock, part_cell=np.arange(stock.part_cell.size))
    damage = assess(felt, model, by_part, by_size=by_size, scatter=True, threads=threads)

    def mean_in_cells(values: FloatArray, weights: FloatArray, parts: IntArray) -> FloatArray:
        """From values on these parts to their cells. `weights` has every part on its last axis."""
        held = np.add.reduceat(weights, _starts(stock.part_cell), axis=-1)[..., stock.part_cell]
        evenly = np.ones_like(weights) / np.bincount(stock.part_cell)[stock.part_cell]
        share = np.divide(weights, held, out=evenly, where=held > 0).astype(np.float32)[..., parts]
        return np.minimum(np.add.reduceat(values * share, _starts(stock.part_cell[parts]), axis=-1), 1)

    reached = stock.cells_of(damage.reached)
    shares = mean_in_cells(damage.shares, stock.weights.T, damage.reached)
    return replace(
        damage,
        reached=reached,
        shares=shares,
        mixed=np.minimum(np.einsum("kscn,cn->ksn", shares, stock.mix_at(reached)), 1),
        loss_by_event=mean_in_cells(damage.loss_by_event, stock.weights.sum(axis=1), by_part.part_cell),
    )


def _starts(cells: IntArray) -> IntArray:
    """Where each run of parts in one cell starts."""
    return np.flatnonzero(np.diff(cells, prepend=-1))
