"""The keys of the curves, the damage that builds up over a sequence, and its uncertainty."""

from typing import Any, Literal, Self

from pydantic import (
    Field,
    field_validator,
    model_validator,
)

from yoshin.config.consequences import ConsequencesSection
from yoshin.config.section import Files, Number, Section, Share, SomeFiles, Whole, key
from yoshin.config.shaking import ModelSettings

RESPONSE_CURVES = "layers/fragility_response.csv"


class Uncertainty(Section):
    fields: Whole = key(
        200,
        "Random fields to draw for the ranges; 0 gives the damage of the median field, with no scatter.",
        ge=0,
        le=100_000,
    )
    seed: Whole = key(1, "The same seed gives the same fields, on any number of cores.", ge=0)
    earthquake_spread: Number | None = key(
        None,
        "How far all buildings in one earthquake may differ from the curves, in ln median; `null` is the curves' own.",
        ge=0,
        le=2,
    )
    town_spread: Number | None = key(None, "The same for the buildings of one municipality.", ge=0, le=2)


class ResidualSection(Section):
    partial: Share = Field(gt=0)
    half: Share = Field(gt=0)

    @model_validator(mode="after")
    def _falls(self) -> Self:
        if self.half > self.partial:
            raise ValueError("a half loss cannot keep more strength than a partial one")
        return self


_RESIDUALS = {
    "wood": {"partial": 0.90, "half": 0.85},
    "rc": {"partial": 0.95, "half": 0.90},
    "steel": {"partial": 0.95, "half": 0.90},
}
# Since 2017 a half loss is a large one, which pays 0.6, or a small one, which pays 0.3. At Chuetsu 16 % were large.
PAYOUTS = {
    "insurance_2016": {"partial": 0.05, "half": 0.5, "total": 1},
    "insurance_2017": {"partial": 0.05, "half": round(0.16 * 0.6 + 0.84 * 0.3, 3), "total": 1},
    "official": {"partial": 0, "half": 0.5, "total": 1},
}


class Payout(Section):
    partial: Share = key(0.05, "The share of its value that a partial loss pays.")
    half: Share = key(0.50, "The same for a half loss.")
    total: Share = key(1.00, "The same for a total loss.")

    @model_validator(mode="before")
    @classmethod
    def _by_name(cls, given: Any) -> Any:
        if isinstance(given, str) and given not in PAYOUTS:
            raise ValueError(f"it should be {', '.join(PAYOUTS)}, or the shares of partial, half and total")
        return PAYOUTS[given] if isinstance(given, str) else given

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if not self.partial <= self.half <= self.total:
            raise ValueError("worse damage cannot pay less")
        return self


class DamageSection(Section):
    residual: dict[str, ResidualSection] = key(
        _RESIDUALS,
        "By structure, the share of strength left after `partial` and `half`. Assumed.",
        validate_default=True,
    )
    residual_exponent: Number = key(0.9, "A damaged curve's median is the intact one's × residual ^ this.", ge=0, le=5)
    kept_strength: Share = key(0.0, "ρ, the share of the variance of strength that a building keeps between shocks.")
    payout: Payout = Payout()

    @field_validator("residual", mode="before")
    @classmethod
    def _over_the_defaults(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return _RESIDUALS | {
            name: _RESIDUALS.get(name, {}) | value if isinstance(value, dict) else value
            for name, value in given.items()
        }


class DamageSettings(Section):
    fragility: SomeFiles = key(["chuetsu"], "A built-in set, `response`, or a table; in a list, later ones win.")
    class_map: dict[str, str] = key({}, "For a class of the stock, the class of curves that it takes.")
    reports: Files = key([], "Damage that municipalities have counted, or `null`.")
    uncertainty: Uncertainty = Uncertainty()
    damage: DamageSection = DamageSection()
    consequences: ConsequencesSection = ConsequencesSection()
    empty_cells: Literal["keep", "omit"] = key(
        "keep", "Whether the vector layers hold the cells with nothing to show. The rasters always do."
    )

    @field_validator("fragility")
    @classmethod
    def _response_is_a_file(cls, names: list[str]) -> list[str]:
        return [RESPONSE_CURVES if name == "response" else name for name in names]


class ScenarioSettings(DamageSettings, ModelSettings):
    """A scenario takes the study's ground-motion model and curves."""
