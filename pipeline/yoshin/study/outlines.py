"""The borders that every map draws, thinned once for all of them."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from yoshin.mesh.region import Municipalities
from yoshin.study.prefectures import Prefectures
from yoshin.study.surroundings import land_around

_MOST_VERTICES = 40_000


@dataclass(frozen=True)
class Outlines:
    """Shapely geometries with few enough vertices for a page or a figure."""

    municipalities: NDArray[np.object_]
    prefectures: NDArray[np.object_]
    region: shapely.Geometry
    land: shapely.MultiPolygon  # The rest of Japan, as a background.


def outlines_of(boundaries: Municipalities, grouping: Prefectures) -> Outlines:
    municipalities = _thinned(boundaries.outlines)
    prefectures = grouping.dissolve(municipalities)
    region = shapely.union_all(prefectures if len(grouping) else shapely.make_valid(municipalities))
    return Outlines(municipalities, prefectures, region, land_around(region))


def _thinned(outlines: NDArray[np.object_]) -> NDArray[np.object_]:
    """Neighbours keep a common border."""
    for degrees in 0.0005 * 2.0 ** np.arange(6):
        if shapely.get_num_coordinates(outlines).sum() <= _MOST_VERTICES:
            break
        outlines = shapely.coverage_simplify(outlines, degrees)
    return outlines
