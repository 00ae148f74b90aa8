"""The safety layer, end to end. No mission here asks for any of it."""

import json
import math

import numpy as np
import pytest

from tests.scenarios import BLIND, fault, follow, line, simulate


@pytest.mark.parametrize("side", ["both", "left"])
@pytest.mark.parametrize("speed", [0.3, 0.5, 1.5])
@pytest.mark.seeded
def test_spinning_wheels_stop_the_robot_within_two_seconds(tmp_path, side, speed):
    faults = [fault("stuck", 8, 5, side=side)]
    run = simulate(tmp_path, follow(speed), robot=BLIND, trail=line(20), faults=faults)
    assert run.verdict == ("safety_stop", "stuck")
    assert 8 < run.result.duration < 10.2


def test_a_held_pivot_is_noticed_by_the_gyro_alone(tmp_path):
    faults = [fault("stuck", 5), fault("dropout", 0, device="gnss")]
    run = simulate(tmp_path, {"turn": "900 deg"}, robot=BLIND, faults=faults)
    assert run.verdict == ("safety_stop", "stuck")
    assert run.result.duration < 7.5


@pytest.mark.parametrize(("speed", "side"), [(0.5, "both"), (2, "both"), (0.5, "left")])
@pytest.mark.seeded
def test_wet_grass_is_no_alarm(tmp_path, speed, side):
    trail, faults = [(0, 0), (10, 0), (10, 5)], [fault("slip", 6, 15, amount="25 %", side=side)]
    run = simulate(tmp_path, follow(speed), robot=BLIND, trail=trail, faults=faults)
    assert run.outcome.succeeded
    assert run.worst_from(trail) < 0.2


@pytest.mark.parametrize(
    "push", [{"y": 0.3}, {"y": -1}, {"x": 0.5, "y": 0.5}, {"y": 0.5, "for": 4}]
)
def test_a_pushed_robot_comes_back_to_its_trail(tmp_path, push):
    faults = [fault("push", 8) | push]
    run = simulate(tmp_path, follow(), robot=BLIND, trail=line(12), faults=faults)
    path = run.path()
    assert run.outcome.succeeded
    assert np.abs(path[:, 1]).max() > 0.1
    assert np.abs(path[path[:, 0] > 9, 1]).max() < 0.1


@pytest.mark.parametrize(
    ("device", "kind"),
    [
        ("imu", "dropout"),
        ("imu", "freeze"),
        ("motors", "dropout"),
        ("laser", "dropout"),
        ("laser", "freeze"),
    ],
)
@pytest.mark.parametrize("speed", [0.5, 2])
def test_a_silent_sensor_holds_the_robot_until_it_returns(tmp_path, device, kind, speed):
    faults = [fault(kind, 8, 4, device=device)]
    run = simulate(tmp_path, follow(speed), trail=line(12 * speed), faults=faults)
    assert run.outcome.succeeded
    assert run.speeds(9.6, 12).max() == 0
    assert run.worst_from(line(12 * speed)) < 0.12


def test_a_sensor_that_stays_silent_ends_the_run(tmp_path):
    robot, faults = BLIND | {"safety": {"patience": 5}}, [fault("dropout", 6, device="imu")]
    run = simulate(tmp_path, follow(), robot=robot, trail=line(6), faults=faults)
    assert run.verdict == ("safety_stop", "stale")
    assert "imu" in run.outcome.reason


def test_frozen_encoders_stop_the_robot(tmp_path):
    faults = [fault("freeze", 8, device="encoders")]
    run = simulate(tmp_path, follow(), robot=BLIND, trail=line(10), faults=faults)
    assert run.outcome.kind == "safety_stop"
    assert run.result.duration < 9.2


@pytest.mark.parametrize("speed", [0.5, 2])
def test_an_obstacle_is_not_hit_even_without_avoidance(tmp_path, speed):
    post = {"x": 8, "y": 0.2, "radius": 0.05}
    run = simulate(tmp_path, follow(speed), trail=line(12), obstacles=[post])
    assert run.verdict == ("safety_stop", "obstacle")
    assert 0.1 < run.figure("least_clearance") < 0.35


def test_the_simulator_does_notice_a_collision(tmp_path):
    post = {"x": 3, "y": 0.2, "radius": 0.05}
    run = simulate(tmp_path, follow(), robot=BLIND, trail=line(6), obstacles=[post])
    assert run.verdict == ("failure", "collision")


def test_a_post_that_has_left_the_view_is_remembered_in_a_pivot(tmp_path):
    tree, post = [{"drive": 2}, {"turn": "180 deg"}], {"x": 2, "y": 0.42, "radius": 0.06}
    run = simulate(tmp_path, tree, obstacles=[post])
    assert run.verdict == ("safety_stop", "obstacle")
    assert "no room to turn" in run.outcome.reason


@pytest.mark.parametrize("speed", [0.5, 2])
def test_the_whole_body_stays_inside_the_fence(tmp_path, speed):
    (tmp_path / "yard.csv").write_text("x,y\n-2,-2\n7,-2\n7,2\n-2,2\n")
    robot = BLIND | {"safety": {"patience": 5}}
    tree = {"drive": {"distance": 20, "speed": speed}}
    run = simulate(tmp_path, tree, robot=robot, site={"fence": "yard.csv"})
    assert run.verdict == ("safety_stop", "fence")
    assert 6.4 < run.truth()["x"].max() < 6.7


def test_a_robot_outside_its_fence_does_not_move(tmp_path):
    ring = [[11.001, 48.0], [11.002, 48.0], [11.002, 48.001], [11.001, 48.0]]
    (tmp_path / "yard.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    site = {"origin": {"lat": 48, "lon": 11}, "fence": "yard.geojson"}
    run = simulate(tmp_path, {"drive": 2}, robot=BLIND, site=site)
    assert run.verdict == ("safety_stop", "fence")
    assert run.figure("distance") == 0


def test_too_much_tilt_stops_the_robot(tmp_path):
    robot = BLIND | {"safety": {"max_tilt": "8 deg"}}
    run = simulate(tmp_path, {"drive": 2}, robot=robot, world="hillside")
    assert run.verdict == ("safety_stop", "tilt")
    assert "tilted 10°" in run.outcome.reason


def test_a_flat_battery_stops_the_robot(tmp_path):
    run = simulate(tmp_path, {"drive": 20}, robot=BLIND, battery={"level": "15 %", "lasts": 100})
    assert run.verdict == ("safety_stop", "battery")
    assert 10 < run.result.duration < 13


def test_an_emergency_stop_acts_in_the_cycle_that_it_arrives(tmp_path):
    run = simulate(
        tmp_path, {"drive": 20}, robot=BLIND, operator=[{"at": 6, "press": "emergency_stop"}]
    )
    assert run.verdict == ("safety_stop", "emergency_stop")
    assert [cycle.command.moves for cycle in run.log.cycles[-2:]] == [True, False]
    assert run.result.duration == pytest.approx(6)


def test_speed_builds_up_no_faster_than_the_robot_file_allows(tmp_path):
    run = simulate(tmp_path, {"drive": {"distance": 8, "speed": 2}}, robot=BLIND)
    speeds = np.array([cycle.motion.speed for cycle in run.log.cycles])
    assert speeds.max() == pytest.approx(2)
    assert np.diff(speeds).max() <= 1 / 30 + 1e-9


def test_a_pause_outlasts_a_fix_that_comes_and_goes(tmp_path):
    presses = [(6, "pause"), (6.5, "resume"), (7, "pause"), (40, "resume")]
    operator = [{"at": at, "press": press} for at, press in presses]
    faults = [fault("float", at, 2) for at in range(8, 24, 4)]
    run = simulate(tmp_path, follow(), robot=BLIND, trail=line(5), operator=operator, faults=faults)
    assert run.outcome.succeeded
    assert run.speeds(8, 40).max() == 0


def test_taking_the_stick_pauses_the_mission_until_it_is_resumed(tmp_path):
    operator = [
        {"at": 6, "for": 2, "speed": 0.4, "turn_rate": "40 deg/s"},
        {"at": 15, "press": "resume"},
    ]
    run = simulate(tmp_path, follow(), robot=BLIND, trail=line(6), operator=operator)
    assert run.speeds(9.2, 15).max() == 0
    assert run.truth()["y"].max() > 0.3
    assert run.outcome.succeeded
    assert math.dist(run.path()[-1], (6, 0)) < 0.1
