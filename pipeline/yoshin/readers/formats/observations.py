"""An observation of shaking, as every format of stations gives it."""

from typing import NamedTuple

from yoshin.readers.tables.quantity import Quantity

_PGV_UNITS = ("cm/s", "cm/sec", "kine")
PGV = Quantity("a PGV in cm/s", 1e-4, 1000, "Give more than 0 and up to 1000 cm/s; is it an acceleration?", _PGV_UNITS)


class Observation(NamedTuple):
    event: str
    name: str
    lon: float
    lat: float
    pgv: float  # cm/s
    measure: str  # What was observed: pgv, intensity or felt.
    avs30: float  # m/s, or NaN
    own_error: float  # In ln PGV, on top of the measure's error.
    intensity_class: str = ""  # A key of CLASS_RANGES, if a class is all that is known.
