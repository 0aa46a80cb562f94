"""Write the yearly rates, their figure, and the piloti buildings' curves in PGV."""

from typing import TYPE_CHECKING

import numpy as np

from yoshin.errors import printable
from yoshin.readers.structures.piloti_models import class_name
from yoshin.study.drift_hazard import DriftHazardResult, curves_in_pgv, sensitivity_rows
from yoshin.workflow.job import log, running
from yoshin.workflow.stored import load
from yoshin.writers.csv_file import write_csv, write_records
from yoshin.writers.curve_table import write_curves
from yoshin.writers.figures.hazard_figure import hazard_figure
from yoshin.writers.figures.plots import save_figure

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with running(snakemake):
    result, output = load(snakemake.input[0], DriftHazardResult), snakemake.output
    models, rates, drifts = result.models, result.rates, np.geomspace(0.001, 0.1, 61)
    curves = {name: ida.drift_hazard(drifts, result.hazard) for name, (_, ida) in models.items()}
    write_csv(
        output.rates,
        ["model", "annual_rate", "return_period_years"],
        ([name, rate, 1 / rate if rate else None] for name, rate in rates.items()),
    )
    write_csv(
        output.hazard_curves,
        ["model", "drift", "annual_rate"],
        ([name, *pair] for name in models for pair in zip(drifts, curves[name], strict=True)),
    )
    write_records(output.sensitivity, list(sensitivity_rows(result)))
    write_curves(output.curves, {class_name(name): curves_in_pgv(*analysis) for name, analysis in models.items()}, {})
    save_figure(output.figure, hazard_figure(models, result.hazard, drifts, curves))
    for name, rate in rates.items():
        log.info(printable(f"{name}: the columns reach their limit {rate:.2g} times a year."))
    log.info(f"Wrote {output.rates}, {output.curves} and {output.figure}.")
