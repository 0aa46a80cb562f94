"""Reports from the field: reading them for a study, and saying what they changed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from yoshin.arrays import BoolArray, FloatArray
from yoshin.config import DamageSettings
from yoshin.damage.learning import learn
from yoshin.damage.prior import Prior
from yoshin.damage.shift_curves import shift_curves
from yoshin.damage.shifted import assess_shifted
from yoshin.damage.tally import Damage
from yoshin.errors import Note, Report, refusal
from yoshin.fragility.curves import DAMAGED
from yoshin.mesh.region import Municipalities
from yoshin.readers.inputs.reports import read_reports
from yoshin.readers.values import Reports
from yoshin.shaking.sites import Sites
from yoshin.source.sequence import by_size
from yoshin.study.fields import Simulation
from yoshin.study.stage_results import Learned


def load_reports(
    settings: DamageSettings, municipalities: Municipalities, report: Report, *, counted: bool
) -> Reports | None:
    """None if the study names no reports. `counted` is whether it has exposure."""
    if not settings.reports:
        return None
    reports = read_reports(settings.reports, report, municipalities=municipalities)
    if not counted:
        cause, remedy = "counts of damage need the numbers of buildings", "Name an `exposure`, or set `reports: null`."
        raise refusal("config.yaml", cause, remedy, where="key reports")
    if not settings.uncertainty.fields:
        cause = "counts of damage are weighed against random fields, and there are none"
        remedy = "Set `uncertainty.fields` to 200, or `reports: null`."
        raise refusal("config.yaml", cause, remedy, where="key reports")
    return reports


def learn_from(
    reports: Reports, simulation: Simulation, mean: Damage, municipalities: Municipalities, *, has_partial: bool
) -> tuple[Damage, Learned]:
    """The damage, and its value in each field, at the shifts of the shaking that the reports ask for."""
    prior, shaking = prior_of(simulation, mean), simulation.shaking
    update = learn(prior, np.where([[has_partial], [True], [True]], reports.counts, np.nan), reports.complete)
    if update.shifts.any():
        mean = assess_shifted(
            shaking.shaking,
            simulation.model,
            simulation.stock,
            by_size=by_size(shaking.events),
            shifts=update.shifts,
            site_shifts=shifts_at_sites(shaking.sites, municipalities, update.shifts),
            threads=simulation.threads,
        )
    notes = notes_on_reports(reports, prior, update.unexplained, municipalities.names, has_partial=has_partial)
    learned = Learned(reports, prior.estimate, update.unexplained, tuple(notes), update.shifts)
    return replace(mean, samples=prior.fields_after(update.moves)), learned


def prior_of(simulation: Simulation, mean: Damage) -> Prior:
    """What a study with no reports believes, in the form that `learn` takes."""
    shaking, stock = simulation.shaking, simulation.stock
    mainshock = by_size(shaking.events)[0]
    curves = shift_curves(shaking.shaking, simulation.model, stock, mainshock=mainshock, steps=mean.steps)
    samples, without_terms = simulation.samples_with_and_without_terms()
    buildings, damage = stock.by_municipality().sum(axis=0), replace(mean, samples=samples)
    return Prior(curves, buildings, damage, without_terms, spreads=simulation.spreads, seed=simulation.settings.seed)


def shifts_at_sites(sites: Sites, municipalities: Municipalities, shifts: FloatArray) -> FloatArray:
    """Each site takes the shift of the nearest municipality."""
    tree = shapely.STRtree(municipalities.outlines)
    return shifts[tree.nearest(shapely.points(sites.lon, sites.lat))] if len(sites) else np.zeros(0)


def notes_on_reports(
    reports: Reports, prior: Prior, unexplained: BoolArray, names: tuple[str, ...], *, has_partial: bool
) -> Iterator[Note]:
    if not has_partial and not np.isnan(reports.counts[0]).all():
        yield Note("the curves have no partial state, so the reports' counts of it are shown but not used.")
    for town in np.flatnonzero(reports.reported):
        counts, buildings = reports.counts[:, town], prior.buildings[town]
        if not buildings:
            text = f"{names[town]} has a report but no buildings, so the report is shown and changes nothing."
        elif (damaged := np.nansum(counts)) > buildings:
            text = (
                f"{names[town]} reports {damaged:,.0f} damaged buildings, and the study gives it {buildings:,.0f} in "
                "all. The report is used, with a wide error. Check both, and that the report counts 棟, not 世帯."
            )
        elif unexplained[town]:
            rows = list(zip(DAMAGED, counts, prior.estimate[:, town], strict=True))[0 if has_partial else 1 :]
            pairs = [f"{state} {count:,.0f} against {own:,.0f}" for state, count, own in rows[::-1] if count >= 0]
            text = (
                f"the model cannot explain the report of {names[town]} ({', '.join(pairs)} estimated). It is used, "
                "but counts for less elsewhere. Is it complete, and is the damage from shaking?"
            )
        else:
            continue
        yield Note(text, severity="warning")
