"""How a base moves along lines and arcs, and the ground that it stands on."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from behaviours.mowing.planning.strokes import Floats
from drivers.kinematics import steering_angle
from drivers.robot import Base

Reals = NDArray[np.floating]
Poses = Floats  # x, y, heading and joint along the first axis

SHARE_OF_LOCK = 0.9  # the rest is the follower's, to correct errors with
TIGHTEST_ARC = 0.25  # m; tighter than this, a robot that can pivot does better to
SAMPLE_STEP = 0.05  # m
CORNER_STEP = 0.075  # m that a corner may move between two checks of clearance


class Vehicle:
    def __init__(self, base: Base) -> None:
        self.base, self._arms = base, base.joint_arms
        self.is_articulated = base.kind == "articulated"
        self.curvature = min(SHARE_OF_LOCK * base.max_curvature, 1 / TIGHTEST_ARC)
        self.lock = lock = (
            SHARE_OF_LOCK * steering_angle(base, math.inf) if base.is_steered else 0.0
        )
        if self.is_articulated:
            steady = (float(self.steady_curvature(lock, direction)) for direction in (1, -1))
            self.curvature = min(self.curvature, *steady)
        elif base.is_steered and base.wheelbase:
            self.curvature = min(self.curvature, math.tan(lock) / base.wheelbase)
        self.radius = 1 / self.curvature
        overhang = max(base.front, *base.joint_arms) if self.is_articulated else base.radius
        corner_speed = math.hypot(self.radius + base.width / 2, overhang) / self.radius
        # On an arc of curvature k, an overhang L swings out by k L² / 2. A dragged body adds lag.
        trailing = (
            (base.length - overhang) * 0.6 if self.is_articulated else max(base.front, base.rear)
        )
        self.swing = 0.6 * trailing**2
        self.check_step = min(SAMPLE_STEP, CORNER_STEP / corner_speed)

    def steady_curvature(self, joint: ArrayLike, direction: int) -> Floats:
        """The leading axle's curvature that keeps the joint as it is."""
        if not self.is_articulated:
            return np.zeros_like(joint, dtype=float)
        leading, dragged = self.base.joint_arms[::direction]
        return np.asarray(np.sin(joint) / (dragged + leading * np.cos(joint)))

    def leading_axle(self, poses: Poses, direction: int) -> tuple[Floats, Floats, Floats]:
        x, y, heading, joint = poses
        if direction > 0 or not self.is_articulated:
            return x, y, heading
        east, north = self._between_axles(heading, heading - joint)
        return x - east, y - north, heading - joint

    def advance(
        self, poses: Poses, direction: int, curvature: ArrayLike, distance: ArrayLike
    ) -> Poses:
        """After the leading axle has gone `distance` along an arc. The arguments broadcast."""
        x, y, heading = self.leading_axle(poses, direction)
        # Single precision is good to a micrometre a metre, and its trigonometry is far quicker.
        k, far = np.asarray(curvature, np.float32), np.asarray(distance, np.float32)
        half_turn = k * far * (direction / 2) + 1e-30
        chord = np.sin(half_turn) / half_turn * (far * direction)
        midway = _single_turn(heading) + half_turn
        east, north = chord * np.cos(midway), chord * np.sin(midway)
        moved, turn = np.zeros((4, *np.shape(midway))), 2 * half_turn
        if self.is_articulated:
            moved[3] = joint = self._dragged(poses[3], direction, k, far)
            if direction < 0:
                rear = midway + half_turn
                to_east, to_north = self._between_axles(rear + joint, rear)
                east, north, turn = east + to_east, north + to_north, turn + joint
        moved[0], moved[1], moved[2] = x + east, y + north, heading + turn
        return moved

    def _between_axles(self, front: Reals, rear: Reals) -> tuple[Reals, Reals]:
        a, b = self._arms
        return a * np.cos(front) + b * np.cos(rear), a * np.sin(front) + b * np.sin(rear)

    def _dragged(self, joint: Floats, direction: int, k: Reals, distance: Reals) -> Reals:
        """Solves b φ' = k (b + a cos φ) - sin φ, which is a Riccati equation in tan(φ / 2)."""
        a, b = self._arms[::direction]
        root = np.sqrt(1 - k**2 * (b**2 - a**2))
        settled = np.tanh(root / (2 * b) * distance) / root
        t = np.tan(joint / 2, dtype=np.float32)
        above, below = t + settled * (k * (a + b) - t), 1 + settled * (1 - k * (b - a) * t)
        return np.asarray(2 * np.arctan(above / below))


def _single_turn(heading: Floats) -> Reals:
    return np.asarray(heading - math.tau * np.rint(heading / math.tau), np.float32)


def body_spans(base: Base) -> tuple[float, list[tuple[float, float]]]:
    """How far the joint is behind the origin, and each body's back and front from the joint."""
    if base.kind != "articulated":
        return 0.0, [(-base.rear, base.front)]
    arm = base.joint_arms[0]
    return arm, [(0.0, arm + base.front), (arm - base.rear, 0.0)]
