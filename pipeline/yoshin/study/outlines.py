"""The borders that every map draws, thinned once for all of them."""

import contextlib
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from yoshin.mesh.region import Municipalities
from yoshin.study.prefectures import prefectures_of
from yoshin.study.surroundings import land_around

_MOST_VERTICES = 40_000
_TOLERANCES_DEGREES = 0.0005 * 2.0 ** np.arange(6)


@dataclass(frozen=True)
class Outlines:
    """Shapely geometries. The first four have few enough vertices for a page or a figure."""

    municipalities: NDArray[np.object_]
    prefectures: NDArray[np.object_]
    region: shapely.Geometry
    land: shapely.MultiPolygon  # The rest of Japan, as a background.
    exact_prefectures: NDArray[np.object_]
    exact_region: shapely.Geometry


def outlines_of(boundaries: Municipalities) -> Outlines:
    grouping = prefectures_of(boundaries)

    def dissolved(municipalities: NDArray[np.object_]) -> tuple[NDArray[np.object_], shapely.Geometry]:
        prefectures = np.array([dissolve(municipalities[towns]) for towns in grouping.members], object)
        return prefectures, dissolve(prefectures if len(grouping) else municipalities)

    thinned = _thinned(boundaries.outlines)
    prefectures, region = dissolved(thinned)
    return Outlines(thinned, prefectures, region, land_around(region), *dissolved(boundaries.outlines))


def dissolve(outlines: NDArray[np.object_]) -> shapely.Geometry:
    """The union of polygons.

    Official borders match vertex for vertex, so dropping the shared edges is enough, and several times faster.
    Where neighbours overlap or their vertices differ, that leaves an invalid shape, and the full union is made.
    """
    with contextlib.suppress(shapely.errors.GEOSException):
        if (joined := shapely.coverage_union_all(outlines)).is_valid:
            return joined
    return shapely.disjoint_subset_union_all(shapely.make_valid(outlines))


def _thinned(outlines: NDArray[np.object_]) -> NDArray[np.object_]:
    """Neighbours keep a common border."""
    # Thinning leaves a vertex in about every three tolerances of length, so a far finer one need not be tried.
    too_fine = min(shapely.length(outlines).sum() / _MOST_VERTICES / 4, _TOLERANCES_DEGREES[-1])
    for degrees in _TOLERANCES_DEGREES[too_fine <= _TOLERANCES_DEGREES]:
        if shapely.get_num_coordinates(outlines).sum() <= _MOST_VERTICES:
            break
        outlines = shapely.coverage_simplify(outlines, degrees)
    return outlines
