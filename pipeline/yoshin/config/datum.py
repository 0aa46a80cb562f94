"""The key that says which tables are on the Tokyo datum."""

from typing import Annotated, Any, Literal

from pydantic import (
    BeforeValidator,
    field_validator,
)

from yoshin.config.section import Section, as_list, key

PLACED_INPUTS = ("events", "ground", "exposure", "sites", "stations", "survey")


class DatumSettings(Section):
    tokyo_datum: Annotated[
        list[Literal["events", "ground", "exposure", "sites", "stations", "survey"]], BeforeValidator(as_list)
    ] = key([], "The tables whose mesh codes and positions are on the Tokyo datum.")

    @field_validator("tokyo_datum", mode="before")
    @classmethod
    def _all_or_none(cls, value: Any) -> Any:
        if isinstance(value, bool):
            return list(PLACED_INPUTS) if value else []
        return value
