"""A study's susceptible ground, the households on it, and their columns. No count of damage depends on these."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from yoshin.arrays import FloatArray, IntArray
from yoshin.config import ConsequencesSection
from yoshin.consequences import liquefaction
from yoshin.consequences.liquefaction import CLASSES
from yoshin.mesh.stock import Stock
from yoshin.shaking.intensity import intensity_from_pgv
from yoshin.shaking.median import Shaking
from yoshin.study.frames import Column
from yoshin.study.stage_results import CellsResult

HOUSEHOLDS = "households_liquefiable"
ADDS_NOTHING = "It is no estimate of damage, and adds nothing to the counts"


@dataclass(frozen=True)
class Liquefaction:
    """`households` are those on susceptible ground that was shaken hard. NaN is no landform, or no exposure."""

    classes: IntArray  # (cells,): an index into CLASSES, or UNKNOWN
    susceptible: FloatArray  # (cells,): the share of the ground
    intensity: FloatArray  # (cells,): the strongest of the events' medians
    cell_households: FloatArray  # (cells,)
    households: FloatArray  # (municipalities,)
    left_out: float  # The households in cells with no landform.


def liquefaction_of(
    settings: ConsequencesSection, cells: CellsResult, stock: Stock, at_cells: Shaking, *, scatter: bool
) -> Liquefaction | None:
    """None if no cell has a landform. With `scatter`, households are a mean over the scatter of shaking."""
    if (shares := cells.liquefaction_shares) is None:
        return None
    susceptible = liquefaction.susceptible_share(shares, settings.liquefaction_susceptibility)
    known = ~np.isnan(susceptible)
    if not known.any():
        return None
    in_cells, in_towns, left_out = np.full(known.size, np.nan), np.full(stock.municipalities, np.nan), 0.0
    if contents := stock.contents:
        cell, town = stock.part_cell[contents.parts], stock.part_municipality[contents.parts]
        pgv, sigma = at_cells.pgv[:, cell], at_cells.sigma[:, cell] * scatter
        hard = liquefaction.chance_of_reaching(settings.liquefaction_intensity, pgv, sigma)
        homes = contents.households.sum(axis=1)
        exposed = homes * np.nan_to_num(susceptible[cell] * hard)
        in_cells = np.where(known, np.bincount(cell, exposed, known.size), np.nan)
        # A neighbour's landform in a cell on the border must not turn a town's null into 0.
        ranked, every = (np.bincount(town, weights, stock.municipalities) for weights in (homes * known[cell], homes))
        has_landform = np.bincount(stock.part_municipality, known[stock.part_cell], stock.municipalities) > 0
        given = np.where(every > 0, ranked > 0, has_landform)
        in_towns = np.where(given, np.bincount(town, exposed, stock.municipalities), np.nan)
        left_out = float(homes[~known[cell]].sum())
    intensity = intensity_from_pgv(at_cells.pgv.max(axis=0))
    return Liquefaction(liquefaction.cell_classes(shares), susceptible, intensity, in_cells, in_towns, left_out)


def households_column(
    settings: ConsequencesSection, found: Liquefaction | None, areas: Sequence[Sequence[int] | IntArray]
) -> Column:
    """`areas` are groups of municipalities to add up. One is null if all of its municipalities are."""
    sums = np.full(len(areas), np.nan)
    for index, area in enumerate(areas):
        if found and not np.isnan(own := found.households[list(area)]).all():
            sums[index] = np.nansum(own)
    return _households(settings, sums)


def cell_columns(settings: ConsequencesSection, found: Liquefaction, cells: IntArray) -> list[Column]:
    classes, intensity = found.classes[cells], found.intensity[cells]
    shaken = (classes > 0) & (intensity >= settings.liquefaction_intensity)
    names = np.array([*CLASSES, "unknown"], dtype=object)  # UNKNOWN is -1, which is the last.
    categories = np.where(shaken, (names + "_shaken")[classes], names[classes])
    about_class = "The highest class of landform that half of the cell's ground reaches"
    about_share = f"The share of the ground of class {settings.liquefaction_susceptibility} or above"
    about_category = f"The susceptibility, with _shaken if intensity_max reaches {settings.liquefaction_intensity:g}"
    return [
        Column("susceptibility", names[classes], "Susceptibility 液状化しやすさ", about_class),
        Column("susceptible_share", found.susceptible[cells], "Susceptible ground (0-1)", about_share),
        Column("intensity_max", intensity, "JMA intensity 計測震度", "The strongest of the events' medians"),
        Column("category", categories, "Category 区分", about_category),
        _households(settings, found.cell_households[cells]),
    ]


def _households(settings: ConsequencesSection, values: FloatArray) -> Column:
    about = (
        f"Households on ground of susceptibility {settings.liquefaction_susceptibility} or above that was shaken to "
        f"intensity {settings.liquefaction_intensity:g} or more. {ADDS_NOTHING}"
    )
    return Column(HOUSEHOLDS, values, "On liquefiable ground, shaken hard 液状化のおそれ (households)", about)
