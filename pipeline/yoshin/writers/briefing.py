"""The sentences of the morning's briefing, in Japanese and English, which the page and the summary sheet share."""

import numpy as np

from yoshin.arrays import FloatArray, IntArray
from yoshin.damage.tally import SEQUENCE
from yoshin.fragility.curves import DAMAGED
from yoshin.study.consequences import INTENSITY_COLUMNS
from yoshin.study.quantities import Words
from yoshin.study.results import Results
from yoshin.study.sums import Sums
from yoshin.writers import rounding

_LEAST_TO_RANK = 100  # Buildings.


def people(results: Results) -> list[Words]:
    """Who was shaken hard, and the deaths. With ratios only there is nothing to say."""
    if not results.holdings:
        return []
    low, high = results.deaths[:, SEQUENCE]
    return [_shaken(results), *([] if np.isnan(low) else [deaths(low, high)])]


def deaths(low: float, high: float) -> Words:
    """The only form in which deaths are shown: the whole region's range, with what it leaves out."""
    ends = dict.fromkeys(map(rounding.count, (low, high)))
    return Words(
        f"直接死は地域全体で{'～'.join(ends)}人（90%の幅）。災害関連死・火災・土砂災害・津波は含みません。",
        f"Deaths in the whole region: {'–'.join(ends)} (90% range), "
        "excluding indirect deaths, fire, landslide and tsunami.",
    )


def worst_towns(results: Results) -> Words | None:
    values, places = ranking_values(results, results.by_municipality)[SEQUENCE], results.boundaries
    worst = [town for town in ranked(results)[:3] if values[town] >= 0.5]
    if not worst or len(places) == 1:
        return None
    what = results.context.quantities[leading_state(results) if results.stock.counted else "loss"].label
    shown = {
        town: rounding.count(values[town]) if results.stock.counted else rounding.percent(values[town] / 100)
        for town in worst
    }
    ja = "、".join(f"{places.names[town]} {figure}" for town, figure in shown.items())
    en = "; ".join(f"{places.names_en[town] or places.names[town]} {figure}" for town, figure in shown.items())
    return Words(f"被害の大きい市町村（{what.ja}）：{ja}", f"Worst hit ({what.en.lower()}): {en}")


def leading_state(results: Results) -> str:
    """The worst grade that is common enough to map and to rank by; total, if none is."""
    counts = {state: results.in_all.estimates[state].total[SEQUENCE, 0] for state in reversed(DAMAGED)}
    return next((state for state, count in counts.items() if count >= _LEAST_TO_RANK), "total")


def ranking_values(results: Results, sums: Sums) -> FloatArray:
    """Buildings in the leading state, by stage and area; with no buildings, the loss ratio in per cent."""
    if results.stock.counted:
        return sums.estimates[leading_state(results)].total
    return 100 * sums.estimates["loss"].mean


def ranked(results: Results) -> IntArray:
    """The municipalities that have buildings, worst first."""
    values = np.nan_to_num(ranking_values(results, results.by_municipality)[SEQUENCE], nan=-1)
    order = np.argsort(-values, kind="stable")
    return order[results.municipalities["loss_sequence"].notna().to_numpy()[order]]


def _shaken(results: Results) -> Words:
    """The people at 6- or more, where dwellings begin to fall; if that is next to no one, those at 5- or more."""
    by_class, names = results.people_by_intensity.sum(axis=1), list(INTENSITY_COLUMNS)
    least = "6-" if by_class[names.index("6-") :].sum() >= 100 else "5-"
    shaken = rounding.count(by_class[names.index(least) :].sum())
    everyone = rounding.count(results.in_all.estimates["population"].total[SEQUENCE, 0])
    return Words(
        f"震度{least[0]}弱以上の揺れを受けた人は約{shaken}人（人口 約{everyone}人）。",
        f"About {shaken} of {everyone} residents felt intensity {least} or more.",
    )
