"""From the floor onto a flight."""

from behaviours.leaf import Status
from behaviours.stairs.find_flight import NO_STAIRS
from behaviours.stairs.stair_leaf import SteeredLeaf
from estimation.stairs.tracker import LIFTED

OVERSHOOT = 0.3  # m past the supposed foot, with the nose still down
HELD_TIME = 1.5  # s


class MountFlight(SteeredLeaf):
    """Drives gently at the first step until the nose is up.

    If only the laser has seen the flight, this is also the test of it: the arms meet a step before
    the face behind it is near enough to stop the robot, and a wall has no such step.
    """

    failure_codes = (NO_STAIRS,)

    def start(self) -> None:
        super().start()
        self._held_for = 0.0

    def step(self) -> Status:
        stairs, is_lifted = self.stairs, -self.attitude.pitch > LIFTED
        if stairs.on_flight:
            return Status.SUCCESS
        if not stairs.is_ahead or (stairs.to_foot < -OVERSHOOT and not is_lifted):
            return self.fail(NO_STAIRS, "there was no step where the flight seemed to be")
        is_held = self.motion.held_by == "obstacle" and not (stairs.counted or is_lifted)
        self._held_for = self._held_for + self.context.clock.dt if is_held else 0.0
        if self._held_for > HELD_TIME:
            return self.fail(NO_STAIRS, "what the laser took for a step is a wall, or too high")
        self.steer(self.gentle_speed)
        return Status.RUNNING
