"""From the stages' arrays to the tables of results."""

from dataclasses import replace
from functools import partial

import numpy as np

from yoshin.config import DamageSettings
from yoshin.source.sequence import by_size
from yoshin.study import consequences, frames, overlays
from yoshin.study.frames import MOST_COLUMNS, frame_of
from yoshin.study.liquefaction import households_column, liquefaction_of
from yoshin.study.prefectures import prefectures_of
from yoshin.study.quantities import context_of
from yoshin.study.results import Results, uses_pga
from yoshin.study.stage_results import CellsResult, DamageResult, ShakingResult, StockResult
from yoshin.study.sums import add_up


def gather(
    settings: DamageSettings, cells: CellsResult, stock: StockResult, shaking: ShakingResult, damage: DamageResult
) -> Results:
    """The stages' results as tables."""
    buildings, tally, curves = stock.stock.renamed(damage.curves.spelling), damage.damage, damage.curves
    context = context_of(settings, buildings.classes, curves, foreshocks=tally.steps[0] < by_size(shaking.events)[0])
    weights, counted = buildings.by_municipality(), buildings.counted
    amounts, weight = tally.counts.sum(axis=2), weights.sum(axis=0)
    mainshock = shaking.events[by_size(shaking.events)[0]]
    holdings, *of_classes = consequences.holdings_of(settings, buildings, curves, tally, mainshock)
    prefectures = prefectures_of(cells.municipalities)
    groups, everywhere = prefectures.members, [np.arange(weight.size)]
    by_municipality, by_prefecture, in_all = add_up(
        context,
        amounts,
        weight,
        counted=counted,
        holdings=holdings,
        samples=tally.samples,
        groupings=[None, groups, everywhere],
    )
    by_class, prefectures_by_class = [], []
    for index, name in enumerate(buildings.classes):
        own, counts = replace(context, has_partial=curves.of(name).has_partial), tally.counts[:, :, index]
        sums = add_up(
            own, counts, weights[index], counted=counted, holdings=of_classes[index], groupings=[None, groups]
        )
        by_class.append(sums[0])
        prefectures_by_class.append(sums[1])
    deaths = consequences.death_range(settings.consequences, holdings, tally)
    people = consequences.people_by_intensity(buildings, shaking.shaking, scatter=bool(tally.fields))
    at_cells = shaking.shaking.at(np.s_[: len(cells.avs30)])
    liquefaction = liquefaction_of(settings.consequences, cells, buildings, at_cells, scatter=bool(tally.fields))
    liquefiable = partial(households_column, settings.consequences, liquefaction)

    learned = damage.learned
    reported = frames.report_columns(context, learned.reports) if learned else []
    municipalities = frame_of(
        [
            *frames.name_columns(cells.municipalities),
            *frames.sum_columns(context, by_municipality),
            *consequences.intensity_columns(people),
            liquefiable([[town] for town in range(weight.size)]),
            *reported,
        ],
        frames.multipolygons(cells.municipalities.outlines),
    )
    at_sites = shaking.shaking.at(np.s_[len(cells.avs30) :])
    site_columns = [
        *frames.class_loss_columns(buildings.classes, tally.loss(tally.site_shares[-1])),
        *frames.shaking_columns(shaking.events, at_sites, pga=uses_pga(buildings, curves)),
    ]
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
        municipalities=municipalities,
        prefectures=frame_of(
            [
                *frames.prefecture_columns(prefectures),
                *frames.sum_columns(context, by_prefecture),
                *consequences.intensity_columns(people, groups),
                liquefiable(groups),
            ],
            frames.multipolygons(list(cells.outlines.exact_prefectures)) if groups else [],
        ),
        region=frame_of(
            [
                *frames.sum_columns(context, in_all),
                *consequences.intensity_columns(people, [range(weight.size)]),
                *consequences.death_columns(deaths),
                liquefiable([range(weight.size)]),
            ],
            frames.multipolygons([cells.outlines.exact_region]),
        ),
        faults=overlays.faults_frame(shaking.events),
        sites=overlays.sites_frame(shaking.sites, site_columns[:MOST_COLUMNS]),
        stations=overlays.stations_frame(shaking),
        unplaced=overlays.unplaced_frame(buildings.unplaced),
    )
