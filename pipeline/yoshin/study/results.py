"""A study's results: a GeoDataFrame for each layer, and the arrays that they come from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, partial

import numpy as np
from geopandas import GeoDataFrame

from yoshin.arrays import BoolArray, FloatArray, IntArray
from yoshin.consequences.harm import Holdings
from yoshin.damage.tally import MAINSHOCK_ALONE, SEQUENCE, Case, Damage, with_none
from yoshin.errors import Note
from yoshin.mesh.grid import Cells
from yoshin.mesh.region import Municipalities, Region
from yoshin.mesh.stock import Stock
from yoshin.readers.values import Fragility
from yoshin.shaking.intensity import pgv_from_intensity
from yoshin.shaking.median import Shaking
from yoshin.source.rupture import Event
from yoshin.source.sequence import by_size
from yoshin.study import frames
from yoshin.study.cell_layers import CellLayer
from yoshin.study.damaged_area import Bounds, damaged_area
from yoshin.study.frames import MOST_COLUMNS, Column, frame_of
from yoshin.study.liquefaction import Liquefaction, cell_columns
from yoshin.study.outlines import Outlines
from yoshin.study.prefectures import Prefectures
from yoshin.study.quantities import Context
from yoshin.study.stage_results import Learned
from yoshin.study.sums import Sums

# What a cell needs to stay in the layers, with `empty_cells: omit`: this share of its buildings damaged, or class 4.
LEAST_SHARE_SHOWN, LEAST_INTENSITY_SHOWN = 1e-6, 3.5


@dataclass(frozen=True)
class Results:
    """The frames have the columns of the GeoPackage's layers. Those of the cells are large, so are made on demand."""

    context: Context
    notes: Sequence[Note]
    events: Sequence[Event]
    boundaries: Municipalities
    outlines: Outlines
    mesh: Region
    omits_empty_cells: bool  # From the layers; see `empty_cells` in the config.
    avs30: FloatArray  # (cells,), in m/s
    filled: BoolArray  # (cells,): whether the AVS30 was interpolated or assumed
    stock: Stock
    curves: Fragility
    shaking: Shaking  # At the cells, then at the sites.
    damage: Damage
    spreads: tuple[float, float]  # Of the earthquake's term and of a town's, in ln median.
    learned: Learned | None  # None with no reports.
    sensitivity: Mapping[str, Sequence[Case]]
    holdings: Holdings | None  # None with no exposure.
    deaths: FloatArray  # (2, stages): the 5th and 95th percentiles of the direct deaths in the whole region
    people_by_intensity: FloatArray  # (classes from 5- up, municipalities)
    liquefaction: Liquefaction | None  # None with no landforms.
    in_all: Sums
    by_municipality: Sums
    by_class: Sequence[Sums]  # Of each municipality, with no ranges.
    grouping: Prefectures  # Which municipalities make up each prefecture.
    by_prefecture: Sums
    prefectures_by_class: Sequence[Sums]
    municipalities: GeoDataFrame
    prefectures: GeoDataFrame
    region: GeoDataFrame
    faults: GeoDataFrame
    sites: GeoDataFrame
    stations: GeoDataFrame
    unplaced: GeoDataFrame

    @property
    def cells(self) -> Cells:
        return self.mesh.cells

    @property
    def at_cells(self) -> Shaking:
        return self.shaking.at(np.s_[: len(self.cells)])

    @property
    def at_sites(self) -> Shaking:
        return self.shaking.at(np.s_[len(self.cells) :])

    @property
    def mainshock(self) -> int:
        """Its index in `events`."""
        return by_size(self.events)[0]

    @property
    def latest_bulletin(self) -> datetime | None:
        """When the latest bulletin on any of the events was issued; None if none came from a bulletin."""
        return max((event.issued for event in self.events if event.issued), default=None)

    @cached_property
    def cell_buildings(self) -> FloatArray:
        """NaN with no exposure."""
        stock, cells = self.stock, len(self.cells)
        if not stock.counted:
            return np.full(cells, np.nan)
        return np.bincount(stock.part_cell[stock.held], stock.weights[stock.held].sum(axis=1), cells).astype(float)

    @cached_property
    def damaged_area(self) -> Bounds:
        """The box that the maps open on."""
        return damaged_area(self.cells, self.damage.loss_by_event[-1], self.cell_buildings)

    @property
    def land(self) -> GeoDataFrame:
        """The rest of Japan, as a background."""
        return frame_of([Column("name", ["Japan"], "Name 名称", "A coarse outline")], [self.outlines.land])

    @cached_property
    def damage_cells(self) -> GeoDataFrame:
        return self.damage_layer().frame()

    @cached_property
    def shaking_cells(self) -> list[GeoDataFrame]:
        return [layer.frame() for layer in self.shaking_layers()]

    @cached_property
    def liquefaction_cells(self) -> GeoDataFrame | None:
        layer = self.liquefaction_layer()
        return layer.frame() if layer else None

    def damage_layer(self) -> CellLayer:
        """The damage in each cell after the whole sequence."""
        damage, codes, owner = self.damage, np.array(self.boundaries.codes, dtype=object), self.mesh.main_municipality()
        about_owner = "The municipality with the most land in the cell"
        about_buildings = "Buildings in the cell. With none, its ratios are for the region's mix of classes"

        def columns_at(cells: IntArray) -> list[Column]:
            stages = (MAINSHOCK_ALONE, SEQUENCE)
            alone, sequence = (with_none(damage.in_cells(damage.mixed[stage], cells)) for stage in stages)
            losses = damage.loss(damage.in_cells(damage.shares[SEQUENCE], cells))
            return [
                Column("municipality_code", codes[owner[cells]], "Municipality 市区町村コード", about_owner),
                Column("buildings", self.cell_buildings[cells], "Buildings 棟数", about_buildings),
                *frames.cell_columns(
                    self.context, alone, sequence, frames.class_loss_columns(self.stock.classes, losses)
                ),
            ]

        return self.cell_layer(self.has_damage, columns_at)

    def shaking_layers(self) -> list[CellLayer]:
        """Each event's shaking in each cell. A second layer takes any columns that one cannot hold."""
        pga, drawn = uses_pga(self.stock, self.curves), f"intensity_{self.events[self.mainshock].id}"
        about_filled = "True where AVS30 was interpolated or assumed, not given"

        def first(cells: IntArray) -> list[Column]:
            return [
                Column("avs30", self.avs30[cells], "AVS30 (m/s)", "Mean shear-wave velocity of the top 30 m"),
                Column("avs30_filled", self.filled[cells], "Ground filled in", about_filled),
                *frames.shaking_columns(self.events, self.shaking.at(cells), pga=pga)[:MOST_COLUMNS],
            ]

        def rest(cells: IntArray) -> list[Column]:
            columns = frames.shaking_columns(self.events, self.shaking.at(cells), pga=pga)
            return [next(column for column in columns if column.name == drawn), *columns[MOST_COLUMNS:]]

        overflows = len(rest(np.arange(0))) > 1
        return [self.cell_layer(self._is_shaken, part) for part in ([first, rest] if overflows else [first])]

    def liquefaction_layer(self) -> CellLayer | None:
        """Each cell's susceptibility against its shaking; None with no landforms."""
        if not (found := self.liquefaction):
            return None
        susceptible = (found.classes > 0) | (found.susceptible > 0)
        columns_at = partial(cell_columns, self.context.consequences, found)
        return self.cell_layer(self._is_shaken & susceptible, columns_at)

    def cell_layer(self, worth_showing: BoolArray, columns_at: Callable[[IntArray], list[Column]]) -> CellLayer:
        """A layer of all the cells, or of those worth showing if the study omits the empty ones."""
        shown = np.flatnonzero(worth_showing) if self.omits_empty_cells else np.arange(len(self.cells))
        return CellLayer(self.cells, shown, columns_at)

    @cached_property
    def has_damage(self) -> BoolArray:
        """The cells that have buildings, of which some may be damaged. With no exposure, any cell may have them."""
        share = self.damage.in_cells(self.damage.mixed[SEQUENCE].sum(axis=0))
        return (share >= LEAST_SHARE_SHOWN) & (self.cell_buildings != 0)

    @cached_property
    def _is_shaken(self) -> BoolArray:
        return (self.at_cells.pgv.max(axis=0) >= pgv_from_intensity(LEAST_INTENSITY_SHOWN)) | self.has_damage


def uses_pga(stock: Stock, curves: Fragility) -> bool:
    return any(curves.of(name).im == "pga" for name in stock.classes)
