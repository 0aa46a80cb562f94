"""Write the GeoPackage, the rasters, the QGIS project and the tables."""

from typing import TYPE_CHECKING

from yoshin.study.forecast_results import Forecast
from yoshin.study.provenance import Provenance
from yoshin.study.results import Results
from yoshin.workflow import paths
from yoshin.workflow.job import running
from yoshin.workflow.stored import load
from yoshin.writers import tables
from yoshin.writers.gis.outputs import write_gis
from yoshin.writers.summary import write_summary
from yoshin.writers.workbook import write_workbook

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with running(snakemake):
    results, provenance = load(snakemake.input.results, Results), load(snakemake.input.provenance, Provenance)
    forecast = load(snakemake.input.forecast, Forecast) if snakemake.input.forecast else None
    output = snakemake.output
    write_gis(
        results,
        provenance,
        geopackage=output.geopackage,
        project=output.project,
        pgv_raster=output.pgv_raster,
        loss_raster=output.loss_raster,
        forecast=(paths.FORECAST_LAYERS, forecast) if forecast else None,
    )
    tables.write_municipalities(output.municipalities, results)
    write_workbook(output.workbook, results, provenance)
    tables.write_prefectures(output.prefectures, results)
    tables.write_sites(output.sites, results)
    tables.write_sensitivity(output.sensitivity, results)
    write_summary(output.summary, results, provenance, forecast)
