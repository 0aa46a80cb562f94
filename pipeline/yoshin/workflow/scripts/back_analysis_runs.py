"""Shake the damaged buildings."""

from typing import TYPE_CHECKING

from yoshin.config import BackAnalysisSettings
from yoshin.study.back_analysis import back_analyse
from yoshin.workflow.job import log_notes, progress_of, running
from yoshin.workflow.stored import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with running(snakemake):
    settings = BackAnalysisSettings.model_validate(snakemake.params.settings)
    result = back_analyse(settings, threads=snakemake.threads, progress=progress_of(snakemake))
    log_notes(result.notes)
    save(snakemake.output[0], result)
