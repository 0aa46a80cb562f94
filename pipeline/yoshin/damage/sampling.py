"""Each municipality's damage in random fields. The ranges come from these; the means do not."""

from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from yoshin.arrays import FloatArray, IntArray
from yoshin.damage.stages import Stages
from yoshin.damage.tally import Vulnerability
from yoshin.mesh.stock import Stock
from yoshin.shaking.median import Shaking


def sample_damage(
    shaking: Shaking,
    model: Vulnerability,
    stock: Stock,
    *,
    by_size: Sequence[int],
    parts: IntArray,
    fields: Iterable[FloatArray],
    shifts: Sequence[FloatArray],
    threads: int = 1,
) -> FloatArray:
    """The damaged buildings on these `parts`, shape (shifts, fields, stages, 3, municipalities).

    Parameters
    ----------
    by_size : The events, mainshock first.
    fields : Batches of ln PGV, shape (events, fields, cells), at the cells of the `parts`, in order and once each.
    shifts : Arrays of shape (fields, municipalities). The fields are carried once for each, with it added.
    threads : Changes only the speed: chunks are cut and summed in one order.
    """
    stages = Stages(shaking, model, by_size)
    # In the order of the municipalities, a chunk has few of them to sum over.
    parts = parts[np.argsort(stock.part_municipality[parts], kind="stable")]
    cell, owner, weights = stock.part_cell[parts], stock.part_municipality[parts], stock.weights[parts].T
    in_batch = np.unique(cell, return_inverse=True)[1]

    def amounts(batch: FloatArray, shift: FloatArray, chunk: slice) -> tuple[IntArray, FloatArray]:
        """The chunk's municipalities, and their amounts, shape (fields, stages, 3, those municipalities)."""
        ln_pgv = batch.take(in_batch[chunk], axis=2) + shift.take(owner[chunk], axis=1)
        shares = stages.carry(ln_pgv, cell[chunk])
        classes, rows, states, count, places = shares.shape
        owners, column = np.unique(owner[chunk], return_inverse=True)
        held = np.zeros((classes, places, owners.size), shares.dtype)
        held[:, np.arange(places), column] = weights[:, chunk]
        sums = (shares.reshape(classes, -1, places) @ held).sum(axis=0).reshape(rows, states, count, owners.size)
        return owners, sums[stages.rows].transpose(2, 0, 1, 3)

    samples = np.zeros((len(shifts), len(shifts[0]), len(stages.rows), 3, stock.municipalities), np.float32)
    done = 0
    with ThreadPoolExecutor(threads) as pool:
        for batch in fields:
            numbers = slice(done, done + batch.shape[1])
            done = numbers.stop
            for shift, sample in zip(shifts, samples, strict=True):
                of_chunk = partial(amounts, batch, shift[numbers].astype(batch.dtype))
                for owners, sums in pool.map(of_chunk, stages.chunks(parts.size, batch.shape[1])):
                    sample[numbers, ..., owners] += sums
    return samples
