"""The robot file by which `run --hardware` finds an emulated robot."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from drivers.files.problems import Place, bad_input
from drivers.files.sources import Sources, at_home, named_path
from drivers.robot import Robot
from drivers.serial.plugin import PluginDevice
from executive.mission.document import read_document
from executive.mission.mission import Mission

USUAL_BATTERY = {"full": 12.6, "empty": 10.5}


def emulated_robot_file(mission: Mission, folder: Path) -> str:
    """The mission's robot, on ports in `folder`, with whatever else a real one must say."""
    if len(mission.members) > 1:
        place = Place(mission.request.mission)
        raise bad_input(place, "only one robot can be emulated", "Say which, with --as NAME")
    (member,) = mission.members.values()
    robot, path = member.setup.robot, member.robot_file
    if member.setup.steers_by_vision:
        cause = "stereo cameras have no emulator"
        raise bad_input(Place(mission.request.mission), cause, "Simulate the mission with run")
    document = read_document(path, Sources(mission.files), Place(str(path)))
    for name, device in robot.devices.items():
        if isinstance(device, PluginDevice):
            cause = f"{device.driver} is a plug-in, and has no emulator"
            raise bad_input(document["devices"].key_place(name), cause, "Simulate it with run")
    written = _plain(document)
    if robot.plugins:  # The new file may be in another folder.
        paths = (at_home(named_path(name, path.parent)) for name in robot.plugins)
        written["plugins"] = [str(each.resolve()) for each in paths]
    devices: dict[str, Any] = {
        n: d for n, d in written["devices"].items() if not robot.devices[n].is_camera
    }
    motors = devices[robot.name_of("wheels")]
    if motors["driver"] != "ardupilot":
        motors.setdefault("counts_per_metre", robot.sensors["wheels"].counts_per_metre)
        _complete_drive(robot, motors, devices)
    for number, device in enumerate(devices.values()):
        device.pop("ntrip", None)
        device["port"] = str(folder / f"{number}-{device['driver']}")
    written |= {"devices": devices, "battery": written.get("battery") or USUAL_BATTERY}
    text = yaml.safe_dump(
        written, sort_keys=False, default_flow_style=None, allow_unicode=True, width=100
    )
    return f"# Its ports exist only while trundle emulate runs.\n{text}"


def _plain(value: object) -> Any:
    """As YAML can write it, with no quotes round its numbers."""
    if isinstance(value, dict):
        return {str(key): _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    for kind in (int, float) if isinstance(value, str) else ():
        with suppress(ValueError):
            if str(kind(str(value))) == value:
                return kind(str(value))
    return None if value is None else str(value)


def _complete_drive(robot: Robot, motors: dict[str, Any], devices: dict[str, Any]) -> None:
    if robot.base.kind == "tricycle" and motors["driver"] == "roboclaw":
        motors["single"] = True
    if not robot.base.is_steered and motors["driver"] == "vesc":
        motors.setdefault("can_id", 1)
    if robot.base.is_steered and not any(device.steering for device in robot.devices.values()):
        name = robot.name_of("switches") if "switches" in robot.sensors else "steering servo"
        devices.setdefault(name, {"driver": "maestro"})["steering"] = {"channel": 23}
