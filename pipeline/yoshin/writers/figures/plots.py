"""What every figure shares: a font that has Japanese, a plain style, and being saved whole."""

import importlib.metadata
import json
from functools import cache
from pathlib import Path
from typing import Literal

import matplotlib
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from yoshin import palette
from yoshin.fragility.curves import UNITS
from yoshin.study.provenance import Provenance
from yoshin.writers.atomic import whole_file
from yoshin.writers.provenance import tags

MUTED = "#55606b"
LINES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")  # Okabe and Ito's, for any eyes.
STATE_COLOURS = {"none": "#8f979e", "partial": "#e69f00", "half": "#d5402b", "total": "#5c1138"}


def new_figure(
    width_inches: float, height_inches: float, *, layout: Literal["constrained"] | None = "constrained"
) -> Figure:
    _set_style()
    figure = Figure((width_inches, height_inches), dpi=150, layout=layout)
    FigureCanvasAgg(figure)
    return figure


def save_figure(path: str | Path, figure: Figure, provenance: Provenance | None = None) -> None:
    metadata = tags(provenance) if provenance else {}
    with whole_file(path) as temporary:
        figure.savefig(temporary, format="png", metadata=metadata, pil_kwargs={"compress_level": 3})


def save_pdf(path: str | Path, figure: Figure, provenance: Provenance) -> None:
    """Save with TrueType fonts, whose text can be selected, and no date, so that a rerun gives the same bytes."""
    record = json.dumps(provenance.record())
    metadata = {"Title": provenance.title.ja, "Creator": "yoshin", "Keywords": record, "CreationDate": None}
    with whole_file(path) as temporary, matplotlib.rc_context({"pdf.fonttype": 42}):
        figure.savefig(temporary, format="pdf", dpi=300, metadata=metadata)


@cache
def _set_style() -> None:
    # Only the package's font is wanted; importing it would load pyplot too.
    font = importlib.metadata.distribution("matplotlib-fontja").locate_file("matplotlib_fontja/fonts/ipaexg.ttf")
    font_manager.fontManager.addfont(str(font))
    matplotlib.rcParams.update(
        {
            "font.family": ["DejaVu Sans", "IPAexGothic"],
            "font.size": 8.5,
            "text.parse_math": False,  # A name with dollar signs is a name.
            "text.color": palette.INK,
            "axes.edgecolor": MUTED,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.titlelocation": "left",
            "axes.titlesize": 9.5,
            "axes.prop_cycle": f"cycler(color={list(LINES)})",
            "legend.frameon": False,
        }
    )


def plain_log_axis(axis: Axis) -> None:
    """Label a logarithmic axis with ordinary numbers."""
    low, high = sorted(axis.get_view_interval())
    axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high / low < 100 else (1,)))
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(ticker.NullFormatter())


def panels(count: int, *, columns: int = 3) -> tuple[Figure, list[Axes]]:
    """A figure with so many axes, in rows."""
    columns = min(count, columns)
    rows = -(-count // columns)
    figure = new_figure(max(3.3 * columns, 5), 2.8 * rows + 0.5)
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def curve_axes(axes: Axes, title: str, im: str, limits: tuple[float, float]) -> None:
    axes.set(title=title, xscale="log", xlim=limits, ylim=(-0.02, 1.02))
    axes.set(xlabel=f"{im.upper()} ({UNITS[im]})", ylabel="Share in this state or worse")
    plain_log_axis(axes.xaxis)
