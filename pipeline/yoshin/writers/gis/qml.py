"""QGIS styles as XML elements, which serve both as a layer's stored style and inside a project."""

from collections.abc import Iterator
from itertools import pairwise
from xml.etree.ElementTree import Element, tostring

from yoshin import palette
from yoshin.palette import Scale
from yoshin.writers.gis.styles import Categories, Graded, Layer, Markers, Style

QGIS_VERSION = "3.22.0"
_TOP_EDGE = """if("top_edge" <> '', make_line(point_n($geometry, 1), point_n($geometry, 2)), NULL)"""


def element(tag: str, /, *children: Element, text: object = None, **attributes: object) -> Element:
    """An underscore that ends an attribute's name is dropped. So are the control characters that XML cannot hold."""
    node = Element(tag, {name.removesuffix("_"): _legal(str(value)) for name, value in attributes.items()})
    node.extend(children)
    if text is not None:
        node.text = _legal(str(text))
    return node


def document(*children: Element, **attributes: object) -> str:
    root = element("qgis", *children, version=QGIS_VERSION, **attributes)
    return f"<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n{tostring(root, encoding='unicode')}\n"


def vector_style(layer: Layer, style: Style | None = None) -> Iterator[Element]:
    """The renderer, any labels, and the aliases."""
    style, aliases = style or layer.style, layer.frame.attrs["aliases"]
    yield _renderer(style)
    if has_labels(style):
        halo = element("text-buffer", bufferDraw=1, bufferSize=0.8, bufferColor="255,255,255,255")
        text = element("text-style", halo, fieldName="name", fontSize=8, textColor=_rgba(palette.INK))
        settings = element("settings", text, element("placement", placement=4), element("rendering", drawLabels=1))
        yield element("labeling", settings, type="simple")
    entries = [element("alias", field=name, name=aliases[name], index=index) for index, name in enumerate(aliases, 1)]
    yield element("aliases", *entries)
    yield element("previewExpression", text=_quoted(layer.frame.columns[0]))


def visibility(most_scale: int = 0, least_scale: int = 0) -> dict[str, object]:
    """The attributes that hide a layer when zoomed out beyond 1 to `most_scale`, or in beyond 1 to `least_scale`."""
    if not (most_scale or least_scale):
        return {}
    return {"hasScaleBasedVisibilityFlag": 1, "minScale": most_scale, "maxScale": least_scale}


def has_labels(style: Style) -> bool:
    return style == "borders" or (isinstance(style, Categories | Graded) and style.borders)


def raster_style(scale: Scale, band: int, unit: str = "") -> Element:
    items = [
        element("item", value=upper, color=colour, alpha=255, label=f"{label} {unit}".strip())
        for upper, colour, label in zip([*scale.breaks, "inf"], scale.colours, scale.labels, strict=True)
    ]
    ramp = element("colorrampshader", *items, colorRampType="DISCRETE", classificationMode=1, clip=0)
    options = {
        "band": band,
        "opacity": 1,
        "alphaBand": -1,
        "classificationMin": 0,
        "classificationMax": scale.breaks[-1],
    }
    renderer = element("rasterrenderer", element("rastershader", ramp), type="singlebandpseudocolor", **options)
    return element("pipe", renderer)


def _renderer(style: Style) -> Element:
    if isinstance(style, Markers) and style.graded:
        return _graded(style.graded, [_marker(style.shape, colour) for colour in style.graded.scale.colours])
    if isinstance(style, Markers):
        return _single(_marker(style.shape, style.colour))
    if isinstance(style, Graded) and style.borders:
        fills = [_fill(colour, palette.BORDER, 0.2) for colour in style.scale.colours]
        return _graded(style, fills, _fill(palette.NO_DATA, palette.BORDER, 0.2, "b_diagonal"))
    if isinstance(style, Graded):
        # A hairline in the fill's own colour hides the seams between cells.
        return _graded(style, [_fill(colour, colour, 0) for colour in style.scale.colours])
    if isinstance(style, Categories):
        labels = [
            element("category", value=value, label=label, symbol=index, render="true")
            for index, (value, (_, label)) in enumerate(style.colours.items())
        ]
        fills = [
            _fill(colour, palette.BORDER, 0.2) if style.borders else _fill(colour, colour, 0)
            for colour, _ in style.colours.values()
        ]
        categories = element("categories", *labels)
        return element("renderer-v2", categories, _symbols(fills), type="categorizedSymbol", attr=style.column)
    if style in ("land", "blank"):
        colour = palette.LAND if style == "land" else palette.BLANK
        return _single(_fill(colour, colour, 0))
    if style != "faults":
        return _single(_fill(palette.INK, palette.BORDER, 0.2 if style == "borders" else 0.35, "no"))
    outline = _fill(palette.INK, palette.FAULT, 0.35, "no")
    line = _part("SimpleLine", line_color=_rgba(palette.FAULT), line_width=1)
    top_edge = _part("GeometryGenerator", SymbolType="Line", geometryModifier=_TOP_EDGE)
    top_edge.append(element("symbol", line, type="line", name="@0@1"))
    outline.append(top_edge)
    return _single(outline)


def _single(symbol: Element) -> Element:
    return element("renderer-v2", _symbols([symbol]), type="singleSymbol")


def _graded(style: Graded, symbols: list[Element], no_data: Element | None = None) -> Element:
    # A QGIS class includes its upper end, and ours do not.
    edges = [-100.0, *(value * (1 - 1e-13) for value in style.scale.breaks), 1e9]
    classes = list(zip(pairwise(edges), style.scale.labels, strict=True))
    attribute = style.column
    if no_data is not None:
        attribute = f"coalesce({_quoted(style.column)}, -999)"
        classes.append(((-1000, -998), "No data"))
        symbols = [*symbols, no_data]
    ranges = [
        element("range", lower=low, upper=high, label=label, symbol=index, render="true")
        for index, ((low, high), label) in enumerate(classes)
    ]
    options = {"type": "graduatedSymbol", "attr": attribute, "graduatedMethod": "GraduatedColor"}
    return element("renderer-v2", element("ranges", *ranges), _symbols(symbols), **options)


def _symbols(symbols: list[Element]) -> Element:
    for index, symbol in enumerate(symbols):
        symbol.set("name", str(index))
    return element("symbols", *symbols)


def _fill(colour: str, outline: str, width_mm: float, pattern: str = "solid") -> Element:
    part = _part("SimpleFill", color=_rgba(colour), outline_color=_rgba(outline), outline_width=width_mm, style=pattern)
    return element("symbol", part, type="fill", alpha=1)


def _marker(shape: str, colour: str) -> Element:
    size, ink = 1.8 if shape == "circle" else 3, _rgba(palette.INK)
    part = _part("SimpleMarker", name=shape, color=_rgba(colour), outline_color=ink, outline_width=0.2, size=size)
    return element("symbol", part, type="marker", alpha=1)


def _part(kind: str, **options: object) -> Element:
    entries = [element("Option", name=name, value=value, type="QString") for name, value in options.items()]
    return element("layer", element("Option", *entries, type="Map"), class_=kind, enabled=1)


def _rgba(colour: str) -> str:
    return ",".join(map(str, [*bytes.fromhex(colour[1:]), 255]))


def _quoted(column: str) -> str:
    return '"' + column.replace('"', '""') + '"'


def _legal(text: str) -> str:
    return "".join(char for char in text if char >= " " or char in "\t\n")
