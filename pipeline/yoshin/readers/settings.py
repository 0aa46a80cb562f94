"""config.yaml, checked against the models of `yoshin.config`."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel, ValidationError

from yoshin.config import Config, ResidualSection
from yoshin.errors import InputError, Problem, refusal, suggest
from yoshin.readers.files import load, matches

CONFIG_FILE = Path("config.yaml")
_WORDS = ("mesh", "event_type", "aftershocks", "order", "wards")
_FILE_KEYS = (
    "ground",
    "exposure",
    "stock_shares",
    "sites",
    "stations",
    "station_list",
    "reports",
    "scenarios",
    "records",
)
_NOTHING = ("none", "no", "nil", "na", "n/a", "-", "なし", "無し", "null", "false", "off")
_EITHER = {
    "aftershocks": "a whole number from 0 up, or all",
    "prefectures": "names or codes, such as [Kumamoto, 大分県, 45]",
    "ground": "a file, a glob, a list of these, atlas, or an AVS30 of 50 to 4000 m/s",
}


def read_config(
    path: Path = CONFIG_FILE, overrides: Mapping[str, Any] | None = None, origins: Mapping[str, str] | None = None
) -> Config:
    """The study's settings. `overrides` and `origins` are what `read_overrides` gives."""
    if not path.is_file():
        raise refusal(path, "there is no such file", "Go to a study's folder, or start one with `yoshin init DIR`.")
    values, lines = _read_yaml(path)
    if not isinstance(values, dict):
        remedy = "Write lines such as `mesh: 1km`; `yoshin init` writes a whole example."
        raise refusal(path, "it holds no keys", remedy)
    values = _merge(values, overrides or {})
    for name in _WORDS:
        if isinstance(values.get(name), str):
            values[name] = unicodedata.normalize("NFKC", values[name]).lower().replace(" ", "")
    values |= {name: "" for name in ("title", "title_ja") if values.get(name) is None}
    if slips := list(_not_files(path, values, lines)):
        raise InputError(*(blame(problem, origins or {}) for problem in slips))
    try:
        return Config.model_validate(values)
    except ValidationError as error:
        problems = (blame(_problem(path, detail, lines), origins or {}) for detail in error.errors())
        raise InputError(*dict.fromkeys(problems)) from None


def _not_files(path: Path, values: Mapping[str, Any], lines: Mapping[tuple[str, ...], int]) -> Iterator[Problem]:
    """Values that would be taken for a file's name, but were meant as a number or as nothing."""
    for key in _FILE_KEYS:
        if not isinstance(value := values.get(key), str):
            continue
        text = unicodedata.normalize("NFKC", value).lower().strip()
        speed = re.fullmatch(r"(\d+(?:\.\d+)?) *\(?m/s(ec)?\)?", text) if key == "ground" else None
        if (speed or text in _NOTHING) and not matches(value):
            if speed:
                remedy = f"Leave out the unit: `ground: {speed[1]}`."
            elif key == "ground":
                remedy = f"Give {_EITHER[key]}."
            else:
                remedy = f"For none, write `{key}: null`."
            yield Problem(str(path), f"{value} is not a file", remedy, where=_where((key,), lines))


def read_overrides(
    merged: Mapping[str, Any], files: Iterable[Path], command_line: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, str]]:
    """The values that replace config.yaml's, and where each dotted key among them was set.

    `merged` is Snakemake's `config`: the files of --configfile, then the keys of --config.
    """
    origins = dict.fromkeys(_dotted_keys(merged), "Snakefile")
    for file in files:
        name = file.relative_to(Path.cwd()) if file.is_relative_to(Path.cwd()) else file
        origins |= {".".join(keys): f"{name.as_posix()}, line {line}" for keys, line in _read_yaml(file)[1].items()}
    origins |= dict.fromkeys(_dotted_keys(command_line), "--config")
    return dict(merged) | {name: _from_text(merged[name]) for name in command_line}, origins


def blame(problem: Problem, origins: Mapping[str, str]) -> Problem:
    """A problem with a key of config.yaml, moved to the place that overrode the key, if one did."""
    key = (problem.where or "").partition("key ")[2]
    if problem.file == str(CONFIG_FILE) and key in origins:
        return replace(problem, file=origins[key], where=f"key {key}")
    return problem


def _dotted_keys(values: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for name, value in values.items():
        yield f"{prefix}{name}"
        if isinstance(value, Mapping):
            yield from _dotted_keys(value, f"{prefix}{name}.")


def _from_text(value: object) -> object:
    """Snakemake hands on the null of `--config key=null` as text."""
    if isinstance(value, Mapping):
        return {name: _from_text(each) for name, each in value.items()}
    return None if value in ("null", "Null", "NULL", "~") else value


def _read_yaml(path: Path) -> tuple[object, dict[tuple[str, ...], int]]:
    """What a YAML file holds, and the line of each key."""
    text = load(path).text()
    try:
        return yaml.safe_load(text), _lines_of_keys(yaml.compose(text, yaml.SafeLoader), (), path)
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        cause = f"this is not valid YAML ({getattr(error, 'problem', None) or error})"
        remedy = "Indent with plain spaces, put a space after each colon, and put odd text in 'single quotes'."
        raise refusal(path, cause, remedy, where=mark and f"line {mark.line + 1}") from None


def _merge(values: dict[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """A section that is left empty takes its defaults. `stock` is one value, not a section."""
    merged = dict(values)
    for name, value in overrides.items():
        both = isinstance(value, Mapping) and isinstance(merged.get(name), dict) and name != "stock"
        merged[name] = _merge(merged[name], value) if both else value
    return {name: value for name, value in merged.items() if value is not None or not _model_at((name,))}


def _lines_of_keys(node: yaml.Node | None, parents: tuple[str, ...], path: Path) -> dict[tuple[str, ...], int]:
    lines: dict[tuple[str, ...], int] = {}
    for name, value in node.value if isinstance(node, yaml.MappingNode) and len(parents) < 4 else []:
        keys, line = (*parents, str(name.value)), name.start_mark.line + 1
        if keys in lines:
            raise refusal(
                path, f"it is also set on line {lines[keys]}", "Keep one.", where=f"line {line}, key {'.'.join(keys)}"
            )
        lines |= {keys: line} | _lines_of_keys(value, keys, path)
    return lines


def _model_at(keys: tuple[str, ...]) -> type[BaseModel] | None:
    model: Any = Config
    for name in keys:
        field = getattr(model, "model_fields", {}).get(name)
        model = field and field.annotation
    return model if isinstance(model, type) and issubclass(model, BaseModel) else None


def _problem(path: Path, detail: Any, lines: Mapping[tuple[str, ...], int]) -> Problem:
    keys = tuple(str(name) for name in detail["loc"] if not isinstance(name, int))
    given = "nothing" if detail["input"] is None else str(detail["input"])[:80]
    if detail["type"] == "extra_forbidden":
        known = (_model_at(keys[:-1]) or ResidualSection).model_fields
        cause, remedy = "there is no such key", suggest(keys[-1], known)
    elif detail["type"] == "missing":
        cause, remedy = "this key is missing", "Add it."
    elif keys and keys[0] in _EITHER:
        keys, cause, remedy = keys[:1], "this value will not do", f"Give {_EITHER[keys[0]]}."
    else:
        need = detail["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        cause, remedy = f"{given} will not do", f"{need[0].upper()}{need[1:]}."
        if detail["type"] in ("list_type", "too_short"):
            remedy = "Give a file's path, or a list of paths."
        elif detail["type"] == "model_type":
            remedy = f"Give keys under it: {', '.join((_model_at(keys) or ResidualSection).model_fields)}."
    return Problem(str(path), cause, remedy, where=_where(keys, lines))


def _where(keys: tuple[str, ...], lines: Mapping[tuple[str, ...], int]) -> str:
    key = f"key {'.'.join(keys)}"
    return f"line {lines[keys]}, {key}" if keys in lines else key
