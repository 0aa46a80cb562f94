"""The declared quantities, evaluated for the municipalities, for the prefectures or for the whole region."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from yoshin.arrays import FloatArray, IntArray
from yoshin.consequences.harm import Holdings
from yoshin.damage.tally import ranges, with_none
from yoshin.study.quantities import Context, Quantity


class Estimate(NamedTuple):
    """One quantity in some areas. NaN is a figure that the study cannot give."""

    total: FloatArray  # (stages, areas)
    mean: FloatArray  # (stages, areas), per building
    range: FloatArray  # (2, stages, areas): of the total if the quantity declares one, or else of the mean

    def main(self, quantity: Quantity) -> FloatArray:
        """The total if the quantity declares one, or else the mean."""
        return self.total if quantity.total else self.mean


@dataclass(frozen=True)
class Sums:
    """The buildings in some areas, and the estimate of each computed quantity there, by its key."""

    buildings: FloatArray
    has_partial: bool
    estimates: dict[str, Estimate]


def add_up(
    context: Context,
    damaged: FloatArray,
    weight: FloatArray,
    *,
    counted: bool,
    holdings: Holdings | None = None,
    samples: FloatArray | None = None,
    groupings: Sequence[Sequence[IntArray] | None] = (None,),
) -> list[Sums]:
    """Evaluate every quantity that is computed from the damage.

    Parameters
    ----------
    damaged : The weight in the states partial, half and total, shape (stages, 3, municipalities).
    weight : Each municipality's buildings, or its land if they are not `counted`.
    holdings : What the buildings hold. Without them, the quantities that need that are NaN.
    samples : `damaged` in each random field, shape (fields, stages, 3, municipalities). Without any, ranges are NaN.
    groupings : The areas to add up to, with one result for each. Each is None for the municipalities themselves, or
        else has the indices of each area's municipalities. An area's range comes from its own sum in each field.
    """
    in_mean, in_fields = _amounts(context, damaged, weight, holdings, of_fields=False), {}
    if samples is not None and len(samples):
        in_fields = _amounts(context, samples, weight, holdings, of_fields=True)
    return [_summed(context, in_mean, in_fields, weight, groups, counted=counted) for groups in groupings]


def _amounts(
    context: Context, damaged: FloatArray, weight: FloatArray, holdings: Holdings | None, *, of_fields: bool
) -> dict[str, FloatArray]:
    """Each quantity in each municipality. `of_fields`, the first axis is the fields, and only ranges are wanted."""
    states = with_none(np.moveaxis(damaged, -2, 0), weight)
    harm = holdings and holdings.harm(damaged, doubtful=of_fields)
    amounts = {}
    for key, quantity in context.quantities.items():
        if of_fields and not quantity.ranged:
            continue
        if quantity.compute:
            amounts[key] = quantity.compute(states)
        elif quantity.from_harm and harm:
            amounts[key] = quantity.from_harm(harm)
        elif quantity.from_harm and not of_fields:
            amounts[key] = np.full(states.shape[1:], np.nan)
    return amounts


def _summed(
    context: Context,
    in_mean: Mapping[str, FloatArray],
    in_fields: Mapping[str, FloatArray],
    weight: FloatArray,
    groups: Sequence[IntArray] | None,
    *,
    counted: bool,
) -> Sums:
    def over_areas(amounts: FloatArray) -> FloatArray:
        if groups is None:
            return amounts
        sums = np.empty((*amounts.shape[:-1], len(groups)))
        for area, members in enumerate(groups):
            sums[..., area] = amounts[..., members].sum(axis=-1)
        return sums

    held = over_areas(weight)
    to_total, to_mean = 1.0 if counted else np.nan, 1 / np.where(held > 0, held, np.nan)
    estimates = {}
    for key in in_mean:
        quantity, amounts = context.quantities[key], over_areas(in_mean[key])
        ends = np.full((2, *amounts.shape), np.nan)
        if quantity.needs_partial and not context.has_partial:
            amounts = np.full_like(amounts, np.nan)
        elif key in in_fields:
            ends = ranges(over_areas(in_fields[key])) * (to_total if quantity.total else to_mean)
        estimates[key] = Estimate(amounts * to_total, amounts * to_mean, ends)
    return Sums(held * to_total, context.has_partial, estimates)
