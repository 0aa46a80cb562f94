"""`yoshin check`."""

from pathlib import Path

from yoshin.commands.console import console, in_study
from yoshin.config import Config
from yoshin.errors import Report, listing
from yoshin.readers.files import matches
from yoshin.readers.inputs.scenarios import read_scenarios
from yoshin.readers.official import CENSUS, PRODUCTS, Cache, squares_of
from yoshin.readers.settings import read_config
from yoshin.readers.structures.damaged_buildings import read_back_analysis
from yoshin.readers.structures.piloti_models import read_drift_hazard
from yoshin.readers.structures.records import read_records
from yoshin.readers.structures.response_study import read_response_study
from yoshin.study.cells import load_boundaries
from yoshin.study.check import Inputs, read_inputs
from yoshin.workflow.paths import generated

_ANY_AVS30 = 400.0


def read_checked(config: Config, report: Report) -> Inputs:
    """The study's inputs. Those that are not made yet are passed over, so that all the others can still be checked."""
    named = (*config.fragility, *config.stations)
    pending = [name for name in named if (path := generated(name)) and not Path(path).exists()]
    for name in pending:
        report.note(name, "the run will make this file, so it is not checked yet.")
    curves = [] if set(config.fragility) & set(pending) else config.fragility
    stations = [name for name in config.stations if name not in pending]
    return read_inputs(config.model_copy(update={"fragility": curves, "stations": stations}), report)


def _without_pending_downloads(config: Config, report: Report) -> Config:
    """A check never downloads, so it passes over a product that the cache does not yet hold."""
    named = [product for product in PRODUCTS.values() if product.is_named_in(config)]
    squares: list[str] = []
    with Report().gathering():  # Any problem of the boundaries is reported with the others.
        squares = squares_of(load_boundaries(config, Report())) if named else []
    for product in named:
        if missing := Cache(product, config.downloads).missing(squares):
            text = f"the run will download {product.producer}'s mesh {listing(missing)}, so that is not checked yet."
            report.note(f"config.yaml, key {product.key}", text)
            stand_in: dict[str, object] = (
                {"exposure": [], "reports": []} if product is CENSUS else {"ground": _ANY_AVS30}
            )
            config = config.model_copy(update=stand_in)
    return config


def _check_other_targets(config: Config, report: Report) -> None:
    """A study need not keep the files of a target whose keys it leaves at their defaults."""
    usual = Config.model_construct()
    readers = {
        "scenarios": lambda: read_scenarios(config, report),
        "records": lambda: read_records(config.records, report),
        "response": lambda: read_response_study(config.response.target, config.records, report),
        "back_analysis": lambda: read_back_analysis(config.back_analysis, config.records, report),
        "drift_hazard": lambda: read_drift_hazard(config.drift_hazard, config.records, report),
    }
    kept = {
        "back_analysis": matches(config.back_analysis.buildings),
        "drift_hazard": matches(config.drift_hazard.models),
    }
    for key, read in readers.items():
        if kept.get(key) or getattr(config, key) != getattr(usual, key):
            with report.gathering():
                read()


def check(folder: Path) -> None:
    report = Report()
    with in_study(folder):
        config = read_config()
        _check_other_targets(config, report)
        inputs = read_checked(_without_pending_downloads(config, report), report)
    for note in dict.fromkeys(report.notes):
        console.print(f"Note: {note}")
    counts = {
        "events": len(inputs.events or ()),
        "municipalities": len(inputs.boundaries or ()),
        "buildings": inputs.exposure.buildings.sum() if inputs.exposure else 0,
        "sites": len(inputs.sites or ()),
        "observations": len(inputs.stations.sites) if inputs.stations else 0,
    }
    listed = ", ".join(f"{name}: {count:,.0f}" for name, count in counts.items())
    console.print(f"No problems found. {listed.capitalize()}.", style="green")
