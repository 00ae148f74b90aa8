"""`trundle plan`."""

import json
import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from drivers.files.problems import Place, bad_input
from executive.cli.options import AllowPlugins, MissionName, Overrides, RobotName, loaded
from executive.cli.printing import say

if TYPE_CHECKING:
    from behaviours.mowing.job import Job
    from estimation.geometry.trail import Trail

TRAIL_SUFFIXES = (".csv", ".gpx", ".geojson")


def plan(
    mission: MissionName,
    output: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="FILE", help=".svg, .png, .html, .csv, .gpx or .geojson"
        ),
    ] = None,
    robot: RobotName = None,
    overrides: Overrides = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the figures as JSON.")] = False,
    allow_plugins: AllowPlugins = False,
) -> None:
    """Show the paths that a mission would drive, and what it would mow, without driving."""
    from behaviours.mowing.ledger import what_is_left
    from executive.cli.outputs import check_outputs
    from executive.pictures.plan import PICTURE_WRITERS
    from executive.pictures.plan_layers import layers_of

    suffix, suffixes = output.suffix.lower() if output else "", (*PICTURE_WRITERS, *TRAIL_SUFFIXES)
    if output and suffix not in suffixes:
        raise bad_input(
            Place(f"-o {output}"), "a plan is not written so", f"Use {', '.join(suffixes)}"
        )
    checked = loaded(mission, robot, overrides, allow_plugins=allow_plugins)
    check_outputs({"-o": output}, checked.files)
    members = checked.members.values()
    trails = [trail for member in members for trail in member.routes()]
    if not trails:
        raise bad_input(Place(mission), "this mission has no path that is known before it runs")
    length, jobs = (
        sum(t.length for t in trails),
        [_figures(j) for m in members for j in m.mowing_jobs()],
    )
    title = f"{checked.name}: {length:.1f} m to drive"
    for job in jobs:
        title += f", to cut {job['lawn_cut']:.1%} of {job['lawn_area']:.1f} m²"
    say(title, aside=as_json)
    for job in jobs:
        left = what_is_left(job["uncut"])
        say(
            f"That is {job['reachable_cut']:.1%} of what it can reach; {left}",
            aside=as_json,
        )
    if output:
        if suffix in PICTURE_WRITERS:
            PICTURE_WRITERS[suffix](output, title, layers_of(checked))
        else:
            _write_path(output, trails, checked.is_surveyed)
        say(f"Plan: {output}", aside=as_json)
    if as_json:
        say(json.dumps({"mission": checked.name, "length": round(length, 2), "lawns": jobs}))


def _figures(job: "Job") -> dict[str, Any]:
    from behaviours.mowing.ledger import left_by_plan

    plan = job.plan
    return {
        "lawn_area": round(job.lawn.grass.area, 2),
        "lawn_cut": round(plan.share_of_lawn, 4),
        "reachable_cut": round(plan.share_of_reachable, 4),
        "lane_angles": {
            name: round(angle % math.pi, 4) for name, angle in plan.lane_angles.items()
        },
        "uncut": left_by_plan(job),
    }


def _write_path(path: Path, trails: list["Trail"], is_surveyed: bool) -> None:
    from estimation.geometry.trail_edits import thinned
    from estimation.geometry.trail_files import write_trail

    if len(trails) > 1:
        cause = f"this mission has {len(trails)} paths, and a trail file holds one"
        raise bad_input(Place(f"-o {path}"), cause, "Draw them to an .svg")
    if not is_surveyed and path.suffix.lower() != ".csv":
        cause = "this format needs latitude and longitude, and nothing places the site on Earth"
        raise bad_input(Place(f"-o {path}"), cause, "Give site.origin, or write a .csv")
    trail = thinned(trails[0], 0.01)
    write_trail(path, trail if is_surveyed else replace(trail, origin=None))
