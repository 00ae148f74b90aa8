"""What receivers do in the field, and what the robot must do about it."""

import math

import numpy as np
import pytest

from tests.scenarios import BLIND, arcs, fault, follow, line, simulate


def on_a_line(tmp_path, *faults, length=20, speed=0.5, robot=BLIND, **mission):
    tree = follow(speed)
    return simulate(tmp_path, tree, robot=robot, trail=line(length), faults=list(faults), **mission)


@pytest.mark.seeded
def test_a_step_into_float_is_not_steered_after(tmp_path):
    run = on_a_line(tmp_path, fault("float", 12, 20, y=1.5))
    x = run.truth()["x"]
    assert run.outcome.succeeded
    assert run.worst_from(line(20)) < 0.15
    assert run.speeds(29.5, 34.5).max() == 0  # It coasted 8 m, and waits for a steady fix.
    assert x[(33 * 30)] - x[(12 * 30)] == pytest.approx(4.8, abs=0.2)
    assert run.told("holding: no usable GNSS fix")


@pytest.mark.parametrize("first", [[], [{"wait_for_fix": {"quality": "rtk"}}]])
@pytest.mark.seeded
def test_an_rtk_robot_does_not_set_out_in_float(tmp_path, first):
    faults = [fault("float", 0, 15, y=1.5)]
    run = simulate(tmp_path, [*first, follow()], robot=BLIND, trail=line(3), faults=faults)
    assert run.outcome.succeeded
    assert run.speeds(0, 15.5).max() == 0
    assert run.worst_from(line(3)) < 0.1


def test_waiting_for_a_fix_times_out_and_says_what_there_is(tmp_path):
    tree = {"wait_for_fix": {"quality": "rtk", "timeout": 8}}
    run = simulate(tmp_path, tree, robot=BLIND, faults=[fault("float", 0)])
    assert run.verdict == ("failure", "no_fix")
    assert "float" in run.outcome.reason


@pytest.mark.parametrize("step", [{"y": 0.6}, {"x": 0.6}, {"x": -0.6}, {"y": -40}])
@pytest.mark.seeded
def test_a_false_fix_that_passes_is_ignored(tmp_path, step):
    run = on_a_line(tmp_path, fault("jump", 12, 3, **step), length=10)
    assert run.outcome.succeeded
    assert run.figure("worst_estimate_error") < 0.1
    assert run.speeds(8, 20).min() > 0.45


@pytest.mark.seeded
def test_late_fixes_once_a_second_are_all_used(tmp_path):
    gnss = BLIND["devices"]["gnss"] | {"rate": 1}
    robot = BLIND | {"devices": BLIND["devices"] | {"gnss": gnss}}
    run = on_a_line(tmp_path, fault("delay", 0, device="gnss", by="150 ms"), robot=robot)
    assert run.outcome.succeeded
    assert run.figure("worst_estimate_error") < 0.1
    assert {e["pose"].quality for e in run.log.estimates if "pose" in e} == {"rtk"}


@pytest.mark.seeded
def test_a_step_that_stays_stops_the_robot_and_says_so(tmp_path):
    run = on_a_line(tmp_path, fault("jump", 12, y=0.6))
    assert run.verdict == ("safety_stop", "position")
    assert "GNSS jumped 0.6" in run.outcome.reason or "GNSS jumped 0.5" in run.outcome.reason
    assert run.speeds(17, 99).max() == 0
    assert run.worst_from(line(20)) < 0.1
    assert run.log.estimates[-1]["pose"].y == pytest.approx(
        0.6, abs=0.12
    )  # It did listen in the end.


@pytest.mark.parametrize("kind", ["dropout", "freeze"])
def test_ten_seconds_without_fixes_are_bridged(tmp_path, kind):
    trail, faults = arcs((6, 0), (6, 120), (6, -90)), [fault(kind, 15, 10, device="gnss")]
    run = simulate(tmp_path, follow(), robot=BLIND, trail=trail, faults=faults)
    assert run.outcome.succeeded
    assert run.worst_from(trail) < 0.2
    assert run.speeds(14, 26).min() > 0.1


def test_a_receiver_that_never_returns_ends_the_run(tmp_path):
    run = on_a_line(tmp_path, fault("dropout", 10, device="gnss"), length=40)
    assert run.verdict == ("safety_stop", "position")
    assert run.figure("distance") < 12.5


def test_a_receiver_that_never_speaks_is_named(tmp_path):
    run = on_a_line(tmp_path, fault("dropout", 0, device="gnss"))
    assert run.verdict == ("failure", "no_estimate")
    assert "gnss" in run.outcome.reason
    assert run.figure("distance") == 0


@pytest.mark.seeded
def test_the_estimate_stays_put_in_a_spin_despite_the_antenna_offset(tmp_path):
    run = simulate(tmp_path, ["wait_for_fix", {"turn": "720 deg"}], robot=BLIND)
    assert run.outcome.succeeded
    assert run.figure("worst_estimate_error") < 0.08  # The antenna is 0.32 m from the middle.


@pytest.mark.parametrize("world", ["open-field", "hillside"])
@pytest.mark.seeded
def test_both_passes_of_a_line_coincide_even_across_a_slope(tmp_path, world):
    run = simulate(tmp_path, follow(), robot=BLIND, trail=[(0, 0), (10, 0), (0, 0)], world=world)
    truth = run.truth()
    out = np.abs(truth["heading"]) < 0.5
    assert run.outcome.succeeded
    assert abs(truth["y"][out].mean()) < 0.05  # The antenna leans 0.14 m downhill.
    assert abs(truth["y"][out].mean() - truth["y"][~out].mean()) < 0.06


@pytest.mark.seeded
def test_heading_holds_through_standing_reversing_and_pivoting(tmp_path):
    tree = ["wait_for_fix", {"drive": 5}, {"wait": 10}, {"drive": -3}, {"turn": "180 deg"}]
    run = simulate(tmp_path, tree, robot=BLIND, start={"heading": "60 deg"})
    errors = [
        math.remainder(estimates["pose"].heading - heading, math.tau)
        for estimates, heading in zip(run.log.estimates, run.truth()["heading"], strict=False)
        if "pose" in estimates
    ]
    assert run.outcome.succeeded
    assert np.abs(errors).max() < math.radians(3)
    assert abs(errors[-1]) < math.radians(1)


def test_a_robot_without_a_compass_takes_its_heading_from_the_site(tmp_path):
    site = {"start": {"heading": "8 deg"}}
    robot = BLIND | {"devices": BLIND["devices"] | {"imu": {"driver": "bno085"}}}
    run = on_a_line(tmp_path, length=8, robot=robot, site=site, start={"heading": 0})
    assert run.outcome.succeeded
    assert run.worst_from(line(8)) < 0.15


def test_a_plain_receiver_still_gets_the_robot_there(tmp_path):
    robot = BLIND | {
        "devices": BLIND["devices"] | {"gnss": {"driver": "gnss", "quality": "plain", "rate": 1}}
    }
    run = simulate(tmp_path, follow(1, max_join=20), robot=robot, trail=line(40))
    assert run.outcome.succeeded
    assert math.dist(run.path()[-1], (40, 0)) < 12


def test_a_receiver_of_unstated_quality_may_converge_from_a_poor_float(tmp_path):
    robot = BLIND | {"devices": BLIND["devices"] | {"gnss": {"driver": "gnss"}}}
    tree = [{"wait_for_fix": "rtk"}, follow(), "retrace"]
    run = simulate(tmp_path, tree, robot=robot, trail=line(3), faults=[fault("float", 0, 6, y=1.5)])
    assert run.outcome.succeeded
    assert run.worst_from(line(3)) < 0.1


def test_arriving_without_a_fix_is_said(tmp_path):
    assert on_a_line(tmp_path, fault("dropout", 6, device="gnss"), length=4).told(
        "only dead reckoning"
    )
