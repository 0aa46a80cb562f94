"""Shake the model buildings."""

from typing import TYPE_CHECKING

from yoshin.config import ResponseSettings
from yoshin.study.response_curves import analyse_response
from yoshin.workflow.job import log_notes, progress_of, running
from yoshin.workflow.stored import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with running(snakemake):
    settings = ResponseSettings.model_validate(snakemake.params.settings)
    result = analyse_response(settings, threads=snakemake.threads, progress=progress_of(snakemake))
    log_notes(result.notes)
    save(snakemake.output[0], result)
