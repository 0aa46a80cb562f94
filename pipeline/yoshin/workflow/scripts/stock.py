"""Place the buildings."""

from typing import TYPE_CHECKING

from yoshin.config import StockSettings
from yoshin.study.stage_results import CellsResult
from yoshin.study.stock import place_stock
from yoshin.workflow.job import log_notes, running
from yoshin.workflow.stored import load, save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with running(snakemake):
    settings = StockSettings.model_validate(snakemake.params.settings)
    stock = place_stock(settings, load(snakemake.input.cells, CellsResult), year=snakemake.params.year)
    log_notes(stock.notes, in_summary=True)
    save(snakemake.output[0], stock)
