import numpy as np
import pytest

from drivers.readings import FixQuality
from drivers.robot import SafetyLimits
from estimation.position.filter import Fix, PositionFilter, Step
from estimation.position.trust import FixTrust


def drive_east(cycles, fix_due, speed=2.0):
    position = PositionFilter(0, 0, 0, 0, 0.02)
    for cycle in range(1, cycles + 1):
        position.predict(Step(cycle / 30, 1 / 30, speed / 30, 0, True))
        if fix := fix_due(cycle):
            assert position.correct(fix, lambda innovation: "accept")
    return position


def test_a_late_fix_gives_what_a_prompt_one_would():
    fix = Fix(1.0, 2.03, 0.02, 0.02)
    prompt = drive_east(60, lambda cycle: fix if cycle == 30 else None)
    late = drive_east(60, lambda cycle: fix if cycle == 55 else None)
    assert late.state == pytest.approx(prompt.state)
    assert late.covariance == pytest.approx(prompt.covariance)
    assert prompt.state[0] > 4.03


def test_a_fix_between_two_cycles_is_applied_at_its_own_instant():
    position = drive_east(60, lambda cycle: Fix(1.02, 2.04, 0, 0.02) if cycle == 40 else None)
    assert position.state[:2] == pytest.approx([4, 0], abs=1e-9)


def test_a_fix_from_before_the_last_one_is_not_used():
    position = drive_east(60, lambda cycle: Fix(1.5, 3, 0, 0.02) if cycle == 50 else None)
    assert position.correct(Fix(1.0, 9, 9, 0.02), lambda innovation: "accept") is None


def test_fixes_that_are_late_without_saying_so_are_still_accepted():
    """At 1 Hz and 0.5 m/s, stamped 150 ms too late, with the robot starting and stopping."""
    random, position = np.random.default_rng(0), PositionFilter(0, 0, 0, 0, 0.02)
    trust, places, used = FixTrust(FixQuality.RTK, SafetyLimits(), 2.5), [0.0] * 10, 0
    for cycle in range(1, 1801):
        travel = 0.5 / 30 * (cycle // 200 % 2)
        places.append(places[-1] + travel)
        position.predict(Step(cycle / 30, 1 / 30, travel, 0, travel > 0))
        trust.advance(cycle / 30, places[-1], 0, jolted=False)
        if cycle % 30 == 0:
            fix = Fix(cycle / 30, *random.normal(((places[-5] + places[-6]) / 2, 0), 0.02), 0.02)
            used += position.correct(fix, lambda i: trust.judge(FixQuality.RTK, i)) is not None
    assert used == 60
    assert not trust.doubt
