"""Japan's coast, to draw around a region."""

from collections.abc import Sequence

import shapely

from yoshin.arrays import FloatArray
from yoshin.atlas import files


def land_in(bounds: Sequence[float] | FloatArray, *, tolerance_degrees: float = 0.005) -> shapely.MultiPolygon:
    """The land in (west, south, east, north), cut at those bounds; it may be empty.

    The coast is simplified by `tolerance_degrees`, and islets of about that size are left out.
    """
    box, islands = shapely.box(*bounds), shapely.from_wkb(files.read("land").outline.to_numpy())
    islands = islands[shapely.intersects(box, islands) & (shapely.area(islands) > tolerance_degrees**2)]
    pieces = shapely.get_parts(shapely.intersection(shapely.simplify(islands, tolerance_degrees), box))
    joined = shapely.disjoint_subset_union_all(pieces[shapely.area(pieces) > 0])  # Simplified islands may overlap.
    return shapely.MultiPolygon(list(shapely.get_parts(joined)))
