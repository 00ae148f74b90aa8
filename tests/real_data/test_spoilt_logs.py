"""Public recordings with the faults that users' logs have."""

import math

import numpy as np
import pytest

from drivers.files.problems import InputError
from estimation.attitude.quaternion import to_matrix
from estimation.geometry.frames import Origin
from estimation.logs.attitude import estimate_attitude, read_imu
from estimation.logs.carmen import read_carmen
from tests.real_data import logs


@pytest.fixture(scope="module")
def broad(data):
    """A minute of slow rotation at 57 Hz, and where up truly is in the sensor's frame."""
    log, rows = np.load(data / "imu_attitude" / f"{logs.TRIALS['02']}.npz"), slice(28000, 45000)
    columns = {"t": np.arange(3400) * 5 / log["sampling_rate"].item()}
    for letter, name in ("g", "imu_gyr"), ("a", "imu_acc"):
        means = log[name][rows].astype(float).reshape(-1, 5, 3).mean(axis=1)
        columns |= {letter + axis: means[:, n] for n, axis in enumerate("xyz")}
    return columns, np.array([to_matrix(q)[2] for q in log["opt_quat"][rows][4::5].tolist()])


def late_tilt_error(folder, columns, ups):
    rows = estimate_attitude(read_imu(logs.write_csv(folder / "imu.csv", **columns))).rows
    ours = np.array([to_matrix(q)[2] for q in rows[-1000:, 1:].tolist()])
    return math.degrees(np.nanmedian(np.linalg.norm(ours - ups[-1000:], axis=1)))


@pytest.mark.parametrize("fault", ["gap", "spike", "coarse clock"])
def test_the_tilt_is_found_again(tmp_path, broad, fault):
    columns, ups = {name: values.copy() for name, values in broad[0].items()}, broad[1]
    if fault == "gap":
        columns = {name: np.delete(values, slice(1250, 1350)) for name, values in columns.items()}
    elif fault == "spike":
        columns["gx"][1250] = columns["gy"][1250] = 60
    else:
        columns["t"] = columns["t"].round(1)
    assert late_tilt_error(tmp_path, columns, ups) < (2.5 if fault == "coarse clock" else 1)


@pytest.fixture
def husky(data):
    gps, wheels = logs.table(data, "husky", "gps"), logs.table(data, "husky", "odometry")
    return logs.columns_of(gps, "t", "lat", "lon"), logs.columns_of(wheels, "t", "v", "omega")


def worst_miss(folder, fixes, odometry, every=1):
    origin = Origin(fixes["lat"][0], fixes["lon"][0])
    track = logs.track_of(
        folder, {n: v[::every] for n, v in fixes.items()}, odometry, origin=origin
    )
    return logs.misses(
        track, fixes["t"], *origin.to_local(fixes["lat"], fixes["lon"])
    ).max(), track.notes


def test_spikes_and_dead_encoders_are_left_out(tmp_path, husky):
    fixes, odometry = husky
    odometry["v"][2500], odometry["omega"][2800] = 60, 20
    odometry["v"][1000:1600] = odometry["omega"][1000:1600] = 0
    worst, notes = worst_miss(tmp_path, fixes, odometry)
    assert worst < 6 and any("the wheels rest while the fixes travel" in note for note in notes)


def test_fixes_seven_seconds_apart_still_give_a_heading(tmp_path, husky):
    worst, notes = worst_miss(tmp_path, *husky, every=18)
    assert worst < 9 and any("heading found" in note for note in notes)


def test_degrees_a_second_are_refused_even_on_a_slow_robot(tmp_path, data, husky):
    fixes, odometry = husky
    with pytest.raises(InputError, match="omega_dps"):
        logs.track_of(tmp_path, fixes, odometry | {"omega": np.degrees(odometry["omega"])})
    imu = logs.columns_of(logs.table(data, "husky", "imu"), "t", "gx", "gy", "gz", "ax", "ay", "az")
    imu |= {axis: np.degrees(imu[axis]) for axis in ("gx", "gy", "gz")}
    with pytest.raises(InputError, match="gx_dps"):
        estimate_attitude(read_imu(logs.write_csv(tmp_path / "imu.csv", **imu)))


def test_gps_time_against_utc_is_refused(tmp_path, data):
    gps = logs.table(data, "rtk_car", "gps")
    odometry = {
        "t": gps["t"] + 18,
        "v": np.hypot(gps["v_east"], gps["v_north"]),
        "omega": gps["t"] * 0,
    }
    with pytest.raises(InputError, match=r"1[78]\.\d s ahead"):
        logs.track_of(tmp_path, logs.columns_of(gps, "t", "lat", "lon"), odometry)


def test_a_scanners_own_view_and_reach_are_respected(tmp_path):
    beams = " ".join(["2.5"] + ["8.19"] * 100)
    (tmp_path / "s.log").write_text(f"PARAM laser_front_laser_fov 100 x 0\nFLASER 101 {beams}\n")
    scan = read_carmen(tmp_path / "s.log")[0][0].scan
    assert np.degrees([scan.first_angle, scan.step]) == pytest.approx([-50, 1])
    assert np.isfinite(scan.ranges).sum() == 1
