"""What a large study relies on: layers without their empty cells, written in batches, and mapped results."""

import sqlite3
import zipfile
from contextlib import closing
from xml.etree import ElementTree

import numpy as np
import pytest
import rasterio
import shapely

from specimens import layer, run_in_process, summary, table
from studies import make_study
from yoshin.mesh.grid import Cells
from yoshin.workflow.stored import load, save
from yoshin.writers.gis import geopackage, styles

SMALL_SHOCK = {"events.csv": "event,mj,lon,lat,depth_km\nmain,6.0,138.87,37.29,10\n"}


def study_in(folder, files=SMALL_SHOCK, **settings):
    return run_in_process(make_study(folder, files, **{"uncertainty": {"fields": 5}, "exposure": "atlas"} | settings))


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return study_in(tmp_path_factory.mktemp("whole"))


@pytest.fixture(scope="module")
def sparse(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(geopackage, "_BATCH_VALUES", 1000)
        patch.setattr(styles, "_MOST_CELLS_DRAWN", 100)
        return study_in(tmp_path_factory.mktemp("sparse"), empty_cells="omit")


def test_omitted_cells_have_nothing_to_show_and_the_rest_are_unchanged(whole, sparse):
    damage, shaking = (layer(whole, name).set_index("mesh_code") for name in ("damage", "shaking"))
    damaged = (damage.buildings > 0) & (1 - damage.p_none >= 1e-6)
    shaken = damaged | (shaking.intensity_main >= 3.5)
    assert len(damage) == summary(whole)["cells"] > shaken.sum() > damaged.sum() > 100
    assert layer(sparse, "damage").set_index("mesh_code").equals(damage[damaged])
    assert layer(sparse, "shaking").set_index("mesh_code").equals(shaking[shaken])
    left = layer(sparse, "damage")
    assert left.buildings @ left.p_partial == pytest.approx(summary(whole)["sequence"]["n_partial"], abs=1)


def test_the_tables_and_rasters_keep_everything(whole, sparse):
    assert table(whole, "municipalities").equals(table(sparse, "municipalities"))
    for name in ("pgv", "loss"):
        with rasterio.open(whole / f"layers/{name}.tif") as one, rasterio.open(sparse / f"layers/{name}.tif") as other:
            assert np.array_equal(one.read(), other.read(), equal_nan=True)
            assert np.isfinite(other.read(1)).sum() == summary(whole)["cells"]


def test_a_layer_of_many_cells_gives_way_to_the_raster_when_zoomed_out(whole, sparse):
    def scales(study):
        with zipfile.ZipFile(study / "layers/study.qgz") as archive:
            layers = ElementTree.fromstring(archive.read("study.qgs")).iter("maplayer")
        return {each.findtext("layername"): (each.get("minScale"), each.get("maxScale")) for each in layers}

    assert scales(whole)["Loss ratio by cell"] == (None, None)
    assert scales(sparse)["Loss ratio by cell"] == ("1000000", "0")
    assert scales(sparse)["Loss ratio by cell, zoomed out"] == ("0", "1000000")
    with closing(sqlite3.connect(sparse / "layers/damage.gpkg")) as database:
        assert database.execute("SELECT count(*) FROM rtree_damage_geom").fetchone() == (len(layer(sparse, "damage")),)


@pytest.mark.parametrize("settings", [{}, {"uncertainty": {"fields": 0}}, {"exposure": None}])
def test_an_earthquake_that_reaches_no_cell_gives_zeros_and_empty_layers(tmp_path, settings):
    files = {"events.csv": "event,mj,lon,lat,depth_km\nmain,4.0,131,33,10\n"}
    study = study_in(tmp_path, files, empty_cells="omit", **settings)
    assert summary(study)["sequence"]["loss"] == 0 and layer(study, "damage").empty and layer(study, "shaking").empty


def test_our_squares_are_shapelys():
    random = np.random.default_rng(1)
    cells = Cells(random.integers(10_000, 20_000, 50), random.integers(40_000, 49_000, 50), 2)
    assert geopackage.squares_as_wkb(cells).to_pylist() == list(shapely.to_wkb(cells.polygons(), byte_order=1))


def test_a_stored_result_comes_back_whole_and_a_change_to_it_stays_in_memory(tmp_path):
    random = np.random.default_rng(1)
    arrays = [random.random(3), random.integers(0, 9, 2**20 + 1, np.int8), random.random((700, 300)).T]
    arrays += [arrays[2][::2], random.random(200_000)]
    save(tmp_path / "a", arrays)
    load(tmp_path / "a", list)[-1][:] = 0
    assert all(np.array_equal(*pair) for pair in zip(load(tmp_path / "a", list), arrays, strict=True))
