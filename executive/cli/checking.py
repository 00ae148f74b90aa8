"""The check command."""

import gc
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from drivers.files.problems import InputError, Place, Problem
from executive.cli.options import (
    BAD_INPUT,
    AllowPlugins,
    MemberName,
    MissionName,
    Overrides,
    RobotName,
)
from executive.cli.printing import say


@contextmanager
def _without_collection() -> Iterator[None]:
    """Imports are most of a check, and looking for garbage among them takes a fifth of its time."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@_without_collection()
def check(
    mission: MissionName,
    robot: RobotName = None,
    overrides: Overrides = None,
    hardware: Annotated[
        bool, typer.Option("--hardware", help="Also what a real robot needs. No port is opened.")
    ] = False,
    allow_plugins: AllowPlugins = False,
    member: MemberName = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Find the mistakes in a mission, its files and the states of its tree, without running it."""
    from executive.mission.checks import ONLY_SIMULATED
    from executive.mission.exploring.verdicts import CUT_SHORT
    from executive.mission.load import load_mission
    from executive.mission.mission import Request
    from executive.mission.validation import Refusal, in_order

    request = Request(mission, robot, tuple(overrides or ()), hardware, member=member)
    checked, errors, cautions = None, list[Problem](), tuple[Problem, ...]()
    try:
        checked = load_mission(request, allow_plugins=allow_plugins)
        cautions = checked.cautions
        if checked.elsewhere and checked.link.section.endpoints:
            from executive.team.joining import planned_link

            planned_link(checked)
    except InputError as error:
        errors += error.problems
        cautions = error.warnings if isinstance(error, Refusal) else cautions
    errors = [*in_order([*errors, *(c for c in cautions if c.kind in ONLY_SIMULATED)])]
    warnings = [caution for caution in cautions if caution.kind not in ONLY_SIMULATED]
    members, notes = (checked.members, checked.notes) if checked else ({}, ())
    sizes = {name: len(list(each.plan.walk())) for name, each in members.items()}

    if as_json:
        result = {
            "mission": checked.name if checked else mission,
            "ok": not errors,
            "errors": _listed(errors),
            "warnings": _listed(warnings),
            "notes": notes,
            "nodes": sizes,
            "cut_short": any(warning.kind == CUT_SHORT for warning in warnings),
        }
        say(json.dumps(result))
    else:
        asides = [*(f"note: {note}" for note in notes), *(f"warning: {w}" for w in warnings)]
        for line in (*map(str, errors), *asides):
            say(line, aside=True)
        if checked and not errors:
            counts = ", ".join(f"{name}: {size} nodes" for name, size in sizes.items())
            say(f"{checked.name}: ok ({counts})")
    if errors:
        raise typer.Exit(BAD_INPUT)


def _listed(problems: Sequence[Problem]) -> list[dict[str, Any]]:
    return [
        {
            **_located(problem.place),
            "kind": problem.kind or "input",
            "message": problem.cause,
            "suggestion": problem.mend or None,
            "events": [{**_located(each.place), "event": each.cause} for each in problem.events],
        }
        for problem in problems
    ]


def _located(place: Place) -> dict[str, Any]:
    line = place.line or None
    return {"file": place.file, "line": line, "column": line and (place.column or 1)}
