"""The first stage: read every input, check them against one another, and record what the study is made from."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from yoshin import __version__, earth
from yoshin.config import Config, DamageSection
from yoshin.errors import Report, listing, refusal
from yoshin.fragility.catalogue import CATALOGUE
from yoshin.mesh.exposure import UNCLASSED, Exposure
from yoshin.mesh.national_stock import CLASSES
from yoshin.mesh.region import Municipalities
from yoshin.readers.atlas_keys import follows_events
from yoshin.readers.files import sha256
from yoshin.readers.inputs.fragility import read_fragility
from yoshin.readers.inputs.sites import read_sites
from yoshin.readers.official import PRODUCTS, Cache, squares_of
from yoshin.readers.values import Fragility, Reports, Stations
from yoshin.shaking.ground import Ground
from yoshin.shaking.sites import Sites
from yoshin.source.distance import rupture_distance_km
from yoshin.source.rupture import Event
from yoshin.study.cells import load_boundaries, load_ground
from yoshin.study.curves import check_classes
from yoshin.study.forecast_past import given_start, past_of
from yoshin.study.provenance import Provenance
from yoshin.study.reports import load_reports
from yoshin.study.sequence import load_events, load_stations
from yoshin.study.stock import load_exposure

_DISTANT_KM = 200


@dataclass
class Inputs:
    """A value is None where the study has none, or, until the problems are raised, where its file was refused."""

    boundaries: Municipalities | None = None
    events: list[Event] | None = None
    fragility: Fragility | None = None
    ground: Ground | float | None = None
    exposure: Exposure | None = None
    stock_shares: Exposure | None = None
    sites: Sites | None = None
    stations: Stations | None = None
    reports: Reports | None = None


def check_study(config: Config, files: Iterable[str | Path], *, with_ground: bool = False) -> Provenance:
    """Raise all the problems of the inputs at once, or else record the config, the notes and these files' hashes.

    The ground can be far the largest input, and the stage of the cells reads it, with its problems and its notes.
    So it is read here only to complete a list of other problems, or `with_ground`.
    """
    report = Report()
    region = read_inputs(config, report, defer_ground=True).boundaries
    if with_ground:
        with Report().strict() as unheard:
            load_ground(config, region, unheard)
    hashes = {Path(file).as_posix(): sha256(Path(file)) for file in files}
    for word, product in PRODUCTS.items():
        if region and product.is_named_in(config):
            cached = Cache(product, config.downloads).files(squares_of(region))
            hashes |= {f"{word}: {file.name}": sha256(file) for file in cached}
    return Provenance(__version__, config, hashes, tuple(report.notes))


def read_inputs(config: Config, report: Report, *, defer_ground: bool = False) -> Inputs:
    """Read everything that can be read, and raise all the problems at once. `defer_ground` is for `check_study`."""
    inputs, tokyo = Inputs(), config.tokyo_datum
    known: list[str] | None = None
    with report.gathering():
        inputs.events, known = load_events(config, report)
    with report.gathering():
        inputs.boundaries = load_boundaries(config, report, events=len(inputs.events or ()))
    with report.gathering():
        if config.fragility:
            inputs.fragility = read_fragility(config.fragility, report, class_map=config.class_map)
    with report.gathering():
        classes = [*inputs.fragility.classes, *_national_classes(config)] if inputs.fragility else None
        inputs.exposure, inputs.stock_shares = load_exposure(config, inputs.boundaries, report, classes)
    with report.gathering():
        inputs.sites = read_sites(config.sites, report, tokyo="sites" in tokyo)
    with report.gathering():
        inputs.stations = load_stations(config, inputs.events or [], known, report)
    with report.gathering():
        if inputs.boundaries:
            inputs.reports = load_reports(config, inputs.boundaries, report, counted=bool(config.exposure))
    with report.gathering():
        if config.forecast and inputs.events:
            # The forecast gives its own notes, so only its problems count here.
            events, _ = load_events(config, Report(), until=given_start(config.forecast))
            past_of(config.forecast, events, Report(), tokyo="events" in tokyo)
    if inputs.fragility and (inputs.exposure or not config.exposure):
        _check_classes(config, inputs.fragility, inputs, report)
    if inputs.boundaries and not report.problems:
        with report.gathering():
            _check_coverage(config, inputs, inputs.boundaries)
        _note_distant_events(config, inputs.events or [], inputs.boundaries, report)
    if config.scenarios and follows_events(config):
        text = "the region follows `events`, and may miss what the scenarios damage. Name `prefectures`."
        report.warn("config.yaml, key scenarios", text)
    if report.problems or not defer_ground:
        with report.gathering():
            inputs.ground = load_ground(config, inputs.boundaries, report)
    report.raise_problems()
    return inputs


def _national_classes(config: Config) -> list[str]:
    return list(CLASSES) if config.stock == "national" else []


def _check_classes(config: Config, fragility: Fragility, inputs: Inputs, report: Report) -> None:
    exposure = inputs.exposure
    used = [name for rows in (exposure, inputs.stock_shares) if rows for name in rows.named_classes]
    if (
        exposure is None
        or (exposure.building_class == UNCLASSED).any()
        or len(exposure.named_classes) < len(exposure.classes)
    ):
        used += [name for name, share in config.stock.items() if share] if isinstance(config.stock, dict) else CLASSES
    used = list(dict.fromkeys(map(fragility.spelling, used)))
    _note_idle_settings(config, fragility, used, report)
    with report.gathering():
        check_classes(used, fragility, config.damage)


def _note_idle_settings(config: Config, fragility: Fragility, used: list[str], report: Report) -> None:
    """What the user wrote and no building takes, as after a slip in a name."""
    taken = [fragility.classes[name] for name in used if name in fragility.classes]
    built_in = [building for curves in CATALOGUE.values() for building in curves.every_class]
    structures = {*DamageSection().residual, *(building.structure for building in taken)}
    idle = {
        "fragility": [name for name, building in fragility.classes.items() if building not in (*taken, *built_in)],
        "class_map": [name for name in config.class_map if name not in used],
        "damage.residual": [name for name in config.damage.residual if name not in structures],
    }
    for key, names in idle.items():
        if names:
            text = f"no building is of {listing(names)}, so that has no effect. See `stock` and `class_map`."
            report.note(f"config.yaml, key {key}", text)


def _note_distant_events(config: Config, events: list[Event], region: Municipalities, report: Report) -> None:
    west, south, east, north = region.bounds
    probes = earth.xyz_km(*np.mgrid[west:east:40j, south:north:40j]).reshape(-1, 3)
    if far := [event.id for event in events if rupture_distance_km(event, probes).min() > _DISTANT_KM]:
        text = f"event {listing(far)} is over {_DISTANT_KM} km from the region. Check its position."
        report.warn(config.events[0], text)


def _check_coverage(config: Config, inputs: Inputs, region: Municipalities) -> None:
    """Catch the files of another prefecture, which would otherwise give a confident and empty map."""
    if inputs.exposure:
        rows = inputs.exposure
        inside = region.near(rows.patches.lon, rows.patches.lat, rows.patches.size / 640 + 0.02 * config.snap_km + 1e-9)
        inside |= (rows.municipality >= 0) & (rows.municipality < len(region))
        if not rows.buildings[inside].any():
            raise refusal(
                config.exposure[0],
                "it has no buildings in the region",
                "Name a file that covers the region, or set `exposure: null`.",
            )
