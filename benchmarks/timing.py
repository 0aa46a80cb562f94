"""The time and memory that a command takes."""

import contextlib
import re
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from studies import SNAKEMAKE
from yoshin.workflow import paths


class Cost(NamedTuple):
    """Wall-clock time, and the peak resident memory of all the processes together."""

    seconds: float
    gigabytes: float


def time_study(folder: Path, *arguments: str) -> Cost:
    return measure([*SNAKEMAKE, *arguments], folder)


def measure(command: Sequence[Any], folder: Path, **options: Any) -> Cost:
    with tempfile.TemporaryFile() as log:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(command, cwd=folder, stdout=log, stderr=log, **options)
        while True:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children(recursive=True)]))
            with contextlib.suppress(psutil.TimeoutExpired):
                status = process.wait(0.2)  # Looking more often would take a share of the cores.
                break
        if status:
            log.seek(0)
            raise subprocess.SubprocessError(log.read().decode(errors="replace")[-4000:])
    return Cost(time.perf_counter() - start, peak / 1e9)


def logged_costs(study: Path) -> dict[str, tuple[float, ...]]:
    """For each job's log: the seconds of its work, the MB that it used, and the MB that its rule asks for."""
    pattern = r"Worked for ([\d.]+) s, and used (\d+) MB of the (\d+) MB"
    logs = {log.stem: re.search(pattern, log.read_text(encoding="utf-8")) for log in (study / paths.LOGS).iterdir()}
    return {name: tuple(map(float, found.groups())) for name, found in sorted(logs.items()) if found}
