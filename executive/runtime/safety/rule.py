"""What a safety rule is given, and what it can say."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Literal

from drivers.command import Command
from estimation.ticker import Estimates, Setup
from executive.runtime.sensor_watch import SensorWatch

SLOWEST = 0.02  # m/s; a lower cap is a hold


@dataclass(frozen=True, slots=True)
class Verdict:
    """A `cap` slows the robot, a `hold` stops it while the cause lasts, a `stop` ends the run."""

    rule: str
    action: Literal["cap", "hold", "stop"]
    reason: str
    limit: float = 0.0


@dataclass(frozen=True, slots=True)
class Situation:
    """`motion` is what would be commanded. `by_pose` says that it relies on the robot's place."""

    now: float
    dt: float
    motion: Command
    by_pose: bool
    emergency: str
    estimates: Estimates
    sensors: SensorWatch


class Rule(ABC):
    name: ClassVar[str]
    # Most rules have nothing to say while the robot is asked to do nothing.
    applies_at_rest: ClassVar[bool] = False

    def __init__(self, setup: Setup) -> None:
        self.setup, self.base, self.limits = setup, setup.robot.base, setup.robot.safety

    @abstractmethod
    def check(self, situation: Situation) -> Verdict | None: ...

    def speed_within(self, room: float, dt: float) -> float:
        """The speed at which reacting and then braking takes exactly the room that there is."""
        delay, braking = self.base.response_time + dt, self.base.max_braking
        return braking * (math.sqrt(delay**2 + 2 * room / braking) - delay)

    def slow_to(self, cap: float, reason: str) -> Verdict:
        return self.hold(reason) if cap < SLOWEST else Verdict(self.name, "cap", reason, cap)

    def hold(self, reason: str) -> Verdict:
        return Verdict(self.name, "hold", reason)

    def stop(self, reason: str) -> Verdict:
        return Verdict(self.name, "stop", reason)
