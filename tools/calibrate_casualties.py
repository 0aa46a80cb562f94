"""Refit the rates of injury and death, and check them on earthquakes left out: python tools/calibrate_casualties.py

The rates are fitted to the counted damage, so that they do not take up the errors of the curves. The check goes
through the whole chain, with both the curves and the rates fitted without the earthquake.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.stats import nbinom

import calibrate
import earthquakes
import yardstick
from studies import fill_block, markdown_table
from yoshin.consequences import casualties
from yoshin.consequences.casualties import Rates
from yoshin.consequences.harm import Harm
from yoshin.damage.tally import SEQUENCE, ranges
from yoshin.study.results import Results

# The table's deaths include indirect ones. Only for Kumamoto do we have the direct ones, second-hand.
_DIRECT_DEATHS = {"kumamoto2016": 50}
_LEAST_DIRECT = 0.2  # The share of direct deaths at Kumamoto, taken as the lowest.
_MANY_TOTAL_LOSSES = 1000


class Case(NamedTuple):
    harm: Harm  # At the counted damage.
    injured: float
    deaths: float
    least_deaths: float  # The direct deaths lie from this to `deaths`.


def case_of(name: str, results: Results) -> Case:
    """The study's own pattern of damage, scaled to the count of each grade that has one."""
    counts = earthquakes.counted([*earthquakes.GRADES, "injured", "deaths"]).loc[name]
    predicted = results.damage.counts[SEQUENCE].sum(axis=1)
    scale = np.nan_to_num(counts[earthquakes.GRADES].to_numpy(float) / predicted.sum(axis=1), nan=1)
    harm = results.holdings.at(SEQUENCE).harm(predicted[None] * scale[:, None])
    most, least = (_DIRECT_DEATHS.get(name, count) for count in (counts.deaths, np.ceil(counts.deaths * _LEAST_DIRECT)))
    return Case(harm, counts.injured, most, least)


def fit(cases: Sequence[Case]) -> Rates:
    def misses(ln_rates: np.ndarray) -> np.ndarray:
        rates = Rates(*np.exp(ln_rates), 0, 0, 0)
        return np.log([casualties.injured(case.harm, rates).sum() / case.injured for case in cases])

    found = least_squares(misses, np.log([0.1, 0.003]))
    # Where few houses fell, the dead are mostly of other causes.
    # A Poisson count about a gamma rate is negative binomial.
    large = [case for case in cases if case.harm.buildings[2].sum() >= _MANY_TOTAL_LOSSES]
    inside = np.array([(case.harm.people[2] * case.harm.at_home).sum() for case in large])
    least, most = np.transpose([(case.least_deaths, case.deaths) for case in large])

    def ln_likelihood(law: tuple[float, float]) -> float:
        rate, shape = law
        counts = nbinom(shape, shape / (shape + rate * inside))
        return np.log(counts.cdf(most) - counts.cdf(least - 1) + 1e-300).sum()

    rate, shape = max(product(np.geomspace(0.001, 0.1, 50), np.geomspace(0.1, 10, 50)), key=ln_likelihood)
    return Rates(*np.exp(found.x), np.sqrt(2 * found.cost / (len(cases) - 2)), rate, shape)


def check(name: str, results: Results, case: Case, rates: Rates) -> list[str]:
    holdings = results.holdings
    mean, fields = (
        holdings.harm(results.damage.counts.sum(axis=2)),
        holdings.harm(results.damage.samples, doubtful=True),
    )

    def beside(count: float, values: np.ndarray) -> list[str]:
        low, high = ranges(values[:, SEQUENCE].sum(axis=-1))
        return [
            f"{count:,.0f}" if np.floor(low) <= count <= np.ceil(high) else f"**{count:,.0f}**",
            f"{low:,.0f}–{high:,.0f}",
        ]

    counted, span = beside(case.injured, casualties.injured(fields, rates))
    official = [
        f"{formula(case.harm).sum():,.0f}" for formula in (casualties.injured_officially, casualties.deaths_officially)
    ]
    estimate = f"{casualties.injured(mean, rates)[SEQUENCE].sum():,.0f} ({span})"
    deaths = beside(case.deaths, casualties.deaths(fields, rates))
    return [yardstick.title(name), counted, estimate, official[0], *deaths, official[1]]


def main() -> None:
    results = yardstick.left_out(earthquakes.prepare_all(earthquakes.choices()))
    cases = {name: case_of(name, each) for name, each in results.items()}
    rates = Rates(*(float(f"{number:.2g}") for number in fit(list(cases.values()))))
    calibrate.rewrite("FITTED", rates, casualties)
    print(rates)
    rows = [
        check(name, results[name], case, fit([each for other, each in cases.items() if other != name]))
        for name, case in cases.items()
    ]
    header = ["", "Injured", "Estimate (5–95 %)", "Official rate", "Deaths", "5–95 %", "Official rate"]
    fill_block(earthquakes.ROOT / "docs/consequences.md", "casualties", markdown_table(header, rows))


if __name__ == "__main__":
    main()
