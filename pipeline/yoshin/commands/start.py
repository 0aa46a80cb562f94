"""`yoshin init` and `yoshin boundaries`."""

import json
import re
from collections.abc import Mapping
from pathlib import Path

import yoshin
from yoshin.atlas.municipalities import in_prefectures, register
from yoshin.commands.console import console, show_next
from yoshin.config import ATLAS
from yoshin.errors import refusal
from yoshin.mesh.region import Municipalities
from yoshin.readers.jurisdictions import Prefecture, find_prefecture
from yoshin.writers.atomic import whole_file, write_text
from yoshin.writers.outlines import write_boundaries

_PACKAGE = Path(yoshin.__file__).parent
# A wheel carries a copy of the repository's own study.
TEMPLATE = _PACKAGE / "template" if (_PACKAGE / "template").is_dir() else _PACKAGE.parents[1]
FRAME = ("Snakefile", "config.yaml", "profiles/*/config.yaml", "layers/README.md", "maps/README.md")
PLACELESS = ("mesh_data/back_analysis*.csv", "mesh_data/piloti*.csv", "mesh_data/README.md")


def init(folder: Path, name_or_code: str | None) -> None:
    prefecture = find_prefecture(name_or_code) if name_or_code is not None else None
    files = template_files(*FRAME, *(PLACELESS if prefecture else ["mesh_data/*.*"]))
    refuse_to_overwrite(folder, [*files, "mesh_data/events.csv", "mesh_data/municipalities.geojson"])
    if prefecture:
        _start_in(prefecture, folder, files)
    write_files(folder, files)
    console.print(f"Wrote a study to {folder}.")
    if prefecture:
        console.print("Its buildings and ground are the atlas's.")
        console.print(f"Its earthquake is a placeholder: edit {folder / 'mesh_data/events.csv'}.")
    show_next(folder)


def boundaries(name_or_code: str, out: Path) -> None:
    console.print(f"Wrote {len(_write_prefecture(find_prefecture(name_or_code), out))} municipalities to {out}.")


def template_files(*patterns: str) -> dict[str, bytes]:
    return {
        path.relative_to(TEMPLATE).as_posix(): path.read_bytes()
        for pattern in patterns
        for path in sorted(TEMPLATE.glob(pattern))
    }


def refuse_to_overwrite(folder: Path, names: list[str]) -> None:
    for path in (folder / name for name in names):
        if path.exists():
            raise refusal(path, "it already exists, and nothing was written", "Choose a new or empty folder.")


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        with whole_file(folder / name) as temporary:
            temporary.write_bytes(content)


def with_values(config: str, values: Mapping[str, object]) -> str:
    """The template config with other values for some keys, and all the other keys' comments."""
    for key, value in values.items():
        is_plain = re.fullmatch(r"all|atlas|magnitude|mesh_data/[\w.]+", str(value))
        line = f"{key}: {value if is_plain else json.dumps(value, ensure_ascii=False)}"
        config = re.sub(rf"^{key}:.*(\n  .*)*$", line.replace("\\", "\\\\"), config, flags=re.MULTILINE)
    return config


def _start_in(prefecture: Prefecture, folder: Path, files: dict[str, bytes]) -> None:
    first = _write_prefecture(prefecture, folder / "mesh_data/municipalities.geojson").codes[0]
    lon, lat = register().lon[first], register().lat[first]
    write_text(
        folder / "mesh_data/events.csv",
        "event,time,mj,type,lon,lat,depth_km,origin_lon,origin_lat,top_km,length_km,width_km,strike,dip,dip_side\n"
        f"placeholder,,6.8,crustal,{lon:.3f},{lat:.3f},10,,,,,,,,\n",
    )
    titles = {"title": f"{prefecture.name_en}: a hypothetical earthquake", "title_ja": f"{prefecture.name} 仮想の地震"}
    values = titles | {"aftershocks": "all", "ground": ATLAS, "exposure": ATLAS, "sites": None, "stations": None}
    values |= {"boundaries": "mesh_data/municipalities.geojson", "order": "magnitude"}  # The placeholder has no time.
    files["config.yaml"] = with_values(files["config.yaml"].decode(), values).encode()


def _write_prefecture(prefecture: Prefecture, out: Path) -> Municipalities:
    municipalities = in_prefectures([prefecture.code])
    write_boundaries(out, municipalities)
    return municipalities
