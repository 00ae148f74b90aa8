"""Two bodies on a pivot. The mower and the tug with its trailer are both this."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from drivers.robot import Robot

Frame = tuple[float, float, float]  # x, y, heading


class Linkage(NamedTuple):
    """The pivot is `ahead` behind the front axle, and the rear axle `behind` the pivot.

    An `angle` is the front body's heading less the rear one's.
    """

    ahead: float
    behind: float

    @classmethod
    def of(cls, robot: Robot) -> "Linkage | None":
        if robot.trailer:
            return cls(robot.trailer.hitch, robot.trailer.drawbar)
        return cls(*robot.base.joint_arms) if robot.base.kind == "articulated" else None

    @property
    def mirrored(self) -> "Linkage":
        """As seen when the rear axle leads. Angles change sign."""
        return Linkage(self.behind, self.ahead)

    def lever(self, angle: float) -> float:
        return self.behind + self.ahead * math.cos(angle)

    def swing(self, angle: float, travel: float, turn: float) -> float:
        """The change of angle as the front axle goes `travel` and turns by `turn`."""
        return (turn * self.lever(angle) - travel * math.sin(angle)) / self.behind

    def front_turn(self, angle: float, travel: float, swing: float) -> float:
        return (travel * math.sin(angle) + self.behind * swing) / self.lever(angle)

    def rear_motion(self, angle: float, travel: float, turn: float) -> tuple[float, float]:
        """The rear axle's travel and turn."""
        cos, sin, across = math.cos(angle), math.sin(angle), self.ahead * turn
        return travel * cos + across * sin, (travel * sin - across * cos) / self.behind

    def rear_axle(self, front: Frame, angle: float) -> Frame:
        x, y, heading = front
        facing = heading - angle
        return (
            x - self.ahead * math.cos(heading) - self.behind * math.cos(facing),
            y - self.ahead * math.sin(heading) - self.behind * math.sin(facing),
            facing,
        )

    def steady_angle(self, curvature: float) -> float:
        """On a circle of the front axle's."""
        ahead, behind = curvature * self.ahead, curvature * self.behind
        return math.atan(ahead) + math.asin(min(max(behind / math.hypot(1, ahead), -1), 1))

    def dragged(self, curvatures: Sequence[float], step: float, angle: float) -> list[float]:
        """The angles along a path that is driven forwards, with a curvature at each `step`."""
        angles = [angle]
        for before, after in pairwise(curvatures):
            turn = (before + after) / 2 * step
            # Implicit in the angle, so that a pivot at the rear axle is no special case.
            slope = step * math.cos(angle) + turn * self.ahead * math.sin(angle)
            angle += (turn * self.lever(angle) - step * math.sin(angle)) / (
                max(self.behind, slope / 2) + slope / 2
            )
            angles.append(angle)
        return angles
