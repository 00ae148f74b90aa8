"""The simulator is at least as much trouble as docs/simulator.md says."""

import math

import numpy as np
import pytest

from drivers.command import Command
from drivers.readings import Compass, GnssFix, Imu, Scan, Wheels
from drivers.robot import Robot
from drivers.simulation.scenario import BatteryCharge, Fault, Post, Wall, World
from drivers.simulation.simulator import Entrant, Simulator
from drivers.units import DEGREE, Placement
from estimation.geometry.frames import Origin
from tests.scenarios import BLIND, fault

ROBOT = BLIND | {"devices": BLIND["devices"] | {"laser": {"driver": "lms200"}}}


def experience(seconds, command=None, seed=0, faults=(), world=None):
    """The true body, and each type's readings with their times of arrival."""
    faults = tuple(Fault.model_validate(each) for each in faults)
    entrant = Entrant(Robot.model_validate(ROBOT), Placement(), BatteryCharge(), faults)
    simulator, readings = Simulator(world or World(), (), (48, 11, 0), {"r": entrant}, seed), {}
    simulator.rigs["r"].send(command or Command())
    for cycle in range(1, round(seconds * 30) + 1):
        simulator.advance_to(cycle / 30)
        for reading in simulator.rigs["r"].read():
            readings.setdefault(type(reading), []).append((cycle / 30, reading))
    return simulator.bodies["r"], readings


@pytest.fixture(scope="module")
def at_rest():
    return experience(600)[1]


def test_gyro_noise_and_bias(at_rest):
    rates = np.array([imu.gyro for _, imu in at_rest[Imu]]) / DEGREE
    assert np.diff(rates, axis=0).std() / math.sqrt(2 * 120) == pytest.approx(0.009, rel=0.03)
    assert 0.05 < np.abs(rates.mean(axis=0)).max() < 0.33


def test_rtk_is_late_and_its_error_lasts(at_rest):
    errors = np.array(
        [Origin(48, 11).to_local(fix.lat, fix.lon) for _, fix in at_rest[GnssFix]]
    ) - (0.3, 0.1)
    assert len(errors) == pytest.approx(6000, abs=2)
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(0.02, rel=0.15)
    assert np.corrcoef(errors[:-10, 0], errors[10:, 0])[0, 1] > 0.75
    assert min(arrival - fix.t for arrival, fix in at_rest[GnssFix]) >= 0.0999


def test_the_compass_is_noisy_at_rest_and_useless_on_the_move(at_rest):
    assert np.std([c.heading for _, c in at_rest[Compass]]) == pytest.approx(1.5 * DEGREE, rel=0.05)
    assert len(at_rest[Compass]) == pytest.approx(16 * 600, abs=2)
    assert np.ptp([c.heading for _, c in experience(5, Command(0.5))[1][Compass]]) > 100 * DEGREE


def test_rtk_takes_ten_seconds_or_more_to_come_back():
    fixes = [
        fix for _, fix in experience(20, faults=[fault("dropout", 2, 2, device="gnss")])[1][GnssFix]
    ]
    floating = [fix.t for fix in fixes if fix.quality == "float"]
    assert not [fix for fix in fixes if 2 <= fix.t < 4]
    assert floating[0] < 4.2 and 13.8 < floating[-1] < 18


@pytest.mark.parametrize("seed", range(5))
def test_wheels_are_off_scale_and_skid_in_turns(seed):
    body, readings = experience(4, Command(spin=1), seed)
    wheels = readings[Wheels][-1][1]
    assert 0.52 < body.turned / ((wheels.right - wheels.left) / 0.42) < 0.87
    assert wheels.right * 5000 == pytest.approx(round(wheels.right * 5000))
    body, readings = experience(4, Command(1), seed)
    assert math.hypot(body.x - readings[Wheels][-1][1].left, body.y) > 0.03


def test_actuators_are_late_and_lag():
    assert experience(1 / 30, Command(0.2))[0].speed == 0
    assert experience(1 / 6, Command(0.2))[0].speed == pytest.approx(0.2 * 0.69, rel=0.06)


def test_the_laser_sees_posts_and_walls_on_the_correct_sides():
    world = World(obstacles=(Post(x=0, y=2, radius=0.5),), walls=(Wall(x1=3, y1=-1, x2=3, y2=1),))
    scans = np.array([scan.ranges for _, scan in experience(20, world=world)[1][Scan]])
    assert np.nanmean(scans[:, [180, 360]], axis=0) == pytest.approx([3, 1.5], abs=0.002)
    assert np.nanstd(scans[:, 180]) == pytest.approx(0.005, rel=0.2)
    assert not np.isfinite(scans[:, 0]).any()
    assert 0.01 < np.isnan(scans).mean() < 0.03
