"""summary.json: the region's figures, what qualifies them, and what made them."""

import json
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from pydantic import JsonValue

from yoshin.damage.tally import MAINSHOCK_ALONE, SEQUENCE
from yoshin.forecast.futures import COUNTED_MJ
from yoshin.fragility.curves import DAMAGED
from yoshin.study.consequences import INTENSITY_COLUMNS
from yoshin.study.forecast_results import Forecast
from yoshin.study.liquefaction import HOUSEHOLDS
from yoshin.study.provenance import Provenance
from yoshin.study.quantities import in_order
from yoshin.study.results import Results
from yoshin.writers import forecast_words
from yoshin.writers.atomic import write_text
from yoshin.writers.caveats import caveats

FORMAT = 1
_MOST_PLACES = 22  # Beyond this, a power of ten is not exact in binary.


def write_summary(path: str | Path, results: Results, provenance: Provenance, forecast: Forecast | None = None) -> None:
    unplaced, grades = results.stock.unplaced, results.context.grades
    issued = results.latest_bulletin
    summary = {
        "format": FORMAT,
        "title": provenance.title.en,
        "title_ja": provenance.title.ja,
        "events": [event.id for event in results.events],
        **({"latest_bulletin": issued.isoformat()} if issued else {}),
        "fields": results.damage.fields,
        "cells": len(results.cells),
        "cells_with_filled_ground": int(results.filled.sum()),
        "buildings": jsonable(results.in_all.buildings[0]),
        "buildings_outside": float(unplaced.outside_buildings.sum()) if unplaced else None,
        "buildings_moved": float(unplaced.moved_buildings.sum()) if unplaced else None,
        **({"grades": {state: grades[state].ja for state in DAMAGED}} if results.context.official else {}),
        "sequence": _figures(results, SEQUENCE),
        "mainshock": _figures(results, MAINSHOCK_ALONE),
        "people_by_intensity": dict(
            zip(INTENSITY_COLUMNS, map(jsonable, results.people_by_intensity.sum(axis=1)), strict=True)
        ),
        HOUSEHOLDS: jsonable(results.region[HOUSEHOLDS].iloc[0]),
        "headline": _headline(results),
        **_reports(results),
        **({"forecast": _forecast(forecast, results)} if forecast else {}),
        "caveats": [caveat.en for caveat in caveats(results, provenance)],
        "caveats_ja": [caveat.ja for caveat in caveats(results, provenance)],
        "notes": [str(note) for note in (*provenance.notes, *results.notes)],
        **provenance.record(),
    }
    write_text(path, json.dumps(summary, ensure_ascii=False, indent=2, allow_nan=False) + "\n")


def jsonable(values: ArrayLike, *, figures: int = 12) -> JsonValue:
    """Nested lists of numbers to so many figures, with None for NaN."""
    array = np.asarray(values, dtype=float)
    if not array.ndim:
        return None if np.isnan(array) else float(f"{array:.{figures}g}")
    # A national page has a million numbers, so an array is rounded as a whole.
    size = np.log10(np.abs(array), out=np.zeros_like(array), where=np.isfinite(array) & (array != 0))
    places = np.minimum(figures - 1 - np.floor(size), _MOST_PLACES)
    up, down = 10 ** np.maximum(places, 0), 10 ** np.maximum(-places, 0)
    return np.where(np.isnan(array), np.array(None), np.round(array * up / down) * down / up).tolist()


def _headline(results: Results) -> list[dict[str, str | bool]]:
    """Which of the figures `yoshin run` closes with, and their labels: the worst state first, then as declared."""
    rows: list[dict[str, str | bool]] = []
    quantities = results.context.quantities
    for key in in_order(results.in_all.estimates, reversed(DAMAGED)):
        quantity = quantities[key]
        if not (quantity.listed or quantity.headline) or (quantity.from_harm and not results.holdings):
            continue
        ja, en = quantity.label
        if quantity.total and (results.stock.counted or not quantity.mean):
            figure, is_share = quantity.total.name, False
            unit = quantity.counts.unit if quantity.counts else None if quantity.mean else quantity.unit
        else:
            figure = quantity.mean.name if quantity.total and quantity.mean else key
            is_share = quantity.mean is not None and quantity.mean.unit == "0-1"
            unit = None if is_share else quantity.unit
        if unit and key not in DAMAGED and not quantity.in_yen:
            ja, en = f"{ja}（{unit.ja}）", f"{en} ({unit.en})"
        rows.append({"figure": figure, "is_share": is_share, "is_yen": quantity.in_yen, "ja": ja, "en": en})
    return rows


def _reports(results: Results) -> dict[str, JsonValue]:
    """The terms' spreads and what the reports changed; nothing for a study that has neither."""
    found: dict[str, JsonValue] = {}
    if any(results.spreads):
        found["spreads"] = {"earthquake": results.spreads[0], "town": results.spreads[1]}
    if learned := results.learned:
        reports, codes = learned.reports, results.boundaries.codes
        before = learned.before.sum(axis=1) * [1.0 if results.context.has_partial else np.nan, 1.0, 1.0]
        after = [results.in_all.estimates[state].total[SEQUENCE, 0] for state in DAMAGED]
        found["reports"] = {
            "municipalities": int(reports.reported.sum()),
            "lower_bounds": int((reports.reported & ~reports.complete).sum()),
            "unexplained": [codes[town] for town in np.flatnonzero(learned.unexplained)],
            "before": {f"n_{state}": jsonable(value) for state, value in zip(DAMAGED, before, strict=True)},
            "after": {f"n_{state}": jsonable(value) for state, value in zip(DAMAGED, after, strict=True)},
        }
    return found


def _forecast(forecast: Forecast, results: Results) -> dict[str, object]:
    past, (a, b, p, c) = forecast.past, forecast.posterior.mean()
    gist, cautions = forecast_words.gist(forecast, results), forecast_words.cautions(forecast, results)
    horizons = [
        {
            "days": days,
            **{name: jsonable(values[horizon, 0]) for name, values in forecast.in_all.items()},
            "shocks": [
                {"mj": mj} | {name: jsonable(values[horizon, index]) for name, values in forecast.by_magnitude.items()}
                for index, mj in enumerate(COUNTED_MJ)
            ],
        }
        for horizon, days in enumerate(forecast.days)
    ]
    return {
        "gist": gist.en,
        "gist_ja": gist.ja,
        "caveats": [caution.en for caution in cautions],
        "caveats_ja": [caution.ja for caution in cautions],
        "start": past.start.isoformat() if past.start else None,
        "days": forecast.days[-1],
        "prior_alone": past.record is None,
        "replay": forecast_words.is_replay(forecast, results),
        "futures": forecast.futures,
        "mainshock_mj": past.mainshock_mj,
        "complete_mj": past.record.complete_mj if past.record else None,
        "shocks_used": len(past.record.used) if past.record else 0,
        "parameters": {name: jsonable(value) for name, value in {"a": a, "b": b, "p": p, "c_days": c}.items()},
        "region": horizons,
        "sampling_error": {name: jsonable(error) for name, error in forecast.sampling_error.items()},
        "notes": [str(note) for note in forecast.notes],
    }


def _figures(results: Results, stage: int) -> dict[str, JsonValue]:
    figures, quantities = {}, results.context.quantities
    for key, estimate in in_order(results.in_all.estimates, ["loss"]).items():
        quantity = quantities[key]
        # A mean with no total goes by its key, because a name such as loss_sequence would misstate the stage.
        name = quantity.total.name if quantity.total else key
        if quantity.total and quantity.mean:
            figures[quantity.mean.name] = estimate.mean[stage, 0]
        figures[name] = estimate.main(quantity)[stage, 0]
        if quantity.ranged:
            figures[f"{name}_p05"], figures[f"{name}_p95"] = estimate.range[:, stage, 0]
    figures["deaths_p05"], figures["deaths_p95"] = results.deaths[:, stage]
    for state in DAMAGED:  # The means are exact. Users' scripts may still read these keys.
        known = results.damage.fields and not np.isnan(figures[f"n_{state}"])
        figures[f"n_{state}_sampling_error"] = 0.0 if known else np.nan
    return {name: jsonable(value) for name, value in figures.items()}
