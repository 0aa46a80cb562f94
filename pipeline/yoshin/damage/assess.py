"""The mean damage of every class at every cell and site, in closed form."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from yoshin.arrays import FloatArray, IntArray
from yoshin.damage.reach import cells_reached
from yoshin.damage.stages import Stages
from yoshin.damage.tally import Damage, Vulnerability
from yoshin.mesh.stock import Stock
from yoshin.shaking.median import Shaking


def assess(
    shaking: Shaking, model: Vulnerability, stock: Stock, *, by_size: Sequence[int], scatter: bool, threads: int = 1
) -> Damage:
    """Damage at the places of `shaking`: the stock's cells, then any sites. It has no random fields yet.

    `by_size` lists the events, mainshock first. With `scatter`, the damage is the exact mean over the scatter of
    shaking, which random fields would tend to. Without, it is the damage of the median field.
    """
    stages, cells = Stages(shaking, model, by_size), stock.cells
    reached, sites = cells_reached(shaking, model, cells, scatter=scatter), np.arange(cells, shaking.pgv.shape[1])
    mix = stock.mix_at(reached)
    shares = np.empty((len(stages.rows), 3, len(model.curves), reached.size), np.float32)
    mixed = np.empty((len(stages.rows), 3, reached.size), np.float32)
    loss_by_event = np.zeros((stages.events, cells), np.float32)
    site_shares = np.empty((stages.events, 3, len(model.curves), sites.size))

    def shares_at(places: IntArray) -> FloatArray:
        """Shape (rows, 3, classes, places)."""
        ln_pgv, sigma = np.log(shaking.pgv[:, None, places]), None
        if scatter:
            ln_pgv, sigma = ln_pgv.astype(np.float32), shaking.sigma[:, None, places].astype(np.float32)
        return np.minimum(stages.carry(ln_pgv, places, sigma)[:, :, :, 0], 1).transpose(1, 2, 0, 3)

    def fill_cells(chunk: slice) -> None:
        by_class = shares_at(reached[chunk])
        of_all = np.minimum(np.einsum("escn,cn->esn", by_class, mix[:, chunk]), 1)
        shares[..., chunk], mixed[..., chunk] = by_class[stages.rows], of_all[stages.rows]
        loss_by_event[:, reached[chunk]] = np.minimum(model.payout @ of_all[: stages.events], 1)

    def fill_sites(chunk: slice) -> None:
        site_shares[..., chunk] = shares_at(sites[chunk])[: stages.events]

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(fill_cells, stages.chunks(reached.size)))
        list(pool.map(fill_sites, stages.chunks(sites.size)))
    return Damage(
        steps=stages.steps,
        payout=model.payout,
        reached=reached,
        shares=shares,
        mixed=mixed,
        loss_by_event=loss_by_event,
        site_shares=site_shares,
        counts=stock.sum_by_municipality(shares, reached),
        samples=np.zeros((0, len(stages.rows), 3, stock.municipalities), np.float32),
    )
