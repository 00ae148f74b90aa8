"""`trundle estimate stairs`: the camera's estimator on pictures."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from drivers.files.problems import Place, bad_input
from executive.cli.estimating import BESIDE, MayDraw
from executive.cli.options import AllowPlugins, robot_named
from executive.cli.outputs import check_outputs
from executive.cli.printing import say

if TYPE_CHECKING:
    from drivers.devices import Device

Drawing = Annotated[
    str | None,
    typer.Option(
        "--draw", metavar="[F.png|FOLDER]", help="Draw the edges; by default, beside each image."
    ),
]
Calibrated = Annotated[
    str | None, typer.Option("--robot", metavar="R", help="The robot whose camera took them.")
]


class MayDrawFirst(MayDraw):
    """In `--draw a.png b.png`, a.png is an image to read, and must not be drawn over."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if "--draw" in args[:-1]:
            at = args.index("--draw")
            others = [
                arg for arg in args[:at] if Path(arg).is_file() and Path(arg).suffix != ".yaml"
            ]
            if Path(args[at + 1]).is_file() and not others:
                args = [*args[:at], f"--draw={BESIDE}", *args[at + 1 :]]
        return super().parse_args(ctx, args)


def stairs(
    images: Annotated[list[Path], typer.Argument(metavar="IMAGE...")],
    robot: Calibrated = None,
    draw: Drawing = None,
    allow_plugins: AllowPlugins = False,
) -> None:
    """A JSON line for each image: the steps' edges and angle, and with --robot the heading."""
    from estimation.stairs.photographs import examine
    from executive.pictures.step_edges import draw_step_edges

    camera = _camera_of(robot, allow_plugins) if robot else None
    pictures = _pictures(draw, images) if draw else {}
    for image in images:
        photograph = examine(image, camera)
        say(json.dumps(photograph.summary()))
        if image in pictures:
            draw_step_edges(pictures[image], photograph)
            say(f"Picture: {pictures[image]}", aside=True)


def _camera_of(name: str, allow_plugins: bool) -> "Device":
    from drivers.files.sources import Sources

    place = Place(f"--robot {name}")
    robot, _ = robot_named(name, Sources(), allow_plugins)
    camera = robot.sensors.get("camera")
    if camera is None or camera.lens is None:
        raise bad_input(place, f"{robot.name} has no camera with a lens", "Add its calibration")
    return camera


def _pictures(draw: str, images: Sequence[Path]) -> dict[Path, Path]:
    target, place = Path(draw), Place(f"--draw {draw}")
    if draw == BESIDE:
        pictures = {image: image.parent / f"{image.stem}-edges.png" for image in images}
    elif target.suffix.lower() == ".png" and len(images) == 1:
        pictures = {images[0]: target}
    elif target.suffix and not target.is_dir():
        cause = "pictures are PNG" if len(images) == 1 else "there is a picture for each image"
        raise bad_input(place, cause, "Name a folder, or F.png for one image")
    else:
        target.mkdir(exist_ok=True)
        pictures = {image: target / f"{image.stem}-edges.png" for image in images}
    check_outputs({f"--draw, of {image} to": path for image, path in pictures.items()}, images)
    return pictures
