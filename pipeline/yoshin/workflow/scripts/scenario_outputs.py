"""Write every scenario by municipality, and each municipality's worst."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from yoshin.config import Config
from yoshin.errors import Report
from yoshin.readers.files import sha256
from yoshin.readers.inputs.scenarios import read_scenarios
from yoshin.study.comparison import compare
from yoshin.study.curves import load_curves
from yoshin.study.provenance import Provenance
from yoshin.study.scenarios import ScenarioResult
from yoshin.study.stage_results import CellsResult, StockResult
from yoshin.workflow.job import log, log_notes, running
from yoshin.workflow.stored import load
from yoshin.writers.scenarios import write_scenarios

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with running(snakemake):
    config, report, output = Config.model_validate(snakemake.params.settings), Report(), snakemake.output
    cells, placed = load(snakemake.input.cells, CellsResult), load(snakemake.input.stock, StockResult)
    provenance = load(snakemake.input.provenance, Provenance)
    read_scenarios(config, report)
    log_notes(
        [
            *report.notes,
            *(note for note in (*provenance.notes, *cells.notes, *placed.notes) if note.severity == "warning"),
        ]
    )

    outcomes = {
        name: outcome
        for path in snakemake.input.batches
        for name, outcome in load(path, ScenarioResult).outcomes.items()
    }
    comparison = compare(config, cells, placed, load_curves(config), dict(sorted(outcomes.items())))
    hashes = {path: sha256(Path(path)) for path in snakemake.params.files}
    provenance = replace(provenance, inputs=provenance.inputs | hashes)
    write_scenarios(comparison, provenance, table=output.table, layers=output.layers, page=output.page)
    log.info(f"Wrote {len(outcomes)} scenarios to {output.table}, {output.layers} and {output.page}.")
