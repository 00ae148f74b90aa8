import cmath
import math

import numpy as np
import pytest

from drivers.readings import FixQuality
from drivers.robot import SafetyLimits
from estimation.position.filter import PositionFilter
from estimation.position.fixes import Fix
from estimation.position.localiser import GivenHeading, GivenPlace, Localiser
from estimation.position.motion import GYRO, SCALE, Step
from estimation.position.trust import FixTrust

RTK, PLAIN = FixQuality.RTK, FixQuality.PLAIN
EAST = GivenHeading(0, 0.02, "site.start")
ON_ITS_MARK = GivenPlace(0j, 0.1, "site.start")


def localiser(place=ON_ITS_MARK, heading=EAST):
    return Localiser(PositionFilter(0, GYRO), FixTrust(None, SafetyLimits(), 2.5), place, heading)


def drive(cycles, fix_due, speed=lambda cycle: 2.0, **start):
    robot = localiser(**start)
    for cycle in range(1, cycles + 1):
        t, travel = cycle / 30, speed(cycle) / 30
        robot.advance(t, Step(t, 1 / 30, travel, 0, travel != 0))
        if fix := fix_due(cycle):
            robot.use_fix(fix)
    return robot


def test_a_late_fix_gives_what_a_prompt_one_would():
    fix = Fix(1.0, 2.03, 0.02, 0.02, RTK)
    prompt = drive(60, lambda cycle: fix if cycle == 30 else None).filter
    late = drive(60, lambda cycle: fix if cycle == 55 else None).filter
    assert late.state[:3] == pytest.approx(prompt.state[:3], abs=1e-3)
    assert late.sigma == pytest.approx(prompt.sigma, rel=0.05)
    assert prompt.state[0] > 4.03


def test_a_fix_between_two_cycles_is_applied_at_its_own_instant():
    robot = drive(60, lambda cycle: Fix(1.02, 2.04, 0, 0.02, RTK) if cycle == 40 else None)
    assert robot.updates
    assert robot.filter.state[:2] == pytest.approx([4, 0], abs=1e-4)


def test_a_fix_from_before_the_last_one_is_not_used():
    robot = drive(60, lambda cycle: Fix(1.5, 3, 0, 0.02, RTK) if cycle == 50 else None)
    assert not robot.use_fix(Fix(1.0, 2, 0, 0.02, RTK))


def test_fixes_that_are_late_without_saying_so_are_still_accepted():
    """At 1 Hz and 0.5 m/s, stamped 150 ms too late, with the robot starting and stopping."""
    random, speeds = np.random.default_rng(0), 0.5 * (np.arange(1801) // 200 % 2)
    places = np.cumsum(speeds) / 30

    def fix_due(cycle):
        x, y = (
            random.normal((places[cycle - 5 : cycle - 3].mean(), 0), 0.02) if cycle > 5 else (0, 0)
        )
        return Fix(cycle / 30, x, y, 0.02, RTK) if cycle % 30 == 0 else None

    robot = drive(1800, fix_due, lambda cycle: speeds[cycle])
    assert len(robot.updates) == 60
    assert not robot.trust.doubt


def test_the_receivers_offset_is_learnt_from_a_known_start_and_not_followed():
    def fix_due(cycle):
        return Fix(cycle / 30, 2.5, -3, 3, PLAIN) if cycle % 30 == 0 else None

    robot = drive(900, fix_due, lambda cycle: 0)
    assert math.hypot(*robot.filter.state[:2]) < 0.02
    assert robot.filter.state[10:12] == pytest.approx([2.5, -3], abs=0.1)


def test_a_start_that_the_first_fix_rules_out_is_dropped_and_named():
    robot = drive(90, lambda cycle: Fix(cycle / 30, 40, 0, 3, PLAIN), lambda cycle: 0)
    assert robot.filter.state[0] == pytest.approx(40, abs=0.1)
    assert robot.notices == ["site.start is 40.0 m from the first fix, so it is not used"]


def test_the_wheels_scale_is_learnt():
    robot = drive(600, lambda c: Fix(c / 30, 2.05 * c / 30, 0, 0.02, RTK) if c % 3 == 0 else None)
    assert robot.filter.state[SCALE] == pytest.approx(0.025, abs=0.001)


@pytest.mark.parametrize("degrees", [0, 45, 90, 179, -179, -100])
@pytest.mark.parametrize("speed", [0.5, -0.5])
def test_the_heading_is_found_from_a_short_move_forwards_or_backwards(degrees, speed):
    random, heading = np.random.default_rng(1), math.radians(degrees)

    def fix_due(cycle):
        place = 7 + cmath.rect(speed * cycle / 30, heading) + complex(*random.normal(0, 0.01, 2))
        return Fix(cycle / 30, place.real, place.imag, 0.02, RTK) if cycle % 3 == 0 else None

    assert not drive(20, fix_due, lambda cycle: speed, place=None, heading=None).knows_heading
    robot = drive(90, fix_due, lambda cycle: speed, place=None, heading=None)
    assert abs(math.remainder(robot.filter.heading - heading, math.tau)) < math.radians(2)
    assert abs(complex(*robot.filter.state[:2]) - 7 - cmath.rect(3 * speed, heading)) < 0.03


def test_a_gate_that_has_locked_the_fixes_out_gives_in_and_says_so():
    def fix_due(cycle):
        step = 5.0 * (cycle > 300)
        return Fix(cycle / 30, 0.2 * cycle / 30, step, 0.02, RTK) if cycle % 3 == 0 else None

    assert abs(drive(600, fix_due, lambda cycle: 0.2).filter.state[1]) < 0.05
    robot = drive(900, fix_due, lambda cycle: 0.2)
    assert robot.filter.state[1] == pytest.approx(5, abs=0.05)
    assert robot.notices == ["every fix was being rejected; the position has moved 5.0 m to agree"]
