"""The time and memory that a command takes."""

import contextlib
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from studies import SNAKEMAKE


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
