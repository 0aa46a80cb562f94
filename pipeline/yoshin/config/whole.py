"""The whole of config.yaml: every stage's keys, and the few that belong to no stage."""

from yoshin.config.cells import CellSettings, RegionSettings
from yoshin.config.damage import ScenarioSettings
from yoshin.config.forecast import ForecastSettings
from yoshin.config.section import Files, Whole, key
from yoshin.config.shaking import ShakingSettings
from yoshin.config.stock import StockSettings
from yoshin.config.structures import BackAnalysisSettings, DriftHazardSettings, ResponseSettings


class Config(
    DriftHazardSettings,
    BackAnalysisSettings,
    ResponseSettings,
    ScenarioSettings,
    ForecastSettings,
    RegionSettings,
    ShakingSettings,
    StockSettings,
    CellSettings,
):
    title: str = key("", "The heading of the map and the figure.", coerce_numbers_to_str=True)
    title_ja: str = key("", "The heading in Japanese, if it differs.", coerce_numbers_to_str=True)
    scenarios: Files = key([], "Scenarios to compare: a table of sequences, or a J-SHIS fault file.")
    scenario_batches: Whole = key(
        8, "How many jobs the scenarios are spread over. It changes no result.", ge=1, le=10_000
    )
