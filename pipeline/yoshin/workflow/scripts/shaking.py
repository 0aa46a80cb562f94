"""Compute the shaking."""

from typing import TYPE_CHECKING

from yoshin.config import ShakingSettings
from yoshin.study.shaking import compute_shaking
from yoshin.study.stage_results import CellsResult
from yoshin.workflow.job import log_notes, running
from yoshin.workflow.stored import load, save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with running(snakemake):
    settings = ShakingSettings.model_validate(snakemake.params.settings)
    shaking = compute_shaking(settings, load(snakemake.input.cells, CellsResult), threads=snakemake.threads)
    log_notes(shaking.notes, in_summary=True)
    save(snakemake.output[0], shaking)
