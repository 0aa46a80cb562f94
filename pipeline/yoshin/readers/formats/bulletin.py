"""What one bulletin, or one row of a catalogue, says of an earthquake, in the same terms for every format."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum
from typing import NamedTuple

from yoshin.errors import refusal
from yoshin.readers.files import Document
from yoshin.readers.formats.ruptures import DEPTH, MAGNITUDE
from yoshin.readers.tables import spelling
from yoshin.readers.tables.quantity import Quantity
from yoshin.shaking.intensity import CLASS_RANGES
from yoshin.source.rupture import EventType

# Bulletins and catalogues also list tiny shocks, and those of other countries.
ANY_MAGNITUDE = Quantity(MAGNITUDE.what, -3, MAGNITUDE.high, "Give up to 9.6; is the decimal point missing?")
ANY_DEPTH = Quantity(DEPTH.what, -10, 800, DEPTH.remedy, DEPTH.units)
ANY_LON = Quantity("a longitude", -180, 180, "Give degrees east.", parse=lambda text: spelling.angle(text, "E"))
ANY_LAT = Quantity("a latitude", -90, 90, "Are lon and lat swapped?", parse=lambda text: spelling.angle(text, "N"))


class Kind(IntEnum):
    """A kind of bulletin. Of two bulletins on one earthquake, that of the higher kind has the better hypocentre."""

    OTHER = 0  # On a tsunami, the weather, a count of shocks and so on.
    FLASH = 1  # 震度速報: the intensity of wide areas, with no hypocentre.
    USGS = 2
    HYPOCENTRE = 3  # 震源に関する情報
    REPORT = 4  # 震源・震度に関する情報: the hypocentre and the stations.
    UPDATE = 5  # 顕著な地震の震源要素更新のお知らせ
    CATALOGUE = 6


class Reading(NamedTuple):
    """The intensity class at a station. One with no `name` is the highest class in its municipality."""

    name: str
    intensity_class: str
    code: str = ""
    municipality_code: str = ""
    prefecture_code: str = ""
    position: tuple[float, float] | None = None


@dataclass(frozen=True)
class Bulletin:
    """Whatever it leaves unknown is None or empty. `event_id` is JMA's, which only JMA's own bulletins carry."""

    file: str
    kind: Kind
    event_id: str = ""
    serial: int = 0
    issued: datetime | None = None
    cancels: bool = False
    drill: bool = False
    time: datetime | None = None
    epicentre: tuple[float, float] | None = None
    depth_km: float | None = None
    mj: float | None = None
    mw: float | None = None
    rough_mw: float | None = None  # On some other scale, such as USGS's mb.
    over_8: bool = False  # JMA gives no magnitude at first for an earthquake that is too large to measure.
    type: EventType | None = None
    name_ja: str = ""
    name_en: str = ""
    own_id: str = ""  # Another agency's.
    highest_class: str = ""
    readings: tuple[Reading, ...] = ()


@contextmanager
def reading(document: Document, what: str, where: str | None = None) -> Iterator[None]:
    """Refuse content of the wrong shape, or with an impossible value."""
    try:
        yield
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        if isinstance(error, KeyError):
            cause = f"{error} is missing"
        else:
            cause = str(error)[:200] if isinstance(error, ValueError) else f"it is not laid out as {what} is"
        raise refusal(document.name, cause, f"Give {what} as it was downloaded.", where=where) from None


def read_each(
    document: Document, entries: Iterable[object], read: Callable[[str, object], Bulletin], *, what: str, noun: str
) -> list[Bulletin]:
    """A bulletin from each entry of a list. A refusal names the entry by `noun` and its number."""
    bulletins = []
    for number, entry in enumerate(entries, 1):
        with reading(document, what, f"{noun} {number}"):
            bulletins.append(read(document.name, entry))
    return bulletins


def text_of(value: object) -> str:
    """A value that should be text or a number; "" if it is absent."""
    if isinstance(value, dict | list):
        raise TypeError
    # JSON can spell half of a surrogate pair, which no output could hold.
    return "" if value is None else str(value).encode(errors="replace").decode().strip()


def time_of(value: object) -> datetime:
    try:
        return spelling.moment(text_of(value))
    except spelling.Misspelt:
        raise ValueError(f"{text_of(value)[:40] or 'a blank'} is not a time") from None


def number_of(value: object, quantity: Quantity) -> float:
    try:
        number = float(text_of(value))
    except ValueError:
        raise ValueError(f"{text_of(value)[:40] or 'a blank'} is not {quantity.what}") from None
    return quantity.checked(number)


def class_of(value: object) -> str:
    """A key of CLASS_RANGES, or "" for a blank.

    >>> [class_of(text) for text in ("4", "5-", "震度６強", "震度５弱以上未入電", None)]
    ['4', '5-', '6+', '>=5-', '']
    """
    text = text_of(value)
    if not text or text in CLASS_RANGES:
        return text
    if name := spelling.intensity_class(spelling.tidy(text)):
        return name
    raise ValueError(f"{text[:40]} is not an intensity class")


def event_id_of(value: object) -> str:
    if not re.fullmatch(r"[\w-]{1,40}", text := text_of(value), re.ASCII):
        raise ValueError(f"{text[:40] or 'a blank'} is not an event's id")
    return text


def known(value: float) -> float | None:
    return None if math.isnan(value) else value
