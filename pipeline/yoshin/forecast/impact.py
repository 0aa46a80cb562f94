"""What the futures do to a region: its chances of strong shaking, and the damage that they add."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from yoshin.arrays import BoolArray, FloatArray, IntArray
from yoshin.forecast import kernel, sources
from yoshin.forecast.buildings import Buildings
from yoshin.forecast.catalogue import STEP, in_steps
from yoshin.forecast.futures import Futures, Outlook, simulate
from yoshin.forecast.motion import KM_STEP, LATTICE, Motion, lattice_km, scatter_fields, tabulate
from yoshin.forecast.rate import Posterior
from yoshin.mesh.stock import Stock
from yoshin.shaking.conditioning import Scatter
from yoshin.shaking.intensity import pgv_range
from yoshin.source.rupture import Event, Hypocentre

INTENSITIES = ("5-", "6-")
_LEVELS = np.log([pgv_range(name)[0] for name in INTENSITIES]).astype(np.float32)
_BATCH = 250  # Futures with one stream of random numbers, whatever the threads.
_FIELDS = 16  # How many fields of scatter each batch draws.
_STREAM = 3  # A stream of random numbers of its own, which the damage and the reports do not use.
_TILE_KM = 8.0


@dataclass(frozen=True)
class Sequence:
    """The sequence so far. `past_km` are its shocks, and `mw_of` gives the Mw of a future one from its Mj."""

    mainshock: Event
    past_km: FloatArray
    posterior: Posterior
    prior: Posterior
    mw_of: Callable[[float], float]


@dataclass(frozen=True)
class Target:
    """The cells, as `earth.xyz_km` and AVS30, the buildings on them, and the model of their shaking."""

    xyz_km: FloatArray
    avs30: FloatArray
    stock: Stock
    buildings: Buildings
    scatter: Scatter
    model: str
    amplification: str


@dataclass(frozen=True)
class Impact:
    """Each figure covers the time from the start to the end of its horizon. The levels are INTENSITIES."""

    weights: FloatArray  # (futures,)
    counts: IntArray  # As in `Futures`.
    cell_chance: FloatArray  # (horizons, levels, cells)
    cell_added: FloatArray  # (horizons, 2, cells): the mean of half and total
    cell_any: FloatArray  # Likewise, the chance of one or more.
    town_reached: BoolArray  # (futures, horizons, levels, municipalities)
    town_added: FloatArray  # (futures, horizons, 4, municipalities), in the order of `kernel`


def impact_of(
    sequence: Sequence,
    outlook: Outlook,
    target: Target,
    *,
    futures: int,
    seed: int,
    threads: int = 1,
    progress: Callable[[float], None] = lambda _: None,
) -> Impact:
    """Simulate `futures` continuations of the `sequence`, and carry the `target`'s buildings through each."""
    batches, done = _Batches(sequence, outlook, target, seed), []
    sizes = np.diff([*range(0, futures, _BATCH), futures])
    by_part = np.zeros((3, len(outlook.ends), batches.order.size, 2))
    with ThreadPoolExecutor(threads) as pool:
        for simulated, out in pool.map(batches.run, range(sizes.size), sizes):
            by_part += out[:3]
            done.append((simulated.weights, simulated.counts, out.town_reached, out.town_added))
            progress(len(done) / sizes.size)
    weights, counts, town_reached, town_added = map(np.concatenate, zip(*done, strict=True))
    reached, added, some = by_part.cumsum(axis=1).swapaxes(2, 3) / weights.sum()
    cells = target.stock.part_cell[batches.order]
    chance, cell_added, cell_any = np.zeros((3, *reached.shape[:2], len(target.avs30)))
    chance[..., cells] = reached
    np.add.at(cell_added.T, cells, added.T)
    np.maximum.at(cell_any.T, cells, some.T)  # A cell on a border takes the likeliest of its parts.
    return Impact(
        weights,
        counts,
        np.minimum(chance, 1),
        np.maximum(cell_added, 0),
        np.minimum(cell_any, 1),
        np.logical_or.accumulate(town_reached, axis=1).swapaxes(2, 3),
        town_added.cumsum(axis=1, out=town_added).swapaxes(2, 3),
    )


class _Batches:
    """All that the batches of futures share. The parts are in the order of their tiles."""

    def __init__(self, sequence: Sequence, outlook: Outlook, target: Target, seed: int) -> None:
        self.sequence, self.outlook, self.target, self.seed = sequence, outlook, target, seed
        mainshock, stock = sequence.mainshock, target.stock
        km = sources.local_km(mainshock, target.xyz_km[stock.part_cell])[:, :2]
        self.order, self.places = _in_tiles(km, stock, lattice_km(target.scatter.range_km))
        state, shift = target.buildings.state[self.order], target.buildings.shift[self.order]
        self.buildings = target.buildings._replace(state=state, shift=shift)

        typical = replace(mainshock, planes=(), hypocentre=Hypocentre(0, 0, mainshock.depth_km))
        magnitudes = in_steps(np.arange(outlook.least_mj, outlook.greatest_mj + STEP / 2, STEP))
        events = [replace(typical, mw=sequence.mw_of(mj)) for mj in magnitudes]
        avs30 = target.avs30[stock.part_cell[self.order]]
        self.motion = tabulate(events, avs30, model=target.model, amplification=target.amplification)
        self.sizes_km = np.array([sources.size_km(event.mw, event.type) for event in events])
        self.reach_km = _reach_km(self.motion, self.buildings, self.places.tile_start)

    def run(self, number: int, size: int) -> tuple[Futures, kernel.Tallies]:
        random = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(_STREAM, number)))
        futures = simulate(self.sequence.posterior, self.sequence.prior, self.outlook, random, size)
        scatter, horizons, towns = self.target.scatter, len(self.outlook.ends), self.target.stock.municipalities
        fields = scatter_fields(scatter.range_km, random, _FIELDS) * np.float32(np.sqrt(1 - scatter.between))
        by_part = np.zeros((3, horizons, self.order.size, 2))
        reached, added = np.zeros((size, horizons, towns, 2), np.int8), np.zeros((size, horizons, towns, 4), np.float32)
        out = kernel.Tallies(by_part[0], by_part[1], by_part[2], reached, added)
        strikes = self._strikes(futures, random)
        kernel.strike(self.places, self.buildings, self.motion, strikes, fields, _LEVELS, futures.weights, out)
        return futures, out

    def _strikes(self, futures: Futures, random: np.random.Generator) -> kernel.Strikes:
        shocks, count = futures.shocks, futures.shocks.mj.size
        magnitude = np.round((shocks.mj - self.outlook.least_mj) / STEP).astype(int)
        sizes_km = list(self.sizes_km[magnitude].T)
        ruptures = sources.place(shocks, sizes_km, self.sequence.mainshock, self.sequence.past_km, random)
        common = np.sqrt(self.target.scatter.between) * random.standard_normal(count)
        field = random.integers([_FIELDS, LATTICE, LATTICE], size=(count, 3))
        order = np.lexsort([shocks.day, shocks.future])
        order = order[shocks.mj[order] > self.outlook.striking_mj - STEP / 2]
        return kernel.Strikes(
            start=np.searchsorted(shocks.future[order], np.arange(futures.weights.size + 1)),
            horizon=np.searchsorted(self.outlook.ends[:-1], shocks.day[order]),
            magnitude=magnitude[order],
            reach_km=self.reach_km,
            centre=ruptures.centre[order],
            axes=ruptures.axes[order],
            half=ruptures.half[order],
            common=common[order],
            field=field[order],
        )


def _in_tiles(km: FloatArray, stock: Stock, lattice_step_km: float) -> tuple[IntArray, kernel.Places]:
    tiles, tile = np.unique(np.floor(km / _TILE_KM), axis=0, return_inverse=True)
    order, housed = np.argsort(tile, kind="stable"), np.asarray(stock.weights.any(axis=1))
    empty = np.bincount(stock.part_municipality, housed, stock.municipalities) == 0
    return order, kernel.Places(
        km=km[order],
        lattice=np.round(km[order] / lattice_step_km).astype(int) % LATTICE,
        town=stock.part_municipality[order].astype(int),
        housed=housed[order].astype(np.int8),
        watched=(housed | empty[stock.part_municipality])[order].astype(np.int8),
        tile_start=np.searchsorted(tile[order], np.arange(len(tiles) + 1)),
        tile_km=(tiles + 0.5) * _TILE_KM,
        tile_radius_km=_TILE_KM / np.sqrt(2),
    )


def _reach_km(motion: Motion, buildings: Buildings, tile_start: IntArray) -> FloatArray:
    """How far off a shock can matter to a tile's softest ground, shape (magnitudes, tiles)."""
    matters = np.minimum(np.subtract(buildings.harmless, buildings.shift.max()), [_LEVELS.min(), np.inf])
    needed = matters - np.maximum.reduceat(motion.site, tile_start[:-1])
    strongest = motion.table[..., :2] + kernel.FAR_SIGMAS * motion.table[..., 2:]
    steps = [[np.searchsorted(-each[:, measure], -needed[:, measure]) for measure in (0, 1)] for each in strongest]
    return np.max(steps, axis=1) * KM_STEP
