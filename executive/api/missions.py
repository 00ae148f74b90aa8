"""Loading a mission from Python."""

import json
import os
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from drivers.files.problems import InputError
from executive.api.runs import Run, simulated
from executive.api.stubs import Stub, leaf_for, scripts_of, stubbed, unfit_stubs
from executive.mission import mission as internal
from executive.mission.load import load_mission

TEXT_NAME = "<text>"
File = str | os.PathLike[str]
Stubs = Mapping[str, Stub | Sequence[Stub]]


class Mission:
    """One that has been read and found fit to run. Get it from `load` or `loads`."""

    def __init__(self, loaded: internal.Mission) -> None:
        self._loaded = loaded
        self.name: str = loaded.name
        self.warnings: list[str] = list(loaded.warnings)

    def run(self, *, seed: int = 0, time_limit: float | None = None) -> Run:
        """In simulation, as fast as it can. `time_limit` is in seconds of mission time."""
        mission = self._loaded
        if time_limit is not None:
            if not isinstance(time_limit, int | float) or not time_limit > 0:
                raise ValueError(f"time_limit is a number of seconds above 0, not {time_limit!r}")
            mission = replace(mission, stage=replace(mission.stage, time_limit=time_limit))
        return simulated(mission, seed)


def load(
    mission: File,
    *,
    robot: File | None = None,
    params: Mapping[str, Any] | None = None,
    stubs: Stubs | None = None,
    allow_plugins: bool = False,
) -> Mission:
    """A mission file, or a bundled mission's name. Raises InputError for a mistake in it."""
    return _loaded(os.fspath(mission), None, robot, params, stubs, allow_plugins)


def loads(
    text: str,
    *,
    robot: File | None = None,
    params: Mapping[str, Any] | None = None,
    stubs: Stubs | None = None,
    allow_plugins: bool = False,
) -> Mission:
    """A mission's YAML, which may be indented. Paths in it start from the working folder."""
    return _loaded(TEXT_NAME, textwrap.dedent(text), robot, params, stubs, allow_plugins)


def _loaded(
    name: str,
    text: str | None,
    robot: File | None,
    params: Mapping[str, Any] | None,
    stubs: Stubs | None,
    allow_plugins: bool,
) -> Mission:
    scripts = scripts_of(stubs or {})
    overrides = tuple(f"{key}={_as_typed(value)}" for key, value in (params or {}).items())
    mission = load_mission(
        internal.Request(name, os.fspath(robot) if robot else None, overrides),
        text=text,
        allow_plugins=allow_plugins,
        spare_nodes={kind: leaf_for(script) for kind, script in scripts.items()},
    )
    if problems := list(unfit_stubs([m.plan for m in mission.members.values()], scripts)):
        raise InputError(*problems)
    members = {n: replace(m, plan=stubbed(m.plan, scripts)) for n, m in mission.members.items()}
    return Mission(replace(mission, members=members))


def _as_typed(value: Any) -> str:
    """As it would be given to --set."""
    if isinstance(value, list | tuple | dict | bool):
        return json.dumps(value, ensure_ascii=False, default=str)
    return str(value)
