"""Both estimators at known places, on rendered pictures and on scans cast in plan."""

import math
from itertools import chain
from random import Random

import numpy as np
import pytest

from drivers.camera.lens import Lens
from drivers.camera.vision import Picture
from drivers.devices import Mount
from drivers.readings import Scan
from drivers.simulation.rendering.dressing import dressed
from drivers.simulation.rendering.imager import Imager
from drivers.simulation.scenario import Post, World
from drivers.simulation.scenery import Scenery
from drivers.simulation.solids import rotation
from drivers.simulation.staircase import Stairs, build
from drivers.units import DEGREE
from estimation.stairs import by_camera, by_laser
from estimation.stairs.edge_view import view_of
from estimation.stairs.vision import step_edges

LENS = Lens(width=320, height=240, fx=160)
SLOPE = math.atan2(0.18, 0.28)


def views(eye, heading, pitch=0.0, lens=LENS, posts=(), seeds=6):
    """One for each seed's steps, light and noise, with walls and balustrades by turns."""
    for seed in range(seeds):
        random, stairs = Random(seed), Stairs(sides=("walls", "balustrade")[seed % 2])
        scene = dressed(World(obstacles=posts), build(stairs, random), random)
        image = Imager(lens, random).picture(scene, np.array(eye), rotation(heading, pitch), 1.0)
        edges = np.array(step_edges(lens, Picture(0.0, image)).edges)
        yield view_of(edges, lens, Mount(), 0.0, pitch)


def on_flight(below_top, y):
    """A place 0.3 m above the nosings."""
    x, z = 1.5 + 11 * 0.28 - below_top * math.cos(SLOPE), 12 * 0.18 - below_top * math.sin(SLOPE)
    return x - 0.3 * math.sin(SLOPE), y, z + 0.3 * math.cos(SLOPE)


def median_of(sightings, name):
    """A picture may leave a figure unknown, but most must give it."""
    known = [value for one in sightings if (value := getattr(one, name)) is not None]
    assert len(known) >= 4
    return np.median(known)


@pytest.mark.parametrize(
    "lens", [LENS, Lens(width=400, height=300, fx=230, cx=190, distortion=(-0.15, 0.02, 0, 0))]
)
def test_the_camera_measures_a_flight_from_the_floor(lens):
    seen = [
        by_camera.sight_from_floor(v, 0.3) for v in views((0.6, 0.15, 0.3), 12 * DEGREE, lens=lens)
    ]
    seen = [one for one in seen if one]
    assert len(seen) >= 5
    assert max(abs(one.heading - 12 * DEGREE) for one in seen) < 1.5 * DEGREE
    for name, (truth, error) in {
        "foot": (0.9, 0.03),
        "rise": (0.18, 0.005),
        "run": (0.28, 0.015),
        "left": (0.45, 0.06),
        "right": (0.75, 0.08),
    }.items():
        assert median_of(seen, name) == pytest.approx(truth, abs=error)


def test_on_the_flight_it_gives_heading_and_sides_and_sees_the_top_coming():
    def seen(below_top, **more):
        found = views(on_flight(below_top, -0.15), -5 * DEGREE, -SLOPE, **more)
        return [by_camera.sight_from_flight(view, 0.3, SLOPE, 1.2, 0.25) for view in found if view]

    far, near = seen(2.6), seen(0.9)
    assert max(abs(one.heading + 5 * DEGREE) for one in far) < 2 * DEGREE
    assert median_of(far, "left") == pytest.approx(0.75, abs=0.05)
    assert (
        median_of(near, "goes_on") == pytest.approx(0.9, abs=0.1)
        and median_of(far, "goes_on") > 1.2
    )
    assert all(one.blocked == math.inf for one in far + near)
    # So near a post, some pictures have too little edge left to say anything.
    hidden = [one for one in seen(2.6, posts=(Post(x=3.0, y=-0.1, radius=0.15),)) if one]
    assert len(hidden) >= 3 and all(one.blocked < 0.8 for one in hidden)


def test_the_end_of_a_landing_is_no_flight():
    for view in chain(*(views((x, 0.0, 2.46), 0.0) for x in (5.2, 5.6, 5.8))):
        assert view is None or by_camera.sight_from_floor(view, 0.3) is None


def plan(heading, pitch, posts=(), walls=()):
    world = World(
        obstacles=posts, walls=[dict(zip(("x1", "y1", "x2", "y2"), w, strict=True)) for w in walls]
    )
    bearings = np.linspace(-math.pi / 2, math.pi / 2, 361)
    beams = np.column_stack([np.cos(bearings), np.sin(bearings), 0 * bearings])
    x, y, _ = rotation(heading, pitch) @ beams.T
    ranges = Scenery(world, [], {}).cast(None, 0, 0, np.arctan2(y, x), 8) / np.hypot(x, y)
    ranges += np.random.default_rng(0).normal(0, 0.005, 361)
    scan = Scan(0, -math.pi / 2, math.pi / 360, ranges.astype(np.float32))
    seen = scan, Mount(), 0.0, pitch
    return by_laser.Plan(by_laser.hits_from_above(*seen), by_laser.lines_from_above(*seen))


ROWS = [Post(x=x, y=y, radius=0.012) for x in np.arange(-1, 1.3, 0.14) for y in (0.412, -0.812)]


@pytest.mark.parametrize(
    "sides",
    [{"walls": [(-1, 0.4, 4, 0.4), (-1, -0.8, 4, -0.8)]}, {"posts": ROWS}],
    ids=["walls", "posts"],
)
def test_the_laser_measures_either_kind_of_side_while_pitched(sides):
    seen = by_laser.sight_from_flight(plan(9 * DEGREE, -SLOPE, **sides), SLOPE)
    assert seen.heading == pytest.approx(9 * DEGREE, abs=0.7 * DEGREE)
    assert (seen.left, seen.right) == pytest.approx((0.4, 0.8), abs=0.02)


def test_from_the_floor_the_laser_wants_a_face_between_two_sides():
    face, sides = (2, 0.4, 2, -0.8), [(1.7, 0.4, 2, 0.4), (1.7, -0.8, 2, -0.8)]
    seen = by_laser.sight_from_floor(plan(-14 * DEGREE, 0, walls=[face, *sides]), 0.25)
    assert (seen.heading, seen.left, seen.right) == pytest.approx(
        (-14 * DEGREE, 0.4, 0.8), abs=0.06
    )
    assert by_laser.sight_from_floor(plan(0, 0, walls=[face]), 0.25) is None
