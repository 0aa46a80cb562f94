"""Central differences on LANES buildings side by side, in single precision, so that every inner loop vectorises.

A storey's or a spring's numbers are one flat block of rows, LANES long each; the names below are the rows' offsets.
The unknowns are the storey drifts, not the floors' positions, so rounding cannot swamp a stiff storey's small drift.
"""

import zlib
from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from yoshin.arrays import FloatArray, IntArray
from yoshin.response.springs import CONSTANTS, HALF, MEMORIES, ZERO, Single, Singles, Spring, Step

LANES = 64
STOREY_ROWS, SPRING_ROWS, SHARED_ROWS = 12, 2 + CONSTANTS + MEMORIES, 4
DRIFT, RATE, ACCELERATION, SHEAR, TANGENT, PEAK, STRAIN, PER_MASS, P_DELTA, INITIAL, LIMIT, RESTORING = range(
    0, STOREY_ROWS * LANES, LANES
)
LAST_DRIFT, LAST_FORCE, CONSTANT, MEMORY = 0, LANES, 2 * LANES, (2 + CONSTANTS) * LANES
SCALE, VISCOSITY, STANDING, BELOW = range(0, SHARED_ROWS * LANES, LANES)

_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract", "nnan"},  # Not "nsz", which would remove the sum in _put.
    "nogil": True,
    "forceinline": True,  # Otherwise every call counts references to its arrays, which takes a third of the time.
}


@numba.njit(inline="always")
def _eight(block: FloatArray, at: int) -> Singles:
    half = (block[at], block[at + LANES], block[at + 2 * LANES], block[at + 3 * LANES])
    return half + (block[at + 4 * LANES], block[at + 5 * LANES], block[at + 6 * LANES], block[at + 7 * LANES])


@numba.njit(inline="always")
def _put(block: FloatArray, at: int, value: Single) -> None:
    """Store a value that may be unchanged. Adding zero stops LLVM from using a masked store, which is slow on AMD."""
    block[at] = value + ZERO


@numba.njit(inline="always")
def _put_four(block: FloatArray, at: int, values: Singles) -> None:
    _put(block, at, values[0])
    _put(block, at + LANES, values[1])
    _put(block, at + 2 * LANES, values[2])
    _put(block, at + 3 * LANES, values[3])


@numba.njit(**_OPTIONS)
def _no_rule(rule: int, spring: FloatArray, storey: FloatArray) -> None:
    pass


def _with_rule(number: int, function: Callable[..., Step], earlier: Callable[..., None]) -> Callable[..., None]:
    """Compile a function that moves a spring of rule `number`, and passes any other rule to `earlier`."""
    step = numba.njit(inline="always")(function)

    @numba.njit(**_OPTIONS)
    def move_spring(rule: int, spring: FloatArray, storey: FloatArray) -> None:
        if rule != number:
            return earlier(rule, spring, storey)
        for i in range(LANES):
            drift, constants, memory = storey[DRIFT + i], _eight(spring, CONSTANT + i), _eight(spring, MEMORY + i)
            force, tangent, m = step(drift, spring[LAST_DRIFT + i], spring[LAST_FORCE + i], constants, memory)
            _put_four(spring, MEMORY + i, m[:4])
            _put_four(spring, MEMORY + 4 * LANES + i, m[4:])
            spring[LAST_DRIFT + i], spring[LAST_FORCE + i] = drift, force
            storey[RESTORING + i] += force
            storey[TANGENT + i] += tangent
        return None

    return move_spring


_move_spring: Callable[..., None] = _no_rule
for _number, _rule in enumerate(Spring.RULES):
    _move_spring = _with_rule(_number, _rule.step, _move_spring)


@numba.njit(**_OPTIONS)
def _add_damping(storey: FloatArray, shared: FloatArray, dt: Single, instantaneous: bool) -> None:
    for i in range(LANES):
        # The rate is half a step old; the last acceleration brings it up to date.
        viscous = shared[VISCOSITY + i] * (storey[RATE + i] + HALF * dt * storey[ACCELERATION + i])
        stiffness = max(storey[TANGENT + i], ZERO) if instantaneous else storey[INITIAL + i]
        storey[SHEAR + i] = storey[RESTORING + i] + stiffness * viscous - storey[P_DELTA + i] * storey[DRIFT + i]
        storey[STRAIN + i] = storey[DRIFT + i] + viscous
        storey[RESTORING + i] = storey[TANGENT + i] = ZERO


@numba.njit(**_OPTIONS)
def _add_wall(storey: FloatArray, other: FloatArray, stiffness: Single) -> None:
    """Add one term of the walls' matrix. Written out inside `_add_walls`, this loop does not vectorise."""
    for i in range(LANES):
        storey[SHEAR + i] += stiffness * other[STRAIN + i]


@numba.njit(**_OPTIONS)
def _add_walls(storeys: FloatArray, walls: FloatArray) -> None:
    for column in range(len(walls)):
        for row in range(len(walls)):
            if walls[row, column] != ZERO:
                _add_wall(storeys[row], storeys[column], walls[row, column])


@numba.njit(**_OPTIONS)
def _move_storey(storey: FloatArray, above: FloatArray, shared: FloatArray, dt: Single) -> None:
    for i in range(LANES):
        floor = (above[SHEAR + i] - storey[SHEAR + i]) * storey[PER_MASS + i]
        acceleration = floor - shared[BELOW + i]
        rate = (storey[RATE + i] + dt * acceleration) * shared[STANDING + i]
        drift = storey[DRIFT + i] + dt * rate
        storey[ACCELERATION + i], storey[RATE + i], storey[DRIFT + i] = acceleration, rate, drift
        _put(storey, PEAK + i, max(storey[PEAK + i], abs(drift)))
        shared[BELOW + i] = floor
        _put(shared, STANDING + i, shared[STANDING + i] if abs(drift) < storey[LIMIT + i] else ZERO)


def _compile(rules_version: int) -> tuple[Callable[..., int], Callable[..., int]]:
    """Numba's cache misses edits to springs.py, but sees closures: so these close over a hash of the rules."""

    @numba.njit(cache=True, **_OPTIONS)
    def shake(
        ground: FloatArray,
        substeps: int,
        dt: Single,
        instantaneous: bool,
        layout: IntArray,
        walls: FloatArray,
        springs: FloatArray,
        storeys: FloatArray,
        shared: FloatArray,
        trace: FloatArray,
    ) -> int:
        """`layout` has each spring's rule and storey. `storeys` ends with an empty one. `trace` records lane 0."""
        for sample in range(len(ground) - 1):
            for substep in range(substeps):
                for spring in range(len(layout)):
                    _move_spring(layout[spring, 0], springs[spring], storeys[layout[spring, 1]])
                for level in range(len(storeys) - 1):
                    if len(trace):
                        trace[sample * substeps + substep, 0, level] = storeys[level, DRIFT]
                        trace[sample * substeps + substep, 1, level] = storeys[level, RESTORING]
                    _add_damping(storeys[level], shared, dt, instantaneous)
                _add_walls(storeys, walls)
                fraction = np.float32(substep) / np.float32(substeps)
                now = ground[sample] + (ground[sample + 1] - ground[sample]) * fraction
                for i in range(LANES):
                    shared[BELOW + i] = now * shared[SCALE + i]
                for level in range(len(storeys) - 1):
                    _move_storey(storeys[level], storeys[level + 1], shared, dt)
        return rules_version

    @numba.njit(cache=True, **_OPTIONS)
    def follow(path: FloatArray, rule: int, spring: FloatArray, storey: FloatArray, forces: FloatArray) -> int:
        for index in range(len(path)):
            storey[DRIFT] = path[index]
            _move_spring(rule, spring, storey)
            forces[index] = spring[LAST_FORCE]
        return rules_version

    return shake, follow


_CODE = [
    (rule.step.__code__.co_code, rule.step.__code__.co_consts, rule.step.__code__.co_names) for rule in Spring.RULES
]
shake, follow = _compile(zlib.crc32(repr(_CODE).encode()))
