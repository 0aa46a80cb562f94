"""The buildings of a region, by class, on each municipality's part of each cell."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from yoshin.arrays import FloatArray, IntArray
from yoshin.mesh.grid import find_sorted
from yoshin.mesh.patches import Patches


@dataclass(frozen=True)
class Unplaced:
    """Exposure that lies outside the region, and exposure so near it that it was moved in."""

    outside: Patches
    outside_buildings: FloatArray
    moved: Patches
    moved_buildings: FloatArray


@dataclass(frozen=True)
class Contents:
    """What the buildings hold. Each array has shape (parts, classes), for the `parts` that have buildings."""

    parts: IntArray
    households: FloatArray
    people: FloatArray
    value_yen: FloatArray  # What the exposure gave.
    unvalued: FloatArray  # The households whose value it did not give.
    people_assumed: bool  # Whether any came from a household's assumed size.

    def merged(self, membership: FloatArray) -> Self:
        """With classes joined; `membership` has shape (classes, new classes)."""
        names = ("households", "people", "value_yen", "unvalued")
        return replace(self, **{name: getattr(self, name) @ membership for name in names})


@dataclass(frozen=True)
class Stock:
    """`weights`, shape (parts, classes), are buildings. With no exposure they are land, and `unplaced` is None."""

    classes: tuple[str, ...]
    weights: FloatArray
    part_cell: IntArray
    part_municipality: IntArray
    municipalities: int
    unplaced: Unplaced | None = None
    assumed: bool = False  # Whether any buildings were divided among classes by shares.
    households: bool = False  # Whether households stand for buildings, one for one.
    year: int | None = None  # That of the national stock, if it was used.
    converted: bool = False  # Whether the national stock turned households into dwellings.
    from_atlas: bool = False  # Whether the households are the built-in ones.
    contents: Contents | None = None  # None with no exposure.

    @property
    def counted(self) -> bool:
        """Whether the weights are numbers of buildings."""
        return self.unplaced is not None

    def renamed(self, rename: Callable[[str], str]) -> Self:
        """The same buildings under other names. Classes that get the same name become one."""
        names = [rename(name) for name in self.classes]
        if tuple(names) == self.classes:
            return self
        classes = tuple(dict.fromkeys(names))
        membership = np.equal.outer(names, classes)
        contents = self.contents and self.contents.merged(membership)
        return replace(self, classes=classes, weights=self.weights @ membership, contents=contents)

    @property
    def cells(self) -> int:
        return int(self.part_cell[-1]) + 1

    @cached_property
    def held(self) -> IntArray:
        """The parts that have buildings. In all Japan at 250 m they are a fifth."""
        return np.flatnonzero(self.weights @ np.ones(len(self.classes)))

    def cells_of(self, parts: IntArray) -> IntArray:
        """The cells of these parts, which must be in order, once each."""
        cells = self.part_cell[parts]
        return cells[np.diff(cells, prepend=-1) > 0]

    def by_cell(self, cells: IntArray | None = None) -> FloatArray:
        """The weights in these cells, which must be in order, or in all. Shape (classes, cells)."""
        parts, index = (self.held, self.part_cell[self.held]) if cells is None else self._held_in(cells)
        count = self.cells if cells is None else cells.size
        return np.stack([np.bincount(index, weights, count) for weights in self.weights[parts].T], dtype=float)

    def by_municipality(self) -> FloatArray:
        """Shape (classes, municipalities)."""
        owner = self.part_municipality[self.held]
        sums = [np.bincount(owner, weights, self.municipalities) for weights in self.weights[self.held].T]
        return np.stack(sums, dtype=float)

    def sum_by_municipality(self, shares: FloatArray, cells: IntArray) -> FloatArray:
        """The weights times `shares`, from shape (..., classes, cells) to (..., classes, municipalities)."""
        parts, index = self._held_in(cells)
        sums = np.empty((*shares.shape[:-1], self.municipalities))
        for building_class, weights in enumerate(self.weights[parts].T):
            matrix = csr_array((weights, (self.part_municipality[parts], index)), (self.municipalities, cells.size))
            for row in np.ndindex(shares.shape[:-2]):
                sums[row][building_class] = matrix @ shares[row][building_class]
        return sums

    def mix_at(self, cells: IntArray) -> FloatArray:
        """Each class's share of each of these cells. A cell with no buildings takes the region's mix."""
        held = self.by_cell(cells)
        held[:, held.sum(axis=0) == 0] = self.weights[self.held].sum(axis=0)[:, None]
        return (held / held.sum(axis=0)).astype(np.float32)

    def _held_in(self, cells: IntArray) -> tuple[IntArray, IntArray]:
        """The parts with buildings that lie in these cells, and each one's index among the cells."""
        index = find_sorted(cells, self.part_cell[self.held])
        return self.held[index >= 0], index[index >= 0]
