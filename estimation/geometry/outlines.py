"""The outlines of shapes."""

import shapely
from shapely.geometry.base import BaseGeometry

from estimation.geometry.frames import Points
from estimation.geometry.lawn import polygons_of


def rings_of(shape: BaseGeometry) -> list[Points]:
    """Every closed edge, with the shape on its left."""
    parts = [shapely.orient_polygons(part) for part in polygons_of(shape)]
    return [shapely.get_coordinates(ring) for part in parts for ring in shapely.get_rings(part)]
