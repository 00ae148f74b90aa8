"""What a plan leaves standing, and why."""

from enum import StrEnum
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from behaviours.mowing.planning.ground import STEERING_ROOM, Ground
from estimation.geometry.lawn import areal, polygons_of

FRINGE = STEERING_ROOM + 0.002  # m beside the margin, with a hair for rounding
SPECK = 1e-4  # m²; smaller pieces are not listed


class Reason(StrEnum):
    MARGIN = "within the edge margin"
    NARROW = "too narrow for the body"
    CORNER = "corner tighter than it can turn"
    CUT_OFF = "no way leads there"
    MISSED = "no worthwhile manoeuvre was found to reach it"


class Uncut(NamedTuple):
    """`x` and `y` are a point within the piece, and `area` is in m²."""

    x: float
    y: float
    area: float
    reason: Reason
    shape: shapely.Polygon


def explain(
    ground: Ground, cut: BaseGeometry, reachable: BaseGeometry, cut_off: BaseGeometry
) -> list[Uncut]:
    """Every piece of grass outside `cut`, largest first."""
    options, base = ground.options, ground.base
    left = ground.lawn.grass.difference(cut)
    # The side of the body keeps the margin too, and may stand out beyond the disc.
    rim = options.margin + max(base.width / 2 - options.cut_radius, 0) + FRINGE
    inner = ground.within(rim).intersection(ground.within_grass(options.margin + FRINGE))
    pieces = [(piece, Reason.MARGIN) for piece in polygons_of(left.difference(inner))]
    left = areal(left.intersection(inner))
    for region, reason in ((reachable, Reason.MISSED), (cut_off, Reason.CUT_OFF)):
        pieces += [(piece, reason) for piece in polygons_of(left.intersection(region))]
        left = left.difference(region)
    beside = reachable.union(cut_off).buffer(base.width)
    for piece in polygons_of(left):
        pieces.append((piece, Reason.CORNER if beside.contains(piece) else Reason.NARROW))
    found = [
        Uncut(point.x, point.y, piece.area, reason, piece)
        for piece, reason in pieces
        if piece.area >= SPECK
        for point in [piece.representative_point()]
    ]
    return sorted(found, key=lambda each: -each.area)
