"""The short straight move by which a robot with no compass learns which way it faces."""

from behaviours.votes import Drive
from drivers.robot import Robot
from estimation.estimates import Odometry

SEARCH_SPEED = 0.5  # m/s; any slower, and a plain receiver drifts as fast as the robot drives
STRAIGHTENING = 1.5  # 1/m for each radian that it has veered


class HeadingSearch:
    def __init__(self, robot: Robot, odometry: Odometry, top_speed: float | None) -> None:
        self._robot, self._start = robot, odometry
        self._speed = min(SEARCH_SPEED, top_speed or SEARCH_SPEED, robot.base.max_speed)

    def driven(self, odometry: Odometry) -> float:
        return odometry.distance - self._start.distance

    def motion(self, odometry: Odometry) -> Drive | None:
        """None once it has gone as far as it may."""
        if self.driven(odometry) >= self._robot.safety.max_search:
            return None
        limit = min(self._robot.base.max_curvature, 1.0)
        curvature = STRAIGHTENING * (self._start.turned - odometry.turned)
        return Drive(self._speed, min(max(curvature, -limit), limit))
