"""Municipalities as GeoJSON, and the rings and label points of outlines."""

import json
from pathlib import Path

import shapely

from yoshin.arrays import FloatArray
from yoshin.mesh.region import Municipalities
from yoshin.writers.atomic import write_text


def write_boundaries(path: Path, municipalities: Municipalities) -> None:
    rows = zip(
        municipalities.codes, municipalities.names, municipalities.names_en, municipalities.outlines, strict=True
    )
    features = [
        {
            "type": "Feature",
            "properties": {"code": code, "name": name, "name_en": name_en},
            "geometry": shapely.orient_polygons(outline).__geo_interface__,
        }
        for code, name, name_en, outline in rows
    ]
    lines = ",\n".join(json.dumps(feature, ensure_ascii=False, separators=(",", ":")) for feature in features)
    write_text(path, f'{{"type":"FeatureCollection","features":[\n{lines}\n]}}\n')


def rings(outline: shapely.Geometry) -> list[FloatArray]:
    """Every shell and hole, as arrays of longitude and latitude."""
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(outline))]


def label_point(outline: shapely.Geometry) -> tuple[float, float]:
    """A point well inside the largest piece."""
    largest = max(shapely.get_parts(outline), key=lambda part: part.area)
    return shapely.maximum_inscribed_circle(largest, largest.area**0.5 / 30).coords[0]
