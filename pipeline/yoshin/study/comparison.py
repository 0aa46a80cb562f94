"""Many scenarios compared: what each would do to each municipality, and each municipality's worst."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from yoshin.config import DamageSettings
from yoshin.consequences.casualties import at_home
from yoshin.consequences.harm import Holdings
from yoshin.damage.scenarios import Outcome
from yoshin.mesh.region import Municipalities
from yoshin.mesh.stock import Stock
from yoshin.readers.values import Fragility
from yoshin.source.rupture import Event
from yoshin.source.sequence import by_size
from yoshin.study.consequences import hour_of, measures_of, on_parts
from yoshin.study.frames import RELEASED_ORDER, Column, field_column, frame_of, multipolygons, name_columns
from yoshin.study.outlines import Outlines
from yoshin.study.overlays import faults_frame
from yoshin.study.quantities import Context, context_of, in_order
from yoshin.study.stage_results import CellsResult, StockResult
from yoshin.study.sums import add_up


@dataclass(frozen=True)
class Comparison:
    context: Context
    boundaries: Municipalities
    outlines: Outlines
    stock: Stock
    curves: Fragility
    count: int  # Of scenarios.
    table: pd.DataFrame  # A row for each scenario and municipality.
    worst: GeoDataFrame  # A row for each municipality. Its `scenario` is empty if it has no buildings.
    winners: dict[str, Event]  # The mainshocks of the scenarios in `worst`, the commonest first.
    faults: GeoDataFrame  # Of the winners.


def compare(
    config: DamageSettings, cells: CellsResult, stock: StockResult, curves: Fragility, outcomes: Mapping[str, Outcome]
) -> Comparison:
    """Rank the scenarios in each municipality by their loss ratio. `outcomes` are by the scenario's id."""
    boundaries, buildings, ids = cells.municipalities, stock.stock.renamed(curves.spelling), sorted(outcomes)
    mainshocks = {name: outcome.events[by_size(outcome.events)[0]] for name, outcome in outcomes.items()}
    context, weight = context_of(config, buildings.classes, curves), buildings.by_municipality().sum(axis=0)
    # The scenarios take the place of a study's stages.
    amounts, holdings = np.stack([outcomes[name].amounts for name in ids]), None
    if (measures := measures_of(buildings, curves, config.consequences)) is not None:
        whole = np.array([on_parts(buildings, each).by_municipality().sum(axis=0) for each in measures])
        held = np.stack([outcomes[name].held for name in ids], axis=1)
        hours = [[hour_of(config.consequences, mainshocks[name])] for name in ids]
        holdings = Holdings.of(whole, held, weight, amounts, at_home(hours))
    [sums] = add_up(context, amounts, weight, counted=buildings.counted, holdings=holdings)
    order = np.argsort(-sums.estimates["loss"].mean, axis=0, kind="stable")
    worst = [ids[row] if built else "" for row, built in zip(order[0], weight, strict=True)]
    winners = {name: mainshocks[name] for name, _ in Counter(filter(None, worst)).most_common()}

    figures = {"rank": np.where(weight > 0, np.argsort(order, axis=0) + 1, np.nan).ravel()}
    columns = [
        *name_columns(boundaries),
        Column("scenario", worst, "Worst scenario", "The scenario with the highest loss ratio here"),
        Column(
            "scenario_name", [name and winners[name].name for name in worst], "Its name", "The name of its mainshock"
        ),
        Column("buildings", sums.buildings, "Buildings 棟数", "Buildings in the municipality"),
    ]
    for key, quantity in context.quantities.items():
        if field := quantity.main:
            values = sums.estimates[key].main(quantity)
            figures[field.name] = values.ravel()
            field = field._replace(description=f"{quantity.description} in that scenario")
            columns.append(field_column(quantity, field, values[order[0], np.arange(len(boundaries))]))

    scenarios = pd.DataFrame({"scenario": ids, "scenario_name": [mainshocks[name].name for name in ids]})
    places = pd.DataFrame({"code": boundaries.codes, "name": boundaries.names, "buildings": sums.buildings})
    table = scenarios.merge(places, how="cross").assign(**in_order(figures, [*RELEASED_ORDER, "rank"]))
    layer = frame_of(columns, multipolygons(boundaries.outlines))
    faults = faults_frame([replace(event, id=name) for name, event in winners.items()])
    return Comparison(context, boundaries, cells.outlines, buildings, curves, len(ids), table, layer, winners, faults)
