"""Write the back-analysis's tables and figure."""

from typing import TYPE_CHECKING

from yoshin.errors import printable
from yoshin.study.back_analysis import STATION_COLUMNS, BackAnalysisResult
from yoshin.workflow.job import log, running
from yoshin.workflow.stored import load
from yoshin.writers.csv_file import write_csv, write_records
from yoshin.writers.figures.back_analysis import figure_of
from yoshin.writers.figures.plots import save_figure

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with running(snakemake):
    result, output = load(snakemake.input[0], BackAnalysisResult), snakemake.output
    write_records(output.table, [finding.row() for finding in result.findings])
    write_csv(output.stations, STATION_COLUMNS, filter(None, (finding.station() for finding in result.findings)))
    write_records(output.sensitivity, [row for finding in result.findings for row in finding.sensitivity()])
    save_figure(output.figure, figure_of(result.findings, result.wave))
    for finding in result.findings:
        level = "" if finding.motion is None else f"{finding.site.pga:.0f} gal, "
        log.info(printable(f"{finding.damaged.name}: {level}{finding.site.remark}."))
    log.info(f"Wrote {output.table} and {output.figure}.")
