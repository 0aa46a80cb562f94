"""How far the counts of any three of Kobe's nine wards improve the estimate for the other six."""

from itertools import combinations

import numpy as np
from scipy.stats import gmean

import earthquakes
from yoshin.damage.learning import learn
from yoshin.study.results import Results

# The shares of partial, half and total in each figure that is judged.
MEASURES = {"Total and half together": (0, 1, 1), "Half": (0, 1, 0), "Total": (0, 0, 1)}


def ward_errors(study: earthquakes.Prepared, results: Results, *, reported: int = 3) -> dict[str, tuple[float, float]]:
    """The typical factor of error in the other wards, before and after `reported` of them are known, by measure.

    `results` are those of a study of Kobe with no reports. Each factor is the mean over every choice of wards.
    """
    prior, (wards, counts) = earthquakes.prior(study, results), earthquakes.kobe_wards(results)
    factors = {name: [] for name in MEASURES}
    for chosen in combinations(wards, reported):
        known, others = np.isin(np.arange(counts.shape[1]), chosen), np.setdiff1d(wards, chosen)
        after = prior.estimate_after(learn(prior, np.where(known, counts, np.nan), known).shifts)
        for name, shares in MEASURES.items():
            counted, *both = (shares @ np.nan_to_num(each[:, others]) for each in (counts, prior.estimate, after))
            factors[name].append([earthquakes.score(estimate, counted) for estimate in both])
    return {name: tuple(gmean(pairs)) for name, pairs in factors.items()}
