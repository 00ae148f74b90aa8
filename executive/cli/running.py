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
    record: Annotated[
        Path | None, typer.Option(metavar="R.mcap", help="Record the run, for replay and why.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="R.html", help="Write a page that shows the run.")
    ] = None,
    console: Annotated[
        bool, typer.Option("--console", help="Watch and steer from a browser, in real time.")
    ] = False,
    console_host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="0.0.0.0 lets a phone on the network in.")
    ] = "127.0.0.1",
    console_port: Annotated[int, typer.Option(metavar="N", help="0 takes any free port.")] = 0,
) -> None:
    """Run a mission in simulation."""
    from rich.console import Console

    from drivers.files.atomic import replacing
    from executive.cli.outputs import check_outputs
    from executive.cli.terminal import terminal_view
    from executive.cli.watchers import Watchers
    from executive.runtime.run import run_mission
    from executive.runtime.signals import signals_as_interrupts
    from executive.simulated.plant import SimulatedPlant

    checked = loaded(mission, robot, overrides)
    outputs = {"--trace": trace, "--record": record, "--report": report}
    check_outputs(outputs, [*checked.files, *checked.outputs])
    with signals_as_interrupts(), ExitStack() as whole_run:
        with ExitStack() as driving:
            stream = driving.enter_context(replacing(trace)) if trace else None
            plant = SimulatedPlant(checked, seed, stream, real_time=console)
            watchers = whole_run.enter_context(Watchers(checked, seed, plant.truth, console))
            if console:
                watchers.add_console(console_host, console_port, aside=as_json)
            watchers.add_files(record, report)
            view = driving.enter_context(terminal_view(Console(stderr=as_json, highlight=False)))
            result = run_mission(checked, plant, [*watchers.observers, view])
        _summarise(result, aside=as_json)
        for kind, path in watchers.written().items():
            say(f"{kind}: {path.resolve()}", aside=as_json)
        if as_json:
            say(json.dumps({"mission": checked.name, "seed": seed, **result.summary()}))
        if result.outcome.code != "interrupted":
            watchers.linger(aside=as_json)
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
