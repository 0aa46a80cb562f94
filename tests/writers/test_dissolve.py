"""Municipalities are joined into prefectures and regions, however carelessly their borders were drawn."""

import numpy as np
import pytest
import shapely

from yoshin.study.outlines import dissolve


@pytest.mark.parametrize(
    ("second", "area", "parts"),
    [
        (shapely.box(2, 0, 4, 2), 8, 1),  # The same border, vertex for vertex.
        (shapely.box(2, 0.5, 4, 1.5), 6, 1),  # The same border, with other vertices.
        (shapely.box(1, 1, 3, 3), 7, 1),
        (shapely.box(0.5, 0.5, 1, 1), 4, 1),
        (shapely.box(0, 0, 2, 2), 4, 1),
        (shapely.box(3, 0, 4, 1), 5, 2),
    ],
)
def test_two_neighbours_cover_their_land_once(second, area, parts):
    joined = dissolve(np.array([shapely.box(0, 0, 2, 2), second]))
    assert (joined.is_valid, joined.area, shapely.get_num_geometries(joined)) == (True, area, parts)


def test_any_squares_of_a_grid_are_joined_as_the_full_union_joins_them():
    random = np.random.default_rng(0)
    for _ in range(300):
        x, y, side = random.integers([0, 0, 1], [4, 4, 3], (random.integers(1, 9), 3)).T
        squares = shapely.box(x, y, x + side, y + side)
        assert dissolve(squares).equals(shapely.union_all(squares))
