"""The web map: one HTML file that needs no network. Its markup, styles and scripts are the files in assets/."""

import json
import re
from collections.abc import Mapping
from pathlib import Path

from jinja2 import StrictUndefined, Template
from xstatic.pkg import leaflet

from yoshin.study.forecast_results import Forecast
from yoshin.study.provenance import Provenance
from yoshin.study.results import Results
from yoshin.writers.atomic import write_text
from yoshin.writers.web.page_cells import encode_cells
from yoshin.writers.web.page_data import study_data

ASSETS = Path(__file__).with_name("assets")
MOST_BYTES = 15_000_000
_FRAME_BYTES = 400_000  # Leaflet, and our own markup and scripts.
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)";\n', re.MULTILINE)


def write_page(path: str | Path, results: Results, provenance: Provenance, forecast: Forecast | None = None) -> None:
    data = study_data(results, provenance, forecast)
    data["cells"] = encode_cells(results, forecast, most_bytes=MOST_BYTES - _FRAME_BYTES - len(_as_json(data).encode()))
    write_text(path, render_page("study", provenance.title.en, data))


def render_page(name: str, title: str, data: Mapping[str, object]) -> str:
    """The page made of assets/<name>.html and assets/<name>.js. Users' text is in `title` and `data`, both escaped."""
    return Template(_asset("frame.html"), undefined=StrictUndefined).render(
        name=name,
        title=title,
        body=_asset(f"{name}.html"),
        leaflet_css=_leaflet("leaflet.css"),
        leaflet_js=_leaflet("leaflet.js"),
        leaflet_licence=_asset("leaflet-licence.txt"),
        css="".join(map(_asset, ["page.css", "map.css", "narrow.css", "forecast.css"])),
        js=_bundle(f"{name}.js", set()),
        data=_as_json(data),
    )


def _as_json(data: Mapping[str, object]) -> str:
    return json.dumps(data, ensure_ascii=False, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def _leaflet(name: str) -> str:
    """Without its references to other files, which only controls that we do not use would ask for."""
    text = Path(leaflet.BASE_DIR, name).read_text(encoding="utf-8")
    return re.sub(r"//# sourceMappingURL=.*|background-image: url\(images/.*;", "", text)


def _bundle(name: str, seen: set[str]) -> str:
    """A module after all that it imports, in one scope: a page opened as a file may not import others."""
    if name in seen:
        return ""
    seen.add(name)
    source = _asset(name)
    imported = "".join(_bundle(other, seen) for other in _IMPORT.findall(source))
    return imported + re.sub(r"^export ", "", _IMPORT.sub("", source), flags=re.MULTILINE)
