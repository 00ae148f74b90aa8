"""`trundle sweep`."""

import json
from contextlib import ExitStack
from functools import partial
from typing import Annotated

import typer

from executive.cli.options import MissionName, Overrides, RobotName
from executive.cli.printing import say
from executive.cli.simulating import TimeLimit, simulation_asked


def sweep(
    mission: MissionName,
    seeds: Annotated[
        int, typer.Option(metavar="N", min=1, max=10**9, help="Runs at each point of the grid.")
    ] = 20,
    first_seed: Annotated[int, typer.Option(metavar="N", help="The seed to count from.")] = 0,
    faults: Annotated[
        bool, typer.Option("--faults", help="Give each run random faults, drawn from its seed.")
    ] = False,
    robot: RobotName = None,
    overrides: Overrides = None,
    grid: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=A,B,...", help="Try each of these values of a param."),
    ] = None,
    time_limit: TimeLimit = None,
    no_shrink: Annotated[
        bool, typer.Option("--no-shrink", help="Do not look for the fewest faults of each ending.")
    ] = False,
    jobs: Annotated[
        int | None,
        typer.Option("--jobs", "-j", metavar="N", min=1, help="Processes; by default one a core."),
    ] = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as JSON.")] = False,
) -> None:
    """Simulate a mission many times, and judge each run against the truth."""
    from drivers.files.problems import Place, bad_input
    from executive.cli.progress import progress_shown
    from executive.mission.mission import Request
    from executive.runtime.signals import signals_as_interrupts
    from executive.sweep.cluster import cluster_workers
    from executive.sweep.grid import grid_points
    from executive.sweep.report import report_lines
    from executive.sweep.summary import summary_of
    from executive.sweep.sweep import Sweep
    from executive.sweep.workers import LocalWorkers, Workers

    if jobs and cluster is not None:
        raise bad_input(Place("--jobs"), "a cluster has its own workers", "Remove --jobs")
    tell = partial(say, aside=True)
    request = Request(mission, robot, tuple(overrides or ()), **simulation_asked(None, time_limit))
    points = grid_points(grid or (), request.overrides)
    work = Sweep(request, points, range(first_seed, first_seed + seeds), faults)
    asides = [f"note: {note}" for m in work.missions.values() for note in m.notes]
    asides += [f"warning: {warning}" for m in work.missions.values() for warning in m.warnings]
    for aside in dict.fromkeys(asides):
        tell(aside)
    with signals_as_interrupts(), ExitStack() as stack:
        workers: Workers = LocalWorkers(work.files, jobs)
        if cluster is not None:
            workers = stack.enter_context(cluster_workers(cluster, work.files, tell))
        work.run(workers, progress_shown, shrinks=not no_shrink)
        for point, ending in work.rehearsals.items():
            if ending.verdict.kind != "success":
                tell(
                    f"warning: {' '.join(point) or 'the mission'} does not succeed even without"
                    f" faults, so all fall in its first {ending.duration:g} s:"
                    f" {ending.verdict.reason}"
                )
        summary = summary_of(work)
        say("\n".join(report_lines(summary)), aside=as_json)
        if as_json:
            say(json.dumps(summary))
    raise typer.Exit(work.exit_status)
