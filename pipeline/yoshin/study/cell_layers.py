"""The layers that have a row for each cell."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from geopandas import GeoDataFrame

from yoshin.arrays import IntArray
from yoshin.mesh.codes import codes_of
from yoshin.mesh.grid import Cells
from yoshin.study.frames import Column, frame_of


@dataclass(frozen=True)
class CellLayer:
    """A layer that may have millions of rows, so it gives any run of them on demand.

    `shown` are the indices of its cells in `mesh`, and `columns_at` gives its columns at some of those indices.
    """

    mesh: Cells
    shown: IntArray
    columns_at: Callable[[IntArray], list[Column]]

    def columns(self, rows: slice) -> list[Column]:
        """The mesh code, and then the layer's own."""
        codes = Column("mesh_code", codes_of(self.cells(rows)), "Mesh code メッシュコード", "JIS X 0410")
        return [codes, *self.columns_at(self.shown[rows])]

    def cells(self, rows: slice) -> Cells:
        return self.mesh[self.shown[rows]]

    def frame(self, rows: slice = np.s_[:]) -> GeoDataFrame:
        return frame_of(self.columns(rows), self.cells(rows).polygons())
