"""The calibrated curves, the tools that fit and score them, and the accuracy that the outputs quote."""

import numpy as np
import pytest

import calibrate
import earthquakes
import yardstick
from kobe_wards import ward_errors
from specimens import run_in_process, small_study, summary
from yoshin.config import DamageSection
from yoshin.fragility import japan
from yoshin.fragility.curves import HALF, NONE, PARTIAL, TOTAL

pytestmark = pytest.mark.xdist_group("japan")


@pytest.mark.parametrize("old_grading", [False, True])
def test_worse_grades_need_more_shaking_and_newer_buildings_more_still(old_grading):
    classes = japan.classes_of(japan.FITTED, old_grading=old_grading)
    medians = {name: [each.curves[NONE, to].median for to in (PARTIAL, HALF, TOTAL)] for name, each in classes.items()}
    assert (np.diff(list(medians.values())) > 0).all()
    wood = [medians[f"wood_{era}"] for era in ("pre1971", "1971_80", "1981_90", "1991_2000", "post2000")]
    assert (np.diff(wood, axis=0) > 0).all()


def test_the_score_is_a_typical_factor_whichever_way_it_errs():
    assert earthquakes.score([190, 40, 5], [90, 90, np.nan]) == pytest.approx(2)


def test_the_fit_recovers_the_curves_that_made_the_counts():
    truth, random, data = japan.Calibration(30, 70, 110, 0.45, 0.2), np.random.default_rng(1), []
    for year, peak in [(1995, 140), (2001, 50), (2008, 70), (2016, 160), (2018, 40)]:
        pgv, classes = np.geomspace(5, peak, 40)[None], ["wood_pre1971", "wood_1981_90"]
        given = year, classes, random.uniform(1e3, 1e4, (2, 40)), pgv, np.full_like(pgv, 0.3), DamageSection()
        data.append(calibrate.Earthquake(*given, calibrate.Earthquake(*given, np.zeros(3)).predict(truth)))
    assert calibrate.fit_curves(data) == pytest.approx(truth, rel=0.01)


def test_only_the_calibrated_curves_claim_their_accuracy(tmp_path):
    for fragility in ("japan", "chuetsu"):
        study = small_study(tmp_path / fragility, fragility=fragility, stock="national", uncertainty={"fields": 20})
        words = str(summary(run_in_process(study, ["layers"]))["caveats"])
        assert ("ten past earthquakes" in words) == (fragility == "japan")
        assert ("four times too low" in words) == ("leave out errors" in words) == (fragility == "chuetsu")


@pytest.fixture(scope="module")
def studies(data):
    return earthquakes.prepare_all(earthquakes.choices())


@pytest.fixture(scope="module")
def left_out(studies):
    return yardstick.left_out(studies)


@pytest.mark.slow
def test_the_curves_are_those_that_todays_chain_gives(studies):
    counts = earthquakes.counted()
    data = [calibrate.grouped(study, counts.loc[name].to_numpy()) for name, study in studies.items()]
    assert calibrate.fit_curves(data) == pytest.approx(japan.FITTED, rel=0.02), "run tools/calibrate.py"


@pytest.mark.slow
def test_earthquakes_left_out_are_as_near_as_the_outputs_say(left_out):
    measured = yardstick.accuracy(yardstick.compare(left_out))
    assert measured.factor <= 3 and measured.inside >= 23
    assert measured == japan.ACCURACY, "run tools/yardstick.py --write"


@pytest.mark.slow
def test_three_of_kobes_wards_improve_the_other_six(studies, left_out):
    before, after = ward_errors(studies["kobe1995"], left_out["kobe1995"])["Total and half together"]
    assert after < before
