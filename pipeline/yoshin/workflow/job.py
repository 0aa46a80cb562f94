"""What every rule's script shares: its log, and its clean errors."""

import gc
import logging
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from snakemake.iocontainers import Snakemake
from threadpoolctl import threadpool_limits

from yoshin import system
from yoshin.errors import InputError, Note
from yoshin.readers.settings import blame
from yoshin.study.progress import Progress

log = logging.getLogger("yoshin")


@contextmanager
def running(job: Snakemake) -> Iterator[None]:
    """Log to the rule's log file and to the terminal, and end with a message and no traceback at bad input."""
    system.prepare_streams()
    file = logging.FileHandler(job.log[0], "w", encoding="utf-8")
    file.setFormatter(logging.Formatter("%(levelname)s %(message)s"))
    log.handlers, log.propagate = [file, logging.StreamHandler()], False
    log.setLevel(logging.DEBUG)
    start = time.perf_counter()
    try:
        # The stages share out work among threads themselves. BLAS's own threads would change the last digits.
        with threadpool_limits(1):
            yield
    except InputError as error:
        for problem in error.problems:
            log.error(blame(problem, job.config["origins"]))
        sys.exit(1)
    _record_cost(file, job, time.perf_counter() - start)
    gc.freeze()  # The job is over, so Python need not search the loaded libraries for garbage as it exits.


def _record_cost(file: logging.Handler, job: Snakemake, seconds: float) -> None:
    """In the log file alone, for whoever sizes a cluster's jobs."""
    if (used := system.peak_memory_mb()) and (asked := job.resources.get("mem_mb")):
        text = f"Worked for {seconds:.1f} s, and used {used:.0f} MB of the {asked} MB that the rule asks for."
        file.handle(logging.makeLogRecord({"levelname": "DEBUG", "msg": text}))


def log_notes(notes: Iterable[Note], *, in_summary: bool = False) -> None:
    """`yoshin run` shows INFO lines as each job ends. It leaves the others to its closing summary."""
    for note in notes:
        log.log(logging.DEBUG if in_summary else logging.INFO, "Note: %s", note)


def progress_of(job: Snakemake) -> Progress:
    """Log each tenth of the work as it is done."""
    logged = {0}

    def progress(share: float) -> None:
        if (tenths := int(share * 10)) not in logged:
            logged.add(tenths)
            log.debug("%s: %d%%", job.rule, 10 * tenths)

    return progress
