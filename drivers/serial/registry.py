"""Every serial driver, by the name that robot files use. Each is imported when it is needed."""

from importlib import import_module

from drivers.serial.driver import Driver

CLASSES = {
    "roboclaw": "RoboClaw",
    "vesc": "Vesc",
    "ardupilot": "ArduPilot",
    "maestro": "Maestro",
    "gnss": "Gnss",
    "witmotion": "WitMotion",
    "bno085": "Bno085",
    "tcm2": "Tcm2",
    "rplidar": "RpLidar",
    "lms200": "Lms200",
    "beacon_laser": "BeaconLaser",
}


def driver_class(name: str) -> type[Driver]:
    found: type[Driver] = getattr(import_module(f"drivers.serial.devices.{name}"), CLASSES[name])
    return found
