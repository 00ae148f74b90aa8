"""The simulated person: their walk, and where their helmet's frame begins."""

from collections.abc import Mapping
from dataclasses import replace

from drivers.files.problems import bad_input
from drivers.files.sources import Sources, named_path
from drivers.simulation.fitting_out import Walk
from drivers.simulation.scenario import Person, World
from estimation.geometry.trail_edits import thinned
from estimation.geometry.trail_files import read_trail
from executive.mission.mission import Member, Stage
from executive.mission.values import Block

LEAST_SPACING = 0.01  # m


def walks_of(
    person: Person | None,
    simulation: Block,
    world: World,
    members: Mapping[str, Member],
    sources: Sources,
) -> dict[str, Walk]:
    """By the name of the member who wears the helmet."""
    if person is None:
        return {}
    place = simulation.key_place("person")
    wearers = [name for name, member in members.items() if member.setup.robot.base.is_worn]
    if len(wearers) != 1:
        cause = f"there is one simulated person, and the mission has {len(wearers)} helmets"
        raise bad_input(place, cause, "Use tag_along, or one member with robot: helmet")
    if world.has_contacts:
        raise bad_input(
            place, "a person walks only in a kinematic world", "Remove physics or stairs"
        )
    name, origin = simulation["person"]["trail"], members[wearers[0]].setup.origin
    trail = read_trail(named_path(name, name.folder), sources, name.place)
    if trail.origin and origin.is_near(trail.origin):
        trail = trail.placed_on(origin)
    return {wearers[0]: (person, thinned(trail, LEAST_SPACING).xy)}


def framed_as_staged(members: Mapping[str, Member], stage: Stage) -> dict[str, Member]:
    """A helmet calls the place where it is switched on whatever it is told to. Calling it the
    trail's first point changes no decision, and lets a report draw both on one map."""
    return {
        name: replace(member, setup=replace(member.setup, start=stage.entrants[name].start))
        if stage.entrants[name].walk
        else member
        for name, member in members.items()
    }
