"""summary.png and summary.pdf: the study on one A4 page, for the morning's meeting."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely
from matplotlib import colors, patheffects
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path as Outline
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from yoshin import earth, palette
from yoshin.arrays import FloatArray, IntArray
from yoshin.damage.tally import MAINSHOCK_ALONE, SEQUENCE
from yoshin.fragility.curves import DAMAGED
from yoshin.mesh.grid import Cells, Window
from yoshin.shaking.intensity import intensity_from_pgv
from yoshin.source.rupture import Event
from yoshin.study.damaged_area import Bounds
from yoshin.study.forecast_results import Forecast
from yoshin.study.overlays import footprints
from yoshin.study.provenance import Provenance
from yoshin.study.results import Results
from yoshin.writers import briefing, rounding
from yoshin.writers.caveats import as_of
from yoshin.writers.figures.plots import MUTED, new_figure, save_figure, save_pdf
from yoshin.writers.figures.sheet_text import LEFT, RIGHT, write_caveats, write_headline, write_line
from yoshin.writers.outlines import label_point, rings

_RANKED = 10
_CAVEATS_TOP = 0.143  # Heights are shares of the page, from its foot.


def write_figure(
    path: str | Path,
    results: Results,
    provenance: Provenance,
    forecast: Forecast | None = None,
    *,
    pdf: str | Path | None = None,
) -> None:
    figure = summary_figure(results, provenance, forecast)
    save_figure(path, figure, provenance)
    if pdf:
        save_pdf(pdf, figure, provenance)


def summary_figure(results: Results, provenance: Provenance, forecast: Forecast | None = None) -> Figure:
    figure = new_figure(8.27, 11.69, layout=None)
    japanese, english = provenance.title
    subject = "住家被害の推計  Dwelling damage" if results.context.official else "建物被害の推計  Building damage"
    figure.text(LEFT, 0.968, f"{subject}: model estimates, not counts", color="#9a2336", size=9.5)
    figure.text(LEFT, 0.940, _cut(japanese, 30 if japanese != english else 48), size=17)
    figure.text(LEFT, 0.920, _cut(english, 75) if english != japanese else "", size=11, color=MUTED)
    if dated := as_of(results):
        figure.text(RIGHT, 0.979, "\n".join(dated), size=7, ha="right", va="top")
    top = write_headline(figure, results, forecast, 0.908)

    # The maps and the ranking share what is left. A forecast leaves room for fewer towns.
    rows = 6 if forecast else _RANKED
    ranking_foot = _CAVEATS_TOP + 0.038
    ranking_top = ranking_foot + 0.0165 * rows
    maps_foot = ranking_top + (0.085 if results.grouping.several else 0.068)
    main, outlines = results.events[results.mainshock], results.outlines.municipalities
    ranked = briefing.ranked(results)[:rows]
    intensity = intensity_from_pgv(results.at_cells.pgv[results.mainshock])
    maps = [
        (f"本震の震度\nJMA intensity, mainshock {main.magnitude}", intensity, palette.INTENSITY),
        (
            f"損害率\nLoss ratio{' after the whole sequence' if len(results.events) > 1 else ''}",
            results.damage.loss_by_event[-1],
            palette.RATIO,
        ),
    ]
    if results.stock.counted:
        state = briefing.leading_state(results)
        grade = results.context.grades[state]
        counts = results.damage.in_cells(results.damage.mixed[SEQUENCE, DAMAGED.index(state)]) * results.cell_buildings
        title = f"メッシュごとの{grade.ja}棟数\n{grade.plural.capitalize()} in each cell"
        maps.append((title, counts, palette.COUNTS[0]))
    pitch = 0.9 / len(maps)
    for column, (title, values, scale) in enumerate(maps):
        axes = figure.add_axes((LEFT + column * pitch, maps_foot, pitch - 0.02, top - 0.034 - maps_foot))
        _draw_map(axes, results, values, scale, [] if column else [main])
        axes.set_title(title, size=8.5)
        if column == 1:
            _name_places(axes, [results.boundaries.names[index] for index in ranked], outlines[ranked])
    _draw_ranking(figure.add_axes((0.27, ranking_foot, 0.67, ranking_top - ranking_foot)), results, ranked, rows)
    if results.grouping.several:
        write_line(figure, LEFT, ranking_top + 0.04, _worst_prefectures(results), 8)

    write_caveats(figure, results, provenance, _CAVEATS_TOP)
    return figure


def _short(name_en: str) -> str:
    """
    >>> _short("Kosa Town"), _short("Kumamoto City Minami Ward")
    ('Kosa', 'Minami')
    """
    return re.sub(r"^.+ City (?=.+ Ward$)| (City|Town|Village|Ward)$", "", name_en)


def _cut(text: str, length: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= length else f"{text[: length - 1]}…"


def _draw_map(axes: Axes, results: Results, values: FloatArray, scale: palette.Scale, events: Sequence[Event]) -> None:
    view, outlines = _view(axes, results.damaged_area), results.outlines
    west, south, east, north = view
    axes.set(xlim=(west, east), ylim=(south, north), xticks=[], yticks=[], facecolor=palette.OUTSIDE)
    axes.spines[:].set_visible(False)
    if land := _rings_in(view, shapely.orient_polygons(outlines.land)):
        shore = Outline.make_compound_path(*(Outline(ring, closed=True) for ring in land))
        axes.add_artist(PathPatch(shore, facecolor=palette.LAND, linewidth=0, zorder=0))
    _draw_cells(axes, view, results.cells, values, scale)
    # Where a typical municipality would be a speck, its borders would only hide the damage.
    span = np.ptp(np.reshape(results.damaged_area, (2, 2)), axis=0).max()
    if np.median(shapely.area(outlines.municipalities)) ** 0.5 > span / 40 or not results.grouping.several:
        _draw_borders(axes, _rings_in(view, outlines.municipalities), 0.25)
    if results.grouping.several:
        _draw_borders(axes, _rings_in(view, outlines.prefectures), 0.55)
    for event in events:
        _draw_fault(axes, event)
    _draw_scale_bar(axes, np.radians(east - west) * np.cos(np.radians((south + north) / 2)) * earth.MEAN_RADIUS_KM)
    _draw_legend(axes, scale)


def _draw_fault(axes: Axes, event: Event) -> None:
    for plane, corners in footprints(event):
        ring = np.transpose([*corners, corners[0]])
        if not plane:  # With no bold top edge, the dashes alone are lost on the darkest colours.
            axes.plot(*ring, color="white", linewidth=0.7)
        axes.plot(*ring, color=palette.FAULT, linewidth=0.7, dashes=(3, 2))
        if plane:
            axes.plot(*np.transpose(corners[:2]), color=palette.FAULT, linewidth=1.8)


def _draw_legend(axes: Axes, scale: palette.Scale) -> None:
    keys = [
        Patch(facecolor=colour, edgecolor=MUTED, linewidth=0.3, label=label)
        for colour, label in zip(scale.colours, scale.labels, strict=True)
    ]
    axes.legend(
        handles=keys,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=5 if len(keys) > 8 else 3,
        fontsize=6.5,
        handlelength=1.2,
        columnspacing=1,
    )


def _view(axes: Axes, area: Bounds) -> Bounds:
    """The box that fills the axes, holds the area, and does not stretch the land."""
    west, south, east, north = area
    middle_lon, middle_lat = (west + east) / 2, (south + north) / 2
    squeeze, shape = np.cos(np.radians(middle_lat)), axes.bbox.height / axes.bbox.width
    half_height = 0.52 * max(north - south, (east - west) * squeeze * shape)
    half_width = half_height / shape / squeeze
    return middle_lon - half_width, middle_lat - half_height, middle_lon + half_width, middle_lat + half_height


def _draw_cells(axes: Axes, view: Bounds, cells: Cells, values: FloatArray, scale: palette.Scale) -> None:
    window = Window.covering(view, cells.size)
    seen = window.holds(cells)
    classes = window.paint(cells[seen], np.searchsorted(scale.breaks, values[seen], side="right").astype(float))
    skip = max(1, window.height // 1000)  # Every cell is kept, unless there are more than the page has pixels.
    lookup = (colors.to_rgba_array([*scale.colours, "none"]) * 255).round().astype(np.uint8)
    image = lookup[np.nan_to_num(classes[::skip, ::skip], nan=-1).astype(int)]
    left, bottom, right, top = window.bounds
    axes.imshow(image, extent=(left, right, bottom, top), interpolation="nearest", aspect="auto", zorder=1)


def _rings_in(view: Bounds, outlines: shapely.Geometry | NDArray[np.object_]) -> list[FloatArray]:
    pieces = shapely.get_parts(outlines)
    return rings(pieces[shapely.intersects(shapely.envelope(pieces), shapely.box(*view))])


def _draw_borders(axes: Axes, borders: Sequence[FloatArray], width: float) -> None:
    axes.add_collection(LineCollection(borders, colors=palette.BORDER, linewidths=width))


def _draw_scale_bar(axes: Axes, width_km: float) -> None:
    km = max(step * 10.0**power for step in (1, 2, 5) for power in range(-3, 4) if step * 10.0**power <= width_km / 4)
    axes.plot([0.96 - km / width_km, 0.96], [0.03, 0.03], transform=axes.transAxes, color=palette.INK, linewidth=1)
    axes.text(0.96, 0.04, f"{km:g} km", transform=axes.transAxes, ha="right", va="bottom", size=7)


def _name_places(axes: Axes, names: Sequence[str], outlines: NDArray[np.object_]) -> None:
    taken: list[Bbox] = []
    halo = [patheffects.withStroke(linewidth=1.8, foreground="white")]
    for name, outline in zip(names, outlines, strict=True):
        text = axes.text(*label_point(outline), _cut(name, 12), size=5.5, ha="center", va="center", path_effects=halo)
        box = text.get_window_extent().padded(4)
        if box.count_overlaps(taken) or not all(axes.bbox.contains(*corner) for corner in box.corners()):
            text.remove()
        else:
            taken.append(box)


def _worst_prefectures(results: Results) -> str:
    values, named = np.nan_to_num(briefing.ranking_values(results, results.by_prefecture)[SEQUENCE]), results.grouping
    shown = [rounding.count(value) if results.stock.counted else rounding.percent(value / 100) for value in values]
    worst = np.argsort(-values, kind="stable")[:3]
    what = results.context.quantities[briefing.leading_state(results) if results.stock.counted else "loss"].label
    figures = ",   ".join(f"{named.names[index]} {named.names_en[index]} {shown[index]}" for index in worst)
    return f"都道府県別の{what.ja}  {what.en} by prefecture:   {figures}"


def _draw_ranking(axes: Axes, results: Results, ranked: IntArray, room: int) -> None:
    values = np.nan_to_num(briefing.ranking_values(results, results.by_municipality)[:, ranked])
    places = results.boundaries
    state = briefing.leading_state(results)
    rows, grade = np.arange(len(ranked)), results.context.grades[state]
    alone, sequence = values[MAINSHOCK_ALONE], values[SEQUENCE]
    label = "本震のみ  Mainshock alone" if len(results.events) > 1 else "推計値  Estimate"
    axes.barh(rows, alone, 0.62, color=palette.RATIO.colours[4], label=label)
    if len(results.events) > 1:
        label = "  ".join(results.context.quantities["increase"].label)
        axes.barh(rows, sequence - alone, 0.62, alone, color=palette.INCREASE.colours[5], label=label)
    low, high = results.by_municipality.estimates[state].range[:, SEQUENCE, ranked]
    # A long range would shrink the bars to nothing, so it is cut, and ends in an arrow.
    reach = np.minimum(np.fmax(sequence, high), 2.5 * sequence.max())
    if not np.isnan(high).all():
        axes.hlines(
            rows,
            np.minimum(low, reach),
            np.minimum(high, reach),
            color=palette.INK,
            linewidth=0.8,
            label="幅  Range (5–95%)",
        )
        axes.plot(reach[high > reach], rows[high > reach], ">", color=palette.INK, markersize=3)
    for row, value in enumerate(sequence):
        label = rounding.count(value) if results.stock.counted else rounding.percent(value / 100)
        if not np.isnan(high[row]):
            label += f" ({rounding.count(low[row])}–{rounding.count(high[row])})"
        axes.text(reach[row], row, f"  {label}", va="center", size=8)
    names = [f"{places.names[index]}  {_short(places.names_en[index])}" for index in ranked]
    axes.set_yticks(rows, [_cut(name, 20) for name in names])
    axes.set(ylim=(room - 0.4, -0.6), xlim=(0, 1.4 * reach.max() or 1))
    axes.tick_params(axis="y", length=0)
    title = f"市町村別の{grade.ja}棟数  {grade.plural.capitalize()} by municipality"
    axes.set_title(title if results.stock.counted else "市町村別の損害率  Loss ratio by municipality (%)", x=-0.313)
    under_the_ticks = (1, -1.1 / room)
    axes.legend(loc="upper right", bbox_to_anchor=under_the_ticks, borderaxespad=0, fontsize=6.5, ncols=3)
