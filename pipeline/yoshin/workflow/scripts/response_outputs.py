"""Write the curves of damaged buildings, and their figures."""

from typing import TYPE_CHECKING

from yoshin.config import DamageSection
from yoshin.study.curves import residual_of
from yoshin.study.response_curves import ResponseAnalysis, damaged_curves, misfits
from yoshin.workflow.job import log, running
from yoshin.workflow.stored import load
from yoshin.writers.curve_table import write_curves
from yoshin.writers.figures.plots import save_figure
from yoshin.writers.figures.response_figures import curves_figure, loops_figure

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with running(snakemake):
    analysis, output = load(snakemake.input[0], ResponseAnalysis), snakemake.output
    settings = DamageSection.model_validate(snakemake.params.damage)
    classes, extras, panels = damaged_curves(analysis, settings), {}, {}
    for name, building in classes.items():
        fit, residual = analysis.calibrations[name], residual_of(building.structure, settings)
        panels[name] = analysis.targets[name], building, analysis.drifts[building.structure], fit, residual
        for start, end in building.curves:
            extras[name, (start, end)] = {
                "residual": (1, *residual)[start],
                "drift": fit.criteria[end - 1],
                "strength_mean": fit.strength.mean,
                "strength_sd": fit.strength.deviation,
            }
    write_curves(output.curves, classes, extras)
    save_figure(output.figure, curves_figure(panels))
    save_figure(output.loops, loops_figure(analysis.loops))
    for misfit in misfits(analysis, classes):
        log.info(misfit)
    log.info(f"Wrote {output.curves}, {output.figure} and {output.loops}.")
