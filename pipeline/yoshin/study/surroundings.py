"""The land round a region, so that a map does not show its neighbours as sea."""

import shapely

from yoshin.atlas.land import land_in

_JAPAN = (122.0, 20.0, 154.0, 46.0)
_NEAR_DEGREES = 1.0  # Within this of the region's box, the coast is as fine as the atlas has it.
_FINE_DEGREES, _COARSE_DEGREES = 0.003, 0.03
_MISMATCH_DEGREES = 0.01  # How far the atlas's coast may lie from that of the region's own outlines.


def land_around(region: shapely.Geometry) -> shapely.MultiPolygon:
    """The rest of Japan. It reaches a little under the region's inland borders, so draw it first."""
    near = shapely.envelope(shapely.envelope(region).buffer(_NEAR_DEGREES))
    far = land_in(_JAPAN, tolerance_degrees=_COARSE_DEGREES).difference(near)
    land = land_in(near.bounds, tolerance_degrees=_FINE_DEGREES)

    # Two drawings of one coast differ, which would leave a fringe of other land along the region's own shore.
    # So land close to the region is kept only where it adjoins land that is not close.
    close = _grown(region.simplify(_FINE_DEGREES), _MISMATCH_DEGREES)
    beyond = shapely.get_parts(land.difference(close))
    is_fringe = shapely.dwithin(close, beyond, 1e-9) & (shapely.area(beyond) < (2 * _MISMATCH_DEGREES) ** 2)
    kept = land.intersection(_grown(shapely.union_all(beyond[~is_fringe]), 2 * _MISMATCH_DEGREES))

    parts = shapely.get_parts(shapely.union_all([kept, far]))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))


def _grown(shape: shapely.Geometry, degrees: float) -> shapely.Geometry:
    grown = shape.buffer(degrees, quad_segs=2)
    shapely.prepare(grown)
    return grown
