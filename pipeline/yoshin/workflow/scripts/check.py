"""Check the inputs, and record what the study is made from."""

from typing import TYPE_CHECKING

from yoshin.config import Config
from yoshin.study.check import check_study
from yoshin.workflow.job import log_notes, running
from yoshin.workflow.stored import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with running(snakemake):
    settings = Config.model_validate(snakemake.params.settings)
    provenance = check_study(
        settings, snakemake.params.files, with_ground=snakemake.config.get("asked_to_check", False)
    )
    log_notes(provenance.notes, in_summary=True)
    save(snakemake.output[0], provenance)
