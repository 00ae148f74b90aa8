"""The interface of a serial driver. It is told the time, and never waits."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Protocol

from drivers.command import Command
from drivers.devices import Device
from drivers.readings import Battery, Reading
from drivers.robot import Robot

LONGEST_TIMEOUT = 0.5  # s for which a device may go on driving after its last command


class Line(Protocol):
    def write(self, data: bytes) -> None: ...

    def set_baud(self, baud: int) -> None: ...

    def clear_dtr(self) -> None: ...


@dataclass(frozen=True)
class Hookup:
    """Without `may_move`, a driver must not arm anything or set a servo."""

    robot: Robot
    device: Device
    line: Line
    may_move: bool


class Driver(ABC):
    """All its methods are called on its port's thread.

    `trouble` says why the device is not fit to drive with, and `cautions` what its owner should
    know, by topic. `errors` counts damaged and missing frames. `last` is its latest value.
    """

    # Makes the device say something, and changes nothing.
    probe: ClassVar[bytes] = b""

    def __init__(self, hookup: Hookup) -> None:
        self.robot, self.device, self.line = hookup.robot, hookup.device, hookup.line
        self.may_move = hookup.may_move
        self.trouble = self.last = ""
        self.cautions: dict[str, str] = {}
        self.errors = 0
        self.heard_at: float | None = None

    @classmethod
    @abstractmethod
    def recognises(cls, data: bytes) -> bool:
        """Whether this is what such a device says, by itself or after `probe`."""

    @abstractmethod
    def restart(self, now: float) -> None:
        """The port has just been opened, or what was waiting on it has been thrown away."""

    @abstractmethod
    def hear(self, data: bytes, now: float) -> Sequence[Reading]: ...

    def act(self, now: float, command: Command) -> None:  # noqa: B027
        """Called every few milliseconds."""

    def close(self) -> None:  # noqa: B027
        """Leave the device at rest."""

    def battery(self, now: float, volts: float) -> list[Reading]:
        pack = self.robot.battery
        return [Battery(now, pack.level(volts))] if pack else []
