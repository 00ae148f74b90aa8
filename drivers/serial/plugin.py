"""Users' own drivers: the class that they derive from, and a device that has one."""

from collections.abc import Sequence
from typing import Any, ClassVar

from pydantic import field_validator

from drivers.devices import Device, DriverFacts
from drivers.readings import Measurement, Reading
from drivers.serial.driver import Driver, Hookup
from drivers.units import Section

LONGEST_LINE = 4096  # bytes; at the wrong baud rate a line may never end


class PluginDriver(Driver):
    """A serial device's driver. It is told the time, and must never wait.

    `sensors` is what it measures, the main one first, and `bauds` its rates, the usual one first.
    `keys` are those of the built-in drivers that it honours too. `Settings` holds its own.
    """

    sensors: ClassVar[tuple[str, ...]] = ()
    bauds: ClassVar[tuple[int, ...]] = (115200,)
    keys: ClassVar[tuple[str, ...]] = ()
    Settings: ClassVar[type[Section]] = Section

    def __init__(self, hookup: Hookup) -> None:
        super().__init__(hookup)
        assert isinstance(hookup.device, PluginDevice)
        self.settings: Any = hookup.device.settings
        self.__unfinished = b""

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return False

    @classmethod
    def stand_in(cls, settings: Any, now: float) -> Sequence[Measurement]:
        """What a simulation reads from the sensors of which it has no model."""
        return ()

    def restart(self, now: float) -> None:
        pass

    def write(self, data: bytes) -> None:
        self.line.write(data)

    def lines(self, data: bytes) -> list[str]:
        """The lines of text that `data` completes, without their ends. Blank ones are left out."""
        *whole, rest = (self.__unfinished + data).replace(b"\r", b"\n").split(b"\n")
        self.__unfinished = rest[-LONGEST_LINE:]
        return [line.decode(errors="replace") for line in whole if line]

    def forget_unfinished_line(self) -> None:
        self.__unfinished = b""

    def hear(self, data: bytes, now: float) -> Sequence[Reading]:
        raise NotImplementedError


class PluginDevice(Device):
    """The loader fills in `plugin`, its `settings`, and those as they were `written`."""

    plugin: type[PluginDriver]
    settings: Any
    written: str

    @field_validator("driver")
    @classmethod
    def _driver_is_known(cls, driver: str) -> str:
        return driver

    @property
    def facts(self) -> DriverFacts:
        sensors: Any = self.plugin.sensors  # They may be of kinds that only the plug-in knows.
        keys = ("plugin", "settings", "written", *self.plugin.keys)
        return DriverFacts(sensors, self.plugin.bauds, keys)
