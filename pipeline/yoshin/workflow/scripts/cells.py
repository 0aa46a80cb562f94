"""Lay out the cells and their ground."""

from typing import TYPE_CHECKING

from yoshin.config import cell_settings
from yoshin.study.cells import lay_out_cells
from yoshin.workflow.job import log_notes, running
from yoshin.workflow.stored import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with running(snakemake):
    settings = cell_settings(snakemake.params.settings)
    cells = lay_out_cells(settings)
    log_notes(cells.notes, in_summary=True)
    save(snakemake.output[0], cells)
