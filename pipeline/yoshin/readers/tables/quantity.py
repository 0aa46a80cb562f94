"""What a column of numbers holds, and the range that it may take."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Quantity:
    """What a column of numbers holds: `what` completes "68 is not ...". A header may name one of `units`."""

    what: str
    low: float
    high: float
    remedy: str
    units: tuple[str, ...] = ()
    parse: Callable[[str], float] | None = None
    is_count: bool = False

    def checked(self, value: float) -> float:
        """The value, if it is in range; otherwise a ValueError."""
        if not self.low <= value <= self.high:
            raise ValueError(f"{value:g} is not {self.what}")
        return value
