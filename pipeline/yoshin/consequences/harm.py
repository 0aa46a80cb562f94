"""The people and the value in the buildings of each damaged state."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from yoshin.arrays import FloatArray
from yoshin.damage.terms import standard_normal

PEOPLE, WOODEN, VALUE = range(3)  # The measures: people, wooden buildings, and yen.
_STREAM = 4  # The casualty rates' own stream of random numbers.


class Harm(NamedTuple):
    """The first four have shape (3, ..., municipalities): the amounts in partial, half and total losses.

    `at_home` is the share of people who were in their dwellings. `doubt`, shape (2, ...), is how many standard
    deviations the rates of injury and of death lie from their usual values.
    """

    buildings: FloatArray
    people: FloatArray
    wooden: FloatArray
    value_yen: FloatArray
    population: FloatArray
    at_home: FloatArray
    doubt: FloatArray


@dataclass(frozen=True)
class Holdings:
    """Turns a municipality's damaged buildings into the other measures.

    `whole`, shape (measures, municipalities), is all that there is. `per_building`, shape (measures, 3, stages,
    municipalities), is the mean in a building of each state. So the mean damage gives the exact mean of each measure,
    however flats and houses are spread over the cells, and any one field gives its own.
    """

    whole: FloatArray
    per_building: FloatArray
    at_home: FloatArray  # Broadcasts against (stages, municipalities).
    seed: int = 0

    @classmethod
    def of(
        cls, whole: FloatArray, damaged: FloatArray, buildings: FloatArray, counts: FloatArray, at_home: FloatArray
    ) -> Self:
        """`damaged`, shape (measures, stages, 3, municipalities), is the mean in `counts` of the `buildings`."""
        usual = np.divide(whole, buildings, out=np.zeros_like(whole), where=buildings > 0)[:, None, None]
        per_building = np.divide(damaged, counts, out=usual * np.ones_like(damaged), where=counts > 1e-6)
        return cls(whole, per_building.swapaxes(1, 2), at_home)

    def at(self, stage: int) -> Self:
        return replace(self, per_building=self.per_building[:, :, [stage]])

    def harm(self, counts: FloatArray, *, doubtful: bool = False) -> Harm:
        """`counts` has shape (..., stages, 3, municipalities). If `doubtful`, its first axis is the random fields."""
        buildings = np.moveaxis(counts, -2, 0).astype(float)
        spare = tuple(range(1, buildings.ndim - 2))
        amounts = []
        for each, whole in zip(self.per_building, self.whole, strict=True):
            amount = buildings * np.expand_dims(each, spare)
            # A field with far more damage than the mean must not hold more than there is.
            amounts.append(amount * np.minimum(1, whole / np.maximum(amount.sum(axis=0), 1e-30)))
        doubt: FloatArray = np.zeros(2)
        if doubtful:
            doubt = standard_normal((len(counts), 2), seed=self.seed, stream=_STREAM).T[..., None, None]
        return Harm(
            buildings, amounts[PEOPLE], amounts[WOODEN], amounts[VALUE], self.whole[PEOPLE], self.at_home, doubt
        )
