"""Carry damage through the sequence, and gather the results into tables."""

from typing import TYPE_CHECKING

from yoshin.config import DamageSettings
from yoshin.study.damage import compute_damage
from yoshin.study.gather import gather
from yoshin.study.stage_results import CellsResult, ShakingResult, StockResult
from yoshin.workflow.job import log_notes, progress_of, running
from yoshin.workflow.stored import load, save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with running(snakemake):
    settings = DamageSettings.model_validate(snakemake.params.settings)
    stock, shaking = load(snakemake.input.stock, StockResult), load(snakemake.input.shaking, ShakingResult)
    cells, progress = load(snakemake.input.cells, CellsResult), progress_of(snakemake)
    damage = compute_damage(
        settings, stock, shaking, municipalities=cells.municipalities, threads=snakemake.threads, progress=progress
    )
    log_notes(damage.learned.notes if damage.learned else (), in_summary=True)
    save(snakemake.output[0], gather(settings, cells, stock, shaking, damage))
