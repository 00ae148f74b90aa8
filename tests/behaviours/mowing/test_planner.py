import math

import numpy as np
import pytest
import shapely

from behaviours.mowing.planning.planner import NoPlan, Options, plan_mowing
from behaviours.mowing.planning.strokes import Kind
from behaviours.mowing.planning.uncut import Reason
from drivers.units import Placement
from tests.behaviours.mowing import judging
from tests.behaviours.mowing.lawns import (
    CAR,
    LOPSIDED,
    MOWER,
    TRACKED,
    TRICYCLE,
    lawn_of,
    random_lawn,
    two_joined,
    u_with_a_bed,
)

SMALL_U = lawn_of(shapely.affinity.scale(u_with_a_bed().grass, 0.85, 0.8))
FIELD = lawn_of(shapely.box(0, 0, 14, 8))


def planned(lawn, base=MOWER, cut_width=0.7, **more):
    """A plan that has been checked for all that every plan must be."""
    options = Options(cut_width, **more)
    plan = plan_mowing(lawn, base, options)
    judging.assert_legal(plan, lawn, base, options)
    cut = judging.cut_by(plan.strokes, cut_width)
    assert cut.symmetric_difference(plan.cut).area < 0.002 * cut.area
    left = sum(piece.area for piece in plan.uncut)
    assert left + cut.area == pytest.approx(lawn.grass.area, rel=0.003)
    return plan


def joined(plan, column):
    return np.concatenate([getattr(stroke, column) for stroke in plan.strokes])


def reason_at(plan, x, y):
    return next(each.reason for each in plan.uncut if shapely.contains_xy(each.shape, x, y))


@pytest.mark.parametrize("degrees", range(0, 180, 15))
@pytest.mark.parametrize(
    ("base", "cut_width"), [(MOWER, 0.8), (TRACKED, 0.6)], ids=["mower", "tracked"]
)
def test_no_lane_angle_takes_the_body_out_of_a_u_or_over_its_bed(base, cut_width, degrees):
    options = Options(cut_width, angle=math.radians(degrees))
    plan = plan_mowing(SMALL_U, base, options)
    judging.assert_legal(plan, SMALL_U, base, options)
    assert plan.share_of_reachable > 0.99
    lanes = joined(plan, "heading")[joined(plan, "kind") == Kind.LANE]
    assert np.abs(np.sin(lanes - math.radians(degrees))).max() < 1e-4


@pytest.mark.parametrize("seed", range(5))
def test_random_lawns_with_each_kind_of_vehicle(seed):
    base, cut_width = [(MOWER, 0.8), (TRACKED, 0.4), (CAR, 0.6), (LOPSIDED, 0.5), (TRICYCLE, 0.6)][
        seed % 5
    ]
    plan = planned(random_lawn(seed), base, cut_width, margin=(0.08, 0.2, 0.02)[seed % 3])
    assert plan.share_of_reachable > 0.97


def test_a_field_is_cut_along_its_length_with_little_waste_and_the_same_each_time():
    lawn = lawn_of(shapely.affinity.rotate(shapely.box(0, 0, 30, 12), 23))
    plan, again = planned(lawn), plan_mowing(lawn, MOWER, Options(0.7))
    assert plan.lane_angles == {"area 1": pytest.approx(math.radians(23), abs=1e-3)}
    assert plan.length < 1.5 * lawn.grass.area / 0.6
    assert lawn.grass.buffer(-0.3).difference(plan.cut).area < 0.2
    assert joined(plan, "cutting").all()
    assert all(np.array_equal(joined(plan, key), joined(again, key)) for key in ("x", "y", "joint"))


def test_reachable_is_a_rectangle_less_its_rim():
    inset = 0.4 + 0.08 + 0.03
    expected = shapely.box(inset, inset, 14 - inset, 8 - inset).buffer(0.35)
    assert plan_mowing(FIELD, MOWER, Options(0.7)).reachable.hausdorff_distance(expected) < 0.005


@pytest.mark.parametrize("headlands", [0, 1, 3])
def test_headlands_and_overlap_are_as_asked(headlands):
    plan = planned(FIELD, TRACKED, 0.5, headlands=headlands, overlap=0.05, angle=0.0)
    x, y, kind = (joined(plan, column) for column in ("x", "y", "kind"))
    passes = y[(kind == Kind.HEADLAND) & (np.abs(x - 7) < 0.1) & (y < 4)]
    assert len(set(np.rint((passes - 0.35) / 0.45))) == headlands
    assert np.diff(np.unique(y[kind == Kind.LANE].round(3))) == pytest.approx(0.45, abs=0.002)


@pytest.mark.parametrize("base", [MOWER, TRACKED], ids=["mower", "tracked"])
def test_two_areas_are_joined_along_their_path_with_the_cutter_off(base):
    plan = planned(two_joined(), base, start=Placement(x=2, y=2, heading=1))
    assert plan.strokes[0].state(0)[:2] == pytest.approx((2, 2))
    assert plan.share_of_reachable > 0.99 and plan.share_of_lawn > 0.85
    is_transit = joined(plan, "kind") == Kind.TRANSIT
    assert is_transit.sum() > 100 and not joined(plan, "cutting")[is_transit].any()


def test_it_says_what_it_left_and_why():
    strip, island = shapely.box(7, 3, 12, 3.7), shapely.box(0, 8, 4, 11)
    wedge = shapely.Polygon([(0, 0), (7, 0), (7, 6), (0.6, 6), (-1, 6)])
    plan = planned(lawn_of(wedge.union(strip), island))
    assert reason_at(plan, 3, 0.05) == Reason.MARGIN
    assert reason_at(plan, 10, 3.35) == Reason.NARROW
    assert reason_at(plan, 2, 9.5) == Reason.CUT_OFF
    assert reason_at(plan, -0.79, 5.82) == Reason.CORNER
    assert all(shapely.contains_xy(each.shape, each.x, each.y) for each in plan.uncut)
    assert not plan.reachable.intersects(island)


def test_it_begins_at_the_dock_if_the_body_fits_there():
    shape = shapely.box(0, 0, 6, 5)
    docked = planned(lawn_of(shape, dock=Placement(x=3, y=2, heading=0.5)))
    assert docked.strokes[0].state(0) == pytest.approx((3, 2, 0.5, 0))
    assert docked.notes == ()
    elsewhere = planned(lawn_of(shape, dock=Placement(x=0.1, y=2)))
    assert "does not begin at the dock" in elsewhere.notes[0]


def test_a_start_within_the_margin_is_left_without_going_outside():
    plan = plan_mowing(FIELD, MOWER, Options(0.7, start=Placement(x=5, y=0.44)))
    poses = judging.swept_poses(plan.strokes)
    assert judging.least_clearance(FIELD.drivable, MOWER, poses) > 0
    assert (
        judging.least_clearance(FIELD.drivable, MOWER, poses[:, 200 : -len(plan.strokes)]) >= 0.08
    )
    assert plan.share_of_reachable > 0.99


@pytest.mark.parametrize(
    ("base", "size", "share"),
    [
        (MOWER, (20, 1.2), 0.93),
        (TRACKED, (20, 0.8), 0.98),
        (TRACKED, (2, 1.5), 0.9),
        (MOWER, (2, 1.5), 0.3),
    ],
)
def test_thin_and_tiny_lawns(base, size, share):
    """The mower cannot turn round in these, so the end under its tail stays uncut."""
    assert planned(lawn_of(shapely.box(0, 0, *size)), base, 0.5).share_of_reachable > share


def test_a_hectare_far_from_the_origin():
    field = shapely.box(0, 0, 100, 100).difference(shapely.Point(40, 50).buffer(3))
    lawn = lawn_of(shapely.affinity.translate(field, 60_000, -30_000))
    plan = plan_mowing(lawn, MOWER, Options(0.7))
    judging.assert_legal(plan, lawn, MOWER, Options(0.7))
    assert plan.share_of_reachable > 0.999
    assert plan.length < 1.15 * lawn.grass.area / 0.6


@pytest.mark.parametrize(
    ("lawn", "options", "words"),
    [
        (lawn_of(shapely.box(0, 0, 320, 320)), {}, "km of driving"),
        (lawn_of(shapely.box(0, 0, 5, 5), shapely.box(400, 400, 405, 405)), {}, "spans 405 m"),
        (lawn_of(shapely.box(0, 0, 20, 0.9)), {}, "nowhere wide enough"),
        (lawn_of(shapely.box(0, 0, 1.1, 1.1)), {}, "no place where the body fits"),
        (FIELD, {"start": Placement(x=-3, y=2)}, "at the start"),
        (FIELD, {"overlap": 0.7}, "overlap"),
        (FIELD, {"margin": -0.1}, "negative"),
    ],
)
def test_it_refuses_plainly(lawn, options, words):
    with pytest.raises(NoPlan, match=words):
        plan_mowing(lawn, MOWER, Options(0.7, **options))
