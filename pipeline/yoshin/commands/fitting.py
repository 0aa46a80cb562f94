"""`yoshin fit`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from yoshin.arrays import FloatArray, IntArray
from yoshin.commands.checking import read_checked
from yoshin.commands.console import console, in_study
from yoshin.config import Config
from yoshin.damage.sequence_fit import final_shares, fit_through_sequence
from yoshin.errors import Problem, Report, printable, refusal, suggest
from yoshin.fragility.curves import HALF, NONE, PARTIAL, STATES, TOTAL, UNITS, BuildingClass
from yoshin.fragility.fitting import Fit, Method, Unfit, fit_curves
from yoshin.mesh.grid import SIZES
from yoshin.readers.files import load
from yoshin.readers.inputs.fragility import GRADES
from yoshin.readers.inputs.survey import Survey, read_survey
from yoshin.readers.settings import read_config
from yoshin.readers.tables.spelling import tidy
from yoshin.shaking.sites import Sites
from yoshin.source.sequence import by_size
from yoshin.study.cells import lay_out_cells
from yoshin.study.curves import residual_of
from yoshin.study.shaking import gather_evidence, model_shaking, on_ground, place_planes
from yoshin.writers.curve_table import write_curves
from yoshin.writers.figures.curve_figures import FittedClass, fit_figure
from yoshin.writers.figures.plots import save_figure

_STRUCTURE_IN_A_NAME = {"wood": "wood|木", "rc": "(^|[^a-z])s?rc([^a-z]|$)|concrete|鉄筋", "steel": "steel|鉄骨|s造"}
_UNSHAKEN = {"pgv": 1.0, "pga": 10.0}
_NOT_WOOD = re.compile("非木|non.?wood")


@dataclass(frozen=True)
class Options:
    method: Method
    im: str | None
    study: Path | None
    mainshock_only: bool
    partial: bool
    grades: Sequence[str]
    only: Sequence[str]


def fit(path: Path, out: Path, options: Options) -> None:
    """Fit each class of the survey at `path`, and write the curves to `out` and their figure beside it."""
    report = Report()
    _check_options(path, out, options)
    config = None
    if options.study:
        with in_study(options.study):
            config = read_config()
    survey = _read(path, config, options, report)
    shaking, place = _shaking_of(survey, config, options)
    unshaken = np.count_nonzero(shaking.max(axis=0)[place] < _UNSHAKEN[survey.im])
    if config and unshaken:
        doubt = f"{unshaken:,} rows lie where the study has almost no shaking"
        report.warn(path.as_posix(), f"{doubt}. Check their places.")
    fitted = {}
    for index, name in enumerate(survey.classes):
        if name in (options.only or survey.classes):
            rows = survey.building_class == index
            structure = survey.structures[index] or _guess_structure(name, path, report)
            try:
                fitted[name] = _fit_class(survey, structure, shaking, place[rows], survey.counts[rows], config, options)
            except Unfit as error:
                remedy = (
                    f"{error.remedy} --only fits other classes without it." if len(survey.classes) > 1 else error.remedy
                )
                report.problems.append(Problem(path.as_posix(), error.cause, remedy, where=f"class {name}"))
    for note in report.notes:
        console.print(f"Note: {note}")
    report.raise_problems()

    method = options.method + (" through the sequence" if len(shaking) > 1 else "")
    _write(out, fitted, survey.im, method)
    save_figure(out.with_suffix(".png"), fit_figure(fitted, survey.im))
    for name, each in fitted.items():
        _show(name, each, survey.im, method)
    console.print(f"\nWrote {out} and {out.with_suffix('.png')}.")


def _check_options(path: Path, out: Path, options: Options) -> None:
    overwrites_survey = path.resolve() in (out.resolve(), out.with_suffix(".png").resolve())
    if overwrites_survey or out.suffix.lower() in (".png", ".xlsx", ".zip"):
        raise refusal("--out", f"{out} is the survey itself, or not a CSV file", "Name a new .csv file.")
    if options.study and options.method == "binomial" and not options.mainshock_only:
        raise refusal(
            "--method", "the chain needs all the states together", "Use shared or separate, or add --mainshock-only."
        )


def _read(path: Path, config: Config | None, options: Options, report: Report) -> Survey:
    survey = read_survey(
        load(path),
        report,
        grades=GRADES | _own_grades(options.grades),
        im=options.im,
        by_place=config is not None,
        tokyo=config is not None and "survey" in config.tokyo_datum,
    )
    for name in options.only:
        if name not in survey.classes:
            raise refusal("--only", f"the survey has no class {name}", suggest(name, survey.classes))
    return survey


def _own_grades(pairs: Sequence[str]) -> dict[str, str]:
    grades = {grade: state for grade, _, state in (pair.rpartition("=") for pair in pairs)}
    for grade, state in grades.items():
        if not grade or state not in STATES:
            raise refusal("--grade", f"{grade}={state} is not GRADE=STATE", f"The states are {', '.join(STATES)}.")
    return grades


def _guess_structure(name: str, path: Path, report: Report) -> str:
    rest, not_wood = _NOT_WOOD.subn("", tidy(name).lower())
    for structure, pattern in _STRUCTURE_IN_A_NAME.items():
        if re.search(pattern, rest):
            return structure
    structure = "rc" if not_wood else "wood"
    report.note(
        path.as_posix(),
        f"class {name} is taken as {structure}, for its residual strength; a `structure` column can say otherwise.",
    )
    return structure


def _shaking_of(survey: Survey, config: Config | None, options: Options) -> tuple[FloatArray, IntArray]:
    """Shaking of shape (events, distinct places), and each row's place."""
    if survey.places is None or config is None or options.study is None:
        levels, place = np.unique(np.asarray(survey.shaking), return_inverse=True)
        return levels[None], place
    with in_study(options.study):
        inputs = read_checked(config, Report())
        cells = lay_out_cells(config) if config.stations and config.shaking.intensity_classes == "interval" else None
    assert inputs.events and inputs.ground and inputs.stations
    size = SIZES[config.mesh]
    points = on_ground(survey.places, inputs.ground, size)
    distinct, place = np.unique(np.column_stack([points.lon, points.lat, points.avs30]), axis=0, return_inverse=True)
    points = Sites(("",) * len(distinct), *distinct.T)
    stations = replace(inputs.stations, sites=on_ground(inputs.stations.sites, inputs.ground, size))
    events = place_planes(config.shaking, inputs.events, stations, inputs.ground, size)
    evidence = gather_evidence(config.shaking, events, stations, cells)
    model = model_shaking(config.shaking, events, points.xyz_km(), points.avs30)
    shaking = getattr(evidence.condition(model, points.xyz_km())[0], survey.im)
    return shaking[by_size(inputs.events)[:1]] if options.mainshock_only else shaking, place


def _fit_class(
    survey: Survey,
    structure: str,
    shaking: FloatArray,
    place: IntArray,
    counts: FloatArray,
    config: Config | None,
    options: Options,
) -> FittedClass:
    used, group = np.unique(place, return_inverse=True)
    counts = np.column_stack([np.bincount(group, column) for column in counts.T])
    shaking, counts = shaking[:, used[counts.any(axis=1)]], counts[counts.any(axis=1)]
    states: tuple[int, ...] = (PARTIAL, HALF, TOTAL)
    if not (options.partial and survey.has_partial):
        states = (HALF, TOTAL)
        counts = np.column_stack([counts[:, : PARTIAL + 1].sum(axis=1), counts[:, PARTIAL + 1 :]])
    if config is None or len(shaking) == 1:
        return FittedClass(
            structure, fit_curves(shaking[0], counts, method=options.method, states=states), shaking[0], counts
        )
    damage = config.damage
    if structure not in damage.residual:
        raise Unfit(f"the study has no residual strength for {structure}", "Add it to damage.residual in config.yaml.")
    residual = residual_of(structure, damage)
    found: Fit = fit_through_sequence(
        shaking,
        counts,
        residual=residual,
        exponent=damage.residual_exponent,
        kept=damage.kept_strength,
        method=options.method,
        states=states,
    )
    expected = final_shares(
        shaking, dict(zip(states, found.curves, strict=True)), residual, damage.residual_exponent, damage.kept_strength
    )
    return FittedClass(structure, found, shaking.max(axis=0), counts, expected.T)


def _write(out: Path, fitted: Mapping[str, FittedClass], im: str, method: str) -> None:
    classes = {
        name: BuildingClass(
            each.structure,
            im,
            {(NONE, state): curve for state, curve in zip(each.fit.states, each.fit.curves, strict=True)},
        )
        for name, each in fitted.items()
    }
    extras = {
        (name, (NONE, state)): _evidence(each, k, method)
        for name, each in fitted.items()
        for k, state in enumerate(each.fit.states)
    }
    write_curves(out, classes, extras)


def _evidence(each: FittedClass, k: int, method: str) -> Mapping[str, object]:
    """The columns that say how well the class's curve number `k` is known."""
    ends = dict(
        zip(("median_low", "median_high", "zeta_low", "zeta_high"), each.fit.intervals()[k].ravel(), strict=True)
    )
    crossings = {milder: at for milder, _, at in each.fit.crossings()}
    return ends | {
        "log_likelihood": each.fit.log_likelihood[k],
        "aic": each.fit.aic[k],
        "buildings": each.counts.sum(),
        "im_min": each.shaking.min(),
        "im_max": each.shaking.max(),
        "crosses_next_at": crossings.get(each.fit.states[k]),
        "method": method,
    }


def _show(name: str, each: FittedClass, im: str, method: str) -> None:
    found, low, high, unit = each.fit, each.shaking.min(), each.shaking.max(), UNITS[im]
    console.print(
        f"\n{printable(name)}: {each.counts.sum():,.0f} buildings, {im.upper()} {low:.3g}–{high:.4g} {unit}, {method}",
        style="bold",
    )
    for k, (state, curve, (medians, zetas)) in enumerate(
        zip(found.states, found.curves, found.intervals(), strict=True)
    ):
        line = f"  {STATES[state]:8}median {curve.median:.4g} (95 %: {medians[0]:.4g}–{medians[1]:.4g})"
        line += f"  ζ {curve.zeta:.3f} ({zetas[0]:.3f}–{zetas[1]:.3f})"
        console.print(line + ("" if low <= curve.median <= high else "  The median lies beyond the data."))
        if method == "binomial" or k == len(found.states) - 1:
            console.print(f"  log-likelihood {found.log_likelihood[k]:,.1f}, AIC {found.aic[k]:,.1f}", style="dim")
    for milder, worse, at in found.crossings():
        where = "within" if low <= at <= high else "outside"
        console.print(f"  The {STATES[milder]} and {STATES[worse]} curves cross at {at:.4g} {unit}, {where} the data.")
