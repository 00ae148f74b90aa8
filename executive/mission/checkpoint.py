"""The checkpoint file: how far a run had come, and what it was a run of."""

import hashlib
import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, NonNegativeInt, ValidationError

from drivers.files.problems import Place, bad_input
from drivers.files.sources import Sources
from drivers.readings import FixQuality, TrailPoint
from drivers.robot import Robot
from drivers.serial.plugin import PluginDevice
from estimation.geometry.frames import Origin

FORMAT_VERSION = 1
START_OVER = "Run it without --resume, to start over"
# A digest for each file and parameter, with a name for it to go by in messages.
Fingerprint = dict[str, str]


class Saved(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)


class SavedPose(Saved):
    x: float
    y: float
    heading: float
    sigma: float


class SavedNode(Saved):
    """`number` is its position in the tree, parents first. `failure` is a code and a reason."""

    number: NonNegativeInt
    kind: str
    suspended: bool
    failure: tuple[str, str] | None
    progress: dict[str, Any]


class Checkpoint(Saved):
    """`elapsed` is the mission's time. `recorded` holds the trails made, by their files' names."""

    format: int
    hardware: bool
    fingerprint: Fingerprint
    elapsed: float
    origin: Origin
    best_fix: FixQuality
    pose: SavedPose | None
    nodes: tuple[SavedNode, ...]
    way: tuple[TrailPoint, ...]
    recorded: dict[str, tuple[TrailPoint, ...]]


def sealed(text: str) -> str:
    """A JSON object with a digest of itself put first, so that no damaged value is driven on."""
    return f'{{"digest": "{hashlib.sha256(text.encode()).hexdigest()}", {text[1:]}'


def read_checkpoint(path: Path, sources: Sources) -> Checkpoint:
    place = Place(str(path))
    data = sources.read(path, place)
    try:
        content = json.loads(data)
        if content["format"] != FORMAT_VERSION:
            cause = f"its format is {content['format']}, and this Trundle reads {FORMAT_VERSION}"
            raise bad_input(place, cause, "Upgrade Trundle")
        if sealed(f"{{{data.decode().strip().partition(', ')[2]}") != data.decode().strip():
            raise KeyError("digest")
        return Checkpoint.model_validate(content)
    except (
        json.JSONDecodeError,
        UnicodeError,
        RecursionError,
        KeyError,
        TypeError,
        ValidationError,
    ):
        raise bad_input(place, "this is not a checkpoint, or it is damaged", START_OVER) from None


def fingerprint_of(
    files: Mapping[str, bytes], robots: Mapping[Path, Robot], overrides: Sequence[str]
) -> Fingerprint:
    """By base name and content, so that the folder may move."""
    contents = {**files, **{str(path): _essence(robot) for path, robot in robots.items()}}
    named = [(Path(name).name, data) for name, data in contents.items()]
    latest = {text.partition("=")[0]: text for text in overrides}
    named += [(f"--set {name}", text.encode(errors="replace")) for name, text in latest.items()]
    return {
        hashlib.sha256(os.fsencode(name) + b"/" + data).hexdigest(): name for name, data in named
    }


def _essence(robot: Robot) -> bytes:
    """Its ports may change. So may what it has for stairs, as a climb finds its place afresh."""
    devices = {n: d.driver == "camera" or {"port", "baud"} for n, d in robot.devices.items()}
    left_out: dict[str, Any] = {"devices": devices, "climbing": True}
    settings = robot.model_dump(mode="json", exclude_unset=True, exclude=left_out)
    for name, device in robot.devices.items():
        if isinstance(device, PluginDevice):  # As written, since they may be of any type.
            settings["devices"][name]["settings"] = device.written
    return json.dumps(settings, sort_keys=True).encode()
