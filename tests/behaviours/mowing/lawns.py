"""Vehicles and lawns for the planner's tests and benchmark."""

import math
from dataclasses import replace

import numpy as np
import shapely

from drivers.robot import Base
from estimation.geometry.lawn import Lawn, MowingArea, polygons_of
from estimation.geometry.lawn_files import lawn_in
from estimation.geometry.route_files import parse_drawing

MOWER = Base(
    kind="articulated",
    track=0.65,
    length=1.3,
    width=0.8,
    wheelbase=0.6,
    min_turn_radius=0.9,
    max_speed=1.8,
)
TRACKED = Base(kind="skid_steer", track=0.425, length=0.6, width=0.5, max_speed=2)
CAR = Base(
    kind="ackermann",
    track=0.5,
    length=1,
    width=0.6,
    wheelbase=0.6,
    min_turn_radius=1.1,
    max_speed=1,
)
TRICYCLE = CAR.model_copy(update={"kind": "tricycle", "min_turn_radius": 0.5})
LOPSIDED = MOWER.model_copy(update={"joint": 0.15})
GARDENS = ("openmower_map.json", "openmower_ros2_map.geojson")


def lawn_of(*shapes, paths=(), **more):
    areas = tuple(MowingArea(f"area {n}", shape) for n, shape in enumerate(shapes, start=1))
    return Lawn(areas, tuple(paths), **more)


def u_with_a_bed():
    u = shapely.box(0, 0, 12, 9).difference(shapely.box(4, 5, 8, 9))
    return lawn_of(u.difference(shapely.box(5, 2, 7, 3)))


def two_joined(path_width=1.4):
    path = shapely.LineString([(4, 2), (9, 2), (9, 7)]).buffer(path_width / 2)
    return lawn_of(shapely.box(0, 0, 5, 4), shapely.box(6, 6, 12, 10), paths=[path])


def random_lawn(seed):
    """A jagged star 8 to 14 m across, with up to three round or triangular beds."""
    rng = np.random.default_rng(seed)
    count = rng.integers(5, 12)
    bearings = (np.arange(count) + rng.uniform(0, 0.8, count)) * math.tau / count
    corners = rng.uniform(3, 7, count) * np.exp(1j * bearings)
    shape = shapely.Polygon(np.column_stack([corners.real, corners.imag]))
    for _ in range(rng.integers(0, 4)):
        middle = rng.uniform(-3, 3, 2)
        tree = shapely.Point(middle).buffer(rng.uniform(0.1, 0.8))
        bed = shapely.Polygon(middle + rng.uniform(-1, 1, (3, 2)))
        shape = shape.difference(tree if rng.random() < 0.5 else bed)
    return lawn_of(max(polygons_of(shape), key=lambda part: part.area))


def parse_lawn(data, name):
    return lawn_in(parse_drawing(data, name), "")


def garden(data, name):
    return parse_lawn((data / "route_files" / "mower" / name).read_bytes(), name)


def each_area_alone(lawn):
    """As if the robot were carried to each. The other areas can still be driven on."""
    for area in lawn.areas:
        others = tuple(other.shape for other in lawn.areas if other is not area)
        yield replace(lawn, areas=(area,), paths=lawn.paths + others, dock=None)
