"""Refit the curves `japan` and their spreads to the ten earthquakes: python tools/calibrate.py [--config FILE]

It rewrites FITTED and SPREADS in fragility/japan.py. The shaking and the stock are the product's own, under the
config's choices. `yardstick.py` judges the result, on earthquakes left out of the fit.
"""

import argparse
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

import numpy as np
from scipy.optimize import least_squares
from scipy.stats import multivariate_normal

import earthquakes
from earthquakes import Prepared
from yoshin.arrays import FloatArray
from yoshin.config import DamageSection
from yoshin.damage.chain import carry
from yoshin.damage.prior import explain
from yoshin.damage.shift_curves import or_worse
from yoshin.fragility import japan
from yoshin.fragility.japan import Calibration
from yoshin.readers.values import Fragility
from yoshin.study.curves import vulnerability_of

_BAND = 0.05  # Cells are carried together if one event is their strongest, and its ln PGV is this close.
_START = Calibration(partial=40, half=60, total=90, zeta_partial=0.4, old_grading=0)


@dataclass(frozen=True)
class Earthquake:
    """A study's buildings in a few hundred groups of like shaking, so that a trial of curves takes milliseconds."""

    year: int
    classes: Sequence[str]
    buildings: FloatArray  # (classes, groups)
    pgv: FloatArray  # (events, groups)
    sigma: FloatArray  # (events, groups)
    settings: DamageSection
    counted: FloatArray  # Partial, half and total.

    def predict(self, fit: Calibration, *, shift: float = 0.0) -> FloatArray:
        """The mean of partial, half and total over the scatter of shaking, with ln PGV moved by `shift`."""
        model = vulnerability_of(self.classes, curves_for(fit, self.year), self.settings)
        pgv = self.pgv * np.exp(shift)
        shares = [carry(pgv, curves, kept=model.kept, sigma=self.sigma)[-1, 1:] for curves in model.curves]
        return np.einsum("csg,cg->s", shares, self.buildings)


def curves_for(fit: Calibration, year: int) -> Fragility:
    return Fragility(japan.classes_of(fit, old_grading=year < japan.GRADING_REVISED), ())


def grouped(study: Prepared, counted: FloatArray) -> Earthquake:
    stock, shaking = study.stock.stock, study.shaking.shaking
    cells = np.flatnonzero(stock.by_cell().any(axis=0))
    buildings, ln_pgv = stock.by_cell()[:, cells], np.log(shaking.pgv[:, cells])
    kinds = [ln_pgv.argmax(axis=0), np.round(ln_pgv.max(axis=0) / _BAND)]
    _, group = np.unique(kinds, axis=1, return_inverse=True)
    weight = buildings.sum(axis=0)

    def means(values: FloatArray) -> FloatArray:
        return np.array([np.bincount(group, weight * row) for row in values]) / np.bincount(group, weight)

    in_groups = np.array([np.bincount(group, row) for row in buildings])
    pgv, sigma = np.exp(means(ln_pgv)), means(shaking.sigma[:, cells])
    return Earthquake(study.year, stock.classes, in_groups, pgv, sigma, study.config.damage, counted)


def fit_curves(data: Sequence[Earthquake]) -> Calibration:
    """The numbers that give these earthquakes the lowest score."""

    def numbers(free: FloatArray) -> Calibration:
        return Calibration(*np.exp(free[:-1]).tolist(), float(free[-1]))

    def misses(free: FloatArray) -> FloatArray:
        return earthquakes.misses([each.predict(numbers(free)) for each in data], [each.counted for each in data])

    return numbers(least_squares(misses, [*np.log(_START[:-1]), _START.old_grading], xtol=1e-4).x)


def fit_earthquake_spread(data: Sequence[Earthquake], fit: Calibration) -> float:
    """The rms of the shift of ln PGV that each count asks for, allowing for the numbers fitted to the same counts.

    Each grade has its own shift, because a range must hold each count, and not only their mean.
    """
    shifts, needed = np.linspace(-1.5, 1.5, 31), []
    for each in data:
        cumulative = or_worse(np.array([each.predict(fit, shift=shift) for shift in shifts])[..., None])[..., 0]
        for curve, count in zip(cumulative.T, or_worse(each.counted[:, None])[:, 0], strict=True):
            if np.isfinite(count):  # A count of none is taken as half a dwelling.
                needed.append(np.interp(np.log(max(count, 0.5)), np.log(np.maximum(curve, 1e-12)), shifts))
    return float(np.sqrt(np.sum(np.square(needed)) / (len(needed) - len(fit))))


def fit_town_spread(kobe: Prepared, fit: Calibration, earthquake_spread: float) -> float:
    """The spread of the shifts that Kobe's nine wards ask for, beyond those of shaking and of the counts.

    It is the rms over the likelihood. The likeliest value would be zero, which nine wards are too few to show.
    """
    results = kobe.results_with(curves_for(fit, kobe.year), spreads=(0, 0))
    prior, (wards, counts) = earthquakes.prior(kobe, results), earthquakes.kobe_wards(results)
    counts = np.nan_to_num(counts[:, wards])  # The wards published no partial losses, so that grade is left out.
    explained = explain(prior.curves[..., wards], prior.estimate[:, wards], counts, prior.buildings[wards])
    shifts, errors, miscounts = (each[1:] for each in explained)
    shift, miscount = (np.average(each, axis=0, weights=errors**-2) for each in (shifts, miscounts))
    known = prior.covariance[np.ix_(wards, wards)] + earthquake_spread**2
    known += np.diag(miscount**2 + 1 / (errors**-2).sum(axis=0))
    spreads = np.linspace(0, 1.5, 151)
    likelihoods = [multivariate_normal.pdf(shift, cov=known + spread**2 * np.eye(len(wards))) for spread in spreads]
    return float(np.sqrt(np.average(spreads**2, weights=likelihoods)))


def rewrite(name: str, value: tuple[float, ...], owner: ModuleType = japan) -> None:
    """Give one of the constants of a module a new value."""
    module = Path(owner.__file__)
    text = re.sub(rf"(?m)^{name} = .*?\)", f"{name} = {value}", module.read_text(encoding="utf-8"))
    module.write_text(text, encoding="utf-8")


def main(config: Path) -> None:
    studies, counts = earthquakes.prepare_all(earthquakes.choices(config)), earthquakes.counted()
    data = [grouped(study, counts.loc[name].to_numpy()) for name, study in studies.items()]
    fit = fit_curves(data)
    spread = fit_earthquake_spread(data, fit)
    spreads = round(spread, 2), round(fit_town_spread(studies["kobe1995"], fit, spread), 2)
    rounded = Calibration(*(float(f"{number:.3g}") for number in fit))
    rewrite("FITTED", rounded)
    rewrite("SPREADS", spreads)
    print(f"{rounded}\nSpreads of an earthquake and of a town: {spreads}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--config", type=Path, default=earthquakes.ROOT / "config.yaml")
    main(parser.parse_args().config)
