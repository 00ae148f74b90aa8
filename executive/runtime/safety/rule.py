"""What a safety rule is given, and what it can say."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Literal

from drivers.command import Command
from estimation.ticker import Estimates, Setup
from executive.runtime.sensor_watch import SensorWatch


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

    def hold(self, reason: str) -> Verdict:
        return Verdict(self.name, "hold", reason)

    def stop(self, reason: str) -> Verdict:
        return Verdict(self.name, "stop", reason)
