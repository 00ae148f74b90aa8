"""The estimators on public recordings."""

import numpy as np
import pytest

from estimation.attitude.quaternion import to_euler
from estimation.logs.attitude import estimate_attitude, read_imu
from tests.real_data import logs


@pytest.mark.parametrize("trial", logs.TRIALS)
def test_attitude_is_as_good_as_vqfs_on_broad(data, tmp_path, trial):
    (inclination, total), (vqf_inclination, vqf_total) = logs.broad_errors(data, trial, tmp_path)
    assert inclination < 1.1 * vqf_inclination
    assert total < 1.15 * vqf_total


def test_with_no_magnetometer_the_yaw_drifts_no_faster_than_the_gyro(data):
    rows = estimate_attitude(read_imu(data / "gps_odometry_imu/husky/imu.csv.gz")).rows
    yaws = np.unwrap([to_euler(q)[2] for q in rows[:, 1:].tolist()])
    assert np.abs(yaws - np.cumsum(logs.table(data, "husky", "imu")["gy"]) / 30).max() < 0.15


@pytest.mark.parametrize("with_imu", [True, False])
def test_the_husky_is_carried_through_half_minute_outages(data, tmp_path, with_imu):
    assert logs.rms(logs.husky_outages(data, tmp_path, with_imu)) < 3.8


@pytest.mark.parametrize("turns", ["imu", "wheels", "raw gyro"])
def test_fusion_does_not_spoil_a_good_receiver(data, tmp_path, turns):
    ours, raw = logs.comma_errors(data, tmp_path, turns)
    assert logs.rms(raw) == pytest.approx(1.47, abs=0.02)
    assert logs.rms(ours) < 1.05 * logs.rms(raw)


def test_victoria_parks_wild_fix_is_ignored_and_the_rest_are_followed(data, tmp_path):
    track, gps, moved = logs.victoria_park(data, tmp_path)
    assert moved < 0.2
    assert np.percentile(logs.misses(track, gps["t"], gps["x"], gps["y"]), 99) < 8


@pytest.mark.parametrize("building", logs.BUILDINGS)
def test_walls_run_steadily_along_straight_corridors(data, building):
    errors, answered, _ = logs.wall_errors(data, building)
    assert np.median(errors) < 1
    assert answered > 0.85
