"""Print the power-law hazard that gives Nagae et al.'s first and last rates; run it after `snakemake drift_hazard`.

This is how mesh_data/piloti_hazard.csv was made. The middle rate plays no part, and so is a check.
"""

import numpy as np
from scipy.optimize import fsolve

from yoshin.response.ida import Hazard, yearly_rate
from yoshin.workflow import paths
from yoshin.workflow.stored import load

PUBLISHED = {"12-035": 0.00442, "12-065": 0.00037}

if __name__ == "__main__":
    analyses = load(paths.DRIFT_HAZARD_RUNS, object).analyses

    def misfit(ln_sa: np.ndarray) -> list[float]:
        hazard = Hazard(np.exp(ln_sa), yearly_rate(np.array([10, 2])))
        pairs = ((analyses[name, ""], rate) for name, rate in PUBLISHED.items())
        return [np.log(ida.limit_rate(model.capacity, hazard) / rate) for (model, ida), rate in pairs]

    print("Sa in gal at 10 % and 2 % in 50 years:", np.exp(fsolve(misfit, np.log([1000, 1400]))).round())
