"""The whole study: its settings, its rules, and OUTPUTS, which is what plain `snakemake` makes."""

from pathlib import Path

from snakemake.settings.enums import RerunTrigger

from yoshin import config as schema
from yoshin.errors import exit_at_bad_input
from yoshin.readers.atlas_keys import follows_events
from yoshin.readers.settings import read_config, read_overrides
from yoshin.workflow import paths
from yoshin.workflow.input_files import STUDY_KEYS, digest_of_code, digest_of_files, input_files
from yoshin.workflow.launching import prepare_launching
from yoshin.workflow.lock import begin_run
from yoshin.workflow.stale import remove_if_older

with exit_at_bad_input():
    prepare_launching()

# config.yaml, under whatever --configfile and --config say. Each job is told where those keys were set,
# so that an error names the right file.
with exit_at_bad_input():
    overrides, origins = read_overrides(config, workflow.overwrite_configfiles, workflow.config_settings.config)
    study = read_config(overrides=overrides, origins=origins)
config["origins"] = origins

CODE = digest_of_code()

# What decides the region: the boundaries, and for the atlas with no `prefectures` the events and stations too.
REGION_KEYS = ("boundaries", "events", "stations") if follows_events(study) else ("boundaries",)
RegionSchema = schema.RegionSettings if follows_events(study) else schema.CellSettings


def settings(model):
    """The keys of config.yaml that this model of yoshin.config holds."""
    return study.model_dump(include=set(model.model_fields))


def files(*keys):
    """The files that these keys name.

    Snakemake takes braces in a path for wildcards, so such a file is left out, and followed by `contents` alone.
    """

    def named(wildcards):
        # A user's global profile may say `rerun-triggers: mtime`, under which an edited key would go unnoticed.
        # This is the first moment at which Snakemake lets a workflow add to the triggers.
        workflow.dag_settings.rerun_triggers = {*workflow.rerun_triggers, RerunTrigger.PARAMS, RerunTrigger.INPUT}
        return [path.as_posix() for path in input_files(study, keys) if "{" not in str(path)]

    return named


def all_files(*keys):
    """The same files as a param, with none left out. Snakemake leaves the braces alone in what a function gives."""
    return lambda wildcards: [path.as_posix() for path in input_files(study, keys)]


def contents(*keys):
    """A digest of those files, which changes even if one is replaced by an older one."""
    return digest_of_files(input_files(study, keys))


def memory(base_mb, per_input_mb=0):
    """For a cluster: a job's memory from the size of its inputs, doubled at each retry."""
    return lambda wildcards, input, attempt: round((base_mb + per_input_mb * input.size_mb) * 2 ** (attempt - 1))


include: "download.smk"
include: "prepare.smk"
include: "compute.smk"
include: "publish.smk"
include: "forecast.smk"
include: "scenarios.smk"
include: "response.smk"


# Intermediate results are asked for too. Otherwise Snakemake would not remake one that a failed job had removed,
# and would take the old outputs for up to date.
OUTPUTS = [
    *(paths.GENERATED[path] for path in map(paths.generated, [*study.fragility, *study.stations]) if path),
    *receipts(*STUDY_KEYS),
    *(paths.PROVENANCE, paths.CELLS, paths.STOCK, paths.SHAKING, paths.DAMAGE),
    *rules.layers.output,
    paths.PAGE,
    *rules.figure.output,
    *([paths.FUTURES, *rules.forecast_outputs.output] if study.forecast else []),
    *([*batch_files(), *paths.OF_SCENARIOS] if study.scenarios else []),
]


onstart:
    config["asked_to_check"] = "check" in workflow.dag_settings.targets  # Then no other job may read the ground.
    with exit_at_bad_input():
        # Whatever this run will replace or remove, for any target.
        due = [str(path) for job in workflow.dag.needrun_jobs() for path in job.output]
        workflow.study_lock = begin_run([*due, *([] if study.scenarios else paths.OF_SCENARIOS)])


onsuccess:
    # Outputs of a key that has since been unset would pass for current ones.
    if not study.forecast:
        remove_if_older(rules.forecast_outputs.output, than=[paths.PROVENANCE, paths.DAMAGE])
    if not study.scenarios:
        for path in paths.OF_SCENARIOS:
            Path(path).unlink(missing_ok=True)
            Path(f"{path}.aux.xml").unlink(missing_ok=True)  # GDAL may have left this.
