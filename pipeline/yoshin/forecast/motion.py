"""The shaking of a hundred thousand simulated shocks: the ground-motion model as a table, and fields of scatter."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import fft

from yoshin.arrays import FloatArray
from yoshin.shaking.amplification import AMPLIFICATIONS
from yoshin.shaking.models import MODELS
from yoshin.source.rupture import Event

KM_STEP = 0.25
LATTICE = 256  # Points along each side of a field, which repeats beyond them.
_FARTHEST_KM = 600
_REFERENCE_AVS30 = 400.0
_POINTS_PER_RANGE = 12


class Motion(NamedTuple):
    """`table`, shape (magnitudes, distances, 3), has ln PGV, ln PGA and the standard deviation of ln PGV.

    Its distances are KM_STEP apart. `site`, shape (places, 2), is what each place's ground adds to the first two.
    """

    table: FloatArray
    site: FloatArray


def tabulate(events: Sequence[Event], avs30: FloatArray, *, model: str, amplification: str) -> Motion:
    """The model's motion by magnitude and distance; `events` has one shock of each magnitude.

    The ground's effect is kept apart, which holds only while no model lets it depend on the shock.
    """
    chosen = MODELS[model]

    def ln_motion(event: Event, km: FloatArray, ground: FloatArray) -> FloatArray:
        pgv, pga, sigma = chosen.motion(event, km, ground)
        pgv = pgv * (AMPLIFICATIONS[amplification](ground) if chosen.on_rock else 1)
        return np.stack([np.log(pgv), np.log(pga), sigma], axis=-1)

    km = np.arange(0, _FARTHEST_KM, KM_STEP)
    table = np.array([ln_motion(event, km, np.full(km.size, _REFERENCE_AVS30)) for event in events])
    site = ln_motion(events[0], np.zeros(avs30.size), avs30) - table[0, 0]
    return Motion(table.astype(np.float32), np.ascontiguousarray(site[:, :2], np.float32))


def lattice_km(range_km: float) -> float:
    return max(range_km / _POINTS_PER_RANGE, 0.5)


def scatter_fields(range_km: float, random: np.random.Generator, count: int) -> FloatArray:
    """Standard normal fields that correlate as exp(-km / range_km), shape (count, LATTICE, LATTICE).

    They wrap round, so that any offset into one is a field too.
    """
    km = np.minimum(np.arange(LATTICE), LATTICE - np.arange(LATTICE)) * lattice_km(range_km)
    spectrum = np.maximum(fft.rfft2(np.exp(-np.hypot(km[:, None], km) / range_km)).real, 0)
    noise = random.standard_normal((count, LATTICE, LATTICE), np.float32)
    return fft.irfft2(fft.rfft2(noise) * np.sqrt(spectrum, dtype=np.float32))
