"""Where a run keeps its checkpoint and its recording, when it is not told."""

import hashlib
import os
import re
import time
from dataclasses import replace
from itertools import count
from pathlib import Path

from drivers.files.problems import Place, bad_input
from drivers.files.sources import BUNDLED, Sources, at_home
from executive.cli.printing import say
from executive.mission.checkpoint import read_checkpoint
from executive.mission.load import load_mission
from executive.mission.mission import Mission
from executive.runtime.checkpoint_keeper import previous_checkpoint

RECORDINGS = Path("runs")


def with_checkpoint(
    mission: Mission, given: Path | None, resume: bool
) -> tuple[Mission, Path | None]:
    """The mission, resumed if that is asked for, and its checkpoint's file."""
    if len(mission.members) > 1 or mission.elsewhere:
        if given or resume:
            place = Place("--resume" if resume else "--checkpoint")
            mend = "A follower that is run afresh with --as gets the whole trail again"
            raise bad_input(place, "a team has no checkpoints", mend * bool(mission.elsewhere))
        return mission, None
    path = given or _usual_checkpoint(mission)
    exists = os.path.isfile(path)  # noqa: PTH113  Path.is_file raises on a folder that is shut.
    if resume and not exists:
        cause = f"there is no checkpoint {path}: the last run finished, or never moved"
        raise bad_input(Place("--resume"), cause, "Run it without --resume")
    if resume:
        return load_mission(replace(mission.request, resume=str(path)), allow_plugins=True), path
    if given and exists and path.stat().st_size:
        read_checkpoint(path, Sources())  # Nothing else is to be overwritten.
    if exists and mission.request.hardware:
        say(
            "note: an earlier run was left unfinished, and --resume would carry it on. Once this"
            f" one moves, that checkpoint is kept as {previous_checkpoint(path)}",
            aside=True,
        )
    return mission, path


def new_recording(name: str) -> Path:
    stem = f"{_as_file_name(name)}-{time.strftime('%Y%m%d-%H%M%S')}"
    try:
        RECORDINGS.mkdir(exist_ok=True)
    except OSError as error:
        cause = f"it always records, and the folder {RECORDINGS} cannot be made: {error.strerror}"
        raise bad_input(Place("--hardware"), cause, "Name a file with --record") from None
    paths = (RECORDINGS / f"{stem}{f'-{n}' * (n > 1)}.mcap" for n in count(1))
    return next(path for path in paths if not path.exists())


def _usual_checkpoint(mission: Mission) -> Path:
    """One for each mission file. A bundled mission has one for each working folder."""
    source = Path(next(iter(mission.files)))
    where = (Path(source.name) if source.is_relative_to(BUNDLED) else at_home(source)).resolve()
    digest = hashlib.sha256(os.fsencode(where)).hexdigest()[:8]
    state = Path(os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state"))  # noqa: PTH111
    kind = "hardware" if mission.request.hardware else "simulated"
    return state / "trundle" / f"{_as_file_name(source.stem)}-{digest}-{kind}.json"


def _as_file_name(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]+", "-", name).strip("-")[:60] or "run"
