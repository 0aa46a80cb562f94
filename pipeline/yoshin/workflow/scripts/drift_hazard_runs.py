"""Shake the piloti buildings."""

from typing import TYPE_CHECKING

from yoshin.config import DriftHazardSettings
from yoshin.study.drift_hazard import analyse_drift_hazard
from yoshin.workflow.job import log_notes, progress_of, running
from yoshin.workflow.stored import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with running(snakemake):
    settings = DriftHazardSettings.model_validate(snakemake.params.settings)
    result = analyse_drift_hazard(settings, threads=snakemake.threads, progress=progress_of(snakemake))
    log_notes(result.notes)
    save(snakemake.output[0], result)
