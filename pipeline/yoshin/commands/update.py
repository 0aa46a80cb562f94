"""`yoshin update`: add JMA's newer bulletins on the study's sequence. It only ever adds files."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from rich.progress import track

from yoshin.commands.console import console, in_study, show_next
from yoshin.commands.from_files import ALL_BULLETINS, BULLETINS
from yoshin.commands.start import write_files
from yoshin.config import Config
from yoshin.downloads.feed import Feed
from yoshin.errors import InputError, Report, printable, refusal
from yoshin.readers.files import matches
from yoshin.readers.formats.bulletin import Bulletin
from yoshin.readers.inputs.earthquakes import Origin, merge, sort_files
from yoshin.readers.settings import read_config
from yoshin.source.rupture import Event
from yoshin.source.sequence import by_size
from yoshin.study.aftershocks import aftershocks_that_matter
from yoshin.study.sequence import load_events


def update(folder: Path) -> None:
    report = Report()
    with in_study(folder):
        config = read_config()
        held = _held(config)
        before = _mainshock(config, held)
        files = Feed(config.downloads, Path(BULLETINS).absolute(), report, _with_progress).new_files(before, held)
        write_files(Path(BULLETINS), files)
        for note in report.notes:
            console.print(f"Note: {note}")
        if files:
            noun = "files" if len(files) > 1 else "file"
            console.print(f"Added {len(files):,} {noun} to {folder / BULLETINS}.")
        else:
            console.print("JMA's feed has nothing new on this sequence.")
        _check_that_they_are_read(config, list(files))
        if files:
            _advise(config, before)
            show_next(folder)


def _with_progress(addresses: Sequence[str]) -> Iterable[str]:
    return track(addresses, "Fetching bulletins", console=console, transient=True, disable=not console.is_terminal)


def _held(config: Config) -> list[Bulletin]:
    """The study's bulletins. A key that names no file is left for the run to report."""
    patterns = [pattern for pattern in (*config.events, *config.stations, ALL_BULLETINS) if matches(pattern)]
    with Report().strict() as report:
        bulletins, _ = sort_files(patterns, report, unwanted="stations")
    return bulletins


def _largest(config: Config) -> Event:
    events, _ = load_events(config.model_copy(update={"aftershocks": 0}), Report())
    return events[by_size(events)[0]]


def _mainshock(config: Config, held: list[Bulletin]) -> Origin:
    try:
        event = _largest(config)
    except InputError:
        # A study that cannot run for want of a magnitude or a depth needs the later bulletins most of all.
        if not (placed := [each.origin for each in merge(held, Report()) if each.facts.epicentre]):
            raise
        return max(placed, key=lambda origin: origin.magnitude or 0)
    if event.time is None:
        cause = f"event {event.id} has no time, so its bulletins cannot be found"
        raise refusal(config.events[0], cause, "Give it one, or start a study with `yoshin init DIR --from FILE`.")
    return Origin(event.time, event.epicentre, event.mj or event.mw)


def _check_that_they_are_read(config: Config, added: list[str]) -> None:
    def reads(patterns: list[str], files: Iterable[Path]) -> bool:
        return {file.resolve() for file in files} <= {path.resolve() for each in patterns for path in matches(each)}

    remedy = f"Add {ALL_BULLETINS} to its list, as in `events: [mesh_data/events.csv, {ALL_BULLETINS}]`."
    if not reads(config.events, matches(ALL_BULLETINS)):
        raise refusal("config.yaml", f"a run would not read the files in {BULLETINS}", remedy, where="key events")
    if not reads(config.stations, [Path(BULLETINS, name) for name in added]):
        console.print(f"Note: to use their intensities, add {ALL_BULLETINS} to `stations` in config.yaml.")


def _advise(config: Config, before: Origin) -> None:
    """Say what the new bulletins mean for config.yaml, which is the user's to edit."""
    mainshock = _largest(config)
    if mainshock.time and before.time and abs((mainshock.time - before.time).total_seconds()) > 60:
        text = f"The mainshock is now {mainshock.magnitude} at {mainshock.time:%Y-%m-%d %H:%M}. Check the titles."
        console.print(printable(text))
    if isinstance(config.aftershocks, int) and (needed := aftershocks_that_matter(config)) > config.aftershocks:
        console.print(f"Warning: to keep every shock that can do damage, set `aftershocks: {needed}` in config.yaml.")
