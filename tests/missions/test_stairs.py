"""Whole climbs on contact physics. Flights are short, and unless it matters there is no camera."""

import math
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from drivers.files.problems import InputError
from drivers.robot import Robot
from drivers.simulation.sensors.imu import SimulatedImu
from executive.mission.checkpoint import fingerprint_of
from tests.climbs import FLIGHT, FOOT, ascent_of, climb, drawn, tracked_without
from tests.hardware.test_resume import in_pieces
from tests.scenarios import CAR, fault, simulate

LASER_ONLY = tracked_without("camera", "gnss")
CAMERA_ONLY = tracked_without("laser", "gnss")
TOP = FLIGHT["steps"] * FLIGHT["rise"]
ON_THE_WAY = 5.8  # s; it is then on the second or third step


def assert_held_on_the_flight(run):
    truth = run.truth()
    assert 0.1 < truth["z"][-1] < TOP - 0.1
    assert abs(truth["speed"][-1]) < 0.02


@pytest.mark.seeded
def test_a_crooked_start_on_the_steepest_and_narrowest_flight(tmp_path):
    stairs = {"steps": 12, "rise": 0.2, "run": 0.25, "width": 1.0, "sides": "balustrade"}
    run = climb(tmp_path, stairs=stairs, start={"x": 0.3, "y": 0.25, "heading": "15 deg"})
    assert run.outcome.succeeded
    ascent = ascent_of(run, stairs)
    assert ascent.speed >= 0.6 and ascent.heading_rms <= 3 and ascent.past_edge > 0.3
    truth = run.truth()
    at_edge = np.argmax(truth["x"] > FOOT + 11 * 0.25 - 0.1)
    assert truth["speed"][at_edge : at_edge + 10].max() < 0.75 < truth["speed"].max()
    estimates = [e["stairs"] for e in run.log.estimates if "stairs" in e and e["stairs"].on_flight]
    assert math.degrees(estimates[0].slope) == pytest.approx(38.7, abs=2)
    assert estimates[-1].width == pytest.approx(1.0, abs=0.08)


@pytest.mark.seeded
@pytest.mark.parametrize(("sides", "turn"), [("walls", "right"), ("balustrade", "straight")])
def test_the_laser_alone_finds_the_next_flight(tmp_path, sides, turn):
    stairs = {"steps": 4, "width": 1.0, "sides": sides, "flights": 2, "turn": turn}
    run = climb(tmp_path, stairs=stairs, robot=LASER_ONLY)
    assert run.outcome.succeeded
    assert run.truth()["z"][-1] == pytest.approx(8 * FLIGHT["rise"], abs=0.01)
    assert run.figure("least_clearance") > 0.03


@pytest.mark.seeded
def test_the_camera_takes_over_from_a_laser_that_fails(tmp_path):
    run = climb(
        tmp_path, {"climb_stairs": {"flights": 1}}, faults=[fault("dropout", 1, device="laser")]
    )
    assert run.outcome.succeeded
    assert ascent_of(run, FLIGHT).past_edge > 0.1


def test_far_to_one_side_of_a_landing_it_does_not_swing_its_tail_into_it(tmp_path):
    overshoot = fault("push", 8.6, x=0.17)
    run = climb(tmp_path, robot=LASER_ONLY, stairs={"steps": 3, "flights": 2}, faults=[overshoot])
    assert run.path()[:, 0].max() > FOOT + 3 * FLIGHT["run"] + 0.6 + 0.1
    assert run.outcome.succeeded and run.truth()["z"][-1] == pytest.approx(TOP, abs=0.01)


def test_with_both_lost_it_halts(tmp_path):
    lost = [
        fault("freeze", ON_THE_WAY, device="camera"),
        fault("dropout", ON_THE_WAY, device="laser"),
    ]
    run = climb(tmp_path, faults=lost)
    assert run.verdict == ("failure", "sensors_lost")
    assert_held_on_the_flight(run)


@pytest.mark.parametrize(
    ("trouble", "codes"),
    [
        (fault("stuck", ON_THE_WAY), {"stalled"}),
        (fault("slip", ON_THE_WAY, amount=1, side="left"), {"heading", "roll"}),
    ],
)
def test_it_halts_when_the_tracks_fail_it(tmp_path, trouble, codes):
    run = climb(tmp_path, robot=LASER_ONLY, stairs={"width": 1.6}, faults=[trouble])
    assert run.outcome.kind == "failure" and run.outcome.code in codes
    assert_held_on_the_flight(run)


def test_after_a_shove_it_steers_back_to_the_middle(tmp_path):
    shove = fault("push", ON_THE_WAY, y=0.17)
    run = climb(tmp_path, robot=LASER_ONLY, stairs={"steps": 14}, faults=[shove])
    y = run.truth()["y"]
    assert run.outcome.succeeded and y.max() > 0.13 and abs(y[-1]) < 0.07


@pytest.mark.parametrize("robot", [LASER_ONLY, CAMERA_ONLY], ids=["laser", "camera"])
def test_it_waits_without_sliding_for_a_person_on_the_stairs(tmp_path, robot):
    person = {"x": FOOT + 1.7, "y": 0.1, "radius": 0.2, "for": 13}
    tree = {"climb_stairs": {"flights": 1}}
    run = climb(tmp_path, tree, robot=robot, stairs={"steps": 9}, obstacles=[person])
    truth = run.truth()
    waiting = (truth["t"] > 11) & (truth["t"] < 13)
    assert truth["z"][waiting].min() > 0.2 and np.ptp(truth["x"][waiting]) < 0.02
    assert run.figure("least_clearance") > 0.1
    assert run.outcome.succeeded


@pytest.mark.parametrize(
    ("robot", "stairs", "code"),
    [
        ("tracked", {"rise": 0.22, "run": 0.21}, "too_steep"),
        (LASER_ONLY, {"rise": 0.22, "run": 0.18}, "too_steep"),
        (LASER_ONLY, {"width": 0.7}, "too_narrow"),
        (CAMERA_ONLY, {"width": 0.65}, "too_narrow"),
    ],
)
def test_it_refuses_a_flight_that_it_cannot_climb(tmp_path, robot, stairs, code):
    run = climb(tmp_path, robot=robot, stairs=stairs)
    assert run.verdict == ("failure", code)
    assert run.truth()["z"].max() < (0.5 if robot is LASER_ONLY and code == "too_steep" else 0.01)


def test_a_dead_end_is_no_flight(tmp_path):
    corners = [(0, 0.7), (2, 0.7), (2, -0.7), (0, -0.7)]
    walls = [dict(zip(("x1", "y1", "x2", "y2"), a + b, strict=True)) for a, b in pairwise(corners)]
    run = simulate(tmp_path, "climb_stairs", robot=LASER_ONLY, walls=walls, physics="mujoco")
    assert run.verdict == ("failure", "no_stairs")


def test_it_turns_round_to_find_a_flight_and_says_when_one_is_missing(tmp_path):
    start, tree = {"x": 0, "y": 0, "heading": "100 deg"}, {"climb_stairs": {"flights": 2}}
    run = climb(tmp_path, tree, start, {"steps": 3}, robot=LASER_ONLY)
    assert run.verdict == ("failure", "no_stairs")
    assert run.truth()["z"][-1] == pytest.approx(3 * FLIGHT["rise"], abs=0.01)


def test_put_down_on_a_flight_it_carries_on_up(tmp_path):
    run = climb(tmp_path, start={"x": 2.2, "y": 0.1}, robot=LASER_ONLY)
    assert run.outcome.succeeded and run.truth()["z"][-1] == pytest.approx(TOP, abs=0.01)


def test_no_other_leaf_may_rear_up_as_a_climb_does(tmp_path):
    robot = LASER_ONLY | {"safety": {"max_tilt": "25 deg"}}
    assert climb(tmp_path, {"drive": 3}, robot=robot).verdict == ("safety_stop", "tilt")
    assert climb(tmp_path, robot=robot).outcome.succeeded


def test_touching_a_side_ends_the_run(tmp_path):
    start = {"x": 0.9, "y": 0.2, "heading": "14 deg"}
    run = climb(tmp_path, {"drive": 3}, start, robot=tracked_without("camera", "laser", "gnss"))
    assert run.verdict == ("failure", "collision")


def test_every_drawn_flight_is_within_the_stated_range():
    flights = [drawn(seed)["stairs"] for seed in range(100)]
    for key, (low, high) in {"rise": (0.15, 0.2), "run": (0.25, 0.32), "width": (1, 1.6)}.items():
        values = [flight[key] for flight in flights]
        assert low <= min(values) < low * 1.03 and high * 0.97 < max(values) <= high


@pytest.mark.parametrize(
    ("tree", "mission", "words"),
    [
        ("climb_stairs", {"robot": "rover"}, "not built for stairs"),
        ("climb_stairs", {"robot": tracked_without("camera", "laser")}, "a laser scanner, or a"),
        ("stop", {"robot": CAR, "physics": "mujoco"}, "only of a skid_steer"),
        ("stop", {"stairs": {}, "physics": "kinematic"}, "need contact physics"),
        ("stop", {"stairs": {}, "world": "hillside"}, "level ground"),
        ("stop", {"stairs": {"rise": 18}}, "rise"),
        ("stop", {"stairs": {}, "start": {"x": 2, "y": 0.6}}, "would start in contact"),
    ],
)
def test_mistakes_are_told_before_anything_moves(tmp_path, tree, mission, words):
    with pytest.raises(InputError, match=words) as error:
        simulate(tmp_path, tree, **mission)
    assert str(error.value).count("mission.yaml") == 1


def test_the_stairs_correct_the_attitude_of_a_gyro_that_drifts(tmp_path, monkeypatch):
    measure = SimulatedImu.measure

    def drifting(imu, t, dt):
        reading = measure(imu, t, dt)
        x, y, z = reading.gyro
        return replace(reading, gyro=(x, y, z + math.radians(0.8) * (t > 3.5)))

    monkeypatch.setattr(SimulatedImu, "measure", drifting)
    run = climb(tmp_path, robot=LASER_ONLY, stairs={"steps": 14})
    last = max(
        n for n, e in enumerate(run.log.estimates) if "stairs" in e and e["stairs"].on_flight
    )
    before, after, truth = run.log.estimates[90], run.log.estimates[last], run.truth()["heading"]
    assert abs(after["stairs"].heading - truth[last]) < math.radians(1.5)

    def drift_of(name):
        turn = getattr(after["attitude"], name) - getattr(before["attitude"], name)
        return abs(turn - truth[last] + truth[90])

    assert drift_of("yaw") < 0.8 * drift_of("turned")


def test_a_climb_that_is_stopped_on_the_flight_is_resumed(tmp_path):
    start = {"x": 0.6, "y": 0}
    first, second = in_pieces(
        tmp_path, "climb_stairs", [ON_THE_WAY], robot=LASER_ONLY, start=start, stairs=FLIGHT
    )
    assert_held_on_the_flight(first)
    assert second.truth()["z"][-1] == pytest.approx(TOP, abs=0.01)


def test_fitting_a_robot_for_stairs_leaves_its_checkpoints_good():
    plain = tracked_without("camera")
    del plain["climbing"]
    robots = [{Path("r.yaml"): Robot.model_validate(r)} for r in (plain, tracked_without())]
    assert fingerprint_of({}, robots[0], ()) == fingerprint_of({}, robots[1], ())
