"""Strike a region with the shocks of many futures, one after another. Compiled: there are billions of steps."""

from typing import NamedTuple

import numba
import numpy as np

from yoshin.arrays import FloatArray, IntArray
from yoshin.damage.kernel import normal_cdf
from yoshin.forecast.buildings import LN_STEP, Buildings
from yoshin.forecast.motion import KM_STEP, LATTICE, Motion

# What a future adds. A building that ends as a total loss is in TOTAL alone, whatever it passed through.
HALF, TOTAL, HALF_LOST, PARTIAL_NET = range(4)  # HALF_LOST were half losses already, and become total ones.
FAR_SIGMAS = 3.2  # Where the median is this far below all that matters, a shock is taken to do nothing.
_F = np.float32


class Places(NamedTuple):
    """The parts of cells, sorted into tiles so that a small shock can pass over most of them."""

    km: FloatArray  # (parts, 2)
    lattice: IntArray  # (parts, 2): the nearest point of the fields of scatter
    town: IntArray
    housed: IntArray  # 1 where there are buildings
    watched: IntArray  # 1 where shaking counts as its municipality's
    tile_start: IntArray  # (tiles + 1,)
    tile_km: FloatArray  # (tiles, 2): the centre
    tile_radius_km: float


class Strikes(NamedTuple):
    """Shocks in order of future, then of time. A future's are those from `start[future]` to the next one's."""

    start: IntArray
    horizon: IntArray  # The first horizon that each shock falls within.
    magnitude: IntArray  # Its row of the motion's table.
    reach_km: FloatArray  # (magnitudes, tiles): from beyond this, a shock can neither damage nor reach an intensity.
    centre: FloatArray
    axes: FloatArray
    half: FloatArray
    common: FloatArray  # Its own share of the scatter, in standard deviations.
    field: IntArray  # (shocks, 3): which field of scatter it takes, and at what offset.


class Tallies(NamedTuple):
    """What each horizon adds to the one before it. The `part_` arrays are weighted sums over the futures."""

    part_reached: FloatArray  # (horizons, parts, levels)
    part_added: FloatArray  # (horizons, parts, 2): HALF and TOTAL
    part_any: FloatArray  # Likewise: the chance of one or more
    town_reached: IntArray  # (futures, horizons, towns, levels): 1 or 0
    town_added: FloatArray  # (futures, horizons, towns, 4)


class _Now(NamedTuple):
    """The parts in the future under way. A part is set afresh only when a shock of that future first reaches it."""

    state: FloatArray  # (parts, 4, kinds): none, partial, newly half, and half from before
    unreached: FloatArray  # (parts, levels): the chance that no shock has reached the intensity yet
    added: FloatArray  # (parts, 2): HALF and TOTAL so far
    set_for: IntArray  # (2, parts): the future of `unreached`, and that of the other two


_compiled = numba.njit(cache=True, nogil=True, fastmath=True, error_model="numpy")


@_compiled
def strike(
    places: Places,
    buildings: Buildings,
    motion: Motion,
    shocks: Strikes,
    fields: FloatArray,
    levels: FloatArray,
    weights: FloatArray,
    out: Tallies,
) -> None:
    """Add the futures to `out`. `levels` are the ln PGV of the intensities; `fields` are the scatter within events."""
    parts, _, kinds = buildings.state.shape
    now = _Now(np.empty((parts, 4, kinds), _F), np.empty((parts, 2)), np.empty((parts, 2)), np.full((2, parts), -1))
    near, km, ln_shaking = np.empty(parts, np.int64), np.empty(parts, _F), np.empty((parts, 2), _F)
    for future in range(weights.size):
        for shock in range(shocks.start[future], shocks.start[future + 1]):
            when = future, shocks.horizon[shock], weights[future]
            count = _find_near(places, shocks, shock, near, km)
            _shake(places, motion, shocks, shock, fields, levels, near[:count], km, ln_shaking, when, now, out)
            _damage(places, buildings, near[:count], ln_shaking, when, now, out)


@_compiled
def _find_near(places: Places, shocks: Strikes, shock: int, near: IntArray, km: FloatArray) -> int:
    """List the parts within the shock's reach, and their distances; return how many there are."""
    (x0, y0, z0), (half_length, half_width) = shocks.centre[shock], shocks.half[shock]
    (along_x, along_y, _), (down_x, down_y, down_z) = shocks.axes[shock, 0], shocks.axes[shock, 1]
    tile_km, tile_start, part_km = places.tile_km, places.tile_start, places.km
    count = 0

    def distance(east: float, north: float) -> float:
        x, y = east - x0, north - y0
        along, down = abs(x * along_x + y * along_y), abs(x * down_x + y * down_y - z0 * down_z)
        off_plane = max(x * x + y * y + z0 * z0 - along**2 - down**2, 0.0)
        return np.sqrt(off_plane + max(along - half_length, 0.0) ** 2 + max(down - half_width, 0.0) ** 2)

    for tile, reach in enumerate(shocks.reach_km[shocks.magnitude[shock]]):
        if distance(tile_km[tile, 0], tile_km[tile, 1]) <= reach + places.tile_radius_km:
            for part in range(tile_start[tile], tile_start[tile + 1]):
                near[count], km[count] = part, distance(part_km[part, 0], part_km[part, 1])
                count += km[count] <= reach
    return count


@_compiled
def _shake(
    places: Places,
    motion: Motion,
    shocks: Strikes,
    shock: int,
    fields: FloatArray,
    levels: FloatArray,
    near: IntArray,
    km: FloatArray,
    ln_shaking: FloatArray,
    when: tuple[int, int, float],
    now: _Now,
    out: Tallies,
) -> None:
    """Fill `ln_shaking` with PGV and PGA, and tally the intensities. A part's chance of one needs no field."""
    future, horizon, weight = when
    table, site, common = motion.table[shocks.magnitude[shock]], motion.site, _F(shocks.common[shock])
    field, east, north = fields[shocks.field[shock, 0]], shocks.field[shock, 1], shocks.field[shock, 2]
    lattice, town, watched = places.lattice, places.town, places.watched
    unreached, set_for = now.unreached, now.set_for[0]
    part_reached, town_reached = out.part_reached[horizon], out.town_reached[future, horizon]
    for index in range(near.size):
        part, row = near[index], min(int(km[index] / KM_STEP + 0.5), len(table) - 1)
        median, sigma = table[row, 0] + site[part, 0], table[row, 2]
        scatter = sigma * (common + field[(lattice[part, 0] + east) % LATTICE, (lattice[part, 1] + north) % LATTICE])
        ln_shaking[index, 0], ln_shaking[index, 1] = median + scatter, table[row, 1] + site[part, 1] + scatter
        if set_for[part] != future:
            set_for[part], unreached[part, 0], unreached[part, 1] = future, 1, 1
        for level in range(2):
            if median + FAR_SIGMAS * sigma > levels[level]:
                first = unreached[part, level] * normal_cdf((median - levels[level]) / sigma)
                unreached[part, level] -= first
                part_reached[part, level] += weight * first
                if median + scatter >= levels[level] and watched[part]:
                    town_reached[town[part], level] = 1


@_compiled
def _damage(
    places: Places,
    buildings: Buildings,
    near: IntArray,
    ln_shaking: FloatArray,
    when: tuple[int, int, float],
    now: _Now,
    out: Tallies,
) -> None:
    """One step of the chain of `damage.chain`."""
    future, horizon, weight = when
    start, chances, measure, shift, (harmless_pgv, harmless_pga) = buildings
    state, added, set_for, housed, town = now.state, now.added, now.set_for[1], places.housed, places.town
    part_added, part_any, town_added = out.part_added[horizon], out.part_any[horizon], out.town_added[future, horizon]
    for index in range(near.size):
        part = near[index]
        ln_pgv, ln_pga = ln_shaking[index, 0] + shift[part], ln_shaking[index, 1] + shift[part]
        if not housed[part] or (ln_pgv < harmless_pgv and ln_pga < harmless_pga):
            continue
        if set_for[part] != future:
            set_for[part], added[part, HALF], added[part, TOTAL] = future, 0, 0
            for kind in range(measure.size):
                state[part, 0, kind], state[part, 1, kind] = start[part, 0, kind], start[part, 1, kind]
                state[part, 2, kind], state[part, 3, kind] = 0, start[part, 2, kind]

        half = total = half_lost = partial_net = _F(0)
        by_pgv = min(max(int(ln_pgv / LN_STEP + 0.5), 0), len(chances) - 1)
        by_pga = min(max(int(ln_pga / LN_STEP + 0.5), 0), len(chances) - 1)
        for kind in range(measure.size):
            row = by_pga if measure[kind] else by_pgv
            f01, f02, f03 = chances[row, 0, kind], chances[row, 1, kind], chances[row, 2, kind]
            f12, f13, f23 = chances[row, 3, kind], chances[row, 4, kind], chances[row, 5, kind]
            none, partial = state[part, 0, kind], state[part, 1, kind]
            new, old = state[part, 2, kind], state[part, 3, kind]
            to_partial = none * (f01 - f02) - partial * f12
            to_half = none * (f02 - f03) + partial * (f12 - f13) - new * f23
            state[part, 0, kind], state[part, 1, kind] = none - none * f01, partial + to_partial
            state[part, 2, kind], state[part, 3, kind] = new + to_half, old - old * f23
            half += to_half
            total += none * f03 + partial * f13 + (new + old) * f23
            half_lost += old * f23
            partial_net += to_partial

        for change, amount in enumerate((half, total, half_lost, partial_net)):
            town_added[town[part], change] += amount
        for grade, amount in enumerate((half, total)):
            part_added[part, grade] += weight * amount
            part_any[part, grade] += weight * (_any(added[part, grade] + amount) - _any(added[part, grade]))
            added[part, grade] += amount


@_compiled
def _any(expected: float) -> float:
    """The chance of one or more."""
    return expected * (1 - expected / 2) if expected < 0.01 else 1 - np.exp(-expected)
