"""Run one batch of scenarios."""

from typing import TYPE_CHECKING

from yoshin.config import ScenarioSettings
from yoshin.study.scenarios import run_scenarios
from yoshin.study.stage_results import CellsResult, StockResult
from yoshin.workflow.job import running
from yoshin.workflow.stored import load, save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with running(snakemake):
    settings = ScenarioSettings.model_validate(snakemake.params.settings)
    cells, stock = load(snakemake.input.cells, CellsResult), load(snakemake.input.stock, StockResult)
    save(snakemake.output[0], run_scenarios(settings, cells, stock, snakemake.params.scenarios))
