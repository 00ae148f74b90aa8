"""`trundle run`."""

import json
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from executive.cli.options import (
    MemberName,
    MissionName,
    Overrides,
    RobotName,
    Seed,
    TraceFile,
    loaded,
)
from executive.cli.printing import say
from executive.cli.simulating import GivenFaults, TimeLimit, simulation_asked

if TYPE_CHECKING:
    from executive.runtime.run import Result

FIGURES = {
    "distance": "travelled {:.1f} m",
    "worst_deviation": "worst deviation {:.2f} m",
    "end_error": "ended {:.3f} m off",
    "lawn_cut": "cut {:.1%} of the lawn",
    "reachable_cut": "{:.1%} of what it can reach",
    "cut_outside": "{:.4f} m² outside",
    "least_clearance": "least clearance {:.2f} m",
    "outside_fence": "{:.4f} m² outside the fence",
    "link_rate": "sent {:.0f} bytes/s",
}


def run(
    mission: MissionName,
    robot: RobotName = None,
    overrides: Overrides = None,
    hardware: Annotated[
        bool, typer.Option("--hardware", help="Drive the real robot. It will move.")
    ] = False,
    seed: Seed = 0,
    faults: GivenFaults = None,
    time_limit: TimeLimit = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
    trace: TraceFile = None,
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
    resume: Annotated[
        bool, typer.Option("--resume", help="Carry on from where the last run ended.")
    ] = False,
    checkpoint: Annotated[
        Path | None, typer.Option(metavar="C.json", help="Keep the run's progress in this file.")
    ] = None,
    member: MemberName = None,
    listen: Annotated[
        list[str] | None,
        typer.Option(metavar="tcp/HOST:PORT", help="With --as: wait for teammates here."),
    ] = None,
    connect: Annotated[
        list[str] | None,
        typer.Option(metavar="tcp/HOST:PORT", help="With --as: reach a teammate here."),
    ] = None,
) -> None:
    """Run a mission in simulation, or with --hardware on the real robot."""
    from rich.console import Console

    from drivers.files.atomic import replacing
    from drivers.files.problems import Place, bad_input
    from executive.cli.outputs import check_outputs
    from executive.cli.run_files import new_recording, with_checkpoint
    from executive.cli.spooler import Spooler
    from executive.cli.terminal import terminal_view
    from executive.cli.watchers import Watchers
    from executive.hardware.plant import HardwarePlant
    from executive.runtime.outcome import INTERRUPTED
    from executive.runtime.run import run_mission
    from executive.runtime.signals import signals_as_interrupts
    from executive.simulated.plant import SimulatedPlant
    from executive.team.farewell import Farewell
    from executive.team.joining import joined, planned_link

    if hardware and trace:
        raise bad_input(Place("--trace"), "a real robot has no truth to trace", "Use --record")
    if (listen or connect) and member is None:
        place = Place("--listen" if listen else "--connect")
        raise bad_input(place, "this is for one member of a team", "Add --as NAME")
    asked = simulation_asked(faults, time_limit, hardware)
    checked = loaded(
        mission, robot, overrides, hardware, allow_plugins=True, member=member, **asked
    )
    outputs = {"--trace": trace, "--record": record, "--report": report, "--checkpoint": checkpoint}
    secret_file = [checked.link.secret_file] if checked.link.secret_file else []
    check_outputs(outputs, [*checked.files, *checked.outputs, *secret_file])
    checked, checkpoint = with_checkpoint(checked, checkpoint, resume)
    link_plan = planned_link(checked, listen or (), connect or ()) if checked.elsewhere else None
    noise, real_time = None if hardware else seed, console or hardware or bool(link_plan)
    spooler = Spooler(real_time)
    with signals_as_interrupts(), ExitStack() as whole_run:
        whole_run.callback(spooler.drain)
        # The devices close first, as the view may have to wait for its terminal.
        with ExitStack() as showing, ExitStack() as driving:
            link = driving.enter_context(joined(link_plan)) if link_plan else None
            plant: HardwarePlant | SimulatedPlant
            if hardware:
                plant = driving.enter_context(HardwarePlant(checked, link))
                record = record or new_recording(f"{checked.name} {member or ''}")
            else:
                stream = driving.enter_context(replacing(trace)) if trace else None
                plant = SimulatedPlant(checked, seed, stream, real_time, link)
            watchers = Watchers(checked, noise, plant.truth, real_time, spooler.warn)
            whole_run.enter_context(watchers)
            if console:
                watchers.add_console(console_host, console_port, aside=as_json)
            watchers.add_files(record, report, checkpoint)
            terminal = Console(stderr=as_json, highlight=False)
            view = showing.enter_context(terminal_view(terminal, spooler))
            farewell = [Farewell(checked)] if link else []
            result = run_mission(checked, plant, [*watchers.observers, *farewell, view])
        _summarise(result, "seconds" if hardware else "simulated seconds", aside=as_json)
        written = {kind: str(path.resolve()) for kind, path in watchers.written().items()}
        for kind, path in written.items():
            say(f"{kind}: {path}", aside=as_json)
        if as_json:
            files = {kind.lower(): path for kind, path in written.items()}
            say(
                json.dumps(
                    {"mission": checked.name, "seed": noise, **result.summary(), "files": files}
                )
            )
        if result.outcome.code != INTERRUPTED:
            watchers.linger(aside=as_json)
    raise typer.Exit(result.outcome.exit_status)


def _summarise(result: "Result", seconds: str, aside: bool) -> None:
    for notice in result.notices:
        say(notice, aside=aside)
    kind = result.outcome.kind.replace("_", " ").capitalize()
    say(
        f"{kind} after {result.duration:.1f} {seconds}: {result.outcome.reason}",
        aside=aside,
    )
    for name, figures in result.robots.items():
        shown = [form.format(figures[key]) for key, form in FIGURES.items() if key in figures]
        if shown:
            say(f"  {name}: {', '.join(shown)}", aside=aside)
