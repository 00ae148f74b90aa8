"""What a mission needs on a real robot that a simulation can do without."""

from dataclasses import replace
from pathlib import Path

from behaviours.mowing.settings import MowSettings
from drivers.files.problems import Place, Problem, bad_input
from drivers.files.sources import BUNDLED, Sources
from drivers.hardware_needs import unfit_for_hardware
from drivers.robot import Robot
from drivers.units import Placement
from estimation.estimates import BATTERY
from executive.mission.checks import UNANCHORED, unanchored
from executive.mission.document import read_document
from executive.mission.mission import Member, Mission
from executive.mission.validation import Problems


def fitted_to_hardware(mission: Mission, is_replay: bool) -> Mission:
    """Unless the site `is_surveyed`, the robot is taken to be where a simulation would put it."""
    place, is_surveyed = Place(mission.request.mission), mission.is_surveyed
    if len(mission.members) > 1:
        mend = f"Say which this is, such as --as {next(iter(mission.members))}"
        raise bad_input(place, "each member of a real team is run on its own computer", mend)
    ((name, member),) = mission.members.items()
    setup, problems = member.setup, Problems()
    if not is_replay:
        problems.extend(robot_problems(setup.robot, member.robot_file, Sources(mission.files)))
    for plan in member.plan.walk():
        if BATTERY in plan.node_class.needs(plan.settings) and not setup.robot.battery:
            mend = "Add its voltages to the robot file, such as battery: {full: 12.6, empty: 10.5}"
            problems.append(Problem(plan.place, "the battery's level is not known", mend))
    for leaf, plan in member.leaves():
        if leaf.cuts and not setup.robot.has_cutter:
            cause = f"{plan.kind} must be able to stop the blade, and {setup.robot.name} cannot"
            problems.append(Problem(plan.place, cause, "Give a maestro the 'cutter' relay"))
        is_placed = (
            is_surveyed or setup.steers_by_beacons or (setup.start and setup.start.gives_place)
        )
        if leaf.cuts and not is_placed:
            cause = "nothing says where on Earth the lawn is"
            problems.append(Problem(plan.place, cause, "Give site.origin, or site.start's x and y"))
    for plan in unanchored(member):
        if isinstance(plan.settings, MowSettings):
            problems.append(Problem(plan.place, f"mow: {UNANCHORED}", "Give site.origin"))
    if mission.elsewhere:
        problems.extend(_without_shared_frame(member, is_surveyed, place))
    if not is_surveyed and not setup.steers_by_beacons and "gnss" in setup.robot.sensors:
        if (mission.fence or len(mission.walls)) and not (setup.start and setup.start.gives_place):
            cause = "nothing says where on Earth the fence or the walls are"
            problems.append(Problem(place, cause, "Give site.origin, or site.start's x and y"))
        start = mission.stage.entrants[name].start
        setup = replace(setup, first_fix_at=complex(start.x, start.y))
    problems.raise_any()
    return replace(mission, members={name: replace(member, setup=setup)})


def _without_shared_frame(member: Member, is_surveyed: bool, place: Place) -> list[Problem]:
    """Alone, a robot can make a frame from wherever it stands. A teammate's would be another."""
    setup = member.setup
    if setup.steers_by_beacons or setup.steers_by_vision:
        return []
    if "gnss" in setup.robot.sensors:
        cause = "nothing says where on Earth x = y = 0 is, so each member would choose its own"
        return [] if is_surveyed else [Problem(place, cause, "Give site.origin")]
    start = setup.start or Placement()
    if start.gives_place and (start.gives_heading or "compass" in setup.robot.sensors):
        return []
    cause = f"{setup.name} has no GNSS or beacons, so it cannot tell where it is among its team"
    return [Problem(place, cause, "Give it a start with x, y and heading")]


def robot_problems(robot: Robot, path: Path, sources: Sources) -> list[Problem]:
    if path.is_relative_to(BUNDLED) and not any(d.port for d in robot.devices.values()):
        mend = "Give your own with --robot, or try trundle emulate"
        return [Problem(Place(str(path)), f"{robot.name} is only a simulated robot", mend)]
    devices = read_document(path, sources, Place(str(path)))["devices"]
    return [
        Problem(devices.key_place(name), cause, mend)
        for name, cause, mend in unfit_for_hardware(robot)
    ]
