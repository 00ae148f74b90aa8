"""Lawns from any route file: areas to cut, paths, obstacles and a dock."""

from collections import Counter
from pathlib import PurePath

from shapely.geometry.base import BaseGeometry

from drivers.files.problems import Place, bad_input
from estimation.geometry.drawing import Drawing, summary_of
from estimation.geometry.lawn import Lawn, MowingArea, areal
from estimation.geometry.zones import NESTED, TYPE_MEND, Zone, Zones, overlaps


def lawn_in(drawing: Drawing, choice: str) -> Lawn:
    """With a choice, the file's other areas may be crossed but are not cut."""
    zones = Zones(drawing, choice, "lawn")
    bounds, notes = zones.bounds(), zones.notes
    grass = zones["chosen"] or zones["mow"] + zones["survey"] + _unmarked_grass(zones)
    if not grass and bounds is not None:
        notes.append("it marks no area to mow, so all within its fence is taken as grass")
        grass = zones["limit"][:1] or zones["fence"]
    if not grass:
        cause = f"there is no area to mow in this file, only {summary_of(drawing.shapes)}"
        mend = "Draw a polygon, and give it the property type: mow"
        raise bad_input(Place(drawing.name), cause, mend)
    areas = _areas(drawing, grass, bounds)
    ways = zones["path"] + (zones["mow"] if zones["chosen"] else [])
    paths = tuple(_within(bounds, way.ground) for way in ways)
    keep_outs = tuple(zone.ground for zone in zones["obstacle"])
    if zones["chosen"] or bounds is not None:  # Then the areas alone may not show every hole.
        keep_outs += (zones.beds(),)
    if len(zones.docks) > 1:
        notes.append(f"there are {len(zones.docks)} docks; the first is used")
    beds = Lawn(areas).beds
    for path in zones["path"]:
        if path.ground.intersection(beds).area:
            notes.append(f"'{path.name}' overlaps a hole, which stays out of bounds")
    dock = zones.docks[0] if zones.docks else None
    lawn = Lawn(areas, paths, keep_outs, zones.origin, dock, tuple(notes))
    if lawn.grass.is_empty:
        cause = "obstacles cover all the grass" if areas else "all the grass is outside its fence"
        raise bad_input(Place(drawing.name), cause, "Check their types")
    return lawn


def _areas(
    drawing: Drawing, grass: list[Zone], bounds: BaseGeometry | None
) -> tuple[MowingArea, ...]:
    """Each with a name of its own. A lone list of corners is called after its file."""
    areas, uses = [], Counter[str]()
    for zone in grass:
        is_lone = zone.shape.closes and len(drawing.shapes) == 1
        name = label = PurePath(drawing.name).stem if is_lone else zone.name
        while uses[name]:
            uses[label] += 1
            name = f"{label} ({uses[label]})"
        uses[name] += 1
        if not (ground := _within(bounds, zone.ground)).is_empty:
            areas.append(MowingArea(name, ground))
    return tuple(areas)


def _within(bounds: BaseGeometry | None, ground: BaseGeometry) -> BaseGeometry:
    return ground if bounds is None or bounds.covers(ground) else areal(ground.intersection(bounds))


def _unmarked_grass(zones: Zones) -> list[Zone]:
    unmarked = zones[""]
    if unmarked and zones["mow"]:
        cause = f"'{unmarked[0].name}' has no type, and others have"
        raise bad_input(unmarked[0].shape.place(), cause, TYPE_MEND)
    for inner, outer, shared in overlaps(unmarked, unmarked + zones["fence"]):
        if shared > NESTED * inner.ground.area:
            cause = f"'{inner.name}' lies within '{outer.name}', so it may be meant as an obstacle"
            raise bad_input(inner.shape.place(), cause, TYPE_MEND)
    if unmarked and len(unmarked + zones["path"] + zones["obstacle"] + zones["fence"]) > 1:
        names = ", ".join(f"'{zone.name}'" for zone in unmarked)
        zones.notes.append(f"taken as grass, for want of a type: {names}")
    return unmarked
