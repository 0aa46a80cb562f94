"""What a reader must know before acting on a study's figures, in Japanese and English."""

from yoshin.study.comparison import Comparison
from yoshin.study.provenance import Provenance
from yoshin.study.results import Results
from yoshin.writers.caveats.buildings import ONLY_SHAKING, of_buildings
from yoshin.writers.caveats.caveat import Caveat, foremost
from yoshin.writers.caveats.consequences import of_consequences, of_liquefaction
from yoshin.writers.caveats.inputs import as_of, of_atlas, of_inputs, of_reports
from yoshin.writers.caveats.shaking import MEDIAN_ONLY, of_sequence, of_shaking, of_size

__all__ = ["ONLY_SHAKING", "Caveat", "as_of", "caveats", "foremost", "scenario_caveats"]


def caveats(results: Results, provenance: Provenance) -> list[Caveat]:
    """All that apply to a study, weightiest first."""
    found = [
        *of_reports(results),
        *of_inputs(results, provenance),
        *of_atlas(results.stock, provenance.config),
        *of_shaking(results, provenance.config),
        *of_buildings(results),
        *of_consequences(results, provenance.config),
        *of_liquefaction(results),
        *of_sequence(results, provenance.config),
    ]
    return sorted(found, key=lambda caveat: (not caveat.key, -caveat.weight))


def scenario_caveats(comparison: Comparison) -> list[Caveat]:
    """All that apply to a comparison of scenarios."""
    scattered = Caveat(
        "揺れのばらつきを考慮した平均値です。実際の被害は数倍から数分の一になりえます。",
        "Figures are means over the scatter of shaking; one real earthquake may do several times more or less.",
        key=True,
    )
    return [
        scattered if comparison.context.fields else MEDIAN_ONLY,
        *of_size(comparison.winners.values()),
        *of_atlas(comparison.stock),
        *of_buildings(comparison),
    ]
