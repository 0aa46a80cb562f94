import numpy as np
import pytest

from yoshin import earth
from yoshin.mesh.grid import cells_at
from yoshin.mesh.patches import Patches
from yoshin.shaking import ground


@pytest.mark.parametrize("seed", range(3))
def test_the_search_close_by_finds_the_same_six_data_as_a_search_of_all(seed, monkeypatch):
    monkeypatch.setattr(ground, "_MANY_DATA", 0)
    random = np.random.default_rng(seed)
    # Dense in the middle and sparse far out, in the north, where squares are narrowest.
    lon, lat = [[142], [45]] + random.normal(0, 0.05, (2, 3000)) * random.choice([0.3, 1, 5], 3000)
    data = ground.Ground(Patches(lon, lat, np.zeros(3000, int)), random.uniform(150, 700, 3000))
    cells = cells_at(*([[142], [45]] + random.normal(0, 1, (2, 300)) * random.choice([0.03, 0.3, 3], 300)), 1)
    avs30, filled = ground.avs30_of(cells, data)
    km = np.linalg.norm(earth.xyz_km(*cells.centres())[:, None] - earth.xyz_km(lon, lat), axis=2)
    weights = (km <= np.sort(km)[:, [5]]) / km**2
    assert filled.sum() > 250
    assert avs30[filled] == pytest.approx(np.exp(weights @ np.log(data.avs30) / weights.sum(axis=1))[filled])
