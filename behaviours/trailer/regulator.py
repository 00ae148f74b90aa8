"""LQ feedback on a reversing trailer's offset, heading and hitch angle."""

import math

import numpy as np

from behaviours.trailer.reference import Aim, linkage_of, workable_hitch
from drivers.robot import Robot
from drivers.units import DEGREE

STEP = 0.02  # m; the model is in distance, so that its gains hold at any speed
# The error of each kind that costs as much as a curvature of one over the drawbar.
OFFSET_COST, HEADING_COST, HITCH_COST = 0.09, 0.5, 1.0  # drawbars, rad, rad
STEEPEST_APPROACH = 22 * DEGREE
LEARNING_DISTANCE = 2.0  # drawbars
LARGEST_LESSON, LEAST_BEND = 0.04, 0.15  # m, rad; a larger offset is a push
LARGEST_BEND_ERROR = 0.15
WANTED_SHARE = 0.88  # of the workable hitch angle


class Regulator:
    """Near the trail this is the LQ law. Far from it, the angles that it asks for are limited."""

    def __init__(self, robot: Robot) -> None:
        from scipy.linalg import expm, solve_discrete_are

        ahead, behind = linkage_of(robot)
        self._limit = WANTED_SHARE * workable_hitch(robot)
        # Offset and heading are to the left of the way of travel. The last column is the input.
        model = np.zeros((4, 4))
        model[0, 1] = 1
        model[1, 2:] = -1 / behind, ahead / behind
        model[2, 2:] = 1 / behind, -1 - ahead / behind
        moves, steers = np.split(expm(model * STEP)[:3], [3], axis=1)
        # A tug with little lock must be asked for less.
        effort = np.array([[max(behind, robot.base.min_turn_radius) ** 2]])
        errors = np.diag(
            np.array([OFFSET_COST * math.sqrt(effort.item()), HEADING_COST, HITCH_COST]) ** -2.0
        )
        cost = solve_discrete_are(moves, steers, errors, effort)
        gains = -np.linalg.solve(effort + steers.T @ cost @ steers, steers.T @ cost @ moves)
        self.gains: list[float] = gains[0].tolist()
        self._bend_error, self._learning_distance = (
            0.0,
            LEARNING_DISTANCE * math.sqrt(effort.item()),
        )

    def learn(self, offset: float, aim: Aim, rolled: float) -> None:
        """An offset that lasts through a bend shows by how much the robot file is out."""
        if abs(offset) < LARGEST_LESSON:
            lacking = -offset * self.gains[0] / self.gains[2]
            lesson = lacking * aim.hitch / (aim.hitch**2 + LEAST_BEND**2)
            error = self._bend_error + lesson * rolled / self._learning_distance
            self._bend_error = min(max(error, -LARGEST_BEND_ERROR), LARGEST_BEND_ERROR)

    def curvature(self, offset: float, heading: float, hitch: float, aim: Aim) -> float:
        by_offset, by_heading, by_hitch = self.gains
        approach = STEEPEST_APPROACH * math.tanh(
            offset * by_offset / by_heading / STEEPEST_APPROACH
        )
        wanted = aim.hitch * (1 + self._bend_error) - by_heading / by_hitch * (heading + approach)
        limit = max(self._limit, abs(aim.hitch))
        return aim.curvature + by_hitch * (hitch - min(max(wanted, -limit), limit))
