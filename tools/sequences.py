"""Past sequences, as the forecast takes them. The catalogues are not ours to pass on: they are in DATA/catalogues."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas

from earthquakes import DATA
from yoshin import earth
from yoshin.forecast.catalogue import Shocks, zone_radius_km

NAMED = ("miyagi2003", "chuetsu2004_m45", "kumamoto2016", "osaka2018", "yamagata2019", "noto2024")
_DAY = pandas.Timedelta(days=1)


@dataclass(frozen=True)
class Sequence:
    name: str
    time: pandas.Timestamp
    mj: float
    depth_km: float
    shocks: Shocks
    last_day: float  # Where its catalogue ends.


def read(name: str) -> pandas.DataFrame:
    table = pandas.read_csv(DATA / f"catalogues/{name}.csv")
    return table.assign(time=pandas.to_datetime(table.time))


def around(table: pandas.DataFrame, mainshock: pandas.Series, name: str) -> Sequence:
    """The shocks in the mainshock's zone, before it as well as after."""
    km = earth.east_north_up_km((mainshock.lon, mainshock.lat), earth.xyz_km(table.lon, table.lat))
    near = np.linalg.norm(km, axis=1) <= zone_radius_km(mainshock.mj)
    km[:, 2], days = table.depth_km, ((table.time - mainshock.time) / _DAY).to_numpy()
    shocks = Shocks(days, table.mj.to_numpy(), km).where(near & (days != 0))
    return Sequence(name, mainshock.time, mainshock.mj, mainshock.depth_km, shocks, days.max())


def named() -> Iterator[Sequence]:
    for name in NAMED:
        table, word = read(name), name.partition("_")[0]
        yield around(table, table.loc[table.mj.idxmax()], f"{word[:-4].title()} {word[-4:]}")


def of_the_long_catalogue() -> Iterator[Sequence]:
    """Every shock of Mj 6.3 or more, to 60 km deep, with none as large in its zone in the 90 days before.

    What followed plays no part in the choice. Chuetsu is left to `named`.
    """
    table = read("japan_1926_2007_m45")
    for _, shock in table.query("mj >= 6.3 and depth_km <= 60").iterrows():
        near_in_time = table[(table.time - shock.time).abs() < 90 * _DAY]
        found = around(near_in_time, shock, f"{shock.time:%Y-%m-%d}")
        if not (found.shocks.mj[found.shocks.days < 0] >= shock.mj).any() and found.name != "2004-10-23":
            yield found
