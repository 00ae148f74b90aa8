"""Reads a robot file whose devices may have plug-ins for drivers."""

import json
from collections.abc import Iterator
from typing import get_args

from drivers.devices import COMMON_KEYS, DRIVERS
from drivers.files.problems import Place, bad_input, suggest
from drivers.readings import Sensor
from drivers.robot import Robot
from drivers.serial.plugin import PluginDevice, PluginDriver
from executive.mission.validation import Problems, validated
from executive.mission.values import Block, Text
from executive.plugins.catalogue import Catalogue


def robot_of(document: Block, place: Place, catalogue: Catalogue) -> Robot:
    catalogue.include(document)
    written = document.get("devices")
    if not catalogue.drivers or not isinstance(written, Block):
        return validated(Robot, document, place)
    devices, problems = Block(written.place, written), Problems()
    for name, entry in written.items():
        driver = entry.get("driver") if isinstance(entry, Block) else None
        if isinstance(driver, Text) and driver not in DRIVERS:
            with problems.gathered():
                devices[name] = _device(entry, driver, catalogue)
    problems.raise_any()
    return validated(Robot, Block(document.place, {**document, "devices": devices}), place)


def unsimulated(robot: Robot) -> Iterator[str]:
    """A warning for each sensor that will be silent in a simulation."""
    for sensor, device in robot.sensors.items():
        if isinstance(device, PluginDevice) and sensor not in get_args(Sensor):
            owner = next(cls for cls in device.plugin.__mro__ if "stand_in" in vars(cls))
            if owner is PluginDriver:
                yield (
                    f"a simulation gives no {sensor} readings. Give the {device.driver} driver a"
                    " stand_in"
                )


def _device(entry: Block, driver: Text, catalogue: Catalogue) -> PluginDevice:
    if driver not in catalogue.drivers:
        mend = suggest(driver, [*DRIVERS, *catalogue.drivers])
        raise bad_input(driver.place, f"there is no driver '{driver}'", mend)
    plugin = catalogue.drivers[driver]
    shared = (*COMMON_KEYS, *plugin.keys)
    own = entry.without(*shared)
    settings, written = (
        validated(plugin.Settings, own, entry.place, also=shared),
        json.dumps(own, sort_keys=True),
    )
    given = {key: value for key, value in entry.items() if key in shared}
    whole = Block(
        entry.place, {**given, "plugin": plugin, "settings": settings, "written": written}
    )
    return validated(PluginDevice, whole, entry.place)
