"""A caveat, and the choice of those that stay in view."""

from collections.abc import Sequence
from typing import NamedTuple

from yoshin.study.quantities import Words


class Caveat(NamedTuple):
    """One that is `key` may stand beside the headline figures, in its `brief` form if it has one.

    A study has room there for two: those of the greatest `weight`. The others are folded away.
    """

    ja: str
    en: str
    key: bool = False
    brief: Words | None = None
    weight: int = 0

    @property
    def shortest(self) -> Words:
        return self.brief or Words(self.ja, self.en)


# The weights, by what a reader who missed the caveat would get wrong.
SCOPE = 1
ROUGH_SHAKING = 2
ACCURACY = 3
LEFT_OUT = 4
CORRECTED = 5
MISLEADING = 6

_IN_VIEW = 2


def foremost(found: Sequence[Caveat]) -> list[Words]:
    """The ones to keep in view, weightiest first, each in its shortest form."""
    by_weight = sorted((caveat for caveat in found if caveat.key), key=lambda caveat: -caveat.weight)
    return list(dict.fromkeys(caveat.shortest for caveat in by_weight))[:_IN_VIEW]
