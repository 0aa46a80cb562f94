"""`yoshin run`: Snakemake, with progress and a closing summary."""

import json
import os
import subprocess
import sys
from pathlib import Path

from snakemake_logger_plugin_yoshin import logged
from yoshin import system
from yoshin.commands.closing import show_notes, show_summary
from yoshin.commands.console import console, in_study
from yoshin.errors import refusal
from yoshin.readers.settings import read_config
from yoshin.workflow import paths


def run(folder: Path, targets: list[str], cores: int | None) -> int:
    with in_study(folder):
        read_config()
        if not Path("Snakefile").is_file():
            raise refusal(
                folder / "Snakefile", "there is no such file", "Copy it from a study that `yoshin init` wrote."
            )
        logs_before = _log_times()
        # The logger plugin shows the progress on standard output. What Snakemake itself says is kept for a failure.
        options = ["--cores", str(cores or "all"), "--rerun-incomplete", "--nolock", "--logger", "yoshin"]
        snakemake = subprocess.run(
            [sys.executable, "-m", "snakemake", *options, "--", *targets],
            stderr=subprocess.PIPE,
            encoding=console.encoding,
            errors="replace",
            env=_environment(),
        )
        if snakemake.returncode:
            print("\n".join(_errors_since(logs_before)) or snakemake.stderr, file=sys.stderr)
        elif not targets:
            summary = json.loads(Path(paths.SUMMARY).read_text(encoding="utf-8"))
            japanese = system.speaks_japanese() and _can_show_japanese()
            show_notes(summary, japanese=japanese)
            show_summary(summary, folder, japanese=japanese)
    return int(snakemake.returncode != 0)


def _environment() -> dict[str, str]:
    """Snakemake and its jobs write in our own encoding. Left alone, on Windows they would write CP932 to a pipe."""
    environment = {**os.environ, "PYTHONIOENCODING": f"{console.encoding}:backslashreplace"}
    if system.WINDOWS:
        environment["PYTHONUTF8"] = "1"  # For Snakemake's own log file, which it opens in the default encoding.
    return environment


def _can_show_japanese() -> bool:
    return bool("震".encode(console.encoding, errors="ignore"))


def _log_times() -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in Path(paths.LOGS).glob("*.log")}


def _errors_since(before: dict[Path, int]) -> list[str]:
    """The errors in this run's logs. The check lists every problem of the inputs, so no other job need repeat them.

    A log's time is compared with its earlier time, not with ours: a shared drive has a clock of its own.
    """
    logs = {path.stem: logged(path, "ERROR") for path, time in _log_times().items() if time != before.get(path)}
    return logs.get("check") or list(dict.fromkeys(error for errors in logs.values() for error in errors))
