"""Everything that the web map shows, other than the cells, as plain JSON values."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from yoshin import palette
from yoshin.arrays import FloatArray
from yoshin.fragility.curves import DAMAGED, STATES
from yoshin.mesh.region import Municipalities
from yoshin.shaking.intensity import intensity_from_pgv
from yoshin.shaking.models import MODELS
from yoshin.source.rupture import Event
from yoshin.study.comparison import Comparison
from yoshin.study.forecast_results import Forecast
from yoshin.study.frames import RELEASED_ORDER
from yoshin.study.outlines import Outlines
from yoshin.study.overlays import footprints
from yoshin.study.prefectures import Prefectures, prefectures_of
from yoshin.study.provenance import Provenance
from yoshin.study.quantities import Context, Quantity, Words, in_order
from yoshin.study.results import Results
from yoshin.study.sums import Sums
from yoshin.writers import briefing
from yoshin.writers.caveats import Caveat, as_of, caveats, foremost
from yoshin.writers.outlines import label_point, rings
from yoshin.writers.summary import jsonable
from yoshin.writers.web.page_forecast import forecast_data, forecast_texts

_MOST_POINTS = 20_000  # Of sites, and of observations; the GeoPackage has them all.


def frame_data(
    study: Results | Comparison, provenance: Provenance, title: Words, found: Sequence[Caveat]
) -> dict[str, object]:
    """What every page has: its title, words, caveats and credits, and the outlines."""
    model = MODELS[provenance.config.shaking.model]
    return {
        "title": title._asdict(),
        "texts": {"model": Words(model.ja, model.en), **_texts(study.context)},
        # A key of the texts. A model that is not for rock has a site term of its own.
        "amplification": provenance.config.shaking.amplification if model.on_rock else "model",
        "caveats": [caveat._asdict() for caveat in found],
        "provenance": provenance.record(),
        "curves": study.curves.sources,
        "colours": palette.NAMED,
        **_outlines(study.boundaries, study.outlines),
    }


def study_data(results: Results, provenance: Provenance, forecast: Forecast | None = None) -> dict[str, object]:
    quantities = in_order(results.context.quantities, ["loss", *reversed(STATES)])  # As in the map's menu.
    if not results.holdings:
        quantities = {key: quantity for key, quantity in quantities.items() if not quantity.from_harm}
    found = caveats(results, provenance)
    ranged = [key for key, quantity in quantities.items() if quantity.ranged and results.context.fields]
    # Of a municipality, the page gives only the ranges of the totals that it lists.
    listed = [key for key in ranged if quantities[key].total and quantities[key].listed]
    # The page's "places" are the municipalities, and then the prefectures if there are several.
    levels = 2 if results.grouping.several else 1
    of_classes = zip(results.by_class, results.prefectures_by_class, strict=True)
    by_class = {str(index): _sums(sums[:levels], quantities, []) for index, sums in enumerate(of_classes)}
    of_all = [results.by_municipality, results.by_prefecture][:levels]
    return frame_data(results, provenance, provenance.title, found) | {
        "foremost": foremost(found),
        "people": briefing.people(results),
        "worstTowns": briefing.worst_towns(results),
        "notes": [str(note) for note in (*provenance.notes, *results.notes, *(forecast.notes if forecast else ()))],
        "forecast": forecast_data(forecast, results) if forecast else None,
        "forecastTexts": forecast_texts(forecast, results) if forecast else {},
        "counted": results.stock.counted,
        "asOf": as_of(results),
        "damagedArea": results.damaged_area,
        "classes": results.stock.classes,
        "nationalStock": results.stock.year is not None,
        "eventCount": len(results.events),
        "steps": [_step(results, index) for index in results.damage.steps],
        "quantities": {key: _declaration(quantity) for key, quantity in quantities.items()},
        "scales": {key: quantity.scale._asdict() for key, quantity in quantities.items()},
        "saved": _saved_columns(quantities, listed),
        "region": _sums([results.in_all], quantities, ranged),
        "sums": {"all": _sums(of_all, quantities, listed), **by_class},
        "sites": _sites(results),
        "reports": _reports(results),
    }


def fault_data(event: Event) -> list[dict[str, object]]:
    kind = {"hasExtent": event.finite, "isSurface": event.cloud is not None}
    return [
        {"corners": _lat_lon(corners), "isPlane": plane is not None, **kind} for plane, corners in footprints(event)
    ]


def _texts(context: Context) -> dict[str, Words]:
    """The texts that assets/text.js cannot hold, since they depend on the study."""
    grades, total = context.grades, context.grades["total"]
    paid = {state: f"{round(100 * share, 1):g}%" for state, share in zip(DAMAGED, context.payout, strict=True)}
    listing = "・".join(f"{grades[state].ja}{paid[state]}" for state in reversed(DAMAGED))
    of_dwellings = {
        "studyKicker": Words(
            "住家被害の推計（実際の被害数ではありません）", "Dwelling damage: model estimates, not counts"
        ),
        "howBad": Words("{0}回の地震による住家被害（全{1}棟中）", "After {0} earthquakes, of {1} dwellings"),
        "howBadOne": Words("この地震による住家被害（全{1}棟中）", "After this earthquake, of {1} dwellings"),
        "howBadShares": Words(
            "被害を受ける住家の割合（面積による平均）", "Share of dwellings damaged, averaged by area"
        ),
    }
    return {
        **(of_dwellings if context.official else {}),
        **{key: quantity.label for key, quantity in context.quantities.items()},
        **{f"{key}Unit": quantity.unit for key, quantity in context.quantities.items()},
        **{f"{key}CountUnit": each.counts.unit for key, each in context.quantities.items() if each.counts},
        "soFar": Words(f"ここまでの{total.ja} {{0}}", f"{{0}} {total.plural} so far"),
        "payouts": Words(
            f"損害率は、{listing}の支払割合で計算しています。",
            f"The loss ratio counts {paid['total']} of a building's value for a {total.en.lower()}, "
            f"{paid['half']} for a half and {paid['partial']} for a partial one.",
        ),
    }


def _declaration(quantity: Quantity) -> dict[str, object]:
    counts = quantity.counts
    return {
        "total": quantity.total is not None,
        "mean": quantity.mean is not None,
        "weights": quantity.cell_weights,
        "increaseOf": quantity.increase_of,
        "needsPartial": quantity.needs_partial,
        "headline": quantity.headline,
        "listed": quantity.listed,
        "isConsequence": quantity.from_harm is not None,
        "inYen": quantity.in_yen,
        "counts": counts and {"cells": counts.cells._asdict(), "areas": counts.areas._asdict()},
    }


def _saved_columns(quantities: Mapping[str, Quantity], ranged: Sequence[str]) -> dict[str, tuple[str, str]]:
    """The columns of the CSV that the page saves: for each, a quantity's key and the part of it."""
    columns: dict[str, tuple[str, str]] = {}
    for key, quantity in quantities.items():
        fields = {"total": quantity.total, "mainshock": quantity.mainshock, "mean": quantity.mean}
        columns |= {field.name: (key, part) for part, field in fields.items() if field}
        if quantity.total and key in ranged:
            columns |= {f"{quantity.total.name}_{end}": (key, end) for end in ("p05", "p95")}
    losses = ["loss_mainshock", "loss_sequence"]  # Here they follow the other released columns.
    return in_order(columns, [*(name for name in RELEASED_ORDER if name not in losses), *losses])


def _sums(levels: Sequence[Sums], quantities: Mapping[str, Quantity], ranged: Sequence[str]) -> dict[str, object]:
    """The areas of all the levels in one list. A total is left out where the page can work it out from the mean."""

    def joined(arrays: Iterable[FloatArray]) -> object:
        return jsonable(np.concatenate(list(arrays), axis=-1), figures=7)

    estimates = {key: [sums.estimates[key] for sums in levels] for key in levels[0].estimates if key in quantities}
    return {
        "buildings": joined(sums.buildings for sums in levels),
        "hasPartial": levels[0].has_partial,
        "values": {
            key: joined(each.mean if quantities[key].mean else each.total for each in found)
            for key, found in estimates.items()
        },
        "ranges": {key: joined(each.range for each in estimates[key]) for key in ranged},
    }


def _outlines(boundaries: Municipalities, outlines: Outlines) -> dict[str, object]:
    towns, prefectures = _places(boundaries, outlines.municipalities), prefectures_of(boundaries)
    if prefectures.several:
        for index, members in enumerate(prefectures.members):
            for town in members:
                towns[town]["prefecture"] = index
    return {
        "municipalities": towns,
        "prefectures": _places(prefectures, outlines.prefectures) if prefectures.several else [],
        # The prefectures' outlines include the coast.
        "coast": [] if prefectures.several else list(map(_lat_lon, rings(outlines.region))),
        "land": list(map(_lat_lon, rings(outlines.land))),
        "bounds": boundaries.bounds.tolist(),
    }


def _places(named: Municipalities | Prefectures, outlines: NDArray[np.object_]) -> list[dict[str, object]]:
    return [
        {
            "code": code,
            "ja": name,
            "en": name_en or name,
            "rings": list(map(_lat_lon, rings(outline))),
            "label": _lat_lon(label_point(outline)),
            "degrees": round(outline.area**0.5, 4),  # About how wide it is.
        }
        for code, name, name_en, outline in zip(named.codes, named.names, named.names_en, outlines, strict=True)
    ]


def _lat_lon(lon_lat: ArrayLike) -> list[object]:
    return np.round(np.asarray(lon_lat)[..., ::-1], 4).tolist()


def _step(results: Results, index: int) -> dict[str, object]:
    event, region, mainshock = results.events[index], results.mesh, results.mainshock
    stations = results.stations[results.stations["event"] == event.id].head(_MOST_POINTS // len(results.damage.steps))
    strongest = np.zeros(len(results.boundaries))
    np.maximum.at(strongest, region.part_municipality, results.at_cells.pgv[index][region.part_cell].astype(float))
    if results.grouping.several:
        strongest = np.append(strongest, [strongest[members].max() for members in results.grouping.members])
    strongest[strongest == 0] = np.nan
    return {
        "id": event.id,
        "name": event.name,
        "number": index + 1,
        "role": "mainshock" if index == mainshock else "foreshock" if index < mainshock else "aftershock",
        "magnitude": event.magnitude,
        "mw": round(event.mw, 2),
        "time": f"{event.time:%Y-%m-%d %H:%M}" if event.time else "",
        "faults": fault_data(event),
        "pgv": jsonable(strongest, figures=4),
        "intensity": jsonable(np.floor(intensity_from_pgv(strongest) * 100) / 100),
        "stations": [
            {
                "name": row.station,
                "at": _lat_lon(row.geometry.coords[0]),
                "pgv": jsonable(row.pgv_observed, figures=3),
                "intensity": jsonable(row.intensity_observed, figures=6),
                "reported": row.intensity_class,
            }
            for row in stations.itertuples()
        ],
    }


def _reports(results: Results) -> dict[str, object] | None:
    if not results.learned:
        return None
    reports = results.learned.reports
    return {
        "counts": {state: jsonable(counts) for state, counts in zip(DAMAGED, reports.counts, strict=True)},
        "complete": jsonable(np.where(reports.reported, reports.complete, np.nan)),
    }


def _sites(results: Results) -> list[dict[str, object]]:
    sites, pgv = results.sites.head(_MOST_POINTS), results.at_sites.pgv[list(results.damage.steps)]
    return [
        {"name": name, "at": _lat_lon(point.coords[0]), "pgv": jsonable(pgv[:, index], figures=3)}
        for index, (name, point) in enumerate(zip(sites["name"], sites.geometry, strict=True))
    ]
