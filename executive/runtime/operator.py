"""What the operator has asked for: a pause, an emergency stop, or the stick."""

from behaviours.votes import Drive, Pivot
from drivers.readings import Button, HandDrive, Readings, Switches
from drivers.robot import Base

OPERATOR = "operator"
STICK_LIFE = 0.2  # s; with the longest cycle on top, a lost operator stops the robot within 0.3 s
PIVOT_SPEED = 0.02  # m/s; slower than this, the stick means a pivot


class Operator:
    """`emergency` is the reason for an emergency stop. It stays once it is set."""

    def __init__(self, base: Base) -> None:
        self._base = base
        self._stick: HandDrive | None = None
        self.paused, self.emergency = False, ""

    def update(self, now: float, inputs: Readings) -> Drive | Pivot | None:
        """Returns the operator's vote, if the stick is held."""
        for stick in inputs.of(HandDrive):
            self._stick = stick
        for button in inputs.of(Button):
            if button.name == "emergency_stop":
                self.emergency = "the operator pressed emergency stop"
            if button.name in ("pause", "resume"):
                self.paused, self._stick = button.name == "pause", None
        for switches in inputs.of(Switches):
            if switches.bumper:
                self.emergency = "the bumper has touched something"
            if switches.emergency_stop:
                self.emergency = "the robot's emergency stop is on, or someone has taken it over"
        held = self._stick
        if held is None or now - held.t > STICK_LIFE or not (held.speed or held.turn_rate):
            return None
        if abs(held.speed) >= PIVOT_SPEED:
            return Drive(held.speed, held.turn_rate / held.speed)
        return Pivot(held.turn_rate) if self._base.can_pivot else None
