"""The keys of the three analyses by time history: response curves, back-analysis and drift hazard."""

from typing import Annotated, Self

from pydantic import (
    Field,
    model_validator,
)

from yoshin.config.section import Files, Number, Section, Whole, key


class Response(Section):
    target: str = key("chuetsu", "The set or table whose intact curves the model buildings are fitted to.")
    start_drifts: list[Annotated[Number, Field(ge=0.001, le=0.1)]] = key(
        [0.005, 0.01, 0.02],
        "The drifts for partial, half and total from which the fit starts.",
        min_length=3,
        max_length=3,
    )
    pull: Number = key(0.02, "How firmly the fitted drifts are held to those. Assumed.", gt=0, le=100)
    hardening: Number = key(0.001, "The stiffness after yield over the initial. Assumed.", ge=0, le=0.1)
    strengths: Whole = key(32, "How many strengths are run.", ge=8, le=500)
    levels: Whole = key(32, "How many levels of PGV are run.", ge=8, le=500)


class BackAnalysis(Section):
    buildings: str = key("mesh_data/back_analysis_buildings.csv", "The damaged buildings.")
    members: str = key("mesh_data/back_analysis_members.csv", "Their groups of members, with C and F.")
    soil: str | None = key("mesh_data/back_analysis_soil.csv", "The soil column; `null` uses the record as it is.")
    record: str = key("KOBE/SHI000", "The bedrock record: a name in `records`, or a file (its first component).")
    damping: Number = key(0.03, "In proportion to the initial stiffness.", ge=0, le=0.3)
    basement_factor: Number = key(1.2, "The free field over the input, where there is a basement.", ge=1, le=3)
    model_error: Number = key(
        0.4, "As a station, a building's error in ln PGV beyond the records' spread. Assumed.", ge=0, le=3
    )


class DriftHazard(Section):
    models: str = key("mesh_data/piloti_models.csv", "The piloti buildings.")
    hazard: str = key("mesh_data/piloti_hazard.csv", "A table of Sa(T1) and how often it is exceeded.")
    sa_10_in_50: Number | None = key(None, "Sa(T1) in gal at 10 % in 50 years. With the next, it replaces the table.")
    sa_2_in_50: Number | None = key(None, "The same at 2 % in 50 years.", le=20_000)

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        frequent, rare = self.sa_10_in_50, self.sa_2_in_50
        if frequent is None and rare is None:
            return self
        if frequent is None or rare is None or not 0 < frequent < rare:
            raise ValueError("give both sa_10_in_50 and a larger sa_2_in_50, or neither")
        if frequent < 20:
            raise ValueError("give sa_10_in_50 and sa_2_in_50 in gal, from 20 up: 1 g is 981")
        return self


class RecordSettings(Section):
    records: Files = key([], "Strong-motion records for the time histories; `null` is FEMA P695's 44 far-field ones.")


class ResponseSettings(RecordSettings):
    response: Response = Response()


class BackAnalysisSettings(RecordSettings):
    back_analysis: BackAnalysis = BackAnalysis()


class DriftHazardSettings(RecordSettings):
    drift_hazard: DriftHazard = DriftHazard()
