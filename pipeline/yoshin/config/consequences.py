"""The keys that turn damage into people, debris and yen."""

from typing import Annotated, Any, Literal

from pydantic import (
    Field,
    field_validator,
)

from yoshin.config.section import Number, Section, Share, Whole, key

_YEN_PER_M2 = {"wood": 233_000, "steel": 371_000, "rc": 410_000}


class ConsequencesSection(Section):
    hour: Annotated[Number, Field(ge=0, le=24)] | None = key(
        None, "The time of day, for casualties; `null` is the mainshock's, or 5 if it has none."
    )
    casualties: Literal["calibrated", "official"] = key(
        "calibrated", "Rates fitted to ten earthquakes, or those of Tokyo's damage estimate of 2022."
    )
    displaced_from_half: Share = key(0.503, "The share of the people in half losses who cannot stay.")
    debris_total_t: Number = key(117.0, "The debris of a total loss, in tonnes.", ge=0, le=1e5)
    debris_half_t: Number = key(23.0, "The same for a half loss.", ge=0, le=1e5)
    floor_m2: Number = key(95.0, "The floor area of a household's home.", gt=0, le=1e5)
    yen_per_m2: dict[str, Annotated[Number, Field(ge=0)]] = key(
        _YEN_PER_M2, "By structure, the cost of building anew. Any other takes that of `rc`.", validate_default=True
    )
    price_year: Whole = key(2025, "The year of those prices, which the outputs state.", ge=1900, le=2100)
    liquefaction_susceptibility: Literal["low", "high", "very_high"] = key(
        "high", "The least class of landform whose households count as on liquefiable ground. Assumed."
    )
    liquefaction_intensity: Number = key(
        5.0, "The instrumental intensity from which such ground counts as shaken hard. Assumed.", ge=0, le=7
    )

    @field_validator("yen_per_m2", mode="before")
    @classmethod
    def _over_the_defaults(cls, given: Any) -> Any:
        return _YEN_PER_M2 | given if isinstance(given, dict) else given
