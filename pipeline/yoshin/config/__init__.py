"""The keys of config.yaml, in one module for each stage. The reference page in the docs is generated from them.

A `Section` is a block of keys under one heading. Each `...Settings` class holds the top-level keys that one stage
reads, so that editing any other key does not rerun that stage. `Config` is all of them together.
"""

from yoshin.config.cells import ATLAS, CellSettings, RegionSettings, cell_settings
from yoshin.config.consequences import ConsequencesSection
from yoshin.config.damage import (
    PAYOUTS,
    RESPONSE_CURVES,
    DamageSection,
    DamageSettings,
    Payout,
    ResidualSection,
    ScenarioSettings,
    Uncertainty,
)
from yoshin.config.datum import PLACED_INPUTS, DatumSettings
from yoshin.config.downloads import Downloads, DownloadSettings
from yoshin.config.forecast import ForecastSection, ForecastSettings
from yoshin.config.section import Files, Number, Section, Share, SomeFiles, Whole, key
from yoshin.config.shaking import EventSettings, ModelSettings, SequenceSettings, ShakingSection, ShakingSettings
from yoshin.config.stock import StockSettings
from yoshin.config.structures import (
    BackAnalysis,
    BackAnalysisSettings,
    DriftHazard,
    DriftHazardSettings,
    RecordSettings,
    Response,
    ResponseSettings,
)
from yoshin.config.whole import Config

__all__ = [
    "ATLAS",
    "PAYOUTS",
    "PLACED_INPUTS",
    "RESPONSE_CURVES",
    "BackAnalysis",
    "BackAnalysisSettings",
    "CellSettings",
    "Config",
    "ConsequencesSection",
    "DamageSection",
    "DamageSettings",
    "DatumSettings",
    "DownloadSettings",
    "Downloads",
    "DriftHazard",
    "DriftHazardSettings",
    "EventSettings",
    "Files",
    "ForecastSection",
    "ForecastSettings",
    "ModelSettings",
    "Number",
    "Payout",
    "RecordSettings",
    "RegionSettings",
    "ResidualSection",
    "Response",
    "ResponseSettings",
    "ScenarioSettings",
    "Section",
    "SequenceSettings",
    "ShakingSection",
    "ShakingSettings",
    "Share",
    "SomeFiles",
    "StockSettings",
    "Uncertainty",
    "Whole",
    "cell_settings",
    "key",
]
