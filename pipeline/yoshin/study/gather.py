"""From the stages' arrays to the tables of results."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from geopandas import GeoDataFrame

from yoshin.arrays import IntArray
from yoshin.config import DamageSettings
from yoshin.consequences.harm import Holdings
from yoshin.mesh.stock import Stock
from yoshin.source.sequence import by_size
from yoshin.study import consequences, frames, overlays
from yoshin.study.frames import MOST_COLUMNS, Column, frame_of
from yoshin.study.liquefaction import households_column, liquefaction_of
from yoshin.study.prefectures import prefectures_of
from yoshin.study.quantities import Context, context_of
from yoshin.study.results import Results, uses_pga
from yoshin.study.stage_results import CellsResult, DamageResult, ShakingResult, StockResult
from yoshin.study.sums import Sums, add_up


def gather(
    settings: DamageSettings, cells: CellsResult, stock: StockResult, shaking: ShakingResult, damage: DamageResult
) -> Results:
    """The stages' results as tables."""
    buildings, tally, curves = stock.stock.renamed(damage.curves.spelling), damage.damage, damage.curves
    context = context_of(settings, buildings.classes, curves, foreshocks=tally.steps[0] < by_size(shaking.events)[0])
    mainshock, prefectures = shaking.events[by_size(shaking.events)[0]], prefectures_of(cells.municipalities)
    holdings, *of_classes = consequences.holdings_of(settings, buildings, curves, tally, mainshock)
    towns, groups = np.arange(buildings.municipalities), prefectures.members
    by_municipality, by_prefecture, in_all = add_up(
        context,
        tally.counts.sum(axis=2),
        buildings.by_municipality().sum(axis=0),
        counted=buildings.counted,
        holdings=holdings,
        samples=tally.samples,
        groupings=[None, groups, [towns]],
    )
    by_class, prefectures_by_class = zip(*_sums_by_class(context, buildings, damage, of_classes, groups), strict=True)
    deaths = consequences.death_range(settings.consequences, holdings, tally)
    people = consequences.people_by_intensity(buildings, shaking.shaking, scatter=bool(tally.fields))
    at_cells, learned = shaking.shaking.at(np.s_[: len(cells.avs30)]), damage.learned
    liquefaction = liquefaction_of(settings.consequences, cells, buildings, at_cells, scatter=bool(tally.fields))

    def figures(sums: Sums, areas: Sequence[IntArray], *more: Column) -> list[Column]:
        liquefiable = households_column(settings.consequences, liquefaction, areas)
        return [*frames.sum_columns(context, sums), *consequences.intensity_columns(people, areas), *more, liquefiable]

    of_towns = [*frames.name_columns(cells.municipalities), *figures(by_municipality, list(towns[:, None]))]
    if learned:
        of_towns += frames.report_columns(context, learned.reports)
    of_prefectures = [*frames.prefecture_columns(prefectures), *figures(by_prefecture, groups)]
    of_region = figures(in_all, [towns], *consequences.death_columns(deaths))
    return Results(
        context=context,
        notes=(*cells.notes, *stock.notes, *shaking.notes, *(learned.notes if learned else ())),
        events=shaking.events,
        boundaries=cells.municipalities,
        outlines=cells.outlines,
        mesh=cells.region,
        omits_empty_cells=settings.empty_cells == "omit",
        avs30=cells.avs30,
        filled=cells.filled,
        stock=buildings,
        curves=curves,
        shaking=shaking.shaking,
        damage=tally,
        spreads=damage.spreads,
        learned=learned,
        sensitivity=damage.sensitivity,
        holdings=holdings,
        deaths=deaths,
        people_by_intensity=people,
        liquefaction=liquefaction,
        in_all=in_all,
        by_municipality=by_municipality,
        by_class=by_class,
        grouping=prefectures,
        by_prefecture=by_prefecture,
        prefectures_by_class=prefectures_by_class,
        municipalities=frame_of(of_towns, frames.multipolygons(cells.municipalities.outlines)),
        prefectures=frame_of(
            of_prefectures, frames.multipolygons(list(cells.outlines.exact_prefectures)) if groups else []
        ),
        region=frame_of(of_region, frames.multipolygons([cells.outlines.exact_region])),
        faults=overlays.faults_frame(shaking.events),
        sites=_sites_frame(buildings, shaking, damage),
        stations=overlays.stations_frame(shaking),
        unplaced=overlays.unplaced_frame(buildings.unplaced),
    )


def _sums_by_class(
    context: Context,
    stock: Stock,
    damage: DamageResult,
    holdings: Sequence[Holdings | None],
    groups: Sequence[IntArray],
) -> Iterator[list[Sums]]:
    """For each class, its sums by municipality and by prefecture."""
    for index, (name, weight) in enumerate(zip(stock.classes, stock.by_municipality(), strict=True)):
        own, counts = (
            replace(context, has_partial=damage.curves.of(name).has_partial),
            damage.damage.counts[:, :, index],
        )
        yield add_up(own, counts, weight, counted=stock.counted, holdings=holdings[index], groupings=[None, groups])


def _sites_frame(stock: Stock, shaking: ShakingResult, damage: DamageResult) -> GeoDataFrame:
    at_sites, losses = shaking.shaking.at(np.s_[stock.cells :]), damage.damage.loss(damage.damage.site_shares[-1])
    columns = [
        *frames.class_loss_columns(stock.classes, losses),
        *frames.shaking_columns(shaking.events, at_sites, pga=uses_pga(stock, damage.curves)),
    ]
    return overlays.sites_frame(shaking.sites, columns[:MOST_COLUMNS])
