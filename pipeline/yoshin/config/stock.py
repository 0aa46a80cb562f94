"""The keys of the buildings and households, and of their classes."""

from typing import Annotated, Any, Literal

from pydantic import (
    Field,
    TypeAdapter,
    ValidationInfo,
    field_validator,
)

from yoshin.config.datum import DatumSettings
from yoshin.config.downloads import DownloadSettings
from yoshin.config.section import Files, Number, Share, Whole, key

_STOCK = {
    "wood_pre1971": 0.279,
    "wood_1971_80": 0.2325,
    "wood_post1980": 0.4185,
    "rc_pre1971": 0.021,
    "rc_1971_80": 0.0175,
    "rc_post1980": 0.0315,
}


class StockSettings(DownloadSettings, DatumSettings):
    exposure: Files = key([], "Buildings or households, or `atlas`; `null` gives ratios only, averaged by area.")
    snap_km: Number = key(
        1.0, "A point of exposure this near the region goes to the nearest municipality.", ge=0, le=50
    )
    stock: dict[str, Share] | Literal["national"] = key(
        _STOCK, "For exposure that gives no class: `national`, or the share of each class (assumed)."
    )
    year: Annotated[Whole, Field(ge=1900, le=2100)] | None = key(
        None, "The year of the national stock; `null` is the mainshock's."
    )
    household_size: Number = key(2.4, "The people in a household, for exposure with no `population`.", gt=0, le=20)
    stock_shares: Files = key([], "Your own shares of classes by municipality, in place of the national ones.")

    @field_validator("stock", mode="wrap")
    @classmethod
    def _whole_stock(cls, given: Any, _either: Any) -> Any:
        if isinstance(given, str) and given.strip().lower() == "national":
            return "national"
        if not isinstance(given, dict):
            raise ValueError("it should be national, or each class with its share")
        shares = TypeAdapter(dict[str, Share]).validate_python(given)
        if abs(sum(shares.values()) - 1) > 0.0051:
            raise ValueError(f"the shares add up to {sum(shares.values()):g}, and must add up to 1")
        return shares

    @field_validator("stock_shares")
    @classmethod
    def _only_national(cls, files: list[str], info: ValidationInfo) -> list[str]:
        if files and info.data.get("stock", "national") != "national":
            raise ValueError("it needs `stock: national`")
        return files
