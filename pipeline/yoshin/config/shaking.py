"""The keys of the events, the ground-motion model and the stations."""

from typing import Annotated, Literal

from pydantic import (
    Field,
    field_validator,
)

from yoshin.config.datum import DatumSettings
from yoshin.config.section import Files, Number, Section, Share, SomeFiles, Whole, key
from yoshin.shaking.models import MODELS


class ShakingSection(Section):
    model: str = key("si_midorikawa_1999", f"The ground-motion model: {' or '.join(f'`{name}`' for name in MODELS)}.")
    amplification: Literal["matsuoka_midorikawa_1994", "fujimoto_midorikawa_2006"] = key(
        "matsuoka_midorikawa_1994", "The relation of surface PGV to AVS30, for a model with no site term of its own."
    )
    correlation_km: Number = key(25.0, "b in the within-event correlation exp(-h / b). Assumed.", ge=0.1, le=1000)
    between_event_share: Share = key(0.25, "The share of the variance common to a whole event. Assumed.")
    pgv_error: Number = key(0.2, "The error of an observed PGV, in ln. Assumed.", ge=0.01, le=3)
    intensity_error: Number = key(0.35, "The error of a PGV taken from an intensity, in ln. Assumed.", ge=0.01, le=3)
    atlas_ground_error: Number = key(
        0.2, "With `ground: atlas`, the error of a cell's ln AVS30, which widens the curves. Measured.", ge=0, le=1
    )
    intensity_classes: Literal["centre", "interval"] = key(
        "centre", "Whether a class such as 6+ is one value or an interval. `interval` also uses silent stations."
    )
    recurring_share: Share = key(
        0.0, "The share of the within-event variance that recurs at a place from shock to shock.", le=0.95
    )

    @field_validator("model")
    @classmethod
    def _is_known(cls, name: str) -> str:
        if name not in MODELS:
            raise ValueError(f"it should be {' or '.join(MODELS)}")
        return name


class SequenceSettings(DatumSettings):
    event_type: Literal["auto", "crustal", "interface", "intraslab"] | None = key(
        None, "The type of events that state none; `null` is `auto` for bulletins, and `crustal` for other files."
    )
    aftershocks: Annotated[Whole, Field(ge=0)] | Literal["all"] = key("all", "How many to use, largest first.")
    extent: Literal["point", "finite"] = key(
        "point", "Whether a large event with no plane is a point, or is given one."
    )
    order: Literal["magnitude", "time"] = key("magnitude", "The order in which events strike.")


class EventSettings(SequenceSettings):
    events: SomeFiles = key(..., "Tables of events, JMA's bulletins, ShakeMap rupture.json or a J-SHIS fault file.")
    sequence_of: str | None = key(
        None,
        "Where bulletins hold several sequences, the id of an event in the one to map; `null` is the strongest.",
        coerce_numbers_to_str=True,
    )
    fault: str | None = key(None, "The code of the fault to take from a J-SHIS file.", coerce_numbers_to_str=True)


class ModelSettings(Section):
    shaking: ShakingSection = ShakingSection()


class ShakingSettings(ModelSettings, EventSettings):
    sites: Files = key([], "Named points to report on, or `null`.")
    stations: Files = key([], "Observed shaking, or `null`.")
    station_list: Files = key([], "JMA's list of stations, to place those of bulletins with no positions; or `null`.")
    felt_reports: bool = key(False, "Whether to use the felt reports of ShakeMap and OpenQuake station files.")
