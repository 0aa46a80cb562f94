"""The people and the value that a study's buildings hold, and the figures that need more than a declaration."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from yoshin.arrays import FloatArray
from yoshin.config import ConsequencesSection, DamageSettings
from yoshin.consequences import casualties
from yoshin.consequences.harm import Holdings
from yoshin.damage.tally import Damage, ranges
from yoshin.mesh.stock import Stock
from yoshin.readers.values import Fragility
from yoshin.shaking.intensity import pgv_range
from yoshin.shaking.median import Shaking
from yoshin.source.rupture import Event
from yoshin.study.frames import Column

# The columns of people by the strongest shaking that they felt.
INTENSITY_COLUMNS = {"5-": "5_lower", "5+": "5_upper", "6-": "6_lower", "6+": "6_upper", "7": "7"}
DEATHS_ARE = "Direct deaths from collapsing dwellings: no indirect deaths, fire, landslide or tsunami"


def measures_of(stock: Stock, curves: Fragility, settings: ConsequencesSection) -> FloatArray | None:
    """People, wooden buildings and yen, shape (3, parts that have buildings, classes); None with no exposure."""
    if not (contents := stock.contents):
        return None
    structures, prices = [curves.of(name).structure for name in stock.classes], settings.yen_per_m2
    cost = settings.floor_m2 * np.array([prices.get(structure, prices["rc"]) for structure in structures])
    wooden = stock.weights[contents.parts] * np.equal(structures, "wood")
    return np.array([contents.people, wooden, contents.value_yen + contents.unvalued * cost])


def on_parts(stock: Stock, amounts: FloatArray) -> Stock:
    """A stock whose weights are one of those measures."""
    assert stock.contents
    parts = stock.contents.parts
    return Stock(stock.classes, amounts, stock.part_cell[parts], stock.part_municipality[parts], stock.municipalities)


def hour_of(settings: ConsequencesSection, mainshock: Event) -> float:
    if settings.hour is not None:
        return settings.hour
    return mainshock.time.hour + mainshock.time.minute / 60 if mainshock.time else casualties.OFFICIAL_HOUR


def holdings_of(
    settings: DamageSettings, stock: Stock, curves: Fragility, damage: Damage, mainshock: Event
) -> list[Holdings | None]:
    """Those of all the buildings, and then of each class."""
    if (measures := measures_of(stock, curves, settings.consequences)) is None:
        return [None] * (1 + len(stock.classes))
    whole = np.array([on_parts(stock, each).by_municipality() for each in measures])
    damaged = np.array([on_parts(stock, each).sum_by_municipality(damage.shares, damage.reached) for each in measures])
    arrays = whole, damaged, stock.by_municipality(), damage.counts
    at_home = casualties.at_home(hour_of(settings.consequences, mainshock))
    found = []
    for classes in (slice(None), *(slice(index, index + 1) for index in range(len(stock.classes)))):
        own, hit, buildings, counts = (each[..., classes, :].sum(axis=-2) for each in arrays)
        found.append(replace(Holdings.of(own, hit, buildings, counts, at_home), seed=settings.uncertainty.seed))
    return [*found]


def death_range(settings: ConsequencesSection, holdings: Holdings | None, damage: Damage) -> FloatArray:
    """The 5th and 95th percentiles in the whole region, shape (2, stages); NaN with no exposure or no fields."""
    if not holdings or not damage.fields:
        return np.full((2, len(damage.counts)), np.nan)
    formula = casualties.deaths_officially if settings.casualties == "official" else casualties.deaths
    expected = formula(holdings.harm(damage.samples, doubtful=True)).sum(axis=-1)
    low, high = ranges(np.random.default_rng(holdings.seed).poisson(expected).astype(float))
    return np.minimum([np.floor(low), np.ceil(high)], np.floor(holdings.whole[0].sum()))


def death_columns(ends: FloatArray) -> list[Column]:
    return [
        Column(f"deaths_p{percent:02}", end[-1:], f"Direct deaths 直接死, {percent} % (people)", DEATHS_ARE)
        for percent, end in zip((5, 95), ends, strict=True)
    ]


def people_by_intensity(stock: Stock, shaking: Shaking, *, scatter: bool) -> FloatArray:
    """The residents whose strongest shaking is of each of INTENSITY_COLUMNS, shape (classes, municipalities).

    With `scatter` it is the mean over the scatter of shaking; without, the median field's.
    """
    if not (contents := stock.contents):
        return np.full((len(INTENSITY_COLUMNS), stock.municipalities), np.nan)
    cells, owner = stock.part_cell[contents.parts], stock.part_municipality[contents.parts]
    ln_pgv, sigma = np.log(shaking.pgv[:, cells]), np.maximum(shaking.sigma[:, cells] * scatter, 1e-9)
    people, or_more = contents.people.sum(axis=1), []
    for name in INTENSITY_COLUMNS:
        spared = ndtr((np.log(pgv_range(name)[0]) - ln_pgv) / sigma).prod(axis=0)
        or_more.append(np.bincount(owner, people * (1 - spared), stock.municipalities))
    return np.subtract(or_more, [*or_more[1:], np.zeros(stock.municipalities)])


def intensity_columns(people: FloatArray, areas: Sequence[Iterable[int]] | None = None) -> list[Column]:
    """`areas` are groups of municipalities to add up."""
    if areas is not None:
        people = np.reshape([people[:, list(area)].sum(axis=1) for area in areas], (-1, len(people))).T
    about = "Residents whose strongest shaking in the sequence is of class {}"
    return [
        Column(f"people_{suffix}", values, f"People at intensity {name} 震度別人口 (people)", about.format(name))
        for (name, suffix), values in zip(INTENSITY_COLUMNS.items(), people, strict=True)
    ]
