"""A trail for a trailer's axle, with the hitch angle and the tug's motion that keep it there."""

import math
from typing import NamedTuple

import numpy as np

from behaviours.trail.course import smoothed_without_shrinking
from behaviours.trail.leg import SAMPLE_SPACING, Array, Leg, speed_plan
from drivers.kinematics import steady_curvature
from drivers.robot import Robot
from estimation.geometry.frames import Points
from estimation.geometry.linkage import Linkage
from estimation.geometry.trail import Trail

SMOOTHING = 0.35  # drawbars; the hitch needs about this long to bend
PLANNED_SHARE = 0.8  # of the largest workable hitch angle; the rest is for corrections
LOCK_SHARE = 0.8  # of full lock, likewise
CHORD = 0.2  # m either side of a place, over which its radius is measured for a message
OVERSHOOT = 0.08  # by which smoothing tightens a bend's ends
SHORTEST = 0.05  # m


def linkage_of(robot: Robot) -> Linkage:
    linkage = Linkage.of(robot)
    assert linkage
    return linkage


def workable_hitch(robot: Robot) -> float:
    """The largest angle that is safe, and that the tug can still straighten in reverse."""
    assert robot.trailer
    tightest = min(LOCK_SHARE * robot.base.max_curvature, 1e3)
    return min(robot.trailer.safe_hitch, linkage_of(robot).steady_angle(tightest) / PLANNED_SHARE)


def least_radius(robot: Robot) -> float:
    """Of the trailer axle's path."""
    linkage, angle = linkage_of(robot), PLANNED_SHARE * workable_hitch(robot)
    travel, turn = linkage.rear_motion(angle, 1.0, steady_curvature(angle, linkage))
    return travel / turn


class Aim(NamedTuple):
    """The hitch angle, and the curvature of the tug's path in its own sense."""

    hitch: float
    curvature: float


class Reference:
    """`leg` is the trailer's way and `tug_leg` the tug's, both by the trailer's stations."""

    def __init__(self, trail: Trail, robot: Robot, speed: float) -> None:
        self._trail, self._robot, linkage = trail, robot, linkage_of(robot)
        self.length = max(trail.length, SHORTEST)
        self._stations = np.linspace(
            0, self.length, max(round(self.length / SAMPLE_SPACING), 4) + 1
        )
        step = float(self._stations[1])
        raw = trail.at(self._stations).xy
        points = smoothed_without_shrinking(raw, SMOOTHING * linkage.behind / step)
        slopes = np.gradient(points, axis=0)
        heading = np.unwrap(np.arctan2(slopes[:, 1], slopes[:, 0]))
        bend = np.gradient(heading) / np.maximum(np.hypot(*slopes.T), step / 10)
        # In reverse the trailer leads and drags the tug, as a car drags a trailer.
        mirror = linkage.mirrored
        self._hitch = -np.array(mirror.dragged(bend.tolist(), step, mirror.steady_angle(bend[0])))
        facing = heading + self._hitch
        tug = points - linkage.behind * _along(heading) - linkage.ahead * _along(facing)
        tug_steps = np.maximum(np.hypot(*np.gradient(tug, axis=0).T), step / 10)
        tug_bend = np.gradient(facing) / tug_steps
        steering = np.arctan(tug_bend * (robot.base.wheelbase or 0.0))
        speeds = speed_plan(tug_bend, step, -1, robot.base, speed, steering)
        self._curvature = -tug_bend
        self.leg, self.tug_leg = (
            Leg(0.0, self.length, True, -1, xy, np.column_stack([xy, angle, k, speeds]).tolist())
            for xy, angle, k in ((points, heading, bend), (tug, facing, tug_bend))
        )

    def aim(self, station: float) -> Aim:
        """Before its start the trail goes straight, and after its end it goes on as it was."""
        if station < 0:
            return Aim(0.0, 0.0)
        index, share = divmod(min(station, self.length * (1 - 1e-9)) / self.leg.spacing, 1)
        hitch, curvature = (
            values.item(int(index)) * (1 - share) + values.item(int(index) + 1) * share
            for values in (self._hitch, self._curvature)
        )
        return Aim(hitch, curvature)

    def too_tight(self) -> str | None:
        """Where the trailer cannot follow the trail backwards, if anywhere."""
        robot, stations = self._robot, self._stations
        strain = np.maximum(
            np.abs(self._hitch) / (PLANNED_SHARE * workable_hitch(robot) * (1 + OVERSHOOT)),
            np.abs(self._curvature) / (robot.base.max_curvature * (1 + OVERSHOOT)),
        )
        sharp = np.abs(np.diff(np.unwrap(np.array(self.leg.samples)[:, 2]))) > math.pi / 4
        bad = np.flatnonzero((strain > 1) | np.append(sharp, False))
        if not len(bad):
            return None
        near = stations[np.abs(stations - stations[bad[0]] - CHORD) < 4 * CHORD]
        before, here, after = (
            self._trail.at(np.clip(near + offset, 0, self.length)).xy @ np.array([1, 1j])
            for offset in (-CHORD, 0.0, CHORD)
        )
        turns = np.abs(np.angle((after - here) * np.conj(here - before)))
        worst = int(np.argmax(turns >= 0.98 * turns.max()))
        radius, place, least = CHORD / max(turns[worst], 1e-6), here[worst], least_radius(robot)
        where = f"{near[worst]:.1f} m along, at {place.real:z.2f}, {place.imag:z.2f}"
        if radius > least:
            return (
                f"the trail bends too suddenly to reverse {where}: it goes into a radius of"
                f" {radius:.2f} m faster than the hitch can bend. Widen it, or ease into it"
            )
        return (
            f"the trail is too tight to reverse {where}: its radius is {radius:.2f} m,"
            f" and this trailer needs {least:.2f} m"
        )


def _along(heading: Array) -> Points:
    return np.column_stack([np.cos(heading), np.sin(heading)])
