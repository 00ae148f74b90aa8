"""Arguments that several commands take, and the lines that they all print."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from drivers.files.problems import Place, bad_input
from drivers.files.text import printable

if TYPE_CHECKING:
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


def say(text: str, *, aside: bool = False) -> bool:
    """An aside goes to standard error. Control characters in users' text are not passed on.

    Returns False when it finds that the reader has gone.
    """
    lines = map(printable, text.split("\n"))
    stream = sys.stderr if aside else sys.stdout
    try:
        print("\n".join(lines), file=stream, flush=True)
    except BrokenPipeError:  # The reader has gone, which says nothing about how the mission went.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return False
    return True
