"""Damage through the sequence."""

from dataclasses import replace

from yoshin.config import DamageSettings
from yoshin.damage.assess import assess
from yoshin.errors import Report
from yoshin.fragility import japan
from yoshin.mesh.region import Municipalities
from yoshin.readers.values import Fragility
from yoshin.source.sequence import by_size
from yoshin.study.curves import load_curves, vulnerability_of
from yoshin.study.fields import Simulation
from yoshin.study.progress import Progress, silent
from yoshin.study.reports import learn_from, load_reports
from yoshin.study.sensitivity import sensitivity_table
from yoshin.study.stage_results import DamageResult, ShakingResult, StockResult


def compute_damage(
    settings: DamageSettings,
    placed: StockResult,
    shaking: ShakingResult,
    *,
    municipalities: Municipalities | None = None,
    threads: int = 1,
    progress: Progress = silent,
) -> DamageResult:
    """Read the curves, and give the mean damage through the events, and its value in each random field.

    `reports`, which need the `municipalities`, then shift both.
    """
    ranks = by_size(shaking.events)
    struck = shaking.events[ranks[0]].time
    curves, reports = load_curves(settings, year=struck.year if struck else None), None
    stock, uncertainty = placed.stock.renamed(curves.spelling), settings.uncertainty
    model = vulnerability_of(stock.classes, curves, settings.damage, shaking.ground_scatter)
    if settings.reports:
        if municipalities is None:
            raise ValueError("a study with reports needs its municipalities")
        with Report().strict() as report:
            reports = load_reports(settings, municipalities, report, counted=stock.counted)

    damage = assess(shaking.shaking, model, stock, by_size=ranks, scatter=bool(uncertainty.fields), threads=threads)
    spreads, learned = spreads_of(settings, curves), None
    simulation = Simulation(uncertainty, shaking, model, stock, spreads, threads, progress)
    if reports and municipalities:
        has_partial = all(curves.of(name).has_partial for name in stock.classes)
        damage, learned = learn_from(reports, simulation, damage, municipalities, has_partial=has_partial)
    elif uncertainty.fields:
        damage = replace(damage, samples=simulation.samples(damage))
    return DamageResult(curves, damage, sensitivity_table(settings, shaking, curves, stock.classes), spreads, learned)


def spreads_of(settings: DamageSettings, curves: Fragility) -> tuple[float, float]:
    """The spreads of the earthquake's term and of a town's: the config's, or else the curves' own.

    Reports can only move terms that have a spread, so curves with none then take those of `japan`.
    """
    own = japan.SPREADS if settings.reports and not any(curves.spreads) else curves.spreads
    earthquake, town = settings.uncertainty.earthquake_spread, settings.uncertainty.town_spread
    return own[0] if earthquake is None else earthquake, own[1] if town is None else town
