import math

import numpy as np
import pytest

from drivers.readings import Scan
from drivers.simulation.scenario import World
from drivers.simulation.scenery import Scenery
from estimation.laser.line_ends import ends_of
from estimation.laser.lines import extract_lines
from estimation.laser.walls import walls_of

BEARINGS = np.linspace(-math.pi / 2, math.pi / 2, 361)
CORRIDOR = [(-1, 1.2, 6, 1.2), (6, 1.2, 6, -0.8), (6, -0.8, -1, -0.8)]


def scan_of(walls, heading=0.0, strays=0.0, posts=()):
    random = np.random.default_rng(0)
    world = World(obstacles=[{"x": x, "y": y, "radius": r} for x, y, r in posts])
    ranges = Scenery(world, walls, {}).cast(None, 0, 0, BEARINGS + heading, 8)
    ranges += random.normal(0, 0.008, 361)
    wild = random.random(361) < strays
    ranges[wild] = np.where(random.random(361) < 0.5, np.nan, ranges - 0.15)[wild]
    return Scan(0, BEARINGS[0], math.pi / 360, ranges.astype(np.float32))


@pytest.mark.parametrize("strays", [0, 0.1])
@pytest.mark.parametrize("degrees", [0, 12, -30, 44])
def test_a_corridor_gives_its_direction_and_both_side_walls(degrees, strays):
    walls = walls_of(extract_lines(scan_of(CORRIDOR, math.radians(degrees), strays), 0.4))
    assert math.degrees(walls.direction) == pytest.approx(-degrees, abs=0.3)
    assert (walls.left, walls.right) == pytest.approx((1.2, 0.8), abs=0.02)


def test_a_corner_is_two_lines_and_a_doorway_parts_one():
    lines = extract_lines(scan_of([(3, -3, 3, -0.5), (3, 0.5, 3, 2), (3, 2, 0, 2)]), 0.4)
    assert [line.length for line in lines] == pytest.approx([3, 2.5, 1.5], abs=0.1)


def test_an_open_door_does_not_turn_the_answer():
    walls = walls_of(extract_lines(scan_of([*CORRIDOR, (2, 1.2, 2.7, 0.7)]), 0.4))
    assert abs(math.degrees(walls.direction)) < 0.3


@pytest.mark.parametrize("posts", [(), [(2, y, 0.25) for y in range(-3, 4)]])
def test_no_walls_are_seen_in_a_field_or_a_wood(posts):
    assert walls_of(extract_lines(scan_of([], posts=posts), 0.4)) is None


@pytest.mark.parametrize("value", [math.nan, math.inf, 0.0, 1.0])
@pytest.mark.parametrize("count", [0, 1, 9, 361])
def test_a_blank_scan_has_no_long_lines(value, count):
    assert extract_lines(Scan(0, 0, 0.01, np.full(count, value, np.float32)), 0.8) == []


def test_only_an_end_that_the_beams_pass_is_an_end():
    def ends(walls, **more):
        scan = scan_of(walls, **more)
        return [end.place for line in extract_lines(scan, 1) for end in ends_of(line, scan, 8)]

    assert ends([(4, -1, 4, 2)]) == pytest.approx([4 - 1j, 4 + 2j], abs=0.04)
    assert ends([(4, -1, 4, 2)], posts=[(2, 1, 0.3)]) == pytest.approx([4 - 1j], abs=0.04)
    assert ends([(6, -20, 6, 20)]) == []
