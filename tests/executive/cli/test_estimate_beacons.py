import cv2
import numpy as np
import pytest

from drivers.files.problems import InputError
from estimation.logs.beacons import estimate_beacons
from executive.cli.beacon_inputs import read_inputs
from tests.missions.beacon_fields import FIELD
from tests.real_data.logs import write_csv
from tests.scenarios import trundle

BEACONS = np.array(FIELD) @ [1, 1j]
SPEED, TURN_RATE, START = 0.5, 0.1, "0,0,0"


def place_at(t):
    return SPEED / TURN_RATE * (np.exp(1j * TURN_RATE * t) - 1) / 1j


def drive(laser=0j):
    """20 s on an arc, with every beacon seen five times a second: bearings, and odometry."""
    t, ids = (grid.ravel() for grid in np.meshgrid(np.arange(0, 20, 0.2), range(8), indexing="ij"))
    offsets = (BEACONS[ids] - place_at(t)) * np.exp(-1j * TURN_RATE * t) - laser
    bearings = np.angle(offsets) + np.random.default_rng(0).normal(0, 0.003, len(t))
    times = np.arange(0, 20, 0.05)
    steady = np.ones(len(times))
    odometry = {"t": times, "v": 1.05 * SPEED * steady, "omega": 0.9 * TURN_RATE * steady}
    return {"t": t, "bearing": bearings, "id": ids}, odometry


def write_logs(folder, bearings, odometry):
    return (
        write_csv(folder / "b.csv", **bearings),
        write_csv(folder / "m.csv", x=BEACONS.real, y=BEACONS.imag, id=range(8)),
        odometry and write_csv(folder / "o.csv", **odometry),
    )


def track_of(folder, bearings, odometry, start=START, settings=None):
    path = folder / "s.yaml"
    path.write_text(settings or "")
    return estimate_beacons(
        read_inputs(*write_logs(folder, bearings, odometry), start, settings and path)
    )


def last_error(track, epoch=0.0):
    t, x, y = track.rows[-1, :3]
    return abs(complex(x, y) - place_at(t - epoch))


def rows_of(columns, which):
    return {name: values[which] for name, values in columns.items()}


def test_the_command_writes_a_row_for_each_of_the_odometrys_and_draws(tmp_path):
    write_logs(tmp_path, *drive())
    files = "--odometry", "o.csv", "--bearings", "b.csv", "--map", "m.csv", "-o", "out.csv"
    done = trundle("estimate", "beacons", *files, "--start", "-0.1,0,1deg", "--draw", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    rows = np.genfromtxt(tmp_path / "out.csv", delimiter=",", names=True)
    assert rows.dtype.names == ("t", "x", "y", "heading")
    assert rows["t"] == pytest.approx(drive()[1]["t"])
    assert np.abs(rows["x"] + 1j * rows["y"] - place_at(rows["t"]))[100:].max() < 0.08
    assert rows["heading"][-1] == pytest.approx(2, abs=0.02)
    assert cv2.imread(str(tmp_path / "out.png")).std() > 5


def test_no_row_depends_on_what_comes_after_it(tmp_path):
    bearings, odometry = drive()
    whole = track_of(tmp_path, bearings, odometry).rows
    early = (rows_of(log, log["t"] < 9.99) for log in (bearings, odometry))
    assert track_of(tmp_path, *early).rows == pytest.approx(whole[:200], abs=1e-9)


def test_it_needs_neither_ids_nor_a_start_and_allows_for_the_mount(tmp_path):
    bearings, odometry = drive(laser=0.5 - 0.2j)
    bearings = {"t": bearings["t"], "bearing": bearings["bearing"] - np.pi / 2}
    settings = "bearing_noise: 0.2 deg\nmount: {x: 50 cm, y: -0.2, yaw: 90 deg}"
    track = track_of(tmp_path, bearings, odometry, None, settings)
    assert "the rows start there" in track.notes[0]
    assert last_error(track) < 0.04


def test_without_odometry_the_robot_stands_still(tmp_path):
    bearings, _ = drive()
    still = bearings | {"bearing": np.tile(bearings["bearing"][400:408], 100)}
    _, x, y, heading, _ = track_of(tmp_path, still, None, None).rows[-1]
    assert abs(complex(x, y) - place_at(10)) < 0.08
    assert heading == pytest.approx(1, abs=0.01)


def test_an_untidy_log_is_mended_and_noted(tmp_path):
    (bearings, odometry), epoch = drive(), 1.7e9
    bearings = rows_of(bearings, np.r_[0:800, 5, 6])
    bearings["id"][20:700:7], bearings["bearing"][100] = 99, np.nan
    bearings = {
        "t": bearings["t"] + epoch,
        "bearing_deg": np.degrees(bearings["bearing"]) % 360,
        "id": bearings["id"],
    }
    odometry = rows_of(odometry | {"t": odometry["t"] + epoch}, np.r_[0:100, 180:400])
    track = track_of(tmp_path, bearings, odometry)
    assert last_error(track, epoch) < 0.06
    for words in ("not on the map", "repeated", "goes back", "NaN", "o.csv:102: a gap"):
        assert words in " ".join(track.notes)


def test_clockwise_bearings_are_refused_until_the_settings_say_so(tmp_path):
    bearings, odometry = drive()
    bearings["bearing"] *= -1
    with pytest.raises(InputError, match="Put clockwise: true"):
        track_of(tmp_path, bearings, odometry)
    assert last_error(track_of(tmp_path, bearings, odometry, settings="clockwise: true")) < 0.06


def test_a_track_that_the_bearings_do_not_bear_out_is_flagged(tmp_path):
    bearings, odometry = drive()
    track = track_of(tmp_path, bearings | {"id": bearings["id"] * 3 % 8}, odometry)
    assert "doubt the track" in " ".join(track.notes)


def test_odometry_that_is_far_out_of_scale_is_named(tmp_path):
    bearings, odometry = drive()
    track = track_of(tmp_path, bearings, odometry | {"v": odometry["v"] * 3.6})
    assert "0.3 times what v says" in " ".join(track.notes)


@pytest.mark.parametrize(
    ("column", "change", "words"),
    [
        ("bearing", np.degrees, "b.csv:2:1: .* write bearing_deg"),
        ("t", lambda t: t + 1000, "one clock"),
        ("id", lambda ids: ids + 50, "none of its ids"),
    ],
)
def test_bearings_that_cannot_be_right_are_refused(tmp_path, column, change, words):
    bearings, odometry = drive()
    with pytest.raises(InputError, match=words):
        track_of(tmp_path, bearings | {column: change(bearings[column])}, odometry)


@pytest.mark.parametrize(
    ("start", "settings", "words"),
    [
        ("1,2", None, "expected three numbers"),
        ("1,2,90", None, "Write 90deg"),
        (START, "window: 3\nbearing_nois: 1 deg", "s.yaml:2:1: .*Did you mean 'bearing_noise'"),
        (START, "bearing_noise: 2", "s.yaml:1:16: .*needs a unit"),
        (START, "odometry:\n  along: -1", "s.yaml:2:10: along"),
    ],
)
def test_bad_options_are_refused_with_their_place(tmp_path, start, settings, words):
    with pytest.raises(InputError, match=words):
        track_of(tmp_path, *drive(), start, settings)
