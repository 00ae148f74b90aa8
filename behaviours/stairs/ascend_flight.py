"""Up a flight, and over its top."""

import math

from behaviours.leaf import Status
from behaviours.stairs.stair_leaf import SteeredLeaf
from estimation.stairs.tracker import LEVEL

SLOWING = 1.4  # m/s²
SLOW_BY = 0.1  # m before the edge


class AscendFlight(SteeredLeaf):
    """Climbs at full speed as far as the steps are known to go on, and crosses the edge gently."""

    failure_codes = ("slid_back",)

    def step(self) -> Status:
        stairs = self.stairs
        if stairs.past_top >= 0:
            return Status.SUCCESS
        if not stairs.on_flight:
            return self.fail("slid_back", "the robot has come down off the flight")
        room = stairs.to_top - SLOW_BY if -self.attitude.pitch > LEVEL else 0.0
        speed = math.sqrt(self.gentle_speed**2 + 2 * SLOWING * (room if room > 0 else 0.0))
        self.steer(min(speed, self.settings.speed))
        return Status.RUNNING
