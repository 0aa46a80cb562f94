"""Write the forecast's tables, its layers and its figure."""

from typing import TYPE_CHECKING

from yoshin.study.forecast_results import Forecast
from yoshin.study.provenance import Provenance
from yoshin.study.results import Results
from yoshin.workflow.job import running
from yoshin.workflow.stored import load
from yoshin.writers.csv_file import write_records
from yoshin.writers.figures.forecast_figure import forecast_figure
from yoshin.writers.figures.plots import save_figure
from yoshin.writers.gis.forecast_layers import forecast_layers
from yoshin.writers.gis.geopackage import write_geopackage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with running(snakemake):
    results, provenance = load(snakemake.input.results, Results), load(snakemake.input.provenance, Provenance)
    forecast = load(snakemake.input.forecast, Forecast)
    write_records(snakemake.output.shocks, forecast.shocks.to_dict("records"))
    towns = forecast.municipalities.drop(columns="geometry")
    write_records(snakemake.output.municipalities, towns.to_dict("records"))
    write_geopackage(snakemake.output.geopackage, forecast_layers(forecast), provenance)
    save_figure(snakemake.output.figure, forecast_figure(forecast, results), provenance)
