import math

import numpy as np
import pytest
import shapely

from behaviours.mowing.planning.ground import Ground
from behaviours.mowing.planning.options import Options
from behaviours.mowing.planning.router import Router
from behaviours.mowing.planning.strokes import Kind, State
from tests.behaviours.mowing import judging
from tests.behaviours.mowing.lawns import (
    CAR,
    LOPSIDED,
    MOWER,
    TRACKED,
    lawn_of,
    random_lawn,
    two_joined,
    u_with_a_bed,
)

OPTIONS = Options(0.5)
NOTHING = np.empty((0, 2))
each_vehicle = pytest.mark.parametrize(
    "base", [MOWER, LOPSIDED, TRACKED, CAR], ids=["mower", "lopsided", "tracked", "car"]
)


def route(lawn, base, start, goals, obstacles=NOTHING, **more):
    """The router's answer, checked for what every route must be, and how often it yielded."""
    work, steps = Router(lawn, base, OPTIONS).route(start, goals, obstacles, **more), 0
    try:
        while True:
            next(work)
            steps += 1
    except StopIteration as stop:
        found = stop.value
    if found and found[0]:
        strokes, goal = found[0], goals[found[1]]
        judging.assert_drivable(base, strokes)
        first, last = strokes[0].state(0), strokes[-1].state(-1)
        assert math.dist(first[:2], start[:2]) < 0.003
        assert base.can_pivot or abs(judging.turn_between(first.heading, start.heading)) < 0.005
        assert math.dist(last[:2], goal[:2]) < 0.02
        assert abs(judging.turn_between(last.heading, goal.heading)) < 0.045
        assert abs(last.joint - goal.joint) < 0.045
        assert all((each.kind == Kind.TRANSIT).all() and not each.cutting.any() for each in strokes)
    return found, steps


def clearance_along(lawn, base, strokes, start):
    return judging.least_clearance(lawn.drivable, base, judging.swept_poses(strokes, start))


@each_vehicle
def test_it_goes_from_one_arm_of_a_u_to_the_other(base):
    lawn, start = u_with_a_bed(), State(2, 8, math.pi / 2)
    (strokes, _), _ = route(lawn, base, start, [State(10, 7, -math.pi / 2)])
    assert clearance_along(lawn, base, strokes, start) >= OPTIONS.margin
    assert sum(stroke.length for stroke in strokes) < 30


@pytest.mark.parametrize("joint", [-0.55, 0.3])
def test_it_arrives_with_the_joint_bent_as_asked(joint):
    found, _ = route(u_with_a_bed(), MOWER, State(2, 2, 0, 0.4), [State(10, 3, 1, joint)])
    assert found


@each_vehicle
def test_it_backs_out_of_a_corridor_and_into_one(base):
    lawn = lawn_of(shapely.box(0, 0, 6, 6).union(shapely.box(5, 2.4, 11, 3.6)))
    for start, goal in [(State(10, 3, 0), State(2, 2, 2)), (State(2, 2, 0), State(9, 3, math.pi))]:
        (strokes, _), _ = route(lawn, base, start, [goal])
        assert clearance_along(lawn, base, strokes, start) >= OPTIONS.margin


@each_vehicle
def test_it_passes_an_obstacle_and_rejoins_the_lane_soon_after(base):
    lawn, start = lawn_of(shapely.box(0, 0, 20, 8)), State(4.5 - base.front, 4, 0)
    post = shapely.get_coordinates(shapely.Point(5.2, 4).buffer(0.3))
    goals = [State(x, 4, 0) for x in np.arange(5, 18, 0.25)]
    (strokes, reached), _ = route(lawn, base, start, goals, post, gap=0.3)
    bodies = judging.bodies(base, judging.swept_poses(strokes, start))
    assert shapely.distance(bodies, shapely.MultiPoint(post)).min() >= 0.3
    assert 5.8 < goals[reached].x < 8.5


@each_vehicle
def test_it_leaves_a_start_that_is_within_the_margin(base):
    lawn, start = lawn_of(shapely.box(0, 0, 12, 6)), State(3, base.width / 2 + 0.03, 0)
    (strokes, _), _ = route(lawn, base, start, [State(3, 4, math.pi)])
    assert 0 < clearance_along(lawn, base, strokes, start) < OPTIONS.margin


def test_a_start_close_to_an_obstacle_gives_no_leave_to_touch_the_margin():
    lawn, start = lawn_of(shapely.box(0, 0, 12, 6)), State(4, 0.52, 0)
    (strokes, _), _ = route(lawn, MOWER, start, [State(8, 3, 0)], np.array([[4.45, 0.5]]))
    assert clearance_along(lawn, MOWER, strokes, start) >= OPTIONS.margin


def test_it_gives_up_when_there_is_no_way():
    start, beyond = State(2, 2, 0), State(9, 8, 0)
    assert route(two_joined(), MOWER, start, [beyond])[0]
    gate = np.column_stack([np.full(30, 7), np.linspace(1, 3, 30)])
    assert route(two_joined(), MOWER, start, [beyond], gate)[0] is None
    assert route(two_joined(0.9), MOWER, start, [beyond])[0] is None
    assert route(two_joined(), MOWER, State(-3, 2, 0), [beyond])[0] is None
    assert route(two_joined(), MOWER, start, [State(2, 0.1, 0)])[0] is None
    assert route(two_joined(), MOWER, start, [])[0] is None


def test_it_gives_up_in_bounded_work_at_a_bend_that_is_too_sharp():
    elbow = shapely.box(29, 14, 36, 15.05).union(shapely.box(34.95, 14, 36, 22))
    lawn = lawn_of(shapely.box(0, 0, 30, 30).union(elbow))
    found, steps = route(lawn, MOWER, State(25, 14.5, 0), [State(35.48, 20, math.pi / 2)])
    assert found is None
    assert 50 < steps < 3000


@each_vehicle
def test_clearance_agrees_with_exact_geometry(base):
    lawn, rng = random_lawn(3), np.random.default_rng(0)
    bend = 0.6 * (base.kind == "articulated")
    poses = rng.uniform([-6, -6, -4, -bend], [6, 6, 4, bend], (600, 4)).T
    bodies = shapely.union_all(judging.bodies(base, poses).reshape(-1, 600), axis=0)
    exact = shapely.distance(bodies, lawn.drivable.boundary)
    is_inside = shapely.contains(lawn.drivable, bodies)
    measured = Router(lawn, base, OPTIONS).clearance(*poses)
    near = is_inside & (exact > 0.05) & (exact < 0.5)
    assert near.sum() > 30
    assert np.abs(measured - exact)[near].max() < 0.02
    assert measured[~is_inside].max() < 0.01


@each_vehicle
def test_room_is_understated_only_where_there_is_more_than_enough(base):
    room, bend = Ground(random_lawn(3), base, OPTIONS).room, 0.6 * (base.kind == "articulated")
    poses = np.random.default_rng(0).uniform([-8, -8, -4, -bend], [8, 8, 4, bend], (40_000, 4)).T
    exact, sifted = room.spare(poses), room.spare(poses, enough=0.01)
    is_understated = sifted < exact - 1e-5
    assert is_understated.sum() > 100 and sifted[is_understated].min() > 0.01
    assert (sifted < exact + 1e-5).all()


def test_the_quick_depth_is_never_more_than_the_true_one():
    lawn = random_lawn(3)
    field = Ground(lawn, MOWER, OPTIONS).grass_edge
    places = np.random.default_rng(0).uniform(-10, 10, (5000, 2))
    depths = shapely.distance(lawn.grass.boundary, shapely.points(places))
    depths *= shapely.contains_xy(lawn.grass, *places.T)
    quick = np.array([field.at_least(x, y) for x, y in places.tolist()])
    assert (quick < depths).all() and (quick[depths > 0.5] > 0.4).all()
