"""Finding, keeping and losing the pose, on synthetic bearings."""

import cmath
import math

import numpy as np
import pytest

from estimation.beacons.localiser import Start
from estimation.beacons.tracker import Tracker
from tests import scenarios
from tests.estimation.beacons.yard import CYCLE, Yard, ring
from tests.missions.beacon_fields import FIELD, SQUARE

pytestmark = pytest.mark.seeded
ORCHARD = [(8 * x - 20, 8 * y - 20) for x in range(6) for y in range(6)]


@pytest.fixture
def random():
    return np.random.default_rng(scenarios.DEFAULT_SEED)


@pytest.mark.parametrize("count", [4, 5, 8, 30])
def test_it_finds_itself_in_most_layouts_and_is_wrong_in_none(random, count):
    yards = [Yard(ring(count, random), random, heading=random.uniform(-3, 3)) for _ in range(8)]
    found = [yard for yard in yards if yard.run(6, until_found=True)]
    assert len(found) >= (6 if count < 8 else 7)
    assert all(yard.error < 0.03 + 5 * yard.localiser.tracker.now().sigma for yard in found)


def test_it_finds_itself_among_a_hundred_beacons(random):
    yard = Yard(ring(100, random), random, heading=2.0)
    assert yard.run(60, until_found=True)
    assert yard.error < 0.02


def test_it_finds_itself_on_the_move(random):
    yard = Yard(FIELD, random, place=2 - 3j, heading=1.0)
    assert yard.run(6, speed=1.5, turn_rate=0.4)
    assert yard.worst_when_found < 0.04


def test_three_beacons_and_a_shiny_post_are_not_taken_for_a_place_on_the_map(random):
    for _ in range(10):
        yard = Yard(ring(6, random), random)
        yard.reflectors = np.append(yard.reflectors[:3], ring(1, random) @ [1, 1j])
        assert not yard.run(4, until_found=True)


def test_a_beacon_is_not_taken_for_its_hidden_neighbour(random):
    """From 15 cm away, the others look much the same and the neighbour fits."""
    angles = np.array([-1.19, -1.175, 1.02, -0.13, 2.25, 0.0, 0.27])
    places = np.array([7, 7.5, 24, 22, 9, 20, 24]) * np.exp(1j * angles)
    for _ in range(5):
        yard = Yard(np.column_stack([places.real, places.imag]), random)
        yard.reflectors = yard.reflectors[1:]
        yard.run(5, until_found=True)
        assert yard.worst_when_found < 0.08


@pytest.mark.parametrize("beacons", [SQUARE, ORCHARD], ids=["square", "orchard"])
def test_a_symmetric_layout_is_ambiguous(random, beacons):
    yard = Yard(beacons, random, place=1 + 2j)
    assert not yard.run(10, until_found=True)
    assert "symmetric" in yard.localiser.trouble


@pytest.mark.parametrize("start", [Start(1.5 + 2j, 0.2), Start(1.5 + 2j), Start(heading=0.2)])
def test_any_rough_start_settles_a_square(random, start):
    yard = Yard(SQUARE, random, start, place=1 + 2j)
    assert yard.run(8, until_found=True)
    assert yard.error < 0.1


def test_a_wrong_start_is_overruled_with_a_notice(random):
    yard = Yard(FIELD, random, Start(3 + 4j, 0.0))
    assert yard.run(5)
    assert yard.worst_when_found < 0.04
    [notice] = yard.localiser.notices
    assert "0° from the start" in notice
    assert float(notice.split()[5]) == pytest.approx(5, abs=0.05)


@pytest.mark.parametrize("beacons", [FIELD, SQUARE], ids=["field", "square"])
def test_a_move_that_nothing_felt_is_noticed_at_once_and_made_good(random, beacons):
    yard = Yard(beacons, random, Start(0j, 0.0))
    assert yard.run(4)
    yard.place += 3 + 1j
    assert not yard.run(0.6)
    assert "lost" in yard.localiser.trouble
    assert yard.run(8, until_found=True)
    assert yard.error < 0.1
    assert "found again, 3." in yard.localiser.notices[-1]


def test_a_late_bearing_counts_at_its_own_time(random):
    yard = Yard(FIELD, random, Start(0j, 0.0))
    assert yard.run(5, speed=1.5, turn_rate=0.5)
    assert yard.run(5, speed=1.5, turn_rate=0.5, late=0.6)
    assert yard.error < 0.03


@pytest.mark.parametrize("accept", ["alone", "likeliest"])
def test_a_glint_beside_a_beacon_does_not_drag_the_pose(random, accept):
    yard = Yard(FIELD, random, Start(0j, 0.0), accept=accept)
    assert yard.run(3)
    yard.reflectors = np.append(yard.reflectors, yard.reflectors[0] * cmath.rect(1, 0.003))
    assert yard.run(5)
    assert yard.error < 0.025


def test_the_bearings_weighed_in_a_cycle_do_not_grow_with_the_map(random, monkeypatch):
    yard, used, use = Yard(ring(100, random), random, Start(0j, 0.0)), [], Tracker.use
    assert yard.run(30, until_found=True)
    monkeypatch.setattr(Tracker, "use", lambda *arguments: used.append(1) or use(*arguments))
    assert yard.run(2, speed=1.0)
    assert 0 < len(used) <= 2 * math.ceil(2 / CYCLE)
    assert yard.error < 0.02


def test_a_move_is_noticed_as_soon_among_many_beacons_as_among_few(random):
    yard = Yard(ring(80, random), random, Start(0j, 0.0))
    assert yard.run(4)
    yard.place += 1
    assert not yard.run(0.6)
