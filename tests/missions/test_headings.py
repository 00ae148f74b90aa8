"""Finding the heading with no compass, and catching one that is wrong."""

import math

import numpy as np
import pytest

from estimation.geometry.trail_files import read_trail
from tests.scenarios import BLIND, SENSORS, arcs, fault, follow, line, simulate

pytestmark = pytest.mark.seeded
NO_COMPASS = BLIND | {"devices": SENSORS | {"imu": {"driver": "bno085"}}}


def ray(degrees, length=12):
    return [
        (0, 0),
        (length * math.cos(math.radians(degrees)), length * math.sin(math.radians(degrees))),
    ]


@pytest.mark.parametrize("facing", [0, 100, -150])
def test_a_robot_with_no_compass_finds_its_heading_and_then_its_trail(tmp_path, facing):
    run = simulate(
        tmp_path,
        ["wait_for_fix", follow()],
        robot=NO_COMPASS,
        trail=line(8),
        start={"heading": f"{facing} deg"},
    )
    assert run.outcome.succeeded
    assert len(run.told("heading found")) == 1
    assert run.worst_from(line(8)) < (1.3 if facing else 0.12)
    assert math.dist(run.path()[-1], (8, 0)) < 0.12


def test_the_metre_driven_before_the_heading_is_known_is_recorded_too(tmp_path):
    tree = {
        "parallel": [{"record_trail": "taught.csv"}, {"drive": {"distance": 5, "turn": "60 deg"}}]
    }
    run = simulate(tmp_path, tree, robot=NO_COMPASS, start={"x": 3, "heading": "130 deg"})
    trail = read_trail(tmp_path / "taught.csv")
    assert run.outcome.succeeded
    assert math.dist(trail.xy[0], (3, 0)) < 0.12
    assert run.worst_from(trail.xy) < 0.12


def test_the_search_is_bounded(tmp_path):
    robot = NO_COMPASS | {"safety": {"max_search": 0.3}}
    run = simulate(tmp_path, follow(), robot=robot, trail=line(8))
    assert run.verdict == ("failure", "no_heading")
    assert run.figure("distance") < 0.5


@pytest.mark.parametrize(
    ("room", "verdict"), [(0.45, ("safety_stop", "position")), (3, ("success", ""))]
)
def test_the_search_needs_room_on_every_side_inside_a_fence(tmp_path, room, verdict):
    (tmp_path / "fence.csv").write_text(f"x,y\n{-room},-3\n9,-3\n9,3\n{-room},3\n")
    run = simulate(
        tmp_path,
        follow(),
        robot=NO_COMPASS,
        trail=line(6),
        site={"fence": "fence.csv"},
        start={"heading": "180 deg"},
    )
    assert run.verdict == verdict
    assert run.path()[:, 0].min() > -room + 0.3


@pytest.mark.parametrize("degrees", [90, 0, 179, -60])
def test_compass_bearings_taken_for_headings_stop_the_robot_and_are_named(tmp_path, degrees):
    run = simulate(
        tmp_path, follow(), robot=BLIND, trail=ray(degrees), faults=[fault("bearings", 0)]
    )
    assert run.verdict == ("safety_stop", "position")
    assert "compass bearing (0 north, clockwise)" in run.outcome.reason
    assert run.figure("distance") < 1.5


def test_north_east_hides_that_mistake_until_the_robot_has_turned(tmp_path):
    tree = [{"follow_trail": "trail.csv"}, {"turn": "90 deg"}, {"wait": 5}]
    run = simulate(tmp_path, tree, robot=BLIND, trail=ray(45, 4), faults=[fault("bearings", 0)])
    assert run.outcome.succeeded
    assert "compass bearing" in run.told("the compass is ignored")[0].text


def test_a_compass_that_is_mounted_backwards_is_named(tmp_path):
    askew = fault("askew", 0, angle="180 deg")
    run = simulate(tmp_path, follow(), robot=BLIND, trail=ray(20), faults=[askew])
    assert run.verdict == ("safety_stop", "position")
    assert "mounted backwards" in run.outcome.reason


def test_a_start_given_as_a_bearing_is_caught_on_plain_gps(tmp_path):
    site = {"start": {"x": 0, "y": 0, "heading": 0}}
    run = simulate(
        tmp_path, {"visit": [[80, 0]]}, robot="rover", site=site, start={"heading": "90 deg"}
    )
    assert run.verdict == ("safety_stop", "position")
    assert "site.start gave the heading as 0° (east)" in run.outcome.reason
    assert run.figure("distance") < 40


def test_the_heading_stays_whole_through_a_halt_a_reverse_a_pivot_and_the_wrap(tmp_path):
    tree = [follow(), {"wait": 10}, {"drive": -3}, {"turn": "400 deg"}, {"drive": 1}]
    run = simulate(tmp_path, tree, robot=NO_COMPASS, trail=arcs((5, 0)))
    pairs = zip(run.log.estimates, run.truth()["heading"], strict=False)
    errors = [e["pose"].heading - h for e, h in pairs if "pose" in e and e["pose"].trusted]
    assert run.outcome.succeeded
    assert np.abs(np.sin(np.array(errors) / 2)).max() < math.sin(math.radians(3))
