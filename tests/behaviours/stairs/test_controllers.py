import math

import numpy as np
import pytest
from scipy.signal import cont2discrete

from behaviours.stairs.centring import INNER, OUTER, STEP, Centring
from behaviours.stairs.heading_control import HeadingController, discrete_model, gains_for
from drivers.robot import Robot
from tests.climbs import tracked_without

SLOPE = math.radians(35)


def robot(response_time=0.15, ahead=0.1):
    written = tracked_without()
    written["base"]["response_time"], written["climbing"]["centre_of_mass"]["x"] = (
        response_time,
        ahead,
    )
    return Robot.model_validate(written)


def switches(centring, threshold, seed):
    """Of the reference, in 20 s at a threshold with about the camera's noise."""
    ratios = np.random.default_rng(seed).normal(threshold, 0.03, 600)
    return np.count_nonzero(np.diff([centring.reference(ratio) for ratio in ratios]))


def assert_no_chatter(inner):
    for seed, threshold in enumerate((OUTER, -OUTER, INNER, -INNER)):
        centring = Centring(OUTER, inner)
        centring.reference(math.copysign(1, threshold) if abs(threshold) == INNER else 0)
        assert switches(centring, threshold, seed) <= 1


def test_the_reference_does_not_chatter_at_a_threshold():
    assert_no_chatter(INNER)


def test_without_the_hysteresis_the_same_test_fails():
    with pytest.raises(AssertionError):
        assert_no_chatter(OUTER)


def test_it_steers_towards_the_room_and_lets_go_near_the_middle():
    centring = Centring()
    ratios = (0.2, 0.3, 0.2, 0.05, 0.2, -0.4, 0.15, -0.3, math.nan)
    assert [centring.reference(r) / STEP for r in ratios] == [0, 1, 1, 0, 0, -1, 0, -1, 0]


def test_the_model_is_the_papers_discretised_at_the_cycles_rate():
    toppling = 9.81 * 0.1 * math.sin(SLOPE) / ((0.6**2 + 0.5**2) / 12 + 0.1**2)
    rates = np.array([[0, 1, 0], [0, 0, 1], [0, toppling, -1 / 0.15]])
    system = (rates, np.array([[0], [0], [1 / 0.15]]), np.eye(3), np.zeros((3, 1)))
    transition, push, *_ = cont2discrete(system, 1 / 30)
    assert discrete_model(robot(), SLOPE)[0] == pytest.approx(transition)
    assert discrete_model(robot(), SLOPE)[1] == pytest.approx(push.ravel())


@pytest.mark.parametrize("changes", [{}, {"response_time": 0.4}, {"ahead": -0.05}])
def test_the_poles_are_placed_for_whatever_the_robot_file_says(changes):
    transition, push = discrete_model(robot(**changes), SLOPE)
    gains = gains_for(robot(**changes), SLOPE)
    poles = np.log(np.linalg.eigvals(transition - np.outer(push, gains))) * 30
    assert sorted(-poles.real / np.abs(poles)) == pytest.approx([0.7, 0.7, 1])
    assert (gains == gains_for(robot(), SLOPE)) == (not changes)


def test_the_integral_takes_out_a_steady_pull_on_a_plant_that_is_late_and_weak():
    controller = HeadingController(gains_for(robot(), SLOPE))
    heading, rate, asked = 0.1, 0.0, [0.0, 0.0]
    for _ in range(240):
        asked.append(controller.update(heading, rate, 1 / 30, 1.0))
        rate += (0.7 * asked[-3] + 0.1 - rate) / 3
        heading += rate / 30
    assert abs(heading) < 1e-3
