"""Each event's shaking at the cells and sites, conditioned on the stations if there are any."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial

import numpy as np

from yoshin import earth
from yoshin.arrays import FloatArray
from yoshin.config import ShakingSection, ShakingSettings
from yoshin.errors import Note, Report
from yoshin.mesh.grid import cells_at
from yoshin.readers.inputs.sites import read_sites
from yoshin.readers.values import Stations
from yoshin.shaking.conditioning import LeaveOneOut, Observations, Scatter, condition
from yoshin.shaking.ground import Ground, avs30_of
from yoshin.shaking.intensity import (
    CLASS_RANGES,
    SILENT,
    TYPICAL_OF_7,
    intensity_from_pgv,
    pgv_from_intensity,
    pgv_range,
)
from yoshin.shaking.intervals import Intervals
from yoshin.shaking.median import Shaking, median_shaking
from yoshin.shaking.recurring import Recurring, learn_recurring
from yoshin.shaking.sites import Sites
from yoshin.source.rupture import Event
from yoshin.study.extent import placed_by_stations
from yoshin.study.sequence import load_events, load_stations
from yoshin.study.size import check_size
from yoshin.study.stage_results import CellsResult, ShakingResult
from yoshin.study.unlisted import bound_unlisted

_USUAL_AVS30 = 270
_OUTLIERS_NAMED = 30
_DAMAGING_INTENSITY = 4.5
_INCREDIBLE_BIAS = 4  # Five standard deviations of the default between-event term.


def compute_shaking(
    settings: ShakingSettings, cells: CellsResult, *, until: datetime | None = None, threads: int = 1
) -> ShakingResult:
    """Read the events, sites and stations, and give each event's median shaking and its scatter.

    Events after `until` play no part.
    """
    with Report().strict() as report:
        events, known = load_events(settings, report, until=until)
        sites = read_sites(settings.sites, report, tokyo="sites" in settings.tokyo_datum)
        stations = load_stations(settings, events, known, report)
    check_size(len(cells.region.cells), len(events))
    events = place_planes(settings.shaking, events, stations, cells.ground, cells.region.cells.size)
    return shake(settings.shaking, cells, events, sites, stations, threads=threads)


def place_planes(
    settings: ShakingSection, events: Sequence[Event], stations: Stations, ground: Ground | float, size: int
) -> list[Event]:
    """Let the stations place the events whose extent comes from their magnitude. Other events are unchanged."""
    if not any(event.finite for event in events):
        return list(events)
    stations = replace(stations, sites=on_ground(stations.sites, ground, size))
    observed, _ = observe(settings, events, stations)
    return placed_by_stations(events, observed, stations.sites.avs30, scatter_of(settings), model=settings.model)


def shake(
    settings: ShakingSection,
    cells: CellsResult,
    events: Sequence[Event],
    sites: Sites,
    stations: Stations,
    *,
    threads: int = 1,
) -> ShakingResult:
    """`compute_shaking` for inputs that are already read."""
    size = cells.region.cells.size
    sites = on_ground(sites, cells.ground, size)
    stations = replace(stations, sites=on_ground(stations.sites, cells.ground, size))
    places = [cells.region.xyz_km(), sites.xyz_km()]
    xyz_km = np.concatenate(places)
    model = model_shaking(settings, events, xyz_km, np.concatenate([cells.avs30, sites.avs30]))
    evidence = gather_evidence(settings, events, stations, cells)
    shaking, left_out = evidence.condition(model, xyz_km, threads=threads)
    result = ShakingResult(
        events,
        shaking,
        places,
        evidence.scatter,
        sites,
        model.at(np.s_[len(cells.avs30) :]),
        stations,
        evidence.rrup_km,
        evidence.recorded,
        evidence.observed,
        left_out,
        ground_scatter=ground_scatter(settings, cells, events[0]),
    )
    return replace(result, notes=(*evidence.notes, *_name_biased_events(result), *_name_outliers(result)))


@dataclass(frozen=True)
class Evidence:
    """All that the stations say of a sequence. `recorded` and `observed` are as in `ShakingResult`."""

    recorded: Observations
    rrup_km: FloatArray
    observed: Observations
    recurring: Recurring | None
    scatter: Scatter
    notes: Sequence[Note]

    def condition(self, model: Shaking, xyz_km: FloatArray, *, threads: int = 1) -> tuple[Shaking, LeaveOneOut]:
        """Adjust `model`, the medians of all the events at `xyz_km`; and check each station against the rest."""
        if self.recurring:
            factor = np.exp(model.model_sigma * self.recurring.at(xyz_km))
            model = replace(model, pgv=model.pgv * factor, pga=model.pga * factor)
        shaking, left_out = condition(model, xyz_km, self.observed, self.scatter, threads=threads)
        count = self.recorded.pgv.size
        return shaking, LeaveOneOut(left_out.pgv[:count], left_out.sigmas[:count])


def gather_evidence(
    settings: ShakingSection, events: Sequence[Event], stations: Stations, cells: CellsResult | None = None
) -> Evidence:
    """Weigh `stations`, whose AVS30 is filled in. With `cells`, a list of classes bounds the places that it omits."""
    scatter = scatter_of(settings)
    intervals, rrup_km = _record(settings, events, stations)
    recorded, observed = intervals.recorded, intervals.as_observations(scatter)
    notes: list[Note] = []
    if cells and settings.intensity_classes == "interval":
        model, error = partial(model_shaking, settings), settings.intensity_error
        bounds, notes = bound_unlisted(cells, events, stations, observed, model=model, scatter=scatter, error=error)
        if bounds:
            intervals = sum(bounds, intervals)
            observed = intervals.as_observations(scatter)
    recurring = None
    if settings.recurring_share and len(events) > 1 and observed.pgv.size:
        recurring = learn_recurring(observed, len(events), scatter, settings.recurring_share)
        median = observed.model_pgv.copy()
        for event in np.unique(observed.event):
            rows = observed.of(event)
            median[rows] *= np.exp(observed.model_sigma[rows] * recurring.at(observed.xyz_km[rows], event))
        observed = replace(intervals, recorded=replace(intervals.recorded, model_pgv=median)).as_observations(scatter)
    return Evidence(recorded, rrup_km, observed, recurring, scatter, notes)


def scatter_of(settings: ShakingSection) -> Scatter:
    return Scatter(settings.between_event_share, settings.correlation_km)


def model_shaking(settings: ShakingSection, events: Sequence[Event], xyz_km: FloatArray, avs30: FloatArray) -> Shaking:
    """Median shaking from the study's ground-motion model, not conditioned on stations."""
    return median_shaking(events, xyz_km, avs30, amplification=settings.amplification, model=settings.model)


def ground_scatter(settings: ShakingSection, cells: CellsResult, event: Event) -> dict[str, float]:
    """For "pgv" and "pga", the scatter of ln shaking that the error of the atlas's ground causes; else nothing.

    The models' site terms do not depend on the `event` or the place, so any serves.
    """
    if not cells.atlas_ground:
        return {}
    avs30 = _USUAL_AVS30 * np.exp([0, settings.atlas_ground_error])
    both = model_shaking(settings, [event], earth.xyz_km(*cells.region.cells[[0, 0]].centres()), avs30)
    return {im: float(np.log(values[0, 0] / values[0, 1])) for im, values in (("pgv", both.pgv), ("pga", both.pga))}


def on_ground(points: Sites, ground: Ground | float, size: int) -> Sites:
    """Give the points that have no AVS30 of their own that of the cell, of this size, in which they lie."""
    avs30, lacking = points.avs30.copy(), np.isnan(points.avs30)
    if lacking.any():
        avs30[lacking] = avs30_of(cells_at(points.lon[lacking], points.lat[lacking], size), ground)[0]
    return replace(points, avs30=avs30)


def observe(settings: ShakingSection, events: Sequence[Event], stations: Stations) -> tuple[Observations, FloatArray]:
    """Each observation beside what the model says there, and its distance to the rupture in km.

    An interval comes as the Gaussian observation that acts like it. `gather_evidence` adds what needs more than one
    event, or the region.
    """
    intervals, rrup_km = _record(settings, events, stations)
    return intervals.as_observations(scatter_of(settings)), rrup_km


def _record(settings: ShakingSection, events: Sequence[Event], stations: Stations) -> tuple[Intervals, FloatArray]:
    xyz_km = stations.sites.xyz_km()
    rrup_km, pgv, sigma = np.empty((3, len(xyz_km)))
    for event in np.unique(stations.event):
        rows = stations.event == event
        model = model_shaking(settings, [events[event]], xyz_km[rows], stations.sites.avs30[rows])
        rrup_km[rows], pgv[rows], sigma[rows] = model.rrup_km[0], model.pgv[0], model.sigma[0]
    error = [settings.intensity_error if kind == "intensity" else settings.pgv_error for kind in stations.measure]
    classes, (shown, low, high) = stations.classes(), np.tile(stations.pgv, (3, 1))
    for name in CLASS_RANGES if settings.intensity_classes == "interval" else [SILENT]:
        low[classes == name], high[classes == name] = pgv_range(name)
        if name == "7":
            shown[classes == name] = pgv_from_intensity(TYPICAL_OF_7)
    recorded = Observations(stations.event, xyz_km, shown, np.hypot(error, stations.own_error), pgv, sigma)
    return Intervals(recorded, low, high), rrup_km


def _name_biased_events(result: ShakingResult) -> Iterator[Note]:
    """Stations that are all in one wrong unit agree with each other, so none of them is an outlier."""
    recorded, heard = result.recorded, result.stations.classes() != SILENT
    for event in np.unique(recorded.event[heard]):
        ratio = np.median((recorded.pgv / recorded.model_pgv)[heard & (recorded.event == event)])
        if not 1 / _INCREDIBLE_BIAS < ratio < _INCREDIBLE_BIAS:
            yield Note(
                f"the stations of event {result.events[event].id} recorded {ratio:.2g} times the model's PGV. "
                "They are still used: check that they are in cm/s, and check the event.",
                severity="warning",
            )


def _name_outliers(result: ShakingResult) -> Iterator[Note]:
    sites, observed, left_out = result.stations.sites, result.recorded, result.left_out
    classes = result.stations.classes()
    worst = np.argsort(-np.abs(left_out.sigmas))[: left_out.outlier.sum()]
    # One that is too weak to matter either way must not push a weightier caveat off the page.
    matters = intensity_from_pgv(np.maximum(observed.pgv, left_out.pgv)) >= _DAMAGING_INTENSITY
    for row in worst[:_OUTLIERS_NAMED]:
        value, implied = f"{observed.pgv[row]:.3g} cm/s", f"{left_out.pgv[row]:.3g}"
        if classes[row]:
            value, implied = f"intensity {classes[row]}", f"{intensity_from_pgv(left_out.pgv[row]):.1f}"
        yield Note(
            f"station {sites.names[row] or 'with no name'} ({sites.lon[row]:.4f}, {sites.lat[row]:.4f}) is far off "
            f"the rest in event {result.events[observed.event[row]].id}: {value}, "
            f"where they imply {implied}. It is still used.",
            severity="warning" if matters[row] else "note",
        )
    if (more := worst.size - _OUTLIERS_NAMED) > 0:
        text = f"{more:,} more stations are far off; see `outlier` in the stations layer."
        yield Note(text, severity="warning" if matters[worst[_OUTLIERS_NAMED:]].any() else "note")
