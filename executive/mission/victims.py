"""Which robots, and which of their sensors, a scripted fault or act is for."""

from collections.abc import Collection, Mapping

from drivers.files.problems import Place, bad_input, suggest
from drivers.robot import Robot
from drivers.simulation.scenario import (
    BODY_FAULTS,
    COMPASS_FAULTS,
    GNSS_FAULTS,
    LANDMARKS,
    TRAILER,
    Fault,
    OperatorAct,
)
from executive.mission.mission import Member
from executive.mission.values import Block, place_of

SENSOR_ALIASES = {"gps": "gnss", "encoders": "wheels", "odometry": "wheels", "lidar": "laser"}


def victims_of(
    event: Fault | OperatorAct, entry: Block, members: Mapping[str, Member], absent: Collection[str]
) -> list[str]:
    if event.robot in absent or not members:
        return []
    if event.robot is not None and event.robot not in members:
        place: Place = entry["robot"].place
        raise bad_input(place, f"there is no robot '{event.robot}'", suggest(event.robot, members))
    drivers = [name for name, member in members.items() if not member.setup.robot.base.is_worn]
    return [event.robot] if event.robot else drivers or list(members)


def by_sensor(fault: Fault, entry: Block, robot: Robot) -> list[Fault]:
    """A fault may name a device of the robot file, or a kind of sensor."""
    if fault.device == TRAILER and TRAILER not in robot.devices:
        if robot.trailer is None:
            raise bad_input(entry.place, f"{robot.name} has no trailer")
        if fault.fault != "push" and not (fault.fault == "dropout" and robot.trailer.reflectors):
            raise bad_input(entry.place, "a trailer takes a push, or a dropout of its reflectors")
        return [fault]
    if fault.fault in BODY_FAULTS or (fault.device, fault.fault) == (LANDMARKS, "dropout"):
        return [fault]
    if fault.fault == "press":
        if not getattr(robot.sensors.get("switches"), fault.switch, None):
            raise bad_input(
                entry.place, f"{robot.name} has no {fault.switch} switch", "Add one to a maestro"
            )
        return [fault.model_copy(update={"device": "switches"})]
    name, place = (
        fault.device or ("compass" if fault.fault in COMPASS_FAULTS else "gnss"),
        place_of(entry.get("device"), entry.place),
    )
    device = robot.devices.get(name)
    kinds: list[str] = [kind for kind, source in robot.sensors.items() if source is device]
    kinds = kinds or [SENSOR_ALIASES.get(name, name)]
    if kinds[0] not in (*robot.sensors, "link"):
        mend = suggest(name, {*robot.devices, *robot.sensors, "link"})
        raise bad_input(place, f"{robot.name} has no device '{name}'", mend)
    if fault.fault in GNSS_FAULTS and kinds != ["gnss"]:
        raise bad_input(place, f"only a GNSS receiver has a {fault.fault} fault")
    if fault.fault in COMPASS_FAULTS:
        if "compass" not in kinds:
            raise bad_input(place, f"only a compass has a {fault.fault} fault")
        kinds = ["compass"]
    return [fault.model_copy(update={"device": kind}) for kind in kinds]
