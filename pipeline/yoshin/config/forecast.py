"""The keys of the forecast of the coming days."""

from datetime import date
from typing import Any

from pydantic import (
    field_validator,
)

from yoshin.config.damage import (
    DamageSettings,
)
from yoshin.config.section import Files, Number, Section, Whole, key
from yoshin.config.shaking import ShakingSettings


class ForecastSection(Section):
    catalogue: Files = key([], "The shocks so far, in any form that `events` takes; `null` uses the prior alone.")
    start: str | None = key(None, "When the forecast starts, in JST unless it says; `null` is the last shock known.")
    days: Number = key(7.0, "How far it looks ahead.", gt=0, le=365)
    futures: Whole = key(5000, "How many futures are simulated.", ge=100, le=1_000_000)
    complete_mj: Number | None = key(
        None, "The least Mj from which the catalogue has every shock; `null` estimates it.", ge=2, le=8
    )
    least_mj: Number | None = key(
        None, "The least Mj that shakes and damages; `null` is 4.5, or 3 below the mainshock if more.", ge=3, le=7
    )
    greatest_mj: Number | None = key(
        None, "The greatest Mj; `null` is 8, or 0.5 above the mainshock if more. Assumed.", ge=7, le=9.9
    )
    rate_spread: Number = key(0.7, "How far the rate may stray from the fitted decay, in ln. Fitted.", ge=0, le=2)

    @field_validator("start", mode="before")
    @classmethod
    def _as_text(cls, given: Any) -> Any:
        return str(given) if isinstance(given, date) else given  # YAML reads some spellings of a time itself.


class ForecastSettings(DamageSettings, ShakingSettings):
    forecast: ForecastSection | None = key(None, "A forecast of the coming days, or `null`.")
