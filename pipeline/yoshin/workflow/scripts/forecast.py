"""Simulate the coming days."""

from typing import TYPE_CHECKING

from yoshin.config import ForecastSettings
from yoshin.study.forecast import compute_forecast
from yoshin.study.results import Results
from yoshin.study.stage_results import CellsResult, StockResult
from yoshin.workflow.job import log_notes, progress_of, running
from yoshin.workflow.stored import load, save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with running(snakemake):
    forecast = compute_forecast(
        ForecastSettings.model_validate(snakemake.params.settings),
        load(snakemake.input.cells, CellsResult),
        load(snakemake.input.stock, StockResult),
        load(snakemake.input.results, Results),
        threads=snakemake.threads,
        progress=progress_of(snakemake),
    )
    log_notes(forecast.notes)
    save(snakemake.output[0], forecast)
