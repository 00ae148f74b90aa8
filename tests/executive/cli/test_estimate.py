import gzip
import json
import math

import cv2
import numpy as np
import pytest

from drivers.files.problems import InputError
from estimation.geometry.frames import Origin
from estimation.logs.attitude import estimate_attitude, read_imu
from estimation.logs.carmen import read_carmen
from tests.real_data.logs import misses, track_of, write_csv
from tests.scenarios import trundle

ORIGIN = Origin(48.0, 11.0)
ROLL = 0.3


def imu_lines():
    """Four seconds at rest, rolled, and facing north."""
    up, north = np.array([0, math.sin(ROLL), math.cos(ROLL)]), np.array([1, 0, 0])
    row = ",".join(f"{value:.5f}" for value in (0.004, 0, 0, *9.81 * up, *20 * north - 40 * up))
    return ["t,gx,gy,gz,ax,ay,az,mx,my,mz", *(f"{n / 100},{row}" for n in range(400))]


def attitude_of(tmp_path, lines):
    (tmp_path / "imu.csv").write_text("\n".join(lines))
    return estimate_attitude(read_imu(tmp_path / "imu.csv"))


def assert_rolled_and_facing_north(row):
    half = 0.5**0.5
    cos, sin = half * math.cos(ROLL / 2), half * math.sin(ROLL / 2)
    assert row[1:] == pytest.approx([cos, sin, sin, cos], abs=0.005)


def drive(seconds=120, speed=1.0):
    """A wide circle, setting out to the north-west: the truth, noisy fixes and odometry."""
    t, random = np.arange(0, seconds, 0.1), np.random.default_rng(0)
    places = 30 * speed * (np.exp(1j * (2.3 + t / 30)) - np.exp(2.3j)) / 1j
    noisy = places[::5] + random.normal(0, 0.2, (len(t[::5]), 2)) @ [1, 1j]
    lat, lon = ORIGIN.to_geodetic(noisy.real, noisy.imag)
    odometry = {
        "t": t,
        "v": np.full(len(t), 1.02 * speed),
        "omega": np.full(len(t), 1 / 30 + 0.002),
    }
    return (t, places.real, places.imag), {"t": t[::5], "lat": lat, "lon": lon}, odometry


def rows_of(columns, kept):
    return {name: values[kept] for name, values in columns.items()}


def test_attitude_is_written_and_drawn(tmp_path):
    (tmp_path / "imu.csv.gz").write_bytes(gzip.compress("\n".join(imu_lines()).encode()))
    done = trundle("estimate", "attitude", "--draw", "imu.csv.gz", "-o", "out.csv", cwd=tmp_path)
    header, *rows = (tmp_path / "out.csv").read_text().splitlines()
    assert (done.returncode, done.stderr, header, len(rows)) == (0, "", "t,qw,qx,qy,qz", 400)
    assert_rolled_and_facing_north([float(value) for value in rows[-1].split(",")])
    assert cv2.imread(str(tmp_path / "out.png")).std() > 5


def test_a_disordered_log_is_mended_and_each_mend_is_named(tmp_path):
    lines = imu_lines()
    lines[10], lines[11] = lines[11], lines[10]
    lines[20] = lines[19]
    lines[30] = lines[30].replace("0.00400", "NaN")
    lines[40] = lines[40].rsplit(",", 3)[0] + ",,,"
    del lines[100:160]
    lines[-1] = lines[-1][:14]
    rows, notes = attitude_of(tmp_path, lines)
    assert (np.diff(rows[:, 0]) > 0).all()
    assert_rolled_and_facing_north(rows[-1])
    assert [note.partition("imu.csv:")[2] for note in notes] == [
        "31: left out: gx is empty, NaN or absurd",
        "341: left out: gz is empty, NaN or absurd",
        "12: sorted: the time goes back",
        "21: left out: the time is repeated",
        "101: a gap (the longest is 0.6 s) ends here",
    ]


def test_units_in_the_header_are_converted(tmp_path):
    up = f"0,{math.sin(ROLL)},{math.cos(ROLL)}"
    rows = [f"{10 * n},{9 * math.sin(ROLL)},{9 * math.cos(ROLL)},0,{up}" for n in range(101)]
    (t, w, *_), notes = (
        (
            result := attitude_of(
                tmp_path, ["Time (ms),gy_dps,gz_dps,gx_dps,ax_g,ay_g,az_g", *rows]
            )
        ).rows[-1],
        result.notes,
    )
    assert t == 1
    assert w == pytest.approx(math.cos(math.radians(4.5)) * math.cos(ROLL / 2), abs=1e-3)
    assert "there is no mx, my, mz" in notes[0]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: text.replace("gz,", "gyro_z,"), "imu.csv:1:1: there is no column gz"),
        (lambda text: text.replace("0.05,0.00400", "0.05,oops"), "imu.csv:7:6: gx is 'oops'"),
        (
            lambda text: text.replace("0.00400", "nan"),
            "fewer than two rows are usable: gx is empty",
        ),
        (lambda text: text.replace("0.00400", "200"), "name the columns gx_dps"),
        (lambda text: text.replace("9.37185", "0.95"), "Leave gravity in"),
        (lambda text: text.replace("t,", "t (min),"), "its rows are 0.6 s apart"),
        (lambda text: text.partition("\n")[0], "fewer than two rows"),
    ],
)
def test_a_log_that_cannot_be_mended_is_refused(tmp_path, spoil, cause):
    with pytest.raises(InputError, match=cause):
        attitude_of(tmp_path, [spoil("\n".join(imu_lines()))])


def test_position_is_written_and_drawn(tmp_path):
    (t, x, y), fixes, odometry = drive()
    write_csv(tmp_path / "g.csv", **fixes), write_csv(tmp_path / "o.csv", **odometry)
    arguments = ["estimate", "position", "--gnss", "g.csv", "--odometry", "o.csv", "-o"]
    done = trundle(*arguments, "out.csv", "--draw", "pictures", cwd=tmp_path)
    out = np.genfromtxt(tmp_path / "out.csv", delimiter=",", names=True)
    east, north = ORIGIN.to_local(out["lat"], out["lon"])
    assert (done.returncode, out.dtype.names) == (0, ("t", "lat", "lon", "x", "y", "heading"))
    assert np.hypot(east - x, north - y).max() < 0.7
    assert np.abs(np.sin((out["heading"] - 2.3 - t / 30) / 2))[200:].max() < 0.03
    assert cv2.imread(str(tmp_path / "pictures" / "out.png")).std() > 5
    assert trundle(*arguments, "g.csv", cwd=tmp_path).returncode == 2


@pytest.mark.parametrize("wild", [0, 3, 100])
def test_a_wild_fix_is_ignored_wherever_it_comes(tmp_path, wild):
    truth, fixes, odometry = drive()
    fixes["lat"][wild] += 0.002
    assert misses(track_of(tmp_path, fixes, odometry, origin=ORIGIN), *truth).max() < 1


@pytest.mark.parametrize("gap", [1.5, 20])
def test_the_fixes_bridge_a_gap_in_the_odometry(tmp_path, gap):
    truth, fixes, odometry = drive()
    kept = np.abs(odometry["t"] - 50) > gap / 2
    track = track_of(tmp_path, fixes, rows_of(odometry, kept), origin=ORIGIN)
    assert misses(track, *truth).max() < 1
    assert any("odometry.csv" in note and "a gap" in note for note in track.notes)


def test_the_time_before_the_first_fix_is_reckoned_backwards(tmp_path):
    truth, fixes, odometry = drive()
    track = track_of(tmp_path, rows_of(fixes, fixes["t"] > 10), odometry, origin=ORIGIN)
    assert misses(track, *truth).max() < 3


def test_a_vehicle_that_never_moves_has_a_place_and_is_told_that_it_has_no_heading(tmp_path):
    truth, fixes, odometry = drive(speed=0)
    track = track_of(tmp_path, fixes, odometry, origin=ORIGIN)
    assert misses(track, *truth).max() < 0.6
    assert "the heading means nothing" in track.notes[-1]


@pytest.mark.parametrize(
    ("column", "change", "cause"),
    [
        ("t", lambda t: t + 1e9, "one clock"),
        ("v", lambda v: v * 3.6, "0.27 times as far as v says"),
    ],
)
def test_logs_that_do_not_belong_together_are_refused(tmp_path, column, change, cause):
    _, fixes, odometry = drive()
    with pytest.raises(InputError, match=cause):
        track_of(tmp_path, fixes, odometry | {column: change(odometry[column])})


def test_fixes_from_under_four_satellites_are_no_fixes(tmp_path):
    truth, fixes, odometry = drive()
    few = np.abs(fixes["t"] - 60) < 10
    fixes |= {"lat": fixes["lat"] + 1e-4 * few, "satellites": np.where(few, 3, 9)}
    assert misses(track_of(tmp_path, fixes, odometry, origin=ORIGIN), *truth).max() < 1.5


def corridor_ranges(beams=180):
    """Walls 1 m to the left and 2 m to the right, which run 0.1 rad to the left of ahead."""
    across = np.sin(np.arange(beams) * math.pi / (beams - beams % 2) - math.pi / 2 - 0.1)
    return " ".join(f"{min(r, 81.83):.3f}" for r in np.where(across > 0, 1, -2) / across)


def test_walls_are_printed_and_drawn(tmp_path):
    tail = "0 0 0 0 0 0 12.5 robot 1.0"
    lines = ["# CARMEN", f"FLASER 180 {corridor_ranges()} {tail}", "ODOM 0 0 0", "FLASER 180 1.0 2"]
    lines += [f"FLASER 361 {corridor_ranges(361)} {tail}", f"FLASER 4 81.83 81.83 nan 0 {tail}"]
    (tmp_path / "hall.log").write_text("\n".join(lines))
    done = trundle("estimate", "walls", "hall.log", "--draw", cwd=tmp_path)
    first, finer, blank = map(json.loads, done.stdout.splitlines())
    for seen in first, finer:
        figures = [seen[key] for key in ("t", "direction", "heading", "left", "right")]
        assert figures == pytest.approx([12.5, 0.1, -0.1, 1, 2], abs=0.003)
    assert (blank["scan"], blank["direction"], blank["lines"]) == (3, None, [])
    assert "hall.log:4: left out" in done.stderr
    assert cv2.imread(str(tmp_path / "hall-walls.png")).std() > 5


def test_robot_laser_lines_are_read_and_other_files_are_refused(tmp_path):
    log = tmp_path / "hall.log"
    head, tail = (
        "ROBOTLASER1 0 -1.5 3.1 0.0175 30 0.01 0 180",
        "0 1 2 0.5 1 2 0.5 0 0 0 0 0 7.5 robot 8",
    )
    log.write_text(f"{head} {corridor_ranges()} {tail}")
    (logged,), _ = read_carmen(log)
    assert (logged.pose, logged.scan.t, logged.scan.first_angle) == ((1, 2, 0.5), 7.5, -1.5)
    log.write_text("t,x,y\n")
    with pytest.raises(InputError, match="it has no laser scans"):
        read_carmen(log)
