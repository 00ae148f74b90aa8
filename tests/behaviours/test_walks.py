"""Both leaves of a tag-along, with the walk given rather than seen."""

from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import pytest

from behaviours.blackboard import Board
from behaviours.context import Context
from behaviours.leaf import Status
from behaviours.tag_along.keeper import SAVE_EVERY
from behaviours.tag_along.lead import Lead
from behaviours.tag_along.tag_along import BACKLOG, TagAlong
from behaviours.votes import Drive, SpeedCap
from drivers.readings import Button, FixQuality, Readings, SaveFailed, TeamReport, TrailPoint
from estimation.estimates import (
    ODOMETRY,
    OUTBOX,
    POSE,
    TEAM,
    WAY,
    Outbox,
    Pose,
    Team,
    Teammate,
    Way,
)
from tests.behaviours.trees import SETUP

FILE = Path("garden.landmarks")
HERE = Pose(0, 0, 0, 0, 0, 0, 0, 0.01, 0.01, (0, 0, 0), FixQuality.NONE, True, "", 0)


def path(*corners):
    """A point every 0.25 m between corners that are whole metres apart."""
    places = [corners[0]]
    for corner in corners[1:]:
        start, count = places[-1], round(4 * abs(corner - places[-1]))
        places += [start + (corner - start) * (n + 1) / count for n in range(count)]
    return [TrailPoint(p.real, p.imag, 0.0, 1, FixQuality.NONE) for p in places]


class Scene:
    def __init__(self, leaf_class, **settings):
        self.context = context = Context(SETUP, Board("robot"), saver=Mock())
        context.clock.dt = 1.0
        context.board.set(ODOMETRY, Mock())
        settings = leaf_class.Settings.model_construct(save_to=FILE, **settings)
        self.leaf = leaf_class("leaf", settings, context)
        self.stand()

    def stand(self, **pose):
        self.context.board.set(POSE, replace(HERE, **pose))

    def walk(self, metres):
        """As the helmet has it."""
        points = path(0, metres)
        self.context.board.set(WAY, Way(0, len(points), points))
        self.context.board.set(OUTBOX, Outbox(0, metres, [b"snapshot"] * metres))
        self.stand(x=metres + 1.0)

    def hear(self, points, at=None, restarts=0, **report):
        """As the robot has it."""
        now, (x, y) = self.context.clock.now, at or points[-1][:2]
        said = TeamReport(now, "person", x, y, 0, 0, 0, 0.3, "running", 0, len(points), ())
        way = Way(now, len(points), points)
        walker = Teammate(replace(said, **report), way, [b"snapshot"], 1, restarts, Mock())
        self.context.board.set(TEAM, Team(now, {"person": walker}))

    def cycle(self, *inputs, paused=False):
        context = self.context
        context.clock.now, context.inputs = context.clock.now + 1, Readings(list(inputs))
        context.ballot.clear()
        if paused:
            self.leaf.interrupt()
            self.leaf.while_paused()
        else:
            self.leaf.tick_once()
        return self.leaf.status

    def votes(self, kind):
        return [vote for vote in self.context.ballot.get(self.leaf, ()) if isinstance(vote, kind)]

    def saved(self):
        """The path's last x, and the walker's place, at each save."""
        calls = (call.args for call in self.context.saver.save_walk.call_args_list)
        return [(way.points[way.count - 1].x, end) for _, way, end, _, _ in calls]


@pytest.mark.parametrize("paused", [False, True])
def test_a_walk_is_saved_as_it_goes_on_and_when_the_run_ends(paused):
    scene = Scene(Lead)
    scene.walk(2)
    scene.cycle()
    scene.cycle(paused=paused)
    scene.walk(5)
    for _ in range(round(SAVE_EVERY)):
        scene.cycle(paused=paused)
    assert scene.saved()[-1] == (5, 6)
    scene.walk(9)
    scene.cycle(paused=paused)
    scene.leaf.shutdown()
    assert scene.saved()[-2:] == [(5, 6), (9, 10)]


def test_a_finish_that_is_pressed_during_a_pause_counts():
    scene = Scene(Lead)
    scene.walk(2)
    scene.cycle()
    scene.cycle(Button(0, "finish"), paused=True)
    assert scene.cycle() is Status.SUCCESS


def test_a_lead_that_was_broken_off_does_not_go_on():
    scene = Scene(Lead)
    scene.walk(2)
    scene.cycle()
    scene.leaf.interrupt()
    scene.context.clock.now += 1
    assert scene.cycle() is Status.FAILURE and scene.leaf.failure.code == "lost_track"


@pytest.mark.parametrize("leaf_class", [Lead, TagAlong])
def test_a_walk_that_cannot_be_saved_fails(leaf_class):
    scene = Scene(leaf_class)
    scene.walk(2)
    scene.hear(path(0, 8))
    assert scene.cycle(SaveFailed(0, "another.csv", "no space")) is Status.RUNNING
    assert scene.cycle(SaveFailed(0, str(FILE), "no space")) is Status.FAILURE
    assert scene.leaf.failure.reason == f"cannot write {FILE}: no space"


@pytest.mark.parametrize(("beyond", "end"), [(1.5, 9.5), (3, None)])
def test_the_walkers_place_ends_a_saved_path_only_if_it_is_near(beyond, end):
    scene = Scene(TagAlong)
    scene.hear(path(0, 8), at=(8 + beyond, 0))
    scene.cycle()
    scene.hear(path(0, 8), at=(8, 1), state="succeeded")
    scene.cycle()
    scene.leaf.shutdown()
    assert scene.saved() == [(8, end)]


def test_a_restarted_helmets_walk_does_not_replace_the_one_followed():
    scene = Scene(TagAlong)
    scene.hear(path(0, 8))
    scene.cycle()
    scene.hear(path(0, 3), restarts=1)
    assert scene.cycle() is Status.FAILURE and scene.leaf.failure.code == "leader_restarted"
    assert not scene.saved()


@pytest.mark.parametrize(("waiting", "status"), [(0, Status.FAILURE), (9, Status.RUNNING)])
def test_it_looks_for_its_place_for_as_long_as_snapshots_are_on_their_way(waiting, status):
    scene = Scene(TagAlong, timeout=5)
    scene.stand(sigma=float("inf"), trusted=False)
    for _ in range(6):
        scene.hear(path(0, 8), parcel_total=BACKLOG + waiting)
        last = scene.cycle()
    assert last is status


def test_it_joins_the_nearest_pass_and_not_an_earlier_one_across_ground_that_nobody_walked():
    scene = Scene(TagAlong)
    scene.stand(y=3.5)
    scene.hear(path(0, 6, 6 + 3j, -6 + 3j))
    scene.cycle()
    assert scene.leaf.tracker.course.length == pytest.approx(0.5 + 6, abs=0.8)


def test_it_keeps_its_gap_on_its_way_back_to_the_path():
    scene = Scene(TagAlong)
    scene.hear(path(0, 8))
    scene.cycle()
    assert scene.votes(Drive)[0].speed > 0 and not scene.votes(SpeedCap)
    scene.stand(y=1.0)
    scene.hear(path(0, 8), at=(0, -0.5))
    scene.cycle()
    assert scene.votes(SpeedCap) == [SpeedCap(0.0)]


def test_a_second_attempt_keeps_its_place_where_the_path_passes_twice():
    scene, there_and_back = Scene(TagAlong), path(0, 5, 5 + 1j, -9 + 1j)
    scene.hear(there_and_back)
    scene.cycle()
    scene.leaf.reset()
    scene.stand(y=0.9)
    scene.cycle()
    assert scene.leaf.tracker.course.length == pytest.approx(20)
