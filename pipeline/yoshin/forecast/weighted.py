"""Figures over futures that have weights. The futures are the first axis of every array."""

import numpy as np

from yoshin.arrays import FloatArray


def mean(values: FloatArray, weights: FloatArray) -> FloatArray:
    return np.tensordot(weights / weights.sum(), values, 1)


def standard_error(values: FloatArray, weights: FloatArray) -> FloatArray:
    """The standard error of the weighted mean."""
    return np.sqrt(np.tensordot((weights / weights.sum()) ** 2, (values - mean(values, weights)) ** 2, 1))


def percentile(values: FloatArray, weights: FloatArray, percent: float) -> FloatArray:
    return np.percentile(values, percent, axis=0, weights=weights, method="inverted_cdf")


def chance_of_any(expected: FloatArray, weights: FloatArray) -> FloatArray:
    """The chance of one or more, where the number in each future is Poisson about `expected`."""
    return mean(-np.expm1(-np.maximum(expected, 0)), weights)
