import geopandas
import numpy as np
import pytest
import shapely

from specimens import ROOT, STRIPS
from yoshin import mesh
from yoshin.atlas.municipalities import in_prefectures
from yoshin.errors import Report
from yoshin.mesh.exposure import UNCLASSED, Exposure, Placement
from yoshin.mesh.patches import Patches
from yoshin.mesh.region import Municipalities, overlay
from yoshin.readers.inputs.boundaries import read_boundaries

TOWNS = Municipalities(tuple("abcd"), tuple("abcd"), tuple("abcd"), np.array(STRIPS))


@pytest.fixture(scope="module")
def niigata():
    return read_boundaries([str(ROOT / "mesh_data/municipalities.geojson")], Report())


@pytest.mark.parametrize("seed", range(5))
def test_shares_of_cells_agree_with_clipping(seed):
    points = shapely.points(np.random.default_rng(seed).uniform([138.7, 37.2], [138.9, 37.3], (30, 2)))
    outline = shapely.union_all(shapely.buffer(points[:20], 0.02)) - shapely.union_all(
        shapely.buffer(points[20:], 0.005)
    )
    region = overlay([outline], 4)
    squares = region.cells.polygons()
    clipped = shapely.area(shapely.intersection(squares, outline))
    assert region.part_km2 / region.cells.areas_km2() == pytest.approx(clipped / shapely.area(squares), abs=1e-8)
    assert clipped.sum() == pytest.approx(outline.area, rel=1e-7)


def test_a_cell_that_only_touches_is_not_in_the_region():
    assert list(mesh.codes_of(overlay(mesh.cells_of("55387664").polygons(), 8).cells)) == ["55387664"]


def placed(patches, buildings, size=8, snap_km=1.0):
    region, count = overlay(TOWNS.outlines, size), len(patches)
    rows = Exposure(patches, np.full(count, -1), np.full(count, UNCLASSED), np.array(buildings, float))
    placement = Placement(rows, region, TOWNS, snap_km=snap_km)
    buildings, unplaced = placement.spread(rows.buildings, np.array([0.25, 0.75])), placement.unplaced
    return (buildings, unplaced), np.bincount(region.part_municipality, buildings.sum(axis=1))


def squares(*codes):
    return Patches.join([Patches(*(cell := mesh.cells_of(code)).centres(), np.array([cell.size])) for code in codes])


@pytest.mark.parametrize("size", [8, 4, 2])
@pytest.mark.parametrize("tokyo", [False, True])
def test_no_building_is_lost_between_meshes(size, tokyo):
    patches = squares("5538", "553876", "55387664", "553876641", "5538766412", "55387664123", "55387664")
    (buildings, _), by_town = placed(
        patches.from_tokyo_datum() if tokyo else patches, [1, 10, 100, 1e3, 1e4, 1e5, 1e6], size
    )
    assert by_town.sum() == pytest.approx(1_111_111, abs=1e-6)
    assert buildings.sum(axis=0) / 1_111_111 == pytest.approx([0.25, 0.75])


def test_a_cell_on_a_border_is_shared_by_area():
    # The cell runs from 138.775 to 138.7875, and the border lies at 138.78.
    assert placed(squares("55387662"), [1000])[1] == pytest.approx([400, 600, 0, 0])


def test_a_point_goes_to_its_own_municipality_or_the_nearest_or_is_counted_outside():
    points = Patches(np.array([138.779, 138.781, 138.695, 138.6]), np.full(4, 37.3), np.zeros(4, int))
    (_, unplaced), by_town = placed(points, [1, 10, 100, 1000])
    assert list(by_town) == [101, 10, 0, 0]
    assert (list(unplaced.moved_buildings), list(unplaced.outside_buildings)) == ([100], [1000])
    assert placed(points, [1, 10, 100, 1000], snap_km=0)[0][1].outside_buildings.sum() == 1100


def test_a_landlocked_prefecture_has_its_municipalities_and_its_area():
    nara = in_prefectures(["29"])
    assert len(nara) == 39
    assert nara.names[nara.codes.index("29207")] == "五條市"  # The agency splits it in two.
    assert overlay(nara.outlines, 8).part_km2.sum() == pytest.approx(3691, rel=0.01)


def test_niigata_is_thirty_municipalities_with_no_gap_or_overlap(niigata):
    assert len(niigata) == 30 and {"佐渡市", "粟島浦村"} < set(niigata.names) and "Sado City" in niigata.names_en
    whole = shapely.union_all(niigata.outlines)
    assert shapely.area(niigata.outlines).sum() == pytest.approx(whole.area, rel=1e-9)
    assert shapely.coverage_is_valid(niigata.outlines)
    assert not shapely.get_num_interior_rings(shapely.get_parts(whole)).any()
    assert (ROOT / "mesh_data/municipalities.geojson").stat().st_size < 600_000


def test_niigata_agrees_with_n03_overall_and_in_every_municipality(niigata, data):
    official = read_boundaries([str(data / "boundaries/N03-21_15_210101.json")], Report())
    assert official.codes == niigata.codes
    regions = [overlay(each.outlines, 8) for each in (niigata, official)]
    both = geopandas.pd.concat([geopandas.pd.Series(r.main_municipality(), r.cells.keys) for r in regions], axis=1)
    assert (both[0] == both[1]).mean() >= 0.98
    # An enclave, such as Kariwa, is too small to show in the total.
    common = shapely.area(shapely.intersection(niigata.outlines, official.outlines))
    assert (common / shapely.area(official.outlines) > 0.85).all()
