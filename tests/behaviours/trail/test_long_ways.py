"""The work of a cycle is counted in the way's points that it reads."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest

from behaviours.blackboard import Board
from behaviours.context import Context
from behaviours.motion.drive import DriveDistance
from behaviours.trail.record_trail import RecordTrail
from behaviours.trail.retrace import Retrace
from behaviours.trail.way import STRETCH
from drivers.readings import FixQuality, TrailPoint
from estimation.estimates import ODOMETRY, POSE, WAY, Pose, Way
from estimation.geometry.trail import Trail
from tests.behaviours.trees import SETUP
from tests.scenarios import BLIND, arcs, follow, simulate

MOST_READ = 2 * STRETCH + 10
FILE = Path("taught.csv")
SHIFT = 0.02  # m north, which hindsight adds to every point


class Counted(Sequence):
    def __init__(self, points):
        self.points, self.read = points, 0

    def __len__(self):
        return len(self.points)

    def __getitem__(self, index):
        found = self.points[index]
        self.read += len(found) if isinstance(index, slice) else 1
        return found


class Drive:
    """A winding way of 1 km, with stretches in reverse, and a robot somewhere on it."""

    def __init__(self, leaf_class, **settings):
        directions = np.where(np.arange(5000) % 700 < 650, 1, -1)
        directions[2 * STRETCH : 2 * STRETCH + 3] = directions[-STRETCH:][:5] = -1
        self.headings = np.sin(np.arange(5000) / 40)
        places = np.cumsum(0.2 * directions * np.exp(1j * self.headings))
        self.points = Counted(
            [
                TrailPoint(place.real, place.imag, 0.0, direction, FixQuality.RTK)
                for place, direction in zip(places.tolist(), directions.tolist(), strict=True)
            ]
        )
        self.whole = Trail.of(self.points.points)
        self.whole.xyz[:, 1] += SHIFT
        self.hindsight = Mock(shifts=lambda first, last: [(0.0, SHIFT)] * (last - first))
        self.context = Context(SETUP, Board("robot"), saver=Mock())
        self.context.clock.dt = 1 / 30
        self.context.board.set(ODOMETRY, Mock(distance=0.0))
        self.leaf = leaf_class(
            "leaf", leaf_class.Settings.model_construct(**settings), self.context
        )
        self.reach(5000)

    def reach(self, count):
        self.context.board.set(WAY, Way(0.0, count, self.points, self.hindsight))
        self.stand_at(count - 1)

    def stand_at(self, index):
        x, y, *_ = self.points.points[index]
        still = Pose(0, x, y, 0, 0, 0, 0, 0.01, 0.01, (0, 0, 0), FixQuality.RTK, True, "", 0)
        self.context.board.set(POSE, replace(still, heading=self.headings[index]))

    def cycles(self, count=1, action=None):
        for _ in range(count):
            self.points.read = 0
            (action or self.leaf.tick_once)()
            assert self.points.read <= MOST_READ


@pytest.mark.parametrize("distance", [None, 60.0, 333.3])
def test_retrace_sets_off_at_once_and_lays_out_the_rest_as_it_goes(distance):
    drive = Drive(Retrace, distance=distance, backwards=True)
    drive.cycles(1)
    assert drive.context.ballot
    drive.cycles(20)
    course, whole = drive.leaf.tracker.course, drive.whole
    assert course.length == pytest.approx(distance or whole.length, abs=2e-3)
    stations = np.linspace(0, course.length, 777)
    assert course.points_at(stations) == pytest.approx(
        whole.at(whole.length - stations).xy, abs=0.01
    )
    start = 0.0
    for cusp in whole.cusps[::-1]:
        if (end := whole.length - whole.stations[cusp]) < course.length - 0.1:
            leg = course.leg(start, max(end - 1, start), 0.5)
            assert leg.stops and leg.last == pytest.approx(end)
            assert leg.direction == -whole.direction[cusp + 1]
            start = leg.last
    assert start > 0


def test_a_resumed_retrace_stands_until_its_place_is_laid_out_and_does_not_forget_it():
    drive, saved = Drive(Retrace), {"points": 5000, "station": 800.0}
    drive.stand_at(999)
    drive.leaf.restore(saved)
    drive.cycles(1, drive.leaf.initialise)
    drive.cycles(3)
    assert not drive.context.ballot and drive.leaf.saved_progress() == saved
    drive.cycles(20)
    assert drive.context.ballot and drive.leaf.tracker.station == pytest.approx(800, abs=0.1)


def test_a_recording_that_is_interrupted_or_taken_up_gives_the_saver_all_of_it():
    drive = Drive(RecordTrail, to=FILE)
    saver = drive.context.saver
    for count in range(1, 4002, 50):
        drive.reach(count)
        drive.cycles(1)
    drive.cycles(1, drive.leaf.interrupt)
    assert drive.context.notices == [f"leaf: 800.0 m recorded to {FILE}"]
    drive.reach(5000)
    drive.cycles(5)
    drive.cycles(1, drive.leaf.shutdown)
    assert drive.context.notices[-1] == f"leaf: 999.8 m recorded to {FILE}"

    drive.hindsight.shifts = None  # What it has learnt since must not reach a saver that is late.
    interrupted, ended = (call.args[1] for call in saver.save.call_args_list)
    assert np.array_equal(interrupted.xyz, drive.whole.xyz[:4001])
    assert list(ended) == list(drive.whole) and ended.origin == SETUP.origin
    assert drive.context.recorded[FILE] is ended
    begun_anew = saver.extend.call_args
    assert begun_anew.kwargs["first"] and list(begun_anew.args[1]) == drive.points.points


def test_retrace_drives_across_the_seams_of_its_stretches(tmp_path, monkeypatch):
    monkeypatch.setattr("behaviours.trail.way.STRETCH", 7)
    trail = arcs((2, 0), (4, 120), (2, 0))
    run = simulate(tmp_path, [follow(1), {"retrace": {"speed": 1}}], robot=BLIND, trail=trail)
    assert run.outcome.succeeded and run.worst_from(trail) < 0.12
    assert math.hypot(*run.path()[-1]) < 0.12


def test_many_laps_of_an_arc_are_laid_out_as_it_goes():
    drive = Drive(DriveDistance, radius=2.0, turn=50 * math.tau)
    drive.context.board.set(ODOMETRY, Mock(x=0.0, y=0.0, heading=0.0, speed=0.0, turn_rate=0.0))
    drive.cycles(1)
    course = drive.leaf.tracker.course
    assert drive.context.ballot and course.length < 0.1 * MOST_READ
    drive.leaf.tracker.station = 20 * math.pi
    assert drive.leaf.saved_progress()["share_left"] == pytest.approx(0.9)
    drive.leaf.tracker.station = 0.0
    drive.cycles(25)
    assert course.length == pytest.approx(200 * math.pi, rel=2e-4)
    assert course.points_at(np.array([course.length])) == pytest.approx(np.zeros((1, 2)))
