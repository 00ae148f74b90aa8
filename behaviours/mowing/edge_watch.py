"""Notices a body that is about to leave the lawn, whatever the plan says."""

import math

from behaviours.mowing.planning.ground import Ground
from behaviours.mowing.planning.strokes import State

TOUCHING_EDGE = 0.015  # m; a clearance is known to about this


class EdgeWatch:
    """A robot that sets out from the very edge may leave it, but not go nearer."""

    def __init__(self, ground: Ground, here: State) -> None:
        self._ground, self._radius, self._least = ground, ground.base.radius, -math.inf
        self._look(here)

    def is_closing(self, here: State) -> bool:
        """It looks again only when some corner could have used up the room that there was."""
        was = self._looked_from
        swung = abs(math.remainder(here.heading - was.heading, math.tau)) + abs(
            here.joint - was.joint
        )
        if math.dist(here[:2], was[:2]) + swung * self._radius > self.room - TOUCHING_EDGE:
            self._look(here)
        return self.room < self._least

    def _look(self, here: State) -> None:
        self._looked_from, self.room = here, float(self._ground.clearance(here))
        self._least = min(max(self._least, self.room - TOUCHING_EDGE), TOUCHING_EDGE)
