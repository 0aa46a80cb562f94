"""Shaking given what stations recorded: a Gaussian process on the residuals of ln PGV.

A residual is the model's sigma times z, where z has unit variance and the correlation of `Scatter`.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import cholesky, lapack
from scipy.spatial.distance import cdist

from yoshin.arrays import BoolArray, FloatArray, IntArray
from yoshin.shaking.median import Shaking

OUTLIER_SIGMAS = 3.0
_CHUNK_ELEMENTS = 2**21  # Limits each block of the stations-by-places matrix to 16 MB.


@dataclass(frozen=True)
class Scatter:
    """The share `between` of the variance is common to an event; the rest correlates as exp(-km / range_km)."""

    between: float = 0.25
    range_km: float = 25.0

    def within(self, a_km: FloatArray, b_km: FloatArray) -> FloatArray:
        h = cdist(a_km / self.range_km, b_km / self.range_km)
        return np.exp(np.negative(h, out=h), out=h)

    def correlation(self, a_km: FloatArray, b_km: FloatArray) -> FloatArray:
        matrix = self.within(a_km, b_km)
        matrix *= 1 - self.between
        matrix += self.between
        return matrix


@dataclass(frozen=True)
class Observations:
    """What stations recorded, with one row for each station and event; `xyz_km` has shape (rows, 3).

    `event` is the event's index, `pgv` is in cm/s, and `error` is the standard deviation of its error in ln PGV.
    `model_pgv` and `model_sigma` are what `median_shaking` gives at the station.
    """

    event: IntArray
    xyz_km: FloatArray
    pgv: FloatArray
    error: FloatArray
    model_pgv: FloatArray
    model_sigma: FloatArray

    def of(self, event: int) -> IntArray:
        return np.flatnonzero(self.event == event)

    def covariance(self, rows: IntArray, scatter: Scatter) -> FloatArray:
        """The covariance of z in these rows. The errors keep it invertible where stations share a position."""
        matrix = scatter.correlation(self.xyz_km[rows], self.xyz_km[rows])
        matrix[np.diag_indices_from(matrix)] += (self.error[rows] / self.model_sigma[rows]) ** 2
        return matrix


@dataclass(frozen=True)
class LeaveOneOut:
    """For each observation: the PGV that the other stations imply, and how many sigmas it lies from that."""

    pgv: FloatArray
    sigmas: FloatArray

    @property
    def outlier(self) -> BoolArray:
        return np.abs(self.sigmas) > OUTLIER_SIGMAS


def condition(
    model: Shaking, xyz_km: FloatArray, observed: Observations, scatter: Scatter, *, threads: int = 1
) -> tuple[Shaking, LeaveOneOut]:
    """Adjust `model`, the median shaking at `xyz_km` of shape (places, 3), to the `observed` PGV.

    `scatter` says how far a station's influence reaches. `threads` changes only the speed.
    Returns the new medians and the sigma that remains, and a check of each observation against the others.
    PGA changes by the same factor as PGV.
    """
    left_out = LeaveOneOut(np.empty(observed.pgv.size), np.empty(observed.pgv.size))
    if not observed.pgv.size:
        return model, left_out
    pgv, pga, sigma = model.pgv.copy(), model.pga.copy(), model.sigma.copy()
    for event in np.unique(observed.event):
        rows = observed.of(event)
        z = np.log(observed.pgv[rows] / observed.model_pgv[rows]) / observed.model_sigma[rows]
        whitener = inverse_cholesky(observed.covariance(rows, scatter))
        weights = whitener.T @ (whitener @ z)
        mean, variance = _posterior(xyz_km, observed.xyz_km[rows], weights, whitener, scatter, threads)
        factor = np.exp(model.model_sigma[event] * mean)
        pgv[event] *= factor
        pga[event] *= factor
        sigma[event] = model.model_sigma[event] * np.sqrt(variance)
        precision = np.einsum("ij,ij->j", whitener, whitener)
        left_out.pgv[rows] = observed.pgv[rows] * np.exp(-observed.model_sigma[rows] * weights / precision)
        left_out.sigmas[rows] = weights / np.sqrt(precision)
    return replace(model, pgv=pgv, pga=pga, sigma=sigma), left_out


def inverse_cholesky(covariance: FloatArray) -> FloatArray:
    """The lower triangular W whose W.T @ W is the inverse of the covariance."""
    return lapack.dtrtri(cholesky(covariance, lower=True), lower=True)[0]


def _posterior(
    places: FloatArray, stations: FloatArray, weights: FloatArray, whitener: FloatArray, scatter: Scatter, threads: int
) -> tuple[FloatArray, FloatArray]:
    """The mean and variance of z, a chunk of places at a time."""
    mean, variance = np.empty((2, len(places)))
    size = max(1, _CHUNK_ELEMENTS // len(stations))
    # Multiplying by the whitener takes nearly all of the time. So it is done in single precision, which leaves the
    # variance good to 1e-5, and in blocks of rows that skip the zeros above the diagonal.
    blocks = [whitener[top : top + 256, : top + 256].astype(np.float32) for top in range(0, len(stations), 256)]

    def solve(start: int) -> None:
        chunk = slice(start, start + size)
        correlation = scatter.correlation(stations, places[chunk])
        mean[chunk] = weights @ correlation
        single = correlation.astype(np.float32)
        variance[chunk] = 1 - sum(np.square(block @ single[: block.shape[1]]).sum(0, dtype=float) for block in blocks)

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(solve, range(0, len(places), size)))
    return mean, np.maximum(variance, 0)
