import math

import pytest

from drivers.command import Command
from drivers.kinematics import Drivetrain, steering_angle
from tests.drivers.serial.driven import robot_of
from tests.scenarios import CAR, SKID


def drivetrain(base=SKID, motors=2, **settings):
    robot = robot_of("roboclaw", base, counts_per_metre=1000, **settings)
    return Drivetrain(robot.base, robot.devices["it"], motors)


@pytest.mark.parametrize(
    ("before", "after", "ticks"),
    [(3, 2**32 - 5, -8), (2**32 - 5, 3, 8), (2**31 - 4, 2**31 + 4, 8), (2**31 - 4, 4 - 2**31, 8)],
)
def test_a_counter_may_wrap_either_way(before, after, ticks):
    wheels = drivetrain()
    wheels.rolled(0.0, [before, 0], 0.0)
    assert wheels.rolled(0.03, [after, 0], 0.0) == pytest.approx((ticks / 1000, 0))


def test_a_rebooted_controllers_zero_is_not_motion():
    wheels = drivetrain()
    for step, counts in enumerate([[5000, 7000], [5010, 7010], [0, 0], [10, 10]]):
        rolled = wheels.rolled(step * 0.03, counts, 0.0)
    assert rolled == pytest.approx((0.02, 0.02))


def test_swapped_and_reversed_motors_are_put_right_both_ways():
    wheels = drivetrain(swapped=True, reverse="left")
    assert wheels.speeds(Command(1.0, spin=1.0)) == pytest.approx([1210, -790])
    wheels.rolled(0, [0, 0], 0.0)
    assert wheels.rolled(1, [1210, -790], 0.0) == pytest.approx((0.79, 1.21))


def test_a_tricycles_driven_wheel_goes_round_the_outside():
    wheels = drivetrain(CAR["base"] | {"kind": "tricycle"}, motors=1)
    assert wheels.speeds(Command(1.0, 1.0)) == pytest.approx([1000 * math.hypot(1, 0.5)])


def test_a_middle_joint_bends_twice_as_much_as_either_half_leans():
    base = robot_of("roboclaw", CAR["base"] | {"kind": "articulated"}).base
    assert steering_angle(base, -0.5) == pytest.approx(-2 * math.atan(0.25 / 2))
