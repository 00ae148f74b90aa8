"""The pose from beacons, in simulated missions, against the simulator's truth."""

import numpy as np
import pytest

from tests.missions.beacon_fields import FIELD, MOWER, SQUARE, among, errors_of, poses_of
from tests.scenarios import arcs, fault, follow, line, write_yaml

pytestmark = pytest.mark.seeded
HAIRPIN = arcs((5, 0), (4.7, 180), (3, 0))
START = {"x": 0, "y": 0, "heading": 0}


def along_a_line(folder, *faults, speed=1.0, length=10):
    return among(
        folder, FIELD, follow(speed), known_start=START, trail=line(length), faults=list(faults)
    )


def doubts(run):
    return " ".join({pose.doubt for pose in poses_of(run)})


@pytest.mark.parametrize(("robot", "speed"), [(MOWER, 0.5), (MOWER, 1.8), ("tug", 1.0)])
def test_it_finds_itself_and_keeps_within_a_centimetre(tmp_path, robot, speed):
    run = among(tmp_path, FIELD, follow(speed), robot, trail=HAIRPIN)
    errors = errors_of(run)
    moving = errors.between(errors.found_at)
    assert run.outcome.succeeded
    assert moving.trusted.all()
    assert not run.speeds(0, errors.found_at).any()
    assert errors.rms < 0.012
    assert np.sqrt(np.mean(moving.heading**2)) < 0.004
    assert np.mean(moving.place < 2.5 * moving.sigma) > 0.9


def test_a_leaning_and_turned_laser_is_allowed_for(tmp_path):
    laser = {"driver": "beacon_laser", "mount": {"x": 0.3, "y": 0.2, "z": 1.1, "yaw": "40 deg"}}
    robot = MOWER | {"devices": MOWER["devices"] | {"beacons": laser}}
    bank = write_yaml(tmp_path / "bank.yaml", {"slope": {"angle": "12 deg", "towards": "30 deg"}})
    run = among(tmp_path, FIELD, follow(1.0), robot, trail=HAIRPIN, world=bank)
    assert run.outcome.succeeded
    assert errors_of(run).worst < 0.035


def test_in_a_square_it_stays_put_until_it_is_given_a_start(tmp_path):
    run = among(tmp_path, SQUARE, follow(), trail=line(2), time_limit=10)
    assert not run.speeds(0, 10).any()
    assert "symmetric" in doubts(run)
    run = among(tmp_path, SQUARE, follow(), known_start=START, trail=line(2))
    assert run.outcome.succeeded
    assert errors_of(run).worst < 0.05


@pytest.mark.parametrize(
    ("trouble", "speed"),
    [
        (fault("slip", 5, 3, amount=0.08), 0.6),
        (fault("slip", 5, 3, amount=0.25), 1.0),
        (fault("slip", 5, 3, amount=0.6), 1.8),
        (fault("slip", 5, 0.7, amount=1), 1.8),
        (fault("push", 5, y=0.3), 1.0),
        (fault("delay", 5, 3, device="beacons", by=0.5), 1.5),
        (fault("dropout", 5, 1, device="beacons"), 1.0),
    ],
    ids=["creep", "wet grass", "mud", "ice", "push", "delay", "dropout"],
)
def test_it_stays_trusted_and_right(tmp_path, trouble, speed):
    run = along_a_line(tmp_path, trouble, speed=speed, length=7 * speed)
    errors = errors_of(run).between(5)
    assert run.outcome.succeeded
    assert errors.trusted.all()
    assert errors.worst < 0.05
    assert np.median(errors.between(5.5, 8).speed) < 0.05


@pytest.mark.parametrize("side", ["both", "left"])
def test_wheels_that_spin_stop_the_run_where_it_is_stuck(tmp_path, side):
    run = along_a_line(tmp_path, fault("stuck", 5, 5, side=side))
    assert run.verdict == ("safety_stop", "stuck")
    assert "turning but the robot is not moving" in run.outcome.reason
    assert run.truth()["t"][-1] < 8
    assert errors_of(run).between(5).trusted.all()
    assert errors_of(run).worst < 0.05


@pytest.mark.parametrize("kind", ["dropout", "freeze"])
def test_without_bearings_it_stops_and_then_goes_on(tmp_path, kind):
    run = along_a_line(tmp_path, fault(kind, 5, 8, device="beacons"))
    assert run.outcome.succeeded
    assert not run.speeds(10, 13).any()
    assert "sees no beacons" in doubts(run)
    assert errors_of(run).worst < 0.08


def test_carried_blind_it_is_untrusted_until_it_is_found_again(tmp_path):
    blind = fault("dropout", 4, 9, device="beacons")
    run = along_a_line(tmp_path, blind, fault("push", 9, 3, x=-2, y=0.5))
    errors = errors_of(run)
    assert run.outcome.succeeded
    assert not errors.between(8, 13).trusted.any()
    assert errors.between(13).worst < 0.05
    [notice] = run.told("found again")
    assert float(notice.text.split(", ")[1].split()[0]) == pytest.approx(2.06, abs=0.15)


def test_bearings_that_are_too_late_are_named(tmp_path):
    run = along_a_line(tmp_path, fault("delay", 4, 6, device="beacons", by=3), length=5)
    assert run.outcome.succeeded
    assert "3.0 s late" in doubts(run)
