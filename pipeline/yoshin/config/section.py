"""What every block of keys is made of: its base class, and the kinds of value."""

from typing import Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
)


def as_list(value: Any) -> Any:
    """A key that takes a list also takes one text alone, or `null`."""
    if value is None:
        return []
    return [value] if isinstance(value, str) else value


def _not_yes_or_no(value: Any) -> Any:
    """YAML reads `yes` and `no` as booleans, which pydantic would take for 1 and 0."""
    if isinstance(value, bool):
        raise ValueError("it must be a number")
    return value


Number = Annotated[float, BeforeValidator(_not_yes_or_no)]
Whole = Annotated[int, BeforeValidator(_not_yes_or_no)]
Share = Annotated[Number, Field(ge=0, le=1)]
Files = Annotated[list[Annotated[str, Field(min_length=1)]], BeforeValidator(as_list)]
SomeFiles = Annotated[Files, Field(min_length=1)]


class Section(BaseModel):
    # A misspelt key is refused, and so is a number that is not finite.
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def key(default: Any, description: str, **limits: Any) -> Any:
    """One key, with its line in docs/config.md. A `default` of `...` makes it required."""
    return Field(default, description=description, **limits)
