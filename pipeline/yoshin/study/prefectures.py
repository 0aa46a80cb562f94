"""The prefectures that a region's municipalities belong to."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from yoshin.arrays import IntArray
from yoshin.mesh.region import Municipalities
from yoshin.readers.jurisdictions import PREFECTURES, Prefecture


@dataclass(frozen=True)
class Prefectures:
    """In the order of their codes. Each stands only for those of its municipalities that are in the region."""

    codes: tuple[str, ...]
    names: tuple[str, ...]
    names_en: tuple[str, ...]
    members: tuple[IntArray, ...]  # The indices of each one's municipalities.

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def several(self) -> bool:
        """Whether there is anything to rank."""
        return len(self) > 1


def prefectures_of(municipalities: Municipalities) -> Prefectures:
    """By the first two digits of each code. There are none if the boundaries have codes of the user's own."""
    official = {prefecture.code: prefecture for prefecture in PREFECTURES}
    starts = [code[:2] if code.isdigit() and len(code) >= 5 else "" for code in municipalities.codes]
    members = {start: np.flatnonzero(np.array(starts) == start) for start in sorted(set(starts))}
    for start, towns in members.items():
        if start not in official or not _lie_in(official[start], municipalities.outlines[towns]):
            return Prefectures((), (), (), ())
    return Prefectures(
        codes=tuple(members),
        names=tuple(official[code].name for code in members),
        names_en=tuple(official[code].name_en for code in members),
        members=tuple(members.values()),
    )


def _lie_in(prefecture: Prefecture, outlines: NDArray[np.object_]) -> bool:
    """Half of them are enough, since a prefecture's boxes leave out its remotest islands."""
    land = shapely.union_all([shapely.box(*box) for box in prefecture.boxes])
    return bool(shapely.intersects(shapely.envelope(outlines), land).mean() >= 0.5)
