"""`yoshin scenario`: one scenario as a study of its own."""

import os
from dataclasses import asdict
from pathlib import Path

import yaml

from yoshin.commands.console import console, in_study, show_next
from yoshin.commands.start import FRAME, PLACELESS, refuse_to_overwrite, template_files, with_values, write_files
from yoshin.config import Config
from yoshin.errors import Report, refusal, suggest
from yoshin.fragility.catalogue import CATALOGUE
from yoshin.readers.atlas_keys import is_atlas
from yoshin.readers.inputs.scenarios import fault_files, read_scenario_events, read_scenarios
from yoshin.readers.official import PRODUCTS
from yoshin.readers.settings import read_config
from yoshin.source.rupture import Event
from yoshin.source.sequence import by_size
from yoshin.study.year import stock_year
from yoshin.writers.csv_file import write_records

_EVENTS = "mesh_data/events.csv"
_LINKED = ("boundaries", "ground", "exposure", "stock_shares", "sites", "fragility")
_OF_OTHER_TARGETS = {"records", "response", "back_analysis", "drift_hazard", "scenarios", "scenario_batches"}


def extract(name: str, folder: Path, study: Path) -> None:
    """The new study keeps the old one's settings, and reads its boundaries, ground, buildings and curves in place."""
    files = template_files(*FRAME, *PLACELESS)
    refuse_to_overwrite(folder, [*files, _EVENTS])
    with in_study(study):
        config = read_config()
        # The events that `aftershocks` leaves out still place a plane, so the new study needs them too.
        scenarios = (read_scenario_events if config.extent == "finite" else read_scenarios)(config, Report())
        year, jshis_files = stock_year(config), fault_files(config)
        is_built_in = {key: is_atlas(getattr(config, key)) for key in _LINKED}
    if name not in scenarios:
        raise refusal(config.scenarios[0], f"it has no scenario {name}", suggest(name, scenarios))
    events, values = scenarios[name], config.model_dump(exclude=_OF_OTHER_TARGETS)
    for key in _LINKED:
        if is_built_in[key] or not isinstance(values[key], list):
            continue
        values[key] = [
            path if path in (*CATALOGUE, *PRODUCTS) else _seen_from(folder, study, path) for path in values[key]
        ]
    title = events[by_size(events)[0]].name or name
    values |= {
        "title": f"{title} (scenario)",
        "title_ja": f"{title}（想定）",
        "events": _EVENTS,
        "fault": None,
        "stations": [],
        "reports": [],
        "year": year or config.year,  # The scenario's own date would give it other buildings than it was compared on.
    }
    if events[0].cloud:  # No table of events can hold a cloud of points, so it is read in place.
        values |= {"events": [_seen_from(folder, study, path) for path in jshis_files], "fault": name}
    else:
        write_records(folder / _EVENTS, [row for event in events for row in _rows_of(event)])
    values["tokyo_datum"] = [table for table in config.tokyo_datum if table != "events"]
    usual = Config.model_validate(yaml.safe_load(files["config.yaml"])).model_dump()
    changed = {key: value for key, value in values.items() if repr(value) != repr(usual[key])}
    files["config.yaml"] = with_values(files["config.yaml"].decode(), changed).encode()
    write_files(folder, files)
    console.print(f"Wrote a study to {folder}.")
    show_next(folder)


def _seen_from(folder: Path, study: Path, path: str) -> str:
    if Path(path).expanduser().is_absolute():
        return path
    try:
        return Path(os.path.relpath(study.resolve() / path, folder.resolve())).as_posix()
    except ValueError:  # On Windows no relative path leads to another drive.
        return (study.absolute() / path).as_posix()


def _rows_of(event: Event) -> list[dict[str, object]]:
    row: dict[str, object] = {
        "event": event.id,
        "name": event.name,
        "time": event.time and event.time.isoformat(),
        "type": event.type,
    }
    row |= {"mj": event.mj} if event.mj else {"mw": event.mw}
    row |= asdict(event.hypocentre) if event.hypocentre else {}
    return [row | asdict(plane) for plane in event.planes if not event.derived] or [row]
