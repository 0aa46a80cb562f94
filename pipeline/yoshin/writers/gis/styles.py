"""A layer, and the ways in which QGIS may draw it."""

from typing import Literal, NamedTuple

from geopandas import GeoDataFrame

from yoshin.palette import Scale
from yoshin.study.cell_layers import CellLayer

_MOST_CELLS_DRAWN = 150_000
_LEAST_CELL_M = 0.001  # A screen holds about 150,000 cells of this size.


class Graded(NamedTuple):
    """Fill by the classes of a column or an expression; with `borders`, draw outlines and names too."""

    column: str
    scale: Scale
    borders: bool = False


class Categories(NamedTuple):
    """Fill by a column's text: its colour and its label in the legend. `borders` are as for `Graded`."""

    column: str
    colours: dict[str, tuple[str, str]]
    borders: bool = True


class Markers(NamedTuple):
    shape: str
    colour: str
    graded: Graded | None = None


Style = Graded | Categories | Markers | Literal["faults", "borders", "outline", "land", "blank"]


class Layer(NamedTuple):
    """`frame` comes from `study.frames.frame_of`. It may be empty, so the type of its geometry is stated.

    A layer of cells may be too large for a frame. Then its rows are in `cells`, and `frame` has only the columns.
    """

    name: str
    title: str
    description: str
    geometry_type: str
    frame: GeoDataFrame
    style: Style
    cells: CellLayer | None = None

    @property
    def most_scale(self) -> int:
        """QGIS draws the layer only at 1 to this or closer, where it has few enough cells in view; 0 is any scale."""
        if not self.cells or self.cells.shown.size <= _MOST_CELLS_DRAWN:
            return 0
        return round(125 * self.cells.mesh.size / _LEAST_CELL_M)
