"""`trundle estimate stereo`: the visual odometry on a folder of pictures."""

from pathlib import Path
from typing import Annotated

import typer

from drivers.files.problems import Place, bad_input
from executive.cli.options import quantity_of
from executive.cli.outputs import check_outputs
from executive.cli.printing import say

Calibrations = Annotated[
    list[Path] | None,
    typer.Option(
        "--calibration",
        metavar="FILE",
        help="KITTI's or OpenCV's, in place of calib.txt. Repeat it for one in two files.",
    ),
]
Baseline = Annotated[
    str | None,
    typer.Option(metavar="LENGTH", help="Such as 120mm, for a calibration that is not in metres."),
]


def stereo(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER")],
    output: Annotated[Path, typer.Option("-o", "--output", metavar="POSES.txt")],
    calibration: Calibrations = None,
    baseline: Baseline = None,
) -> None:
    """From calib.txt, image_0 and image_1 to KITTI poses: a 3 x 4 matrix on each line."""
    import numpy as np

    from drivers.files.atomic import write_text
    from drivers.files.sources import Sources
    from estimation.logs.stereo import estimate_stereo
    from estimation.logs.stereo_folder import open_folder, read_picture
    from estimation.vision.calibration import Rectifier
    from estimation.vision.calibration_files import read_calibration
    from executive.cli.progress import progress_shown

    pictures = open_folder(folder)
    files = calibration or pictures.calibration_files()
    check_outputs({"-o": output}, [*files, *pictures.left, *pictures.right])
    height, width = read_picture(pictures.left[0]).shape
    calibrated = read_calibration(
        {str(path): Sources().read(path, Place(str(path))) for path in files},
        size=(width, height),
        baseline=None if baseline is None else _metres(baseline),
        cameras=pictures.cameras,
    )
    with progress_shown("stereo") as progress:
        poses, notes = estimate_stereo(pictures, Rectifier(calibrated, width, height), progress)
    for note in notes:
        say(f"note: {note}", aside=True)
    lines = (" ".join(f"{number:z.9e}" for number in pose[:3].ravel()) for pose in poses)
    write_text(output, "\n".join(lines) + "\n")
    distance = np.linalg.norm(np.diff(poses[:, :3, 3], axis=0), axis=1).sum()
    say(f"{len(poses)} poses over {distance:.1f} m: {output}")


def _metres(text: str) -> float:
    from estimation.vision.snapshot import BASELINES

    place = Place(f"--baseline {text}")
    metres = quantity_of("length", text, place)
    if not BASELINES[0] <= metres <= BASELINES[1]:
        raise bad_input(place, f"no pair is {metres:g} m wide", "Give its unit, as in 120mm")
    return metres
