import math

import numpy as np
import pytest

from drivers.units import DEGREE
from estimation.attitude import quaternion
from estimation.attitude.filter import AttitudeFilter
from tests.scenarios import BLIND, arcs, follow, simulate

BIAS = (0.3 * DEGREE, -0.2 * DEGREE, 0.25 * DEGREE)


def test_a_quaternion_holds_half_the_angle():
    assert quaternion.from_rotation(0, 0, math.pi / 2) == pytest.approx((0.5**0.5, 0, 0, 0.5**0.5))
    assert quaternion.to_euler(quaternion.from_euler(0.1, -0.2, 3)) == pytest.approx((0.1, -0.2, 3))


def test_all_three_biases_are_learnt_from_tilt_and_compass_while_tumbling():
    random, truth = np.random.default_rng(0), quaternion.from_euler(0.3, 0.2, 2)
    attitude = AttitudeFilter(quaternion.from_euler(0.2, 0.3, 1.8), 0.2, 0.3)
    for step in range(120 * 256):
        rate = np.array([0.2 * math.sin(step / 400), 0.15 * math.cos(step / 300), 0.3])
        truth = quaternion.multiply(truth, quaternion.from_rotation(*rate / 256))
        gyro = tuple(rate + BIAS + random.normal(0, 0.009 * DEGREE * 16, 3))
        attitude.propagate(gyro, tuple(9.81 * np.array(quaternion.to_matrix(truth)[2])), 1 / 256)
        if step % 16 == 0:
            roll, pitch, yaw = (
                quaternion.to_euler(truth) + random.normal(0, (0.4, 0.4, 1.5)) * DEGREE
            )
            attitude.correct_tilt(quaternion.up_of(roll, pitch), 0.4 * DEGREE)
            error = math.remainder(yaw - quaternion.to_euler(attitude.attitude)[2], math.tau)
            attitude.correct_yaw(error, 1.5 * DEGREE)
    assert attitude.bias == pytest.approx(BIAS, abs=0.05 * DEGREE)
    assert 2 * math.acos(min(abs(np.dot(truth, attitude.attitude)), 1)) < 1 * DEGREE


def test_the_compass_is_ignored_while_the_tracks_swing_it(tmp_path):
    run = simulate(
        tmp_path, follow(1.5), robot=BLIND, trail=arcs((5, 0), (12, 360)), world="hillside"
    )
    attitudes = [
        (e["attitude"], h)
        for e, h in zip(run.log.estimates, run.truth()["heading"], strict=False)
        if "attitude" in e
    ]
    assert (
        max(abs(math.remainder(a.yaw - heading, math.tau)) for a, heading in attitudes)
        < 3.5 * DEGREE
    )
    assert max(abs(a.tilt - 10 * DEGREE) for a, _ in attitudes) < 1 * DEGREE
