"""The region's cells, and their ground."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from yoshin.arrays import BoolArray, FloatArray
from yoshin.atlas.ground import national_ground
from yoshin.config import CellSettings
from yoshin.consequences.liquefaction import class_shares
from yoshin.errors import InputError, Report, refusal
from yoshin.mesh.grid import SIZES, Cells, cells_at
from yoshin.mesh.patches import Patches
from yoshin.mesh.region import Municipalities, overlay
from yoshin.readers.atlas_keys import is_atlas
from yoshin.readers.inputs.boundaries import read_boundaries
from yoshin.readers.inputs.ground import read_ground
from yoshin.readers.official import JSHIS, Cache, with_cached_files
from yoshin.shaking.ground import Ground, avs30_from, avs30_of, overlaps_of
from yoshin.study.outlines import outlines_of
from yoshin.study.region import atlas_region
from yoshin.study.size import check_size
from yoshin.study.stage_results import CellsResult


def lay_out_cells(settings: CellSettings) -> CellsResult:
    """Read the boundaries and the ground, and cut the municipalities into cells."""
    with Report().strict() as report:
        municipalities = load_boundaries(settings, report)
    # The polygons are cut while the ground is read, and their borders thinned while the ground is put on the cells.
    with ThreadPoolExecutor(1) as pool:
        cut = pool.submit(overlay, municipalities.outlines, SIZES[settings.mesh])
        with Report().strict() as report:
            ground = load_ground(settings, municipalities, report)
        region = cut.result()
        if not len(region.cells):
            cause = "the polygons are too small to cover any cell"
            raise refusal("config.yaml", cause, "Check their units.", where="key boundaries")
        outlines = pool.submit(outlines_of, municipalities)
        avs30, filled, shares = _ground_of_cells(region.cells, ground)
    from_atlas, notes = is_atlas(settings.ground), tuple(report.notes)
    return CellsResult(municipalities, region, ground, avs30, filled, outlines.result(), shares, from_atlas, notes)


def _ground_of_cells(cells: Cells, ground: Ground | float) -> tuple[FloatArray, BoolArray, FloatArray | None]:
    """Their AVS30, whether it was filled in, and any shares of the classes of liquefaction."""
    if not isinstance(ground, Ground):
        return *avs30_of(cells, ground), None
    found = overlaps_of(ground.patches, cells)
    return *avs30_from(found, cells, ground), None if ground.landform is None else class_shares(cells, ground, found)


def load_boundaries(settings: CellSettings, report: Report, *, events: int = 1) -> Municipalities:
    """The municipalities, if their cells and so many events are within the limits."""
    if is_atlas(settings.boundaries):
        municipalities = atlas_region(settings, report)
    else:
        municipalities = read_boundaries(settings.boundaries, report, merge_wards=settings.wards == "merge")
        if settings.prefectures:
            report.note("config.yaml, key prefectures", "it has no effect without `boundaries: atlas`.")
    check_size(municipalities.count_cells(SIZES[settings.mesh]), events)
    return municipalities


def load_ground(settings: CellSettings, municipalities: Municipalities | None, report: Report) -> Ground | float:
    if isinstance(settings.ground, float):
        return settings.ground
    if is_atlas(settings.ground):
        return national_ground()
    bounds = municipalities.bounds if municipalities else None
    tokyo = "ground" in settings.tokyo_datum
    files = with_cached_files(settings.ground, Cache(JSHIS, settings.downloads), municipalities, report)
    ground = read_ground(files, report, bounds=bounds, size=SIZES[settings.mesh], tokyo=tokyo)
    if ground is None:
        raise InputError(*report.problems)
    # The files of another prefecture would otherwise give a confident and wrong map.
    if municipalities and not municipalities.near(ground.patches.lon, ground.patches.lat, 0.5).any():
        cause, remedy = (
            "it gives no AVS30 in or near the region",
            "Name a file that covers the region, or give one number.",
        )
        raise refusal(settings.ground[0], cause, remedy)
    return _with_atlas_beyond(ground) if JSHIS.is_named_in(settings) else ground


def _with_atlas_beyond(ground: Ground) -> Ground:
    """Only the region's squares are downloaded. A station beyond them would take the ground at their edge."""
    atlas = national_ground()
    given, every = (cells_at(each.patches.lon, each.patches.lat, SIZES["80km"]).keys for each in (ground, atlas))
    beyond = ~np.isin(every, given)
    patches, avs30 = Patches.join([ground.patches, atlas.patches[beyond]]), np.append(ground.avs30, atlas.avs30[beyond])
    return Ground(patches, avs30, None if ground.landform is None else np.pad(ground.landform, (0, beyond.sum())))
