"""Checks of strokes that share no code with the planner."""

import math
from itertools import pairwise

import numpy as np
import shapely

from drivers.kinematics import steering_angle


def turn_between(a, b):
    return (b - a + math.pi) % math.tau - math.pi


def swept_poses(strokes, start=None):
    """x, y, heading and joint at every sample, a third and two thirds on, and through pivots."""
    poses = []
    for stroke in strokes:
        index, dense = np.arange(len(stroke.x)), np.arange(3 * len(stroke.x) - 2) / 3
        columns = stroke.x, stroke.y, stroke.heading, stroke.joint
        poses.append(np.array([np.interp(dense, index, column) for column in columns]))
    ends = [(each[:, -1], following[:, 0]) for each, following in pairwise(poses)]
    for before, after in ends + ([(np.array(start), poses[0][:, 0])] if start else []):
        turn = turn_between(before[2], after[2])
        pivot = np.linspace(0, turn, int(abs(turn) / 0.02) + 1)
        poses.append(before[:, None] + np.outer([0, 0, 1, 0], pivot))
    return np.hstack(poses)


def bodies(base, poses):
    x, y, heading, joint = poses
    if base.kind == "articulated":
        arm = base.joint_arms[0]
        pivot = x + 1j * y - arm * np.exp(1j * heading)
        parts = [(heading, 0, arm + base.front), (heading - joint, arm - base.rear, 0)]
    else:
        pivot, parts = x + 1j * y, [(heading, -base.rear, base.front)]
    side = 0.5j * base.width
    corners = np.vstack(
        [
            pivot[:, None]
            + np.outer(np.exp(1j * way), [back - side, nose - side, nose + side, back + side])
            for way, back, nose in parts
        ]
    )
    return shapely.polygons(np.stack([corners.real, corners.imag], axis=-1))


def least_clearance(ground, base, poses, within=0.3):
    """Of the body from the ground's edge, exactly, or `within` if that is less."""
    assert shapely.contains_xy(ground, poses[0], poses[1]).all()
    deep = ground.buffer(-1.01 * (base.radius + within) - 0.2 * np.abs(poses[3]).max())
    edge, shapes = ground.boundary, bodies(base, poses[:, ~shapely.contains_xy(deep, *poses[:2])])
    shapely.prepare(edge)
    near = shapes[shapely.dwithin(edge, shapes, within)]
    return shapely.length(shapely.shortest_line(edge, near)).min(initial=within)


def assert_drivable(base, strokes):
    for stroke in strokes:
        _assert_rolls(base, stroke)
    for before, after in pairwise(strokes):
        assert math.hypot(before.x[-1] - after.x[0], before.y[-1] - after.y[0]) < 0.004
        assert abs(before.joint[-1] - after.joint[0]) < 0.01
        if not base.can_pivot:
            assert abs(turn_between(before.heading[-1], after.heading[0])) < 0.01
            assert before.direction != after.direction


def _assert_rolls(base, stroke):
    """Neither axle slips sideways, and the leading one turns as stated and within the lock."""
    a, b = base.joint_arms if base.kind == "articulated" else (0, 0)
    front, rear_heading = stroke.x + 1j * stroke.y, stroke.heading - stroke.joint
    rear = front - a * np.exp(1j * stroke.heading) - b * np.exp(1j * rear_heading)
    axles = [(front, stroke.heading), (rear, rear_heading)][:: stroke.direction]
    steps = [np.diff(axle) * np.exp(-0.5j * (way[1:] + way[:-1])) for axle, way in axles]
    assert len(steps[0]) and np.abs(steps[0]).max() < 0.055
    assert (steps[0].real * stroke.direction > 0).all()
    # A chord strays from the mean heading by a little where curvature changes, as when dragged.
    assert np.abs(steps[0].imag).max() < 1e-4 and np.abs(steps[1].imag).max() < 1e-3
    turns = stroke.curvature[:-1] * steps[0].real
    assert np.abs(np.diff(axles[0][1]) - turns).max() < 0.01
    assert np.abs(stroke.curvature).max() <= 0.9 * base.max_curvature + 1e-9
    lock = steering_angle(base, math.inf) if base.kind == "articulated" else 0
    assert np.abs(stroke.joint).max() <= 0.9 * lock + 1e-6


def cut_by(strokes, cut_width):
    pieces = []
    for stroke in strokes:
        xy = np.column_stack([stroke.x, stroke.y])
        for run in np.split(np.arange(len(xy)), np.flatnonzero(np.diff(stroke.cutting)) + 1):
            if stroke.cutting[run[0]]:
                pieces += [xy[run[first : first + 61]] for first in range(0, len(run) - 1, 60)]
    lines = [shapely.LineString(piece) for piece in pieces]
    return shapely.union_all(shapely.buffer(lines, cut_width / 2))


def assert_legal(plan, lawn, base, options):
    start = options.start and (options.start.x, options.start.y, options.start.heading, 0)
    assert_drivable(base, plan.strokes)
    poses = swept_poses(plan.strokes, start)
    assert least_clearance(lawn.drivable, base, poses, options.margin + 0.01) >= options.margin
    cutting = np.hstack([[each.x[each.cutting], each.y[each.cutting]] for each in plan.strokes])
    edge = lawn.grass.boundary
    shapely.prepare(edge)
    assert shapely.contains_xy(lawn.grass, *cutting).all()
    reach = options.cut_width / 2 + options.margin
    assert not shapely.dwithin(edge, shapely.points(cutting.T), reach).any()


def share_of_shrunk(lawn, base, options, cut, by=0.3):
    """Of the grass that is `by` inside the part of the lawn that is as wide as the body."""
    inset = base.width / 2 + options.margin
    parts = shapely.get_parts(lawn.drivable.buffer(-inset))
    wide = max(parts, key=lambda part: part.intersection(cut).area).buffer(inset)
    shrunk = lawn.grass.intersection(wide).buffer(-by)
    return cut.intersection(shrunk).area / shrunk.area
