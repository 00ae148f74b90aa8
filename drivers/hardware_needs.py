"""What a robot file must say before its devices can be opened."""

import os
from collections.abc import Iterator
from importlib.util import find_spec

from drivers.devices import Device
from drivers.robot import Robot


def unfit_for_hardware(robot: Robot) -> Iterator[tuple[str, str, str]]:
    """What a simulation can do without. Each is a device's name, a cause and a mend."""
    ports = [device.port for device in robot.devices.values()]
    for name, device in robot.devices.items():
        if not device.port or "\0" in device.port:
            yield name, f"{name} has no port", "Add one, such as port: /dev/ttyUSB0"
        elif ports.count(device.port) > 1:
            yield name, f"two devices are on {device.port}", "Give each its own port"
        if device.ntrip and device.ntrip.user and device.ntrip.password_from not in os.environ:
            cause = f"the caster's password is not in {device.ntrip.password_from}"
            yield name, cause, "Set that environment variable"
        if device.driver == "ardupilot" and find_spec("pymavlink") is None:
            yield name, "this driver needs pymavlink", "Install Trundle with its ardupilot extra"
        if device.driver in ("roboclaw", "vesc"):
            yield from ((name, *problem) for problem in _unfit_motors(robot, device))


def _unfit_motors(robot: Robot, motors: Device) -> Iterator[tuple[str, str]]:
    base, servos = robot.base, sum(bool(device.steering) for device in robot.devices.values())
    if servos != base.is_steered:
        cause = (
            f"a base of kind {base.kind} has {'one' if base.is_steered else 'no'} steering servo"
        )
        yield f"{cause}, and this has {servos}", "It is the 'steering' of a maestro or a vesc"
    if motors.is_single and not base.is_steered:
        yield (
            "a skid_steer base needs two motors",
            "Give a vesc the other's can_id, or drop 'single'",
        )
    if base.kind == "tricycle" and not motors.is_single:
        yield "a tricycle has one motor, on its steered wheel", "Give it single: true, or no can_id"
    if "counts_per_metre" not in motors.model_fields_set:
        yield "counts_per_metre is missing", "Give the encoders' counts for a metre of travel"
