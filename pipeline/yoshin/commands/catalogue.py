"""`yoshin curves`."""

from collections.abc import Sequence
from pathlib import Path

from rich.table import Table

from yoshin.commands.console import console
from yoshin.errors import refusal, suggest
from yoshin.fragility.catalogue import CATALOGUE
from yoshin.fragility.curves import DAMAGED, HALF, NONE, PARTIAL, TOTAL, UNITS
from yoshin.study.quantities import OFFICIAL_GRADES
from yoshin.writers.figures.curve_figures import catalogue_figure
from yoshin.writers.figures.plots import save_figure


def curves(names: Sequence[str], plot: Path | None) -> None:
    for name in names:
        if name not in CATALOGUE:
            raise refusal("yoshin curves", f"there is no set called {name}", suggest(name, CATALOGUE))
    sets = {name: CATALOGUE[name] for name in names or CATALOGUE}
    for name, found in sets.items():
        im = next(iter(found.classes.values())).im
        console.print(f"\n{name}", style="bold")
        console.print(f"Source: {found.source}.\nValid for: {found.validity}.")
        if found.earlier:
            console.print(f"An earthquake before {found.earlier[0]} takes other medians, for the grading of its time.")
        console.print(f"Median {im.upper()} in {UNITS[im]}, and ζ:")
        states = [f"{state} {OFFICIAL_GRADES[state].ja}" if found.official else state for state in DAMAGED]
        table = Table("class", *states, "taken by" if found.stands_for else "", box=None)
        for label, building in found.classes.items():
            known = [building.curves.get((NONE, state)) for state in (PARTIAL, HALF, TOTAL)]
            takers = ", ".join(ours for ours, theirs in found.stands_for.items() if theirs == label)
            table.add_row(
                label, *(f"{curve.median:.0f}, {curve.zeta:.2f}" if curve else "–" for curve in known), takers
            )
        console.print(table, soft_wrap=False)
    if plot:
        save_figure(plot, catalogue_figure(sets))
        console.print(f"\nWrote {plot}.")
