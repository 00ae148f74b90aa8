"""Sets the scene for a simulation: the world, where each robot starts, and what befalls it."""

import math
from collections.abc import Collection, Mapping

from drivers.files.problems import Place, bad_input
from drivers.files.sources import BUNDLED, Sources
from drivers.simulation.scenario import (
    Fault,
    MappedWall,
    OperatorAct,
    World,
)
from drivers.simulation.simulator import Entrant
from estimation.geometry.wall_map import WallMap
from executive.mission.bundled import locate
from executive.mission.document import read_document
from executive.mission.given_faults import given_fault
from executive.mission.mission import Member, Request, Stage
from executive.mission.person import walks_of
from executive.mission.schema import Simulation
from executive.mission.starts import starts_of
from executive.mission.validation import Problems, salvaged
from executive.mission.values import Block, Text
from executive.mission.victims import by_sensor, victims_of


def staged(
    simulation: Simulation,
    mission: Block,
    members: Mapping[str, Member],
    site_walls: WallMap,
    sources: Sources,
    request: Request,
    problems: Problems,
    absent: Collection[str],
) -> Stage:
    """Raises its own mistakes with the `problems` so far. `absent` members' robots have some."""
    written = mission.get("simulation") or Block(mission.place)
    name = written.get("world") or Text(simulation.world, mission.place, BUNDLED)
    world = World()
    with problems.gathered():
        path = locate("world", name, name.folder, sources, name.place)
        document = read_document(path, sources, name.place, problems)
        world = salvaged(World, document, name.place, problems).value or world
    world = world.model_copy(
        update={
            "obstacles": (*world.obstacles, *simulation.obstacles),
            "walls": (*world.walls, *simulation.walls),
            "boxes": (*world.boxes, *simulation.boxes),
            "physics": simulation.physics or world.physics,
            "stairs": simulation.stairs or world.stairs,
        }
    )
    if world.has_contacts:
        with problems.gathered():
            place = written.key_place("physics" if simulation.physics else "stairs")
            _check_physics(world, place, members)
    faults: dict[str, list[Fault]] = {name: [] for name in members}
    scripted = zip(simulation.faults, written.get("faults", ()), strict=True)
    for fault, entry in (*scripted, *map(given_fault, request.faults)):
        with problems.gathered():
            for victim in victims_of(fault, entry, members, absent):
                faults[victim] += by_sensor(fault, entry, members[victim].setup.robot)
    acts: dict[str, list[OperatorAct]] = {name: [] for name in members}
    for act, entry in zip(simulation.operator, written.get("operator", ()), strict=True):
        with problems.gathered():
            for victim in victims_of(act, entry, members, absent):
                acts[victim].append(act)
    with problems.gathered():
        if simulation.hitch and not absent:
            _check_hitch(simulation.hitch, written.key_place("hitch"), members)
    with problems.gathered():
        walks = {} if absent else walks_of(simulation.person, written, world, members, sources)
    problems.raise_any()
    starts = starts_of(simulation, members, walks)
    entrants = {
        name: Entrant(
            member.setup.robot,
            starts[name],
            simulation.battery,
            tuple(faults[name]),
            tuple(acts[name]),
            simulation.hitch,
            member.vision(),
            member.stereo_vision(takes_raw=False),
            walks.get(name),
        )
        for name, member in members.items()
    }
    rows = zip(site_walls.rows(), site_walls.reliability.tolist(), strict=True)
    mapped = tuple(MappedWall(a, b, c, d, share) for (a, b, c, d), share in rows)
    return Stage(world, mapped, entrants, request.time_limit or simulation.time_limit)


def _check_physics(world: World, place: Place, members: Mapping[str, Member]) -> None:
    if world.stairs and world.physics == "kinematic":
        raise bad_input(place, "stairs need contact physics", "Remove physics, or make it mujoco")
    if world.stairs and world.slope.angle:
        raise bad_input(place, "stairs stand only on level ground", "Use a world with no slope")
    for robot in (member.setup.robot for member in members.values()):
        if robot.base.is_steered or robot.trailer:
            cause = f"MuJoCo has a model only of a skid_steer base alone, which {robot.name} is not"
            raise bad_input(place, cause, "Use a robot such as tracked")


def _check_hitch(angle: float, place: Place, members: Mapping[str, Member]) -> None:
    trailers = [m.setup.robot.trailer for m in members.values() if m.setup.robot.trailer]
    if not trailers:
        raise bad_input(place, "no robot has a trailer")
    if abs(angle) >= (fold := min(trailer.max_hitch for trailer in trailers)):
        raise bad_input(place, f"the trailer jack-knifes at {math.degrees(fold):.0f}°")
