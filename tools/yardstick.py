"""Score a config on the ten earthquakes: python tools/yardstick.py [--config FILE] [--write]

Only the config's choices of model count; each earthquake brings its own inputs (see earthquakes.py). With
`fragility: japan`, the curves and the earthquake's spread are fitted again for each earthquake, without it.
--write puts the tables and the plot into the docs, and the accuracy that outputs quote into fragility/japan.py.
"""

import argparse
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas

import calibrate
import earthquakes
from earthquakes import GRADES, Prepared
from kobe_wards import ward_errors
from studies import fill_block, markdown_table
from yoshin import palette
from yoshin.fragility import japan
from yoshin.readers.values import Fragility
from yoshin.study.results import Results
from yoshin.writers.figures.plots import STATE_COLOURS, new_figure, plain_log_axis, save_figure

DOCS = earthquakes.ROOT / "docs"


def left_out(studies: Mapping[str, Prepared]) -> dict[str, Results]:
    """Each earthquake's results, from curves that have not seen its counts."""
    if any(study.config.fragility != ["japan"] for study in studies.values()):
        return {name: study.results() for name, study in studies.items()}
    fits = curves_without(studies)
    return {name: studies[name].results_with(curves, spreads=spreads) for name, (curves, spreads) in fits.items()}


def curves_without(studies: Mapping[str, Prepared]) -> dict[str, tuple[Fragility, tuple[float, float]]]:
    """For each earthquake, the curves and spreads that are fitted to the others."""
    counts, fits = earthquakes.counted(), {}
    data = {name: calibrate.grouped(study, counts.loc[name].to_numpy()) for name, study in studies.items()}
    for name, study in studies.items():
        others = [each for other, each in data.items() if other != name]
        fit = calibrate.fit_curves(others)
        spreads = calibrate.fit_earthquake_spread(others, fit), japan.SPREADS[1]
        fits[name] = calibrate.curves_for(fit, study.year), spreads
    return fits


def compare(results: Mapping[str, Results]) -> pandas.DataFrame:
    """A row for each count: its `earthquake`, `grade`, `counted`, `predicted`, `low`, `high` and `inside`."""
    counts, rows = earthquakes.counted(), []
    for name, each in results.items():
        for grade in GRADES[::-1]:
            estimate = each.in_all.estimates[grade]
            figures = estimate.total[-1, 0], *estimate.range[:, -1, 0]
            rows.append([name, grade, counts.loc[name, grade], *figures])
    table = pandas.DataFrame(rows, columns=["earthquake", "grade", "counted", "predicted", "low", "high"])
    table = table.dropna(subset=["counted", "predicted"])
    return table.assign(inside=table.counted.between(table.low.round(), table.high.round()))


def accuracy(table: pandas.DataFrame) -> japan.Accuracy:
    factor = earthquakes.score(table.predicted, table.counted)
    return japan.Accuracy(round(factor, 1), int(table.inside.sum()), len(table))


def title(name: str) -> str:
    return f"{name[:-4].title()} {name[-4:]}"


def table_of_counts(table: pandas.DataFrame) -> str:
    def cell(row: pandas.Series) -> str:
        counted = f"{row.counted:,.0f}" if row.inside else f"**{row.counted:,.0f}**"
        return f"{counted} / {row.predicted:,.0f} ({row.low:,.0f}–{row.high:,.0f})"

    cells = table.assign(cell=table.apply(cell, axis=1)).pivot(index="earthquake", columns="grade", values="cell")
    ordered = cells.reindex(index=table.earthquake.unique(), columns=GRADES[::-1]).fillna("")
    header = ["Counted / predicted (5–95 %)", "Total", "Half", "Partial"]
    return markdown_table(header, [[title(name), *row] for name, row in ordered.iterrows()])


def table_of_scores(table: pandas.DataFrame) -> str:
    rows = []
    for name, part in [("All", table), *((grade.title(), table[table.grade == grade]) for grade in GRADES[::-1])]:
        width = np.median((part.high + 10) / (part.low + 10))
        score = earthquakes.score(part.predicted, part.counted)
        rows.append([name, f"{score:.2f}", f"{part.inside.sum()} of {len(part)}", f"×{width:.0f}"])
    return markdown_table(["Grades", "Score", "Counts inside the range", "Median width, top over bottom"], rows)


def draw(table: pandas.DataFrame, path: Path) -> None:
    figure, names = new_figure(9, 3.7), list(table.earthquake.unique())
    for axes, grade in zip(figure.subplots(1, 3, sharey=True), GRADES[::-1], strict=True):
        part, colour = table[table.grade == grade], STATE_COLOURS[grade]
        rows = [names.index(name) for name in part.earthquake]
        axes.hlines(rows, part.low.clip(1), part.high.clip(1), color=colour, alpha=0.35, linewidth=6, label="5–95 %")
        axes.plot(part.predicted.clip(1), rows, "o", color=colour, label="Predicted")
        axes.plot(part.counted.clip(1), rows, "|", color=palette.INK, markersize=13, mew=2, label="Counted")
        axes.set(xscale="log", xlim=(0.7, 2e6), ylim=(len(names) - 0.5, -0.5), title=grade.title())
        axes.set_xlabel("Dwellings (none is drawn as 1)")
        axes.set_yticks(range(len(names)), [title(name) for name in names])
        plain_log_axis(axes.xaxis)
        axes.set_xticks([1, 100, 10**4, 10**6], ["1", "100", "10,000", "1,000,000"])
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=3)
    save_figure(path, figure)


def main(config: Path, write: bool) -> None:
    studies = earthquakes.prepare_all(earthquakes.choices(config))
    results = left_out(studies)
    table = compare(results)
    blocks = [("validation.md", "counts", table_of_counts(table)), ("validation.md", "scores", table_of_scores(table))]
    if any(results["kobe1995"].spreads):
        errors = ward_errors(studies["kobe1995"], results["kobe1995"])
        rows = [[name, *(f"×{factor:.2f}" for factor in factors)] for name, factors in errors.items()]
        blocks.append(("reports.md", "wards", markdown_table(["Error in the other six", "Before", "After"], rows)))
    for page, name, text in blocks:
        if write:
            fill_block(DOCS / page, name, text)
        else:
            print(f"\n{text}")
    if write:
        draw(table, DOCS / "img/validation_damage.png")
        calibrate.rewrite("ACCURACY", accuracy(table))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--config", type=Path, default=earthquakes.ROOT / "config.yaml")
    parser.add_argument("--write", action="store_true")
    main(**vars(parser.parse_args()))
