"""What else is known of the pose. It chooses among poses that fit the bearings equally well."""

import math
from typing import NamedTuple

from drivers.units import DEGREE
from estimation.beacons.reckoning import Posture, Step
from estimation.beacons.settings import OdometryErrors
from estimation.geometry.frames import wrapped

HEADING_MARGIN = 20 * DEGREE  # a start lined up carelessly; a hexagon's poses are 60° apart
PLACE_MARGIN = 1.0  # m; likewise
MARGIN_SIGMAS = 3.0


class Hint(NamedTuple):
    """A posture, and how far out each part may be: infinitely far, if it is unknown."""

    posture: Posture
    place_margin: float = PLACE_MARGIN
    heading_margin: float = HEADING_MARGIN

    def allows(self, posture: Posture) -> bool:
        is_near = abs(posture.place - self.posture.place) < self.place_margin
        return (
            is_near and abs(wrapped(posture.heading - self.posture.heading)) < self.heading_margin
        )

    def after(self, step: Step, errors: OdometryErrors) -> "Hint":
        """Dead reckoning carries it along, and it fades."""
        distance = abs(step.travel)
        turn = errors.turn_scale * abs(step.turn) + errors.veer * distance + errors.drift * step.dt
        heading = math.hypot(self.heading_margin, MARGIN_SIGMAS * math.sqrt(step.turn_variance))
        place = self.place_margin + distance * (errors.scale + min(heading, 2.0))
        return Hint(self.posture.after(step), place, heading + MARGIN_SIGMAS * turn)
