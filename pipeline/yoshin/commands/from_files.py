"""`yoshin init DIR --from FILE...`: a study of any earthquake in Japan, from its bulletins or other files."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from yoshin import earth, system
from yoshin.atlas.municipalities import all_codes, register
from yoshin.commands.console import console, show_next
from yoshin.commands.start import FRAME, PLACELESS, refuse_to_overwrite, template_files, with_values, write_files
from yoshin.config import ATLAS, Config
from yoshin.errors import InputError, Problem, Report, printable, refusal
from yoshin.readers.files import SYSTEM_FILES, Document, load, matches
from yoshin.readers.formats.jma_stations import read_station_list
from yoshin.readers.formats.recognise import documents_of, sort_out
from yoshin.readers.inputs.events import read_events
from yoshin.readers.jurisdictions import find_prefecture
from yoshin.readers.tables.spelling import JST
from yoshin.source.rupture import Event
from yoshin.source.sequence import by_size
from yoshin.study.aftershocks import aftershocks_that_matter
from yoshin.study.check import read_inputs

BULLETINS = "mesh_data/bulletins"
ALL_BULLETINS = f"{BULLETINS}/*.*"
_KEYS_OF = {
    "bulletins": ("events", "stations"),
    "events": ("events",),
    "stations": ("stations",),
    "station_list": ("station_list",),
}
# What macOS, Explorer and an open Excel leave in a folder, unseen.
_HIDDEN = (".", *SYSTEM_FILES)
_FEWEST_AFTERSHOCKS = 20  # Room for those that `yoshin update` brings.
_README = """# Inputs

config.yaml says what each file here is for. Those of the earthquake are copies of the ones given to `yoshin init`.

- bulletins/ holds JMA's bulletins and catalogues. Every file in it is read, and `yoshin update` adds to it.
- back_analysis_*.csv (Seki, Sugiyama & Katsumata) and piloti_*.csv (Nagae, Hayashi, Krawinkler & Nakashima) are
  examples for the other targets. The default run does not read them.
"""


def init_from(folder: Path, sources: Sequence[str], prefecture: str | None = None, fault: str | None = None) -> None:
    """Everything is read where it lies, so that a message names the user's own file and a refusal writes nothing."""
    if folder.is_file():
        raise refusal(folder, "this is a file, not a folder for the study", "Write `yoshin init DIR --from FILE...`.")
    files = template_files(*FRAME, *PLACELESS) | {"mesh_data/README.md": _README.encode()}
    refuse_to_overwrite(folder, [*files, BULLETINS])
    with Report().strict() as report:
        contents = _contents_of(_find(sources), report)
    values: dict[str, Any] = dict.fromkeys(("boundaries", "ground", "exposure"), ATLAS)
    values |= {"sites": None, "reports": None, "fault": fault}
    values["prefectures"] = [find_prefecture(prefecture).name_en] if prefecture is not None else None
    in_place = _keys(contents, {path: path.as_posix() for path in contents})
    if not in_place["events"]:
        remedy = "Add a bulletin, or a table of events with the columns event,time,mj,lon,lat,depth_km."
        raise refusal(next(iter(contents)), "it gives stations, but no file says what the earthquake was", remedy)

    events = _read_events(in_place["events"], fault)
    mainshock = events[by_size(events)[0]]
    values |= _titles(mainshock)
    if not all(event.time for event in events):
        values["order"] = "magnitude"
    template = yaml.safe_load(files["config.yaml"])
    needed = aftershocks_that_matter(Config.model_validate(template | values | in_place))
    values["aftershocks"] = max(needed, _FEWEST_AFTERSHOCKS)
    inputs = read_inputs(Config.model_validate(template | values | in_place), report)

    names = _names_in_study(contents, taken=files)
    refuse_to_overwrite(folder, [name for path, name in names.items() if not _is_same(path, folder / name)])
    patterns = {path: ALL_BULLETINS if "bulletins" in contents[path] else name for path, name in names.items()}
    values |= {key: _as_typed(found) for key, found in _keys(contents, patterns).items()}
    files["config.yaml"] = with_values(files["config.yaml"].decode(), values).encode()
    write_files(folder, {name: load(path).data for path, name in names.items()} | files)

    for note in dict.fromkeys(report.notes):
        if note.severity == "warning" or "`sequence_of`" in note.text:
            console.print(f"Note: {note}")
    console.print(printable(f"Wrote a study to {folder}: {values['title']}, {mainshock.magnitude}."))
    observations = len(inputs.stations.sites) if inputs.stations else 0
    console.print(
        f"Events: {len(inputs.events or ()):,}, observations: {observations:,}, "
        f"municipalities: {len(inputs.boundaries or ()):,}. Its buildings and ground are the atlas's."
    )
    show_next(folder)


def _find(sources: Iterable[str]) -> list[Path]:
    """The files that these files, globs and folders name, once each."""
    found: dict[Path, Path] = {}
    with Report().strict() as report:
        for source in sources:
            paths = matches(source)  # Windows's shells leave globs to the program.
            if not paths and Path(source).is_dir():
                paths = sorted(path for path in Path(source).iterdir() if path.is_file())
            if not Path(source).is_file():
                paths = [path for path in paths if not path.name.lower().startswith(_HIDDEN)]
            if not paths:
                report.problems.append(Problem(source, "there is no such file", "Check the path."))
            found |= {path.resolve(): path for path in paths}
    return list(found.values())


def _contents_of(paths: Iterable[Path], report: Report) -> dict[Path, set[str]]:
    """What each file holds, as keys of _KEYS_OF. A zip may hold several things."""
    contents: dict[Path, set[str]] = defaultdict(set)
    for path in paths:
        with report.gathering():
            for document in documents_of([path]):
                content, _ = sort_out(document, Report())
                if content != "unknown":
                    contents[path].add(content)
                    continue
                # If it is no list of stations either, the reader of events says what it lacks.
                contents[path].add("station_list" if _lists_stations(document) else "events")
            if not contents[path]:
                raise refusal(path, "the zip holds no events and no stations", "Leave it out.")
    return contents


def _lists_stations(document: Document) -> bool:
    try:
        return bool(read_station_list(document))
    except InputError:
        return False


def _keys(contents: dict[Path, set[str]], patterns: dict[Path, str]) -> dict[str, list[str]]:
    """The config's keys that name files, given what each file is called."""
    keys: dict[str, list[str]] = {"events": [], "stations": [], "station_list": []}
    for path, held in contents.items():
        for content in held:
            for key in _KEYS_OF[content]:
                keys[key].append(patterns[path])
    return {key: list(dict.fromkeys(found)) for key, found in keys.items()}


def _as_typed(patterns: list[str]) -> list[str] | str | None:
    """As a person would write it in config.yaml: null for no file, and one file without brackets."""
    if not patterns:
        return None
    return patterns[0] if len(patterns) == 1 else patterns


def _read_events(patterns: list[str], fault: str | None) -> list[Event]:
    """The readers' remedy for a file of many faults speaks of config.yaml, which is not there yet."""
    try:
        with Report().strict() as report:
            return read_events(patterns, report, fault=fault, default_type="auto")
    except InputError as error:
        problems = [
            replace(each, remedy=each.remedy.replace("in config.yaml, as in `fault: ", "as in `--fault "))
            for each in error.problems
        ]
        raise InputError(*problems) from None


def _names_in_study(contents: dict[Path, set[str]], taken: Iterable[str]) -> dict[Path, str]:
    """Each file keeps its name as far as Windows allows, with a number if another has it, in either case."""
    names, used = {}, {name.lower() for name in taken}
    for path, held in contents.items():
        folder = BULLETINS if "bulletins" in held else "mesh_data"
        portable = Path(system.portable_name(path.name.lstrip(".")))
        stem, suffix = portable.stem, portable.suffix or ".txt"
        choices = (f"{folder}/{stem}{f'_{n}' if n > 1 else ''}{suffix}" for n in count(1))
        names[path] = next(name for name in choices if name.lower() not in used)
        used.add(names[path].lower())
    return names


def _is_same(path: Path, other: Path) -> bool:
    return other.exists() and path.samefile(other)


def _titles(mainshock: Event) -> dict[str, str]:
    """The study's titles. They leave out the magnitude, which later bulletins revise."""
    if mainshock.cloud and mainshock.name:  # No one town is near the whole of so large a fault.
        return {"title": f"{mainshock.name} (scenario)", "title_ja": f"{mainshock.name}（想定）"}
    towns = register().loc[all_codes()]
    apart_km = np.linalg.norm(earth.xyz_km(towns.lon, towns.lat) - earth.xyz_km(*mainshock.epicentre), axis=1)
    town = towns.iloc[int(apart_km.argmin())]
    prefecture = find_prefecture(towns.index[apart_km.argmin()][:2])
    place_ja = mainshock.epicentre_ja or f"{prefecture.name}{town['name']}付近"
    place_en = mainshock.epicentre_en or f"near {town.name_en}, {prefecture.name_en}"
    if mainshock.time is None:
        return {"title": f"Earthquake: {place_en}", "title_ja": f"{place_ja}の地震"}
    day = mainshock.time.astimezone(JST)
    return {
        "title": f"Earthquake of {day.day} {day:%B %Y}: {place_en}",
        "title_ja": f"{day.year}年{day.month}月{day.day}日 {place_ja}の地震",
    }
