"""Commands for a recording: replay, why and report."""

import csv
import json
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TextIO

import typer

from drivers.files.problems import Place, bad_input
from executive.cli.options import AllowPlugins, Overrides, quantity_of
from executive.cli.printing import say

if TYPE_CHECKING:
    from collections.abc import Callable

    from executive.recording.reader import Recording
    from executive.recording.replay import Comparison, Replay

RecordingPath = Annotated[Path, typer.Argument(metavar="R.mcap", help="Made by `run --record`.")]


def replay(
    path: RecordingPath,
    check: Annotated[bool, typer.Option("--check", help="Exit 1 if any command differs.")] = False,
    overrides: Overrides = None,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="F.csv", help="Write both commands of every cycle."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
    allow_plugins: AllowPlugins = False,
) -> None:
    """Feed a recording's inputs through today's code, and compare the commands."""
    from dataclasses import asdict

    from drivers.files.atomic import replacing
    from executive.cli.outputs import check_outputs
    from executive.recording.reader import Recording
    from executive.recording.replay import replay

    recording = Recording(path)
    check_outputs({"-o": output}, [path, *recording.files])
    with ExitStack() as stack:
        watch = _table_writer(stack.enter_context(replacing(output))) if output else None
        result = replay(recording, overrides or (), watch, allow_plugins)
    _note_if_cut(recording)
    say(json.dumps(asdict(result)) if as_json else _summary(result))
    raise typer.Exit(1 if check and result.differing else 0)


def why(
    path: RecordingPath,
    at: Annotated[
        str, typer.Option(metavar="T", help="Mission time, such as 12.5 or '2 min'; or 'end'.")
    ] = "end",
) -> None:
    """Say what each robot was doing at one moment, and why."""
    from executive.recording.reader import Recording
    from executive.recording.why import why

    place = Place(f"--at {at}")
    time = None if at == "end" else quantity_of("duration", at, place)
    if time is not None and time < 0:
        raise bad_input(place, "a recording begins at 0 s")
    say("\n".join(line.replace("\n", " ") for line in why(Recording(path), time)).rstrip())


def report(
    path: RecordingPath,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="F.html", help="By default, beside the recording."),
    ] = None,
) -> None:
    """Make a recording into one HTML page that works offline."""
    from executive.cli.outputs import check_outputs
    from executive.pages.report import write_report
    from executive.recording.reader import Recording

    recording = Recording(path)
    output = output or path.with_suffix(".html")
    check_outputs({"-o": output}, [path, *recording.files])
    write_report(recording, output)
    _note_if_cut(recording)
    say(f"Report: {output.resolve()}")


def _note_if_cut(recording: "Recording") -> None:
    if recording.result is None:
        say(f"note: {recording.path} is cut short or damaged; all before that was read", aside=True)


def _summary(result: "Replay") -> str:
    from dataclasses import asdict

    from executive.recording.explain import described

    first = result.first_difference
    if first is None:
        return f"All {result.cycles} cycles give the recorded command."

    def shown(command: Any) -> str:
        numbers = f"speed {command.speed:.6g}, turn rate {command.turn_rate:.6g}"
        return f"{described(asdict(command))} ({numbers})"

    lines = [
        f"The first difference is in cycle {first.cycle} of {first.robot}, at {first.t:.3f} s:",
        f"  recorded: {shown(first.recorded)}",
        f"  replayed: {shown(first.replayed)}",
        f"{result.differing} of {result.cycles} cycles differ, by up to"
        f" {result.largest_speed_change:.3f} m/s and {result.largest_turn_rate_change:.3f} rad/s.",
    ]
    stops = {name: o for name, o in result.outcomes.items() if o and not o.succeeded}
    return "\n".join(
        lines + [f"In the replay, {name} ends: {o.reason}" for name, o in stops.items()]
    )


def _table_writer(stream: TextIO) -> "Callable[[Comparison], None]":
    from drivers.files.table import as_text_cell

    writer, parts = csv.writer(stream, lineterminator="\n"), ("speed", "turn_rate", "cutter")
    writer.writerow(
        ["t", "robot", *(f"{side}_{p}" for side in ("recorded", "replayed") for p in parts)]
    )

    def write(row: "Comparison") -> None:
        values = (
            f"{float(getattr(c, part)):z.6g}"
            for c in (row.recorded, row.replayed)
            for part in parts
        )
        writer.writerow([f"{row.t:.4f}", as_text_cell(row.robot), *values])

    return write
