"""The possible values of a rupture, checked in the same way for every format."""

from dataclasses import replace

from yoshin.readers.tables.places import LAT, LON
from yoshin.readers.tables.quantity import Quantity
from yoshin.source.rupture import EventType, Plane

_KM, _DEGREES = ("km",), ("°", "deg", "degree", "degrees", "度")
MAGNITUDE = Quantity("a magnitude", 2, 9.6, "Give 2 to 9.6; is the decimal point missing?")
DEPTH = Quantity("a depth in km", 0, 700, "Give 0 to 700 km, positive downward; is it in metres?", _KM)
TYPES: dict[str, EventType] = {
    "crustal": "crustal",
    "interface": "interface",
    "intraslab": "intraslab",
    "地殻内": "crustal",
    "内陸地殻内": "crustal",
    "プレート間": "interface",
    "プレート内": "intraslab",
    "スラブ内": "intraslab",
}
PLANE = {
    "top_km": DEPTH,
    "length_km": Quantity("a length in km", 0.01, 1500, "Give up to 1500 km; is it in metres?", _KM),
    "width_km": Quantity("a width in km", 0.01, 500, "Give up to 500 km; is it in metres?", _KM),
    "strike": Quantity("a strike", -360, 360, "Give degrees clockwise from north.", _DEGREES),
    "dip": Quantity(
        "a dip", 0.01, 179.99, "Give degrees down from the horizontal, and the side in dip_side.", _DEGREES
    ),
}


def upright(plane: Plane) -> Plane:
    """A dip of over 90° is a dip to the other side."""
    if plane.dip <= 90:
        return plane
    return replace(plane, dip=180 - plane.dip, dip_side="left" if plane.dip_side == "right" else "right")


def checked_plane(plane: Plane) -> Plane:
    for name, quantity in {"origin_lat": LAT, "origin_lon": LON, **PLANE}.items():
        quantity.checked(getattr(plane, name))
    return upright(plane)
