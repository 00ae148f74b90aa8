"""The outlines of shapes, for drawing."""

import shapely
from shapely.geometry.base import BaseGeometry

from estimation.geometry.frames import Points
from estimation.geometry.lawn import polygons_of


def rings_of(shape: BaseGeometry) -> list[Points]:
    rings = (ring for polygon in polygons_of(shape) for ring in shapely.get_rings(polygon))
    return [shapely.get_coordinates(ring) for ring in rings]
