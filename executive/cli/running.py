"""`trundle run`."""

import json
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from executive.cli.options import MissionName, Overrides, RobotName, loaded, say

if TYPE_CHECKING:
    from executive.runtime.run import Result

FIGURES = {
    "distance": "drove {:.1f} m",
    "worst_deviation": "worst deviation {:.2f} m",
    "least_clearance": "least clearance {:.2f} m",
}


def run(
    mission: MissionName,
    robot: RobotName = None,
    overrides: Overrides = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The simulator's noise.")] = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
    trace: Annotated[
        Path | None, typer.Option(metavar="T.csv", help="Write the simulator's truth.")
    ] = None,
) -> None:
    """Run a mission in simulation."""
    from rich.console import Console

    from drivers.files.atomic import replacing
    from executive.cli.outputs import check_outputs
    from executive.cli.terminal import terminal_view
    from executive.runtime.run import run_mission
    from executive.runtime.signals import signals_as_interrupts
    from executive.simulated.plant import SimulatedPlant

    checked = loaded(mission, robot, overrides)
    check_outputs({"--trace": trace}, [*checked.files, *checked.outputs])
    with signals_as_interrupts(), ExitStack() as stack:
        plant = SimulatedPlant(
            checked, seed, stack.enter_context(replacing(trace)) if trace else None
        )
        view = stack.enter_context(terminal_view(Console(stderr=as_json, highlight=False)))
        result = run_mission(checked, plant, [view])
    _summarise(result, aside=as_json)
    if as_json:
        print(json.dumps({"mission": checked.name, "seed": seed, **result.summary()}))
    raise typer.Exit(result.outcome.exit_status)


def _summarise(result: "Result", aside: bool) -> None:
    for notice in result.notices:
        say(notice, aside=aside)
    kind = result.outcome.kind.replace("_", " ").capitalize()
    say(
        f"{kind} after {result.duration:.1f} simulated seconds: {result.outcome.reason}",
        aside=aside,
    )
    for name, figures in result.robots.items():
        shown = [form.format(figures[key]) for key, form in FIGURES.items() if key in figures]
        say(f"  {name}: {', '.join(shown)}", aside=aside)
