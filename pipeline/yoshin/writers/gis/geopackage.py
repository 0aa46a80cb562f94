"""A GeoPackage whose layers carry their styles, aliases and descriptions."""

import sqlite3
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyogrio
from geopandas import GeoDataFrame

from yoshin import earth
from yoshin.mesh.grid import Cells
from yoshin.study.cell_layers import CellLayer
from yoshin.study.provenance import Provenance
from yoshin.writers.atomic import whole_file
from yoshin.writers.gis import qml
from yoshin.writers.gis.styles import Layer
from yoshin.writers.provenance import tags

FORMAT = 1
_DATE = "2000-01-01T00:00:00.000Z"  # Fixed, so that the same study gives the same bytes.
_BATCH_VALUES = 2**20
_WKB_POLYGON = 3
_WKB_SQUARE = np.dtype(
    [("little_endian", "u1"), ("type", "<u4"), ("rings", "<u4"), ("points", "<u4"), ("ring", "<f8", (5, 2))]
)
_STYLES = """CREATE TABLE layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT(256), f_table_schema TEXT(256),
    f_table_name TEXT(256), f_geometry_column TEXT(256), styleName TEXT(30), styleQML TEXT, styleSLD TEXT,
    useAsDefault BOOLEAN, description TEXT, owner TEXT(30), ui TEXT(30), update_time DATETIME)"""


def write_geopackage(path: str | Path, layers: Sequence[Layer], provenance: Provenance) -> None:
    """Always a new file, so that no layer of an earlier run lingers."""
    pyogrio.set_gdal_config_options(
        {"OGR_CURRENT_DATE": _DATE, "OGR_SQLITE_SYNCHRONOUS": "OFF", "OGR_SQLITE_CACHE": 128}
    )
    with whole_file(path) as temporary:
        for layer in layers:
            pyogrio.write_arrow(
                _as_stream(layer.frame, layer.cells) if layer.cells else _as_arrow(layer.frame),
                temporary,
                layer=layer.name,
                driver="GPKG",
                geometry_name="geom",
                geometry_type=layer.geometry_type,
                crs=earth.CRS,
                dataset_metadata=tags(provenance) | {"YOSHIN_FORMAT": str(FORMAT)},
                dataset_options={"VERSION": "1.3"},  # Older QGIS warns about 1.4.
                layer_options={"DESCRIPTION": layer.description},
            )
        _store_styles(temporary, layers)


def _as_arrow(frame: GeoDataFrame) -> pa.Table:
    """GDAL takes aliases and descriptions only from an Arrow schema, so `GeoDataFrame.to_file` would lose them."""
    table, descriptions = pa.table(frame.to_arrow(index=False)), frame.attrs["descriptions"]
    fields = [
        table.field(name).with_metadata({"GDAL:OGR:alternative_name": alias, "GDAL:OGR:comment": descriptions[name]})
        for name, alias in frame.attrs["aliases"].items()
    ]
    return pa.Table.from_arrays(table.columns, schema=pa.schema([*fields, pa.field("geom", pa.binary())]))


def _as_stream(head: GeoDataFrame, layer: CellLayer) -> pa.RecordBatchReader:
    """The cells a batch at a time, so that memory does not grow with them. `head` has the layer's columns."""
    schema, size = _as_arrow(head).schema, max(1, _BATCH_VALUES // head.columns.size)

    def batch(rows: slice) -> pa.RecordBatch:
        arrays = [column.values for column in layer.columns(rows)]
        named = zip([*arrays, squares_as_wkb(layer.cells(rows))], schema, strict=True)
        return pa.record_batch([pa.array(values, from_pandas=True).cast(field.type) for values, field in named], schema)

    starts = range(0, layer.shown.size, size)
    return pa.RecordBatchReader.from_batches(schema, (batch(slice(start, start + size)) for start in starts))


def squares_as_wkb(cells: Cells) -> pa.Array:
    """The cells' polygons as well-known binary. Making them in Shapely takes longer than GDAL's writing of them."""
    squares = np.empty(len(cells), _WKB_SQUARE)
    squares["little_endian"], squares["type"], squares["rings"], squares["points"] = 1, _WKB_POLYGON, 1, 5
    squares["ring"] = cells.rings()
    return pa.Array.from_buffers(pa.binary(squares.itemsize), len(cells), [None, pa.py_buffer(squares.view("u1"))])


def _store_styles(path: Path, layers: Sequence[Layer]) -> None:
    # QGIS drops a style silently unless the schema is empty, the geometry column is right and the time has
    # milliseconds.
    rows = []
    for layer in layers:
        options = {"labelsEnabled": int(qml.has_labels(layer.style)), **qml.visibility(layer.most_scale)}
        style = qml.document(*qml.vector_style(layer), **options)
        rows.append((layer.name, style, layer.title, _DATE))
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(_STYLES)
        database.execute(
            "INSERT INTO gpkg_contents (table_name, data_type, identifier, "
            "last_change) VALUES ('layer_styles', 'attributes', 'layer_styles', ?)",
            [_DATE],
        )
        database.executemany(
            "INSERT INTO layer_styles VALUES (NULL, '', '', ?, 'geom', 'yoshin', ?, '', 1, ?, '', NULL, ?)", rows
        )
