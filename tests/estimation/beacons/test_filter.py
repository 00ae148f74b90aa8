import cmath

import numpy as np
import pytest

from estimation.beacons import motion
from estimation.beacons.filter import BeaconFilter
from estimation.beacons.reckoning import Posture, Reckoning, Sight, Step
from estimation.beacons.resection import resect
from estimation.beacons.scan import UNNAMED, Rays
from estimation.beacons.settings import Settings
from estimation.beacons.windows import match

NUDGE = 1e-6


def at_origin(**settings):
    settings = Settings(bearing_noise=0.001, survey_error=0, **settings)
    return BeaconFilter(0.0, Posture(0j, 0.0), np.eye(3) * 1e-8, settings)


def test_the_motions_jacobian_is_its_slope():
    state = np.random.default_rng(0).normal(0, 0.02, motion.STATES)
    state[motion.HEADING], step = 0.7, Step(0.03, 0.03, 0.04, 0.02, 0.01 + 0.02j)
    nudged = state + NUDGE * np.eye(motion.STATES)
    for row in nudged:
        motion.advance(row, step, is_sliding=True)
    jacobian, _ = motion.advance(state, step, is_sliding=True)
    assert pytest.approx(jacobian, abs=0.002) == (nudged - state).T / NUDGE


def test_a_bearings_slopes_allow_for_the_lasers_mount():
    ekf, sight = at_origin(), Sight(0.0, 0.9, 0.5 - 0.3j)
    ekf.advance(Step(1.0, 1.0, 1.0, 0.4))
    ekf.covariance = np.eye(motion.STATES)
    innovation = ekf.innovation(ekf.ray(sight), 0, 2 + 4j)
    for index, slope in enumerate(innovation.lever):
        twin = ekf.copy()
        twin.state[index] += NUDGE
        change = innovation.error - twin.innovation(twin.ray(sight), 0, 2 + 4j).error
        assert change / NUDGE == pytest.approx(slope, abs=1e-4)


@pytest.mark.parametrize(
    ("bearing", "others", "angles", "alone", "likeliest"),
    [
        (0.001, [], [0, 1], True, True),
        (0.01, [], [0, 1], False, False),
        (0.001, [], [0, 0.002], False, False),
        (0.001, [-0.001], [0, 1], False, False),
        (0.0, [0.0035], [0, 1], False, True),
    ],
    ids=["clear", "false", "two windows", "two returns", "one far likelier"],
)
def test_acceptance_windows(bearing, others, angles, alone, likeliest):
    beacons = 10 * np.exp(1j * np.array(angles))
    for accept, is_taken in (("alone", alone), ("likeliest", likeliest)):
        found = match(at_origin(accept=accept), beacons, Sight(0.0, bearing), others)
        assert (found.belief > 0.5) == is_taken


def test_three_rays_from_different_places_give_the_pose():
    place, facing = 3 - 1j, cmath.rect(1, 2.2)
    beacons, origins = np.array([9 + 2j, -4 + 6j, 1 - 8j]), np.array([0.3, -0.5j, -0.4 + 0.1j])
    directions = (beacons - place) / facing - origins
    rays = Rays(origins, directions / np.abs(directions), np.full(3, UNNAMED), np.ones(3))
    places, facings = resect(rays, beacons[:, None], 40.0)
    assert [*places, *facings] == pytest.approx([place, facing])


def test_a_time_within_a_step_is_on_its_arc():
    reckoning = Reckoning(0.0)
    reckoning.add(Step(2.0, 2.0, np.pi, np.pi))
    assert reckoning.at(1.0) == pytest.approx((1 + 1j, np.pi / 2))
