"""The forecast's figures, as tables with the columns of its outputs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame

from yoshin.arrays import FloatArray, IntArray
from yoshin.consequences.harm import Holdings
from yoshin.errors import Note
from yoshin.forecast import kernel, weighted
from yoshin.forecast.futures import COUNTED_MJ, Outlook
from yoshin.forecast.impact import INTENSITIES, Impact
from yoshin.forecast.rate import Posterior
from yoshin.study import frames
from yoshin.study.forecast_past import Past
from yoshin.study.frames import Column, frame_of
from yoshin.study.quantities import Quantity
from yoshin.study.results import Results

# By the name of a column, its values in each horizon; shape (horizons, places).
Figures = Mapping[str, FloatArray]
_GRADES = {"total": kernel.TOTAL, "half": kernel.HALF}
_FUTURES_AT_ONCE = 500
_CHANCES = [f"chance_{name[0]}_lower" for name in INTENSITIES]
# A shock that no future held, or that was taken to do nothing so far off, is not impossible. Nor is any certain.
LEAST_CHANCE = 1e-6
_LEAST_CHANCE_SHOWN = 1e-3  # Of class 5-, for a cell with no damage so far, with `empty_cells: omit`.


class Label(NamedTuple):
    ja: str
    en: str


@dataclass(frozen=True)
class Forecast:
    """`days` are the lengths of the horizons; the last is the whole window. With no exposure, what is added is NaN."""

    past: Past
    posterior: Posterior
    outlook: Outlook
    days: Sequence[float]
    futures: int
    notes: Sequence[Note]
    labels: Mapping[str, Label]
    by_magnitude: Figures  # The places are COUNTED_MJ.
    in_all: Figures
    by_prefecture: Figures
    by_municipality: Figures
    by_cell: Figures
    sampling_error: Mapping[str, float]  # Of `added_total` and `added_half`, for the region and the whole window.
    shocks: DataFrame
    municipalities: GeoDataFrame
    cells: GeoDataFrame


def gather_forecast(
    results: Results,
    holdings: Holdings | None,
    past: Past,
    posterior: Posterior,
    outlook: Outlook,
    days: Sequence[float],
    impact: Impact,
    notes: Sequence[Note],
) -> Forecast:
    counted, towns, labels = results.stock.counted, results.stock.municipalities, _labels(results)
    by_cell = dict(
        zip(_CHANCES, np.clip(impact.cell_chance, LEAST_CHANCE, 1 - LEAST_CHANCE).swapaxes(0, 1), strict=True)
    )
    for grade, index in _GRADES.items():
        by_cell |= {f"added_{grade}": impact.cell_added[:, index], f"chance_{grade}": impact.cell_any[:, index]}
    by_cell = _null_unless(counted, by_cell)
    consequences = _added_consequences(results, holdings, impact)
    by_municipality = _of_areas(results, impact, consequences, [[town] for town in range(towns)])
    by_magnitude = _of_shocks(impact)
    whole = impact.town_added[:, -1].sum(axis=-1, dtype=float)
    errors = weighted.standard_error(whole, impact.weights) if counted else np.full(4, np.nan)
    return Forecast(
        past=past,
        posterior=posterior,
        outlook=outlook,
        days=days,
        futures=impact.weights.size,
        notes=tuple(notes),
        labels=labels,
        by_magnitude=by_magnitude,
        in_all=_of_areas(results, impact, consequences, [range(towns)]),
        by_prefecture=_of_areas(results, impact, consequences, results.grouping.members)
        if results.grouping.members
        else {},
        by_municipality=by_municipality,
        by_cell=by_cell,
        sampling_error={f"added_{grade}": float(errors[index]) for grade, index in _GRADES.items()},
        shocks=DataFrame({"mj": COUNTED_MJ} | {name: values for name, _, _, values in _named(by_magnitude, days)}),
        municipalities=frame_of(
            [*frames.name_columns(results.boundaries), *_columns(by_municipality, days, labels)],
            results.municipalities.geometry.array,
        ),
        cells=_cell_frame(results, by_cell, days, labels),
    )


def _cell_frame(results: Results, by_cell: Figures, days: Sequence[float], labels: Mapping[str, Label]) -> GeoDataFrame:
    def columns_at(cells: IntArray) -> list[Column]:
        return _columns({name: values[..., cells] for name, values in by_cell.items()}, days, labels)

    worth_showing = results.has_damage | (by_cell["chance_5_lower"][-1] >= _LEAST_CHANCE_SHOWN)
    return results.cell_layer(worth_showing, columns_at).frame()


def _of_shocks(impact: Impact) -> Figures:
    counts, weights = impact.counts.astype(float), impact.weights
    return {
        "expected": weighted.mean(counts, weights),
        "p05": weighted.percentile(counts, weights, 5).astype(int),
        "p95": weighted.percentile(counts, weights, 95).astype(int),
        "chance": np.clip(weighted.mean(np.minimum(counts, 1), weights), LEAST_CHANCE, 1 - LEAST_CHANCE),
    }


def _of_areas(results: Results, impact: Impact, consequences: Figures, areas: Sequence[Iterable[int]]) -> Figures:
    """Each area is some municipalities. Its figures are taken future by future, so its percentiles are its own."""
    weights, stock = impact.weights, results.stock
    reached = np.stack([impact.town_reached[..., list(area)].any(axis=-1) for area in areas], axis=-1)
    # Few futures may have reached a distant area, while the chances of its cells are smooth. It has at least theirs.
    housed, likeliest = stock.weights.any(axis=1), np.zeros((*impact.cell_chance.shape[:2], stock.municipalities))
    np.maximum.at(likeliest.T, stock.part_municipality[housed], impact.cell_chance.T[stock.part_cell[housed]])
    floor = np.stack([likeliest[..., list(area)].max(axis=-1) for area in areas], axis=-1)
    chances = np.clip(
        np.maximum(weighted.mean(reached.astype(np.float32), weights), floor), LEAST_CHANCE, 1 - LEAST_CHANCE
    )
    figures = dict(zip(_CHANCES, chances.swapaxes(0, 1), strict=True))

    added = {
        grade: np.stack([impact.town_added[:, :, index, list(area)].sum(axis=-1) for area in areas], axis=-1).clip(0)
        for grade, index in _GRADES.items()
    }
    figures |= {f"added_{grade}": weighted.mean(values, weights) for grade, values in added.items()}
    figures |= {f"added_{grade}_p95": weighted.percentile(values, weights, 95) for grade, values in added.items()}
    for grade, values in added.items():
        figures[f"chance_{grade}"] = np.clip(weighted.chance_of_any(values, weights), LEAST_CHANCE, 1 - LEAST_CHANCE)
    for name, values in consequences.items():
        summed = np.stack([values[..., list(area)].sum(axis=-1) for area in areas], axis=-1)
        figures |= {name: weighted.mean(summed, weights), f"{name}_p95": weighted.percentile(summed, weights, 95)}
    return _null_unless(stock.counted, figures)


def _added_consequences(results: Results, holdings: Holdings | None, impact: Impact) -> Figures:
    """By column, shape (futures, horizons, municipalities)."""
    names = {f"added_{each.total.name}": each.from_harm for each in _consequences(results) if each.total}
    if not holdings:
        return dict.fromkeys(names, np.zeros(impact.town_added[:, :, 0].shape))
    found = {name: np.empty(impact.town_added[:, :, 0].shape, np.float32) for name in names}
    for start in range(0, impact.weights.size, _FUTURES_AT_ONCE):
        chunk = slice(start, start + _FUTURES_AT_ONCE)
        half, total, half_lost, partial = np.moveaxis(impact.town_added[chunk], 2, 0)
        harm = holdings.harm(np.stack([partial, half - half_lost, total], axis=2))
        for name, formula in names.items():
            assert formula
            found[name][chunk] = formula(harm).clip(0)
    return found


def _consequences(results: Results) -> list[Quantity]:
    return [each for each in results.context.quantities.values() if each.from_harm and each.ranged]


def _null_unless(counted: bool, figures: Figures) -> dict[str, FloatArray]:
    return {
        name: values.astype(float) if counted or name in _CHANCES else np.full(values.shape, np.nan)
        for name, values in figures.items()
    }


def _labels(results: Results) -> dict[str, Label]:
    labels = {
        name: Label(f"震度{level[0]}弱以上の確率", f"Chance of intensity {level} or more")
        for name, level in zip(_CHANCES, INTENSITIES, strict=True)
    }
    for state in _GRADES:
        ja, en = results.context.grades[state].ja, results.context.grades[state].plural
        labels[f"added_{state}"] = Label(f"新たな{ja}（平均）", f"Added {en}, mean")
        labels[f"added_{state}_p95"] = Label(f"新たな{ja}（95%値）", f"Added {en}, 95th percentile")
        labels[f"chance_{state}"] = Label(f"新たな{ja}が出る確率", f"Chance of any added {en}")
    for quantity in _consequences(results):
        assert quantity.total
        name, (ja, en) = f"added_{quantity.total.name}", quantity.label
        labels[name] = Label(f"{ja}の増加（平均、{quantity.unit.ja}）", f"{en}, mean added ({quantity.unit.en})")
        labels[f"{name}_p95"] = Label(f"{ja}の増加（95%値）", f"{en}, 95th percentile added")
    return labels


def _named(figures: Figures, days: Sequence[float]) -> Iterator[tuple[str, str, float, FloatArray]]:
    """Each column's name, its figure, its days and its values. The whole window comes first, and has no suffix."""
    for horizon in (-1, *range(len(days) - 1)):
        for name, values in figures.items():
            yield name if horizon < 0 else f"{name}_{days[horizon]:g}d", name, days[horizon], values[horizon]


def _columns(figures: Figures, days: Sequence[float], labels: Mapping[str, Label]) -> list[Column]:
    return [
        Column(
            column, values, f"{labels[name].en} {labels[name].ja} ({span:g} d)", f"Within {span:g} days of the start"
        )
        for column, name, span, values in _named(figures, days)
    ]
