"""The code of the first release, to time today's beside it."""

import compileall
import os
import shutil
import subprocess
from pathlib import Path

from studies import RELEASED_STUDY, SNAKEMAKE
from timing import Cost, measure

COMMIT = "0d720c7"


def release_checkout(folder: Path) -> Path:
    """Its package is folder/pipeline. It needs folium, which the test extra installs."""
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", Path(__file__).parents[1], folder], check=True)
    subprocess.run(["git", "checkout", "--quiet", COMMIT], cwd=folder, check=True)
    compileall.compile_dir(folder / "pipeline", quiet=1)
    return folder


def run_release(checkout: Path, study: Path) -> Cost:
    """Run a study by the release's code, with the release's own Snakefile and profiles."""
    shutil.copy(RELEASED_STUDY / "Snakefile", study)
    shutil.copytree(RELEASED_STUDY / "profiles", study / "profiles", dirs_exist_ok=True)
    return measure(SNAKEMAKE, study, env=os.environ | {"PYTHONPATH": str(checkout / "pipeline")})
