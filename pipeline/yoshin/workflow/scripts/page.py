"""Write the web map."""

from typing import TYPE_CHECKING

from yoshin.study.forecast_results import Forecast
from yoshin.study.provenance import Provenance
from yoshin.study.results import Results
from yoshin.workflow.job import running
from yoshin.workflow.stored import load
from yoshin.writers.web.page import write_page

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with running(snakemake):
    results, provenance = load(snakemake.input.results, Results), load(snakemake.input.provenance, Provenance)
    forecast = load(snakemake.input.forecast, Forecast) if snakemake.input.forecast else None
    write_page(snakemake.output[0], results, provenance, forecast)
