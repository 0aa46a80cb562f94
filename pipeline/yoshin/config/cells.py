"""The keys of the region, its mesh and its ground."""

from typing import Annotated, Any, Literal

from pydantic import (
    BeforeValidator,
    Field,
)

from yoshin.config.datum import DatumSettings
from yoshin.config.downloads import DownloadSettings
from yoshin.config.section import Number, SomeFiles, key
from yoshin.config.shaking import ShakingSettings

ATLAS = "atlas"


def _as_names(value: Any) -> Any:
    """YAML reads a code such as 28 as a number."""
    if value is None:
        return []
    names = value if isinstance(value, list) else [value]
    return [str(name) if type(name) is int else name for name in names]


class CellSettings(DownloadSettings, DatumSettings):
    mesh: Literal["1km", "500m", "250m"] = key("1km", "The size of a cell.")
    boundaries: SomeFiles = key(..., "Polygons with `code` and `name`, N03, or `atlas`. They define the region.")
    prefectures: Annotated[list[str], BeforeValidator(_as_names)] = key(
        [], "For `boundaries: atlas`, names or codes; `null` takes what the events may have damaged."
    )
    region_intensity: Number = key(
        4.5, "With no `prefectures`, the instrumental intensity that brings a municipality in.", ge=0, le=7
    )
    wards: Literal["merge", "keep"] = key("merge", "Whether the wards of N03 or the atlas are merged into their city.")
    ground: Annotated[Number, Field(ge=50, le=4000)] | SomeFiles = key(
        ..., "AVS30 in m/s: a file, a glob, a list of these, `atlas`, or one number."
    )


class RegionSettings(ShakingSettings, CellSettings):
    """What the cells read when the events and stations decide the region."""


def cell_settings(values: dict[str, Any]) -> CellSettings:
    """A rule's params as `RegionSettings` if they hold the events, and otherwise as `CellSettings`."""
    return (RegionSettings if "events" in values else CellSettings).model_validate(values)
