"""Lay out the cells and their ground."""

from typing import TYPE_CHECKING

from yoshin.config import cell_settings
from yoshin.study.cells import lay_out_cells
from yoshin.workflow.job import running
from yoshin.workflow.stored import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with running(snakemake):
    settings = cell_settings(snakemake.params.settings)
    save(snakemake.output[0], lay_out_cells(settings))
