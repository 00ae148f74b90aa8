"""Arguments that several commands take, and how they are read."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from drivers.files.problems import Place, bad_input
from executive.cli.printing import say

if TYPE_CHECKING:
    from drivers.files.sources import Sources
    from drivers.robot import Robot
    from estimation.geometry.frames import Origin
    from executive.mission.mission import Mission

BAD_INPUT = 2  # the exit status

MissionName = Annotated[
    str, typer.Argument(metavar="MISSION", help="A mission file, or a bundled mission's name.")
]
RobotName = Annotated[
    str | None,
    typer.Option("--robot", metavar="R", help="Use this robot file or bundled robot instead."),
]
Overrides = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Change one of the mission's params."),
]
AllowPlugins = Annotated[
    bool, typer.Option("--allow-plugins", help="Run the Python files that are named as plugins.")
]
MemberName = Annotated[
    str | None,
    typer.Option("--as", metavar="NAME", help="Only this member of a team; others run elsewhere."),
]

Seed = Annotated[int, typer.Option(metavar="N", help="The simulator's noise.")]
TraceFile = Annotated[
    Path | None, typer.Option("--trace", metavar="T.csv", help="Write the simulator's truth.")
]


def loaded(
    mission: str,
    robot: str | None,
    overrides: list[str] | None,
    hardware: bool = False,
    *,
    allow_plugins: bool = False,
    **more: Any,
) -> "Mission":
    from executive.mission.load import load_mission
    from executive.mission.mission import Request

    request = Request(mission, robot, tuple(overrides or ()), hardware, **more)
    result = load_mission(request, allow_plugins=allow_plugins)
    for note in result.notes:
        say(f"note: {note}", aside=True)
    for warning in result.warnings:
        say(f"warning: {warning}", aside=True)
    return result


def robot_named(name: str, sources: "Sources", allow_plugins: bool) -> tuple["Robot", Path]:
    """That of `--robot`, for a command that has no mission. With its file."""
    from executive.mission.crew import load_robot
    from executive.mission.values import Text
    from executive.plugins.catalogue import Catalogue

    catalogue = Catalogue(sources, allow_plugins)
    found = load_robot(Text(name, Place(f"--robot {name}"), Path()), sources, catalogue)
    for warning in catalogue.warnings:
        say(f"warning: {warning}", aside=True)
    return found


def quantity_of(dimension: str, text: str, place: Place) -> float:
    from drivers.units import parse_quantity

    try:
        return parse_quantity(dimension, text)
    except ValueError as error:
        raise bad_input(place, str(error)) from None


def origin_of(text: str) -> "Origin":
    from estimation.geometry.frames import Origin

    place = Place(f"--origin {text}")
    try:
        lat, lon = map(float, text.split(","))
    except ValueError:
        raise bad_input(place, "expected two numbers", "Write it like 48.1,11.5") from None
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise bad_input(place, "this is not on Earth", "Give the latitude first")
    return Origin(lat, lon)
