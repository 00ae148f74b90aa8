"""`trundle estimate`: the missions' estimators on recorded logs."""

import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from drivers.files.problems import Place, bad_input
from executive.cli.options import origin_of
from executive.cli.outputs import check_outputs
from executive.cli.printing import say

if TYPE_CHECKING:
    from estimation.logs.series import Column

app = typer.Typer(help="Run the missions' estimators on recorded logs.", no_args_is_help=True)

BESIDE = "<beside>"
MOST_NOTES = 20
Output = Annotated[Path, typer.Option("-o", "--output", metavar="OUT.csv")]
Drawing = Annotated[
    str | None,
    typer.Option(
        "--draw", metavar="[F.png|FOLDER]", help="Draw it; by default, beside the output."
    ),
]


class MayDraw(TyperCommand):
    """Lets `--draw` stand alone, which typer has no way to declare."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        def stands_alone(following: str) -> bool:
            is_log = Path(following).is_file() and not following.lower().endswith(".png")
            return following.startswith("-") or is_log

        pairs = zip(args, [*args[1:], "-"], strict=False)
        args = [f"--draw={BESIDE}" if a == "--draw" and stands_alone(b) else a for a, b in pairs]
        return super().parse_args(ctx, args)


@app.command(cls=MayDraw)
def attitude(
    log: Annotated[Path, typer.Argument(metavar="IMU.csv")], output: Output, draw: Drawing = None
) -> None:
    """From t,gx,gy,gz,ax,ay,az[,mx,my,mz] to t,qw,qx,qy,qz: body to east-north-up."""
    from estimation.logs.attitude import estimate_attitude, read_imu
    from executive.cli.progress import progress_shown

    imu, picture = read_imu(log), _picture(draw, output, [log], output)
    with progress_shown("attitude") as progress:
        rows, notes = estimate_attitude(imu, progress)
    _write(output, dict(zip(("t", "qw", "qx", "qy", "qz"), rows.T, strict=True)), notes)
    if picture:
        from executive.pictures.estimates import draw_attitude

        draw_attitude(picture, rows)
        say(f"Picture: {picture}")


@app.command(cls=MayDraw)
def position(
    gnss: Annotated[Path, typer.Option(metavar="G.csv", help="t,lat,lon, or t,x,y")],
    odometry: Annotated[Path, typer.Option(metavar="O.csv", help="t,v,omega")],
    output: Output,
    imu: Annotated[Path | None, typer.Option(metavar="I.csv", help="t,gx,gy,gz[,ax,ay,az]")] = None,
    origin: Annotated[
        str | None, typer.Option(metavar="LAT,LON", help="Of x and y; by default, the first fix.")
    ] = None,
    draw: Drawing = None,
) -> None:
    """From fixes and odometry to t,lat,lon,x,y,heading."""
    from estimation.logs.attitude import GYRO, read_imu
    from estimation.logs.gnss import read_fixes
    from estimation.logs.position import estimate_position
    from estimation.logs.reckoning import read_odometry
    from executive.cli.progress import progress_shown

    fixes, plane = read_fixes(gnss, origin_of(origin) if origin else None)
    wheels, gyros = read_odometry(odometry), read_imu(imu, GYRO) if imu else None
    picture = _picture(draw, output, [gnss, odometry, imu or gnss], output)
    with progress_shown("position") as progress:
        track = estimate_position(fixes, wheels, gyros, progress)
    t, x, y, heading, _ = track.rows.T
    on_earth = dict(zip(("lat", "lon"), plane.to_geodetic(x, y), strict=True)) if plane else {}
    _write(output, {"t": t, **on_earth, "x": x, "y": y, "heading": heading}, track.notes)
    if picture:
        from executive.pictures.estimates import draw_position

        draw_position(picture, track, fixes)
        say(f"Picture: {picture}")


@app.command(cls=MayDraw)
def beacons(
    bearings: Annotated[Path, typer.Option(metavar="B.csv", help="t,bearing[,id]")],
    beacon_map: Annotated[Path, typer.Option("--map", metavar="M.csv", help="x,y[,id]")],
    output: Output,
    odometry: Annotated[
        Path | None,
        typer.Option(metavar="O.csv", help="t,v,omega; without it, the robot is still."),
    ] = None,
    start: Annotated[
        str | None, typer.Option(metavar="X,Y,RAD", help="Without it, the pose is searched for.")
    ] = None,
    settings: Annotated[
        Path | None, typer.Option(metavar="S.yaml", help="Noises, mount and window.")
    ] = None,
    draw: Drawing = None,
) -> None:
    """From bearings to mapped beacons, and odometry, to t,x,y,heading."""
    from estimation.logs.beacons import estimate_beacons
    from executive.cli.beacon_inputs import read_inputs
    from executive.cli.progress import progress_shown

    log = read_inputs(bearings, beacon_map, odometry, start, settings)
    inputs = [path for path in (bearings, beacon_map, odometry, settings) if path]
    picture = _picture(draw, output, inputs, output)
    with progress_shown("beacons") as progress:
        track = estimate_beacons(log, progress)
    _write(output, dict(zip(("t", "x", "y", "heading"), track.rows.T, strict=False)), track.notes)
    if picture:
        from executive.pictures.estimates import draw_beacons

        draw_beacons(picture, track, log.beacons)
        say(f"Picture: {picture}")


@app.command(cls=MayDraw)
def walls(log: Annotated[Path, typer.Argument(metavar="LOG")], draw: Drawing = None) -> None:
    """From a CARMEN laser log to a JSON line for each scan: its lines, and which way they run."""
    from estimation.logs.carmen import read_carmen
    from estimation.logs.walls import sight_walls
    from executive.cli.progress import progress_shown

    (scans, notes), sighted = read_carmen(log), []
    picture = _picture(draw, Path(f"{log.name.partition('.')[0]}-walls.png"), [log])
    with progress_shown("walls", bar=not sys.stdout.isatty()) as progress:
        for logged in scans:
            sighted.append(sight_walls(logged))
            say(json.dumps(sighted[-1].summary(), allow_nan=False))
            progress(len(sighted) / len(scans))
    _tell(notes)
    answered = sum(seen.walls is not None for seen in sighted)
    say(f"Walls were found in {answered} of {len(scans)} scans", aside=True)
    if picture:
        from executive.pictures.estimates import draw_walls

        draw_walls(picture, sighted)
        say(f"Picture: {picture}", aside=True)


def _picture(
    draw: str | None, beside: Path, inputs: Sequence[Path], output: Path | None = None
) -> Path | None:
    """Also checks the output."""
    path = None if draw is None else beside.with_suffix(".png") if draw == BESIDE else Path(draw)
    if path and path.suffix.lower() != ".png":
        if path.suffix and not path.is_dir():
            raise bad_input(Place(f"--draw {draw}"), "pictures are PNG", "Name F.png, or a folder")
        path.mkdir(exist_ok=True)
        path /= beside.with_suffix(".png").name
    check_outputs({"-o": output, "--draw": path}, inputs)
    return path


def _write(path: Path, columns: Mapping[str, "Column"], notes: list[str]) -> None:
    import numpy as np

    from drivers.files.atomic import replacing

    _tell(notes)
    rows = np.column_stack(list(columns.values()))
    for row in np.flatnonzero(~np.isfinite(rows).all(axis=1))[:1]:
        cause = f"the estimate is not a number from t = {rows[row, 0]:g}, so nothing is written"
        raise bad_input(Place(str(path)), cause, "Look for absurd values in the logs there")
    digits = {"t": "{!r}", "lat": "{:.9f}", "lon": "{:.9f}", "x": "{:z.4f}", "y": "{:z.4f}"}
    form = ",".join(digits.get(name, "{:z.7f}") for name in columns) + "\n"
    with replacing(path) as stream:
        stream.write(",".join(columns) + "\n")
        stream.writelines(form.format(*row.tolist()) for row in rows)
    say(f"{len(rows)} rows: {path}")


def _tell(notes: Iterable[str]) -> None:
    distinct = list(dict.fromkeys(notes))
    for note in distinct[:MOST_NOTES]:
        say(f"note: {note}", aside=True)
    if len(distinct) > MOST_NOTES:
        say(f"note: and {len(distinct) - MOST_NOTES} more", aside=True)
