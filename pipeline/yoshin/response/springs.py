"""Hysteresis rules. To add one, write a subclass of Spring here; nothing else needs to know.

`step` is compiled and run on many buildings side by side. So it has no loops, chooses only with min, max and
conditional expressions, and writes numbers as ZERO, ONE and so on, since a plain literal is double precision.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

Value = Any  # A number, or an array with one for each building.
Single = np.float32
Singles = tuple[Single, ...]
Step = tuple[Single, Single, Singles]  # The force, the tangent stiffness and the new memory.
CONSTANTS, MEMORIES = 8, 8
ZERO, FIFTH, HALF, ONE, TWO, SIX, TINY = map(np.float32, (0, 0.2, 0.5, 1, 2, 6, 1e-12))


class Spring:
    RULES: ClassVar[list[type["Spring"]]] = []

    def __init_subclass__(cls) -> None:
        Spring.RULES.append(cls)

    def constants(self) -> tuple[Value, ...]:
        """Up to CONSTANTS numbers for `step`, the initial stiffness first."""
        raise NotImplementedError

    def memory(self) -> tuple[Value, ...]:
        """Up to MEMORIES numbers that `step` carries along, as they are at rest."""
        return ()

    @staticmethod
    def step(drift: Single, last_drift: Single, last_force: Single, c: Singles, m: Singles) -> Step:
        """The force, tangent stiffness and new memory at `drift`, given the constants `c` and the memory `m`."""
        raise NotImplementedError


@dataclass(frozen=True)
class Elastic(Spring):
    stiffness: Value

    def constants(self) -> tuple[Value, ...]:
        return (self.stiffness,)

    @staticmethod
    def step(drift: Single, last_drift: Single, last_force: Single, c: Singles, m: Singles) -> Step:
        return c[0] * drift, c[0], m


@dataclass(frozen=True)
class _YieldPoint:
    """`hardening` is the stiffness after yield over the initial."""

    yield_force: Value
    yield_drift: Value
    hardening: Value = 0.0

    def constants(self) -> tuple[Value, ...]:
        stiffness = self.yield_force / self.yield_drift
        return stiffness, stiffness * self.hardening, self.yield_force * (1 - self.hardening), 1 / stiffness


class Bilinear(_YieldPoint, Spring):
    """Kinematic hardening."""

    @staticmethod
    def step(drift: Single, last_drift: Single, last_force: Single, c: Singles, m: Singles) -> Step:
        elastic, plastic, intercept = c[:3]
        trial = last_force + elastic * (drift - last_drift)
        force = min(max(trial, plastic * drift - intercept), plastic * drift + intercept)
        return force, elastic if force == trial else plastic, m


class Slip(_YieldPoint, Spring):
    """Bilinear, but yielding opens a gap that is crossed with no force, as a nailed joint does."""

    @staticmethod
    def step(drift: Single, last_drift: Single, last_force: Single, c: Singles, m: Singles) -> Step:
        elastic, plastic, intercept, compliance = c[:4]
        slack = drift - plastic * drift * compliance
        ahead, behind = max(m[0], slack - intercept * compliance), min(m[1], slack + intercept * compliance)
        force = elastic * (max(drift - ahead, ZERO) + min(drift - behind, ZERO))
        tangent = ZERO if (drift < ahead) & (drift > behind) else elastic
        return force, plastic if (ahead > m[0]) | (behind < m[1]) else tangent, (ahead, behind) + m[2:]


@dataclass(frozen=True)
class _CrackAndYield:
    crack_force: Value
    crack_drift: Value
    yield_force: Value
    yield_drift: Value

    @property
    def _slopes(self) -> tuple[Value, Value]:
        cracked = (self.yield_force - self.crack_force) / np.maximum(self.yield_drift - self.crack_drift, 1e-12)
        return self.crack_force / self.crack_drift, cracked

    def _two_elements(self, last_slope: Value) -> tuple[Value, ...]:
        """The skeleton as two elastic-plastic elements beside an elastic one: their stiffnesses and strengths."""
        initial, cracked = self._slopes
        first, second = initial - cracked, cracked - last_slope
        return initial, first, first * self.crack_drift, second, second * self.yield_drift


@dataclass(frozen=True)
class Trilinear(_CrackAndYield, Spring):
    """Masing's rule: each branch is the skeleton at twice the size."""

    hardening: Value = 0.0

    def constants(self) -> tuple[Value, ...]:
        last = self._slopes[0] * self.hardening
        return *self._two_elements(last), last

    @staticmethod
    def step(drift: Single, last_drift: Single, last_force: Single, c: Singles, m: Singles) -> Step:
        _, k1, cap1, k2, cap2, k3 = c[:6]
        trial1, trial2 = m[0] + k1 * (drift - last_drift), m[1] + k2 * (drift - last_drift)
        force1, force2 = min(max(trial1, -cap1), cap1), min(max(trial2, -cap2), cap2)
        tangent = k3 + (k1 if force1 == trial1 else ZERO) + (k2 if force2 == trial2 else ZERO)
        return force1 + force2 + k3 * drift, tangent, (force1, force2) + m[2:]


@dataclass(frozen=True)
class Takeda(_CrackAndYield, Spring):
    """Unloads toward the opposite cracking point, or after yield at (Fc + Fy) / (dc + dy) (dy / dmax)^0.4.

    From zero force it reloads toward that side's earlier peak; inner loops do not remember their own peaks.
    """

    hardening: Value = 0.0

    def constants(self) -> tuple[Value, ...]:
        initial, cracked = self._slopes
        points = self.crack_drift, self.crack_force, self.yield_drift, self.yield_force
        return initial, cracked, initial * self.hardening, *points, 1 / self.yield_drift

    def memory(self) -> tuple[Value, ...]:
        # For each side: the peak, where reloading toward it began, (dy / dmax)^0.4, and the unloading stiffness.
        side = self.crack_drift, 0.0, 1.0, self._slopes[0]
        return *side, *side

    @staticmethod
    def step(drift: Single, last_drift: Single, last_force: Single, c: Singles, m: Singles) -> Step:
        _, k2, k3, dc, fc, dy, fy, per_dy = c
        # Mirror the spring so that it moves forward.
        forward = drift >= last_drift
        sign = ONE if forward else -ONE
        x, last_x, last_f = sign * drift, sign * last_drift, sign * last_force
        peak, start = m[0] if forward else m[4], m[1] if forward else m[5]
        decay, own_k = m[2] if forward else m[6], m[3] if forward else m[7]
        other_k = m[7] if forward else m[3]

        unloading = last_f < ZERO
        k = other_k if unloading else own_k
        start = last_x - last_f / k if unloading else start
        trial = last_f + k * (x - last_x)
        on_skeleton = x >= peak
        peak = max(peak, x)
        peak_f = fc + k2 * (peak - dc) if peak < dy else fy + k3 * (peak - dy)
        aim = peak_f / max(peak - start, TINY)
        target = aim * (x - start)
        bounded = (trial > ZERO) & (unloading | (target <= trial))
        tangent = ((k2 if peak < dy else k3) if on_skeleton else aim) if bounded else k

        # decay is ductility^-0.4. A power would not vectorise, so take one Newton step toward it each time step.
        ductility = max(peak * per_dy, ONE)
        squared = decay * decay
        decay *= max(FIFTH * (SIX - ductility * ductility * squared * squared * decay), HALF)
        own_k = decay * (min(peak_f, fy) + fc) / (min(peak, dy) + dc)
        ahead = (
            peak if forward else m[0],
            start if forward else m[1],
            decay if forward else m[2],
            own_k if forward else m[3],
        )
        behind = (
            m[4] if forward else peak,
            m[5] if forward else start,
            m[6] if forward else decay,
            m[7] if forward else own_k,
        )
        return sign * (min(target, peak_f) if bounded else trial), tangent, ahead + behind


@dataclass(frozen=True)
class OriginOriented(_CrackAndYield, Spring):
    """Shear failure: past its strength it falls to nothing at `zero_drift`, and loops pass through the origin."""

    zero_drift: Value

    def constants(self) -> tuple[Value, ...]:
        falling = self.yield_force / (self.zero_drift - self.yield_drift)
        return *self._slopes, self.crack_drift, self.crack_force, falling, self.zero_drift

    def memory(self) -> tuple[Value, ...]:
        return self.crack_drift, self.crack_drift

    @staticmethod
    def step(drift: Single, last_drift: Single, last_force: Single, c: Singles, m: Singles) -> Step:
        _, k2, dc, fc, falling, zero_drift = c[:6]
        ahead, behind = max(m[0], drift), max(m[1], -drift)
        peak = ahead if drift >= ZERO else behind
        rising, fallen = fc + k2 * (peak - dc), max(falling * (zero_drift - peak), ZERO)
        secant = min(rising, fallen) / peak
        skeleton = k2 if rising < fallen else -falling if fallen > ZERO else ZERO
        return secant * drift, skeleton if (ahead > m[0]) | (behind > m[1]) else secant, (ahead, behind) + m[2:]


@dataclass(frozen=True)
class DegradingTrilinear(_CrackAndYield, Spring):
    """Flexure: a bilinear loop from peak to peak, which softens as the peaks move apart.

    Past `falling_drift` to either side, the strength of both falls to nothing at `zero_drift`.
    """

    falling_drift: Value
    zero_drift: Value

    def constants(self) -> tuple[Value, ...]:
        return *self._two_elements(0.0), self.yield_drift, self.zero_drift, 1 / (self.zero_drift - self.falling_drift)

    def memory(self) -> tuple[Value, ...]:
        return 0.0, 0.0, self.yield_drift, self.yield_drift

    @staticmethod
    def step(drift: Single, last_drift: Single, last_force: Single, c: Singles, m: Singles) -> Step:
        _, k1, cap1, k2, cap2, dy, zero_drift, falling = c
        softening = TWO * dy / (m[2] + m[3])
        ahead, behind = max(m[2], drift), max(m[3], -drift)
        left = min(max((zero_drift - max(ahead, behind)) * falling, ZERO), ONE)
        move = softening * (drift - last_drift)
        trial1, trial2 = m[0] + k1 * move, m[1] + k2 * move
        force1, force2 = min(max(trial1, -cap1), cap1), min(max(trial2, -cap2), cap2)
        tangent = left * softening * ((k1 if force1 == trial1 else ZERO) + (k2 if force2 == trial2 else ZERO))
        return left * (force1 + force2), tangent, (force1, force2, ahead, behind) + m[4:]
