"""The buildings of each class, on each municipality's part of each cell."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from yoshin.arrays import FloatArray
from yoshin.config import StockSettings
from yoshin.errors import Note, Report, listing, refusal
from yoshin.mesh.exposure import UNCLASSED, Exposure, Placement
from yoshin.mesh.national_stock import Unclassed
from yoshin.mesh.region import Municipalities, overlapping
from yoshin.mesh.stock import Contents, Stock, Unplaced
from yoshin.readers.atlas_keys import is_atlas
from yoshin.readers.inputs.atlas import atlas_exposure
from yoshin.readers.inputs.exposure import read_exposure
from yoshin.readers.official import CENSUS, Cache, with_cached_files
from yoshin.study.national_stock import national_stock
from yoshin.study.stage_results import CellsResult, StockResult

_CARELESS_OVERLAP = 0.02  # Of a municipality's area. Borders that were simplified one by one overlap by less.


def place_stock(settings: StockSettings, cells: CellsResult, *, year: int) -> StockResult:
    """Read the exposure, place it in the region, and divide the rows that have no class.

    `year` is that of the national stock; `stock_year` gives it.
    """
    region, municipalities = cells.region, cells.municipalities
    with Report().strict() as report:
        exposure, own_shares = load_exposure(settings, municipalities, report)
    if isinstance(settings.stock, dict):
        stock = _by_shares(settings.stock, settings, exposure, cells)
    elif exposure:
        placement, no_shares = _place(exposure, cells, settings.snap_km), np.zeros(len(exposure.classes))
        placed = placement.spread(exposure.buildings, no_shares)
        stock, divide = national_stock(placed, exposure.classes, cells, year, own_shares, counted=True)
        stock = replace(stock, unplaced=placement.unplaced, households=exposure.households)
        stock = _with_contents(stock, settings, exposure, lambda amounts: divide(placement.spread(amounts, no_shares)))
    else:
        stock, _ = national_stock(region.part_km2[:, None], (Unclassed(),), cells, year, own_shares, counted=False)
    notes = list(_notes_on_overlaps(cells))
    if exposure and stock.unplaced:
        notes += _notes_on_buildings(exposure, stock.unplaced)
    return StockResult(replace(stock, from_atlas=is_atlas(settings.exposure)), tuple(notes))


def load_exposure(
    settings: StockSettings,
    municipalities: Municipalities | None,
    report: Report,
    classes: Collection[str] | None = None,
) -> tuple[Exposure | None, Exposure | None]:
    """The exposure, and the user's own shares by municipality. Any class that they name must be one of `classes`."""
    read = partial(
        read_exposure,
        report=report,
        municipalities=municipalities,
        classes=classes,
        national=settings.stock == "national",
    )
    if is_atlas(settings.exposure):
        exposure = atlas_exposure(municipalities, national=settings.stock == "national") if municipalities else None
        return exposure, read(settings.stock_shares, shares=True)
    files = with_cached_files(settings.exposure, Cache(CENSUS, settings.downloads), municipalities, report)
    exposure = read(files, tokyo="exposure" in settings.tokyo_datum)
    return exposure, read(settings.stock_shares, shares=True)


def _by_shares(
    given: Mapping[str, float], settings: StockSettings, exposure: Exposure | None, cells: CellsResult
) -> Stock:
    """The stock when every row with no class has the config's shares, and a household counts as a building."""
    region, assumed = cells.region, exposure is None or bool((exposure.building_class == UNCLASSED).any())
    shares = {name: share for name, share in given.items() if share and assumed}
    classes = tuple(dict.fromkeys([*shares, *(exposure.named_classes if exposure else ())]))
    mix = np.array([shares.get(name, 0.0) for name in classes]) / (sum(shares.values()) or 1)
    parts = region.part_cell, region.part_municipality, len(cells.municipalities)
    if exposure is None:
        return Stock(classes, np.outer(region.part_km2, mix), *parts, assumed=assumed)
    index = np.array([*map(classes.index, exposure.named_classes), UNCLASSED])
    exposure = replace(exposure, building_class=index[exposure.building_class], classes=classes)
    placement = _place(exposure, cells, settings.snap_km)
    buildings = placement.spread(exposure.buildings, mix)
    stock = Stock(classes, buildings, *parts, placement.unplaced, assumed=assumed, households=exposure.households)
    return _with_contents(stock, settings, exposure, lambda amounts: placement.spread(amounts, mix)[stock.held])


def _with_contents(
    stock: Stock, settings: StockSettings, exposure: Exposure, placed: Callable[[FloatArray], FloatArray]
) -> Stock:
    """Add the rows' households, people and value. With no households, a building has one.

    `placed` takes an amount for each row to the parts that have buildings, by class.
    """
    given = np.full((exposure.buildings.size, 3), np.nan) if exposure.contents is None else exposure.contents
    households = np.where(np.isnan(given[:, 0]), exposure.buildings, given[:, 0])
    people = np.where(np.isnan(given[:, 1]), households * settings.household_size, given[:, 1])
    homes, unvalued = placed(households), np.isnan(given[:, 2])
    value = (
        (np.zeros_like(homes), homes)
        if unvalued.all()
        else map(placed, (np.nan_to_num(given[:, 2]), households * unvalued))
    )
    parts, assumed = stock.held, bool(np.isnan(given[:, 1]).any())
    value_yen, without_value = value
    return replace(stock, contents=Contents(parts, homes, placed(people), value_yen, without_value, assumed))


def _place(exposure: Exposure, cells: CellsResult, snap_km: float) -> Placement:
    placement = Placement(exposure, cells.region, cells.municipalities, snap_km=snap_km)
    if not placement.any_inside:
        remedy = "Name a file that covers it, or set null."
        raise refusal("config.yaml", "no building lies in the region", remedy, where="key exposure")
    return placement


def _notes_on_overlaps(cells: CellsResult) -> Iterator[Note]:
    found = overlapping(cells.region, cells.municipalities.outlines, share=_CARELESS_OVERLAP)
    if names := [cells.municipalities.names[index] for index in found]:
        yield Note(
            f"the boundaries of {listing(names)} overlap others, so their figures are mixed. "
            "Are they from different years, or one area under two codes?",
            severity="warning",
        )


def _notes_on_buildings(exposure: Exposure, unplaced: Unplaced) -> Iterator[Note]:
    if (repeats := exposure.repeats()).size:
        yield Note(
            f"{repeats.size:,} rows of exposure, with {exposure.buildings[repeats].sum():,.0f} buildings, repeat "
            "all or part of another row's square, in its class, and are added to it."
        )
    if len(unplaced.moved):
        yield Note(
            f"{unplaced.moved_buildings.sum():,.0f} buildings at {len(unplaced.moved):,} points just outside "
            "the region went to the nearest municipality."
        )
    if len(unplaced.outside):
        yield Note(
            f"{unplaced.outside_buildings.sum():,.0f} buildings at {len(unplaced.outside):,} places lie outside "
            "the region, and are in no total."
        )
