"""Carries out a mowing job: cuts along the plan, waits for obstacles, and finds its way back."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from behaviours.mowing.edge_watch import TOUCHING_EDGE, EdgeWatch
from behaviours.mowing.follower import Follower
from behaviours.mowing.itinerary import Itinerary
from behaviours.mowing.job import Job
from behaviours.mowing.ledger import Ledger
from behaviours.mowing.lookout import Blockage, first_blockage
from behaviours.mowing.planning.strokes import State
from behaviours.mowing.rejoining import SLIVERLESS_GAP, Search, place_on_plan, way_back, way_on
from behaviours.mowing.settings import MowSettings
from behaviours.trail.guidance import Guidance
from behaviours.trail.steering import Steering
from behaviours.trail.tracker import HALTED_SPEED
from behaviours.votes import Drive
from drivers.robot import Robot
from estimation.estimates import Motion, Obstacles, Pose
from estimation.geometry.frames import Points, to_world

STRAYED = 0.25  # m from the plan
STAND_OFF = 0.15  # m more than the safety layer's gap
LOOK_AHEAD = 1.0  # m beyond where it would stop
KNOWN_PATIENCE = 0.5  # s for an obstacle that it has gone round before
ARRIVAL_SLACK = 2.5  # times as far from the plan, when it has driven there on purpose
MOST_RETURNS = 6  # with nothing cut in between
NEAR_THE_END = 8.0  # m of plan that are given up if they cannot be reached
TOUCHABLE = ("obstacle", "fence", "teammate")  # the safety rules that a detour can satisfy


class Senses(NamedTuple):
    now: float
    dt: float
    pose: Pose
    joint: float
    motion: Motion
    obstacles: Obstacles | None

    @property
    def state(self) -> State:
        return State(self.pose.x, self.pose.y, self.pose.heading, self.joint)

    @property
    def hits(self) -> Points:
        return (
            to_world(self.obstacles.points, *self.state[:3]) if self.obstacles else np.empty((0, 2))
        )


class Stuck(Exception):
    """A failure's code, and its reason."""


class Mower:
    """`doing` is for the operator, and `cuts` says whether the cutter is wanted."""

    def __init__(
        self,
        job: Job,
        robot: Robot,
        settings: MowSettings,
        law: Steering,
        say: Callable[[str], None],
    ) -> None:
        self.ledger, self.doing, self.cuts, self.finished = Ledger(job), "", False, False
        self._job, self._robot, self._settings, self._law, self._say = (
            job,
            robot,
            settings,
            law,
            say,
        )
        self._gap = robot.safety.obstacle_gap + STAND_OFF
        self._returns, self._returned_at = 0, 0
        self.let_go()

    def let_go(self) -> None:
        """The robot may be anywhere by the next update."""
        self._follower: Follower | None = None
        self._search: Search | None = None
        self._blockage: Blockage | None = None
        self._passing: complex | None = None
        self._has_arrived, self._waited, self._looked_at = False, 0.0, -math.inf
        self._goal = self.ledger.next

    def update(self, senses: Senses) -> Guidance | None:
        """None while it must stand still. Raises Stuck."""
        self.cuts = False
        if self._follower:
            return self._drive(self._follower, senses)
        if self._search:
            self._think(self._search, senses)
        elif abs(senses.pose.speed) < HALTED_SPEED and not senses.motion.moving:
            self._set_out(senses)
        return None

    def _set_out(self, senses: Senses) -> None:
        job, here, ledger = self._job, senses.state, self.ledger
        slack = ARRIVAL_SLACK if self._has_arrived else 1.0
        goal = self._goal if self._has_arrived else ledger.next
        sample = place_on_plan(job, goal, here, self._robot.base.can_pivot, slack)
        self._has_arrived, self._edge = False, EdgeWatch(job.router, self._robot.base, here)
        room = self._edge.room
        if room < -TOUCHING_EDGE:
            where = (
                f"at {here.x:.1f}, {here.y:.1f} the robot is not wholly on the lawn or its paths"
            )
            raise Stuck("outside", f"{where}. Drive or carry it there")
        if self._passing is not None:
            self._search = way_on(job, ledger.next, here, senses.hits, self._gap - STAND_OFF / 2)
            return
        if sample is not None and room > TOUCHING_EDGE:
            self._follow(job.itinerary, sample)
            return
        self._search = way_back(job, ledger.next, here, np.empty((0, 2)), 0.0)

    def _think(self, search: Search, senses: Senses) -> None:
        self.doing, ledger, plan = "looking for a way", self.ledger, self._job.itinerary
        try:
            next(search)
            return
        except StopIteration as end:
            self._search, way = None, end.value
        here = f"{senses.pose.x:.1f}, {senses.pose.y:.1f}"
        if way is None:
            if self._passing is None:
                raise Stuck(
                    "no_way",
                    f"from {here} there is no way to the plan that keeps the body on the lawn",
                )
            if plan.stations[-1] - plan.stations[ledger.next] > NEAR_THE_END:
                raise Stuck("blocked", f"an obstacle is in the way at {here}, with no way round it")
            way, self.finished = (None, plan.last), True
        route, self._goal = way
        if (obstacle := self._passing) is not None:
            if not ledger.has_passed(obstacle):
                self._say(f"going round an obstacle at {obstacle.real:z.1f}, {obstacle.imag:z.1f}")
            ledger.skip(self._goal, obstacle)
        self._passing, self._has_arrived = None, route is None
        if route:
            self._follow(route, 0)

    def _follow(self, itinerary: Itinerary, sample: int) -> None:
        self._follower = Follower(
            itinerary, sample, self._robot.base, self._law, self._settings.speed
        )
        self._blockage, self._waited, self._looked_at = None, 0.0, -math.inf

    def _drive(self, follower: Follower, senses: Senses) -> Guidance | None:
        pose, is_on_plan = senses.pose, follower.itinerary is self._job.itinerary
        hold_at = self._look_out(follower, senses)
        guidance = follower.update(pose, senses.now, senses.dt, hold_at)
        if follower.finished:
            self.finished, self._has_arrived, self._follower = is_on_plan, True, None
            self.ledger.next = follower.sample if is_on_plan else self.ledger.next
            return None
        if abs(guidance.cross_track_error) > STRAYED or self._edge.is_closing(senses.state):
            self._go_back("it has strayed from the plan")
            return None
        is_halted = guidance.motion == Drive(0.0) and abs(pose.speed) < HALTED_SPEED
        if (
            is_halted and hold_at < guidance.driven + STAND_OFF
        ) or senses.motion.held_by in TOUCHABLE:
            self._wait_for_obstacle(follower, senses)
            return guidance if self._follower else None
        self._waited, self.doing = 0.0, "cutting" if is_on_plan else "going to the plan"
        if is_on_plan and not self._cut(follower, senses):
            self._go_back("the cutter stopped on the move")
        return guidance if self._follower else None

    def _cut(self, follower: Follower, senses: Senses) -> bool:
        """False if a stretch has been missed."""
        job, ledger, pose = self._job, self.ledger, senses.pose
        ahead = pose.speed * (self._robot.base.response_time + senses.dt)
        is_wanted = follower.cuts_within(abs(ahead))
        self.cuts = is_wanted and job.may_cut_at(pose.x, pose.y)
        missed = job.itinerary.cut_lengths[follower.sample] - job.itinerary.cut_lengths[ledger.next]
        if not is_wanted:
            self.doing = "in transit"
        elif (
            missed > SLIVERLESS_GAP * job.options.cut_radius + 2 * abs(pose.speed) * senses.dt + 0.1
        ):
            return False
        if senses.motion.cutter or not is_wanted:
            ledger.next = max(ledger.next, follower.sample)
        return True

    def _look_out(self, follower: Follower, senses: Senses) -> float:
        """The station to stop at."""
        obstacles, plan, base = senses.obstacles, follower.itinerary, self._robot.base
        if obstacles and obstacles.t > self._looked_at:
            reach = 2 * base.stopping_distance(senses.pose.speed) + self._gap + LOOK_AHEAD
            self._looked_at, self._blockage = obstacles.t, None
            if obstacles.nearest < reach + base.radius:
                self._blockage = first_blockage(
                    plan, follower.sample, reach, senses.hits, self._robot
                )
        return plan.stations.item(self._blockage.sample) - self._gap if self._blockage else math.inf

    def _wait_for_obstacle(self, follower: Follower, senses: Senses) -> None:
        place = self._blockage.place if self._blockage else complex(senses.pose.x, senses.pose.y)
        is_known = self.ledger.has_passed(place)
        if not (self._waited or is_known):
            self._say("an obstacle is in the way; waiting with the cutter off")
        self._waited, self.doing = self._waited + senses.dt, "waiting for an obstacle to go"
        if self._waited > (KNOWN_PATIENCE if is_known else self._settings.patience):
            self._follower, self._passing = None, place

    def _go_back(self, cause: str) -> None:
        plan = self._job.itinerary
        has_got_on = plan.beyond(self._returned_at, 1.0) < self.ledger.next
        self._returns, self._returned_at = 1 if has_got_on else self._returns + 1, self.ledger.next
        if self._returns > MOST_RETURNS:
            x, y, _, _ = plan.state(self.ledger.next)
            raise Stuck("no_progress", f"{cause}, {MOST_RETURNS} times running at {x:.1f}, {y:.1f}")
        self._say(f"{cause}; going back with the cutter off")
        self.let_go()
        self.cuts = False
