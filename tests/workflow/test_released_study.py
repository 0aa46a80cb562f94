"""The first release's default study, untouched, still gives the values that it gave then."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from record_release import describe_study

RELEASE = Path(__file__).parents[1] / "reference/release_1"
RECORDED = sorted(path.stem for path in (RELEASE / "results").glob("*.json"))
FLOAT32_SUMS = {"rel": 1e-5, "abs": 1e-9}
A_METRE_IN_DEGREES = {"abs": 1e-5}

pytestmark = pytest.mark.xdist_group("released_study")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = shutil.copytree(RELEASE / "study", tmp_path_factory.mktemp("released") / "study")
    result = subprocess.run([sys.executable, "-m", "snakemake"], cwd=folder, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return folder


@pytest.fixture(scope="module")
def results(study):
    return describe_study(study)


def differences(now, released, path=()):
    """Where a result departs from the released one. It may have more keys, and more columns after the released ones."""
    if isinstance(released, dict):
        for key, value in released.items():
            if key in now:
                yield from differences(now[key], value, (*path, key))
            else:
                yield f"{(*path, key)} is missing"
    elif path == ("columns",):
        if now[: len(released)] != released:
            yield f"the columns {now} do not start with {released}"
    elif isinstance(released, list) and len(now) == len(released):
        for index, pair in enumerate(zip(now, released, strict=True)):
            yield from differences(*pair, (*path, index))
    else:
        tolerance = A_METRE_IN_DEGREES if "bounds" in path else FLOAT32_SUMS
        if now != (pytest.approx(released, **tolerance) if isinstance(released, float) else released):
            yield f"{path} is {now!r}, and was {released!r}"


@pytest.mark.parametrize("name", RECORDED)
def test_an_output_has_its_released_values(results, name):
    released = json.loads((RELEASE / f"results/{name}.json").read_text(encoding="utf-8"))
    assert list(differences(results[name], released)) == []


def test_every_released_file_is_written(study):
    for name in ("layers/study.qgz", "layers/pgv.qml", "layers/loss.qml", "maps/index.html", "maps/summary.png"):
        assert (study / name).stat().st_size > 0


def test_the_comparison_allows_additions_and_nothing_else():
    released = {"columns": ["a", "b"], "sample": [{"a": 1.0}]}
    assert len(RECORDED) == 13
    assert not list(differences({"columns": ["a", "b", "c"], "sample": [{"a": 1.000001, "c": 2}]}, released))
    for change in ({"columns": ["a", "c", "b"]}, {"sample": [{"a": 1.0001}]}, {"sample": [{}]}, {"sample": []}):
        assert list(differences(released | change, released))
