"""The cells' values for the web map, as small deflated arrays that the page unpacks when it first needs them."""

import base64
import zlib
from collections.abc import Callable, Iterator, Mapping
from itertools import chain

import numpy as np
from scipy.special import logit

from yoshin.arrays import FloatArray, IntArray
from yoshin.mesh.grid import Cells, Window, find_sorted
from yoshin.shaking.intensity import intensity_from_pgv
from yoshin.study.forecast_results import Forecast
from yoshin.study.results import Results

# How each kind of value becomes a 16-bit integer; data.js undoes these.
# Shares keep two figures down to 0.1 %, and amounts three. Intensity is cut, not rounded, so it stays in its class.
# A chance is kept as its log odds, which are as fine near certainty as near nothing.
_ENCODINGS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "share": lambda values: np.rint(np.sqrt(values) * 1000),
    "amount": lambda values: np.where(
        values > 0, np.maximum(np.rint(np.log(np.maximum(values, 1e-3) * 1000) * 500), 1), 0
    ),
    "intensity": lambda values: np.floor((np.maximum(values, -5) + 5) * 100),
    "chance": lambda values: np.rint(logit(np.clip(values, 1e-4, 1 - 1e-4)) * 200),
    "index": lambda values: values,
}
_MOST_VALUES = 60_000_000  # More than this would not fit in a page that can be sent, however well it deflates.


def encode_cells(results: Results, forecast: Forecast | None = None, *, most_bytes: int) -> dict[str, object]:
    """The study's own cells if they fit; if not, the finest coarser mesh that does, with means over its cells."""
    cells = results.cells
    most_cells = _MOST_VALUES // ((len(results.damage.steps) + 1) * 3 * (len(results.stock.classes) + 2))
    factor = 1
    while len(cells) / factor**2 > most_cells:
        factor *= 2
    while True:
        coarse = Cells(cells.row // factor, cells.col // factor, cells.size * factor)
        keys, first, parent = np.unique(coarse.keys, return_index=True, return_inverse=True)
        if keys.size <= most_cells and (
            encoded := _encode(results, forecast, coarse[first], first, parent, most_bytes)
        ):
            return encoded
        factor *= 2


def _encode(
    results: Results, forecast: Forecast | None, cells: Cells, first: IntArray, parent: IntArray, most_bytes: int
) -> dict[str, object] | None:
    window = Window.around(cells)
    names: dict[str, tuple[str, int]] = {}
    blobs: dict[str, int] = {}

    def add(name: str, kind: str, values: np.ndarray) -> None:
        # With the mainshock first, two stages are the same, and share their blobs.
        names[name] = kind, blobs.setdefault(_pack(_ENCODINGS[kind](values)), len(blobs))

    add("row", "index", cells.row - window.south)
    add("col", "index", cells.col - window.west)
    add("municipality", "index", results.mesh.main_municipality()[first])
    add("filled", "index", np.bincount(parent, results.filled) > 0)
    evenly, housed = _Means(parent), results.stock.cells_of(results.stock.held)
    by_class = results.stock.by_cell(housed) * results.stock.counted
    buildings = {"all": by_class.sum(axis=0), **{str(index): held for index, held in enumerate(by_class)}}
    for name, held in buildings.items():
        add(f"buildings/{name}", "amount", np.bincount(parent[housed], held, len(cells)))
    for name, by_horizon in forecast.by_cell.items() if forecast else ():
        for horizon, values in enumerate(by_horizon if np.isfinite(by_horizon).all() else ()):
            if name.startswith("chance_"):
                add(f"forecast/{horizon}/{name}", "chance", evenly.of(values))
            else:
                add(f"forecast/{horizon}/{name}", "amount", np.bincount(parent, values))
    for name, kind, values in chain(_shaking(results, evenly), _shares(results, parent, housed, buildings)):
        add(name, kind, values)
        if sum(map(len, blobs)) > most_bytes and len(cells) > 1000:
            return None
    return {
        **vars(window),
        "count": len(cells),
        "studySize": results.cells.size,
        "arrays": names,
        "blobs": list(blobs),
    }


class _Means:
    """Means in each coarse cell. `parent` is the coarse cell of each of the study's own."""

    def __init__(self, parent: IntArray) -> None:
        self.parent, self.count = parent, np.bincount(parent)

    def of(self, values: FloatArray) -> FloatArray:
        return np.bincount(self.parent, values) / self.count


def _shaking(results: Results, evenly: _Means) -> Iterator[tuple[str, str, FloatArray]]:
    """Each array's name, kind and values in the page's cells."""
    shaking = results.at_cells
    yield "avs30", "amount", evenly.of(results.avs30)
    for step, event in enumerate(results.damage.steps):
        yield f"rrup/{step}", "amount", evenly.of(shaking.rrup_km[event])
        yield f"pgv/{step}", "amount", evenly.of(shaking.pgv[event])
        yield f"intensity/{step}", "intensity", evenly.of(intensity_from_pgv(shaking.pgv[event]))


def _shares(
    results: Results, parent: IntArray, housed: IntArray, buildings: Mapping[str, FloatArray]
) -> Iterator[tuple[str, str, FloatArray]]:
    """The same for the damage. `buildings` are those in the `housed` cells, by the page's name for their class.

    Shares are weighted by buildings, so that a coarse cell's share times its buildings is still its count.
    One with no buildings takes the plain mean.
    """
    damage, count = results.damage, np.bincount(parent)
    coarse, among_housed = parent[damage.reached], find_sorted(housed, damage.reached)
    for name, held in buildings.items():
        whole = np.bincount(parent[housed], held, count.size)[coarse]
        own = np.where(among_housed >= 0, held[among_housed], 0)
        weights = np.divide(own, whole, out=1 / count[coarse], where=whole > 0)
        shares = damage.mixed if name == "all" else damage.shares[:, :, int(name)]
        for stage, state in np.ndindex(shares.shape[:2]):
            means = np.bincount(coarse, weights * shares[stage, state], count.size).astype(float)
            yield f"share/{stage}/{name}/{state}", "share", means


def _pack(values: np.ndarray) -> str:
    """Steps from one cell to the next, low bytes then high: smooth fields become runs that deflate well."""
    steps: np.ndarray = np.diff(values.astype(np.int16), prepend=np.int16(0))
    zigzag = ((steps << 1) ^ (steps >> 15)).astype("<u2")
    deflater = zlib.compressobj(strategy=zlib.Z_RLE)
    return base64.b64encode(deflater.compress(zigzag.view("u1").reshape(-1, 2).T.tobytes()) + deflater.flush()).decode()
