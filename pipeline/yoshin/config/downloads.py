"""The keys of the downloads: their addresses, cache and pace."""

from pydantic import (
    ValidationInfo,
    field_validator,
)

from yoshin.config.section import Number, Section, key


class Downloads(Section):
    census: str = key(
        "https://www.e-stat.go.jp/gis/statmap-search/data?statsId=T001142&code={mesh}&downloadType=2",
        "The address for `exposure: census`. `{mesh}` stands for a first-order mesh code.",
    )
    jshis: str = key(
        "https://www.j-shis.bosai.go.jp/map/JSHIS2/data/Z/V4/JAPAN/AMP/VS400_M250/Z-V4-JAPAN-AMP-VS400_M250-{mesh}.zip",
        "The same for `ground: jshis`.",
    )
    bulletins: str = key(
        "https://www.jma.go.jp/bosai/quake/data/list.json", "For `yoshin update`: JMA's list.json, or its Atom feed."
    )
    cache: str | None = key(None, "The folder for downloads; `null` is `$YOSHIN_CACHE`, or else the user's cache.")
    timeout_s: Number = key(60.0, "How long a server may be silent.", gt=0, le=3600)
    pause_s: Number = key(1.0, "The wait between two requests.", ge=0, le=60)

    @field_validator("census", "jshis", "bulletins")
    @classmethod
    def _is_an_address(cls, address: str, info: ValidationInfo) -> str:
        if not address.startswith(("https://", "http://")):
            raise ValueError("it should begin with https://")
        if info.field_name != "bulletins" and "{mesh}" not in address:
            raise ValueError("it should hold {mesh}, where the mesh code goes")
        return address


class DownloadSettings(Section):
    downloads: Downloads = Downloads()
