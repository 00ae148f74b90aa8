"""Carries out a mowing job: cuts along the plan, waits for obstacles, and finds its way back."""

import math
from collections.abc import Callable
from dataclasses import replace

from behaviours.mowing.edge_watch import TOUCHING_EDGE, EdgeWatch
from behaviours.mowing.follower import Follower
from behaviours.mowing.itinerary import Itinerary
from behaviours.mowing.job import Job
from behaviours.mowing.ledger import Ledger
from behaviours.mowing.lookout import Lookout
from behaviours.mowing.rejoining import SLIVERLESS_GAP, Search, place_on_plan, way_back, way_on
from behaviours.mowing.senses import Senses
from behaviours.mowing.settings import MowSettings
from behaviours.mowing.sightings import Sightings
from behaviours.trail.guidance import Guidance
from behaviours.trail.steering import Steering
from behaviours.votes import Drive, Pivot
from drivers.devices import Mount
from drivers.robot import Robot

STRAYED = 0.25  # m from the plan
PASSING_ROOM = 0.07  # m more than the safety layer's gap
KNOWN_PATIENCE = 0.5  # s for an obstacle that it has gone round before
ARRIVAL_SLACK = 2.5  # times as far from the plan, when it has driven there on purpose
MOST_SEARCHES, REAL_PROGRESS = 15, 1.0  # with less than so many metres of new plan between them
NEAR_THE_END = 8.0  # m of plan that are given up if they cannot be reached
FEELER = 1e-4  # m/s or rad/s
SAMPLING_SLACK = 0.1  # m by which the place reckoned from samples may be out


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
        self._job, self._robot, self._settings = job, robot, settings
        self._law, self._say = law, say
        laser = robot.sensors.get("laser")
        self._sightings = Sightings(job.lawn.drivable, laser.mount if laser else Mount())
        self._searches, self._progress = 0, 0.0
        self.let_go()

    def let_go(self) -> None:
        """The robot may be anywhere by the next update."""
        self._follower: Follower | None = None
        self._search: Search | None = None
        self._passing: complex | None = None
        self._arrived_at: int | None = None
        self._is_on_plan = self.cuts = False

    def update(self, senses: Senses) -> Guidance | None:
        """None while it must stand still. Raises Stuck."""
        self.cuts = False
        self._sightings.update(senses)
        if self._follower:
            return self._drive(self._follower, senses)
        if self._search:
            self._think(self._search, senses)
        elif senses.is_still:
            self._set_out(senses)
        return None

    def _set_out(self, senses: Senses) -> None:
        job, here, base, goal = self._job, senses.state, self._robot.base, self.ledger.next
        self._edge, where = EdgeWatch(job.plan.ground, here), _where(senses)
        if self._edge.room < -TOUCHING_EDGE:
            cause = f"at {where} the robot is not wholly on the lawn or its paths"
            raise Stuck("outside", f"{cause}. Drive or carry it there")
        if self._passing is None:
            aim, slack = (
                (goal, 1.0) if self._arrived_at is None else (self._arrived_at, ARRIVAL_SLACK)
            )
            sample = place_on_plan(job, aim, here, base.can_pivot, slack)
            if sample is not None and self._edge.room > TOUCHING_EDGE:
                self._follow(job.itinerary, sample)
                return
        self._searches = 1 if self._progress > REAL_PROGRESS else self._searches + 1
        self._progress *= self._progress <= REAL_PROGRESS
        if self._searches > MOST_SEARCHES:
            self._searches, code = 0, "no_progress" if self._passing is None else "blocked"
            raise Stuck(code, f"it has tried {MOST_SEARCHES} ways on from about {where}, in vain")
        if self._passing is None:
            self._search = way_back(job, goal, here)
        else:
            overhang = max(job.options.cut_radius - min(base.width / 2, base.front), 0.0)
            gap = max(self._robot.safety.obstacle_gap, overhang) + PASSING_ROOM
            self._search = way_on(job, goal, self._is_on_plan, here, self._sightings.hits, gap)

    def _think(self, search: Search, senses: Senses) -> None:
        self.doing, ledger, plan = "looking for a way", self.ledger, self._job.itinerary
        try:
            next(search)
            return
        except StopIteration as end:
            self._search, way, obstacle = None, end.value, self._passing
        if way is None:
            if obstacle is None:
                raise Stuck("no_way", f"from {_where(senses)} no way on the lawn leads to the plan")
            if plan.stations[-1] - plan.stations[ledger.next] > NEAR_THE_END:
                raise Stuck("blocked", f"there is no way round the obstacle at {_where(senses)}")
            way, self.finished = (None, plan.last), True
        (route, self._arrived_at), self._passing = way, None
        if obstacle is not None:
            if not ledger.has_passed(obstacle):
                self._say(f"going round an obstacle at {obstacle.real:z.1f}, {obstacle.imag:z.1f}")
            ledger.skip(way[1], obstacle)
        if route:
            self._follow(route, 0)

    def _follow(self, itinerary: Itinerary, sample: int) -> None:
        robot, self._is_on_plan = self._robot, itinerary is self._job.itinerary
        self._follower = Follower(itinerary, sample, robot.base, self._law, self._settings.speed)
        self._lookout = Lookout(itinerary, robot, self._job.options.cut_radius, self._sightings)
        self._waited = 0.0

    def _drive(self, follower: Follower, senses: Senses) -> Guidance | None:
        hold_at = self._lookout.hold_at(follower.sample, senses)
        guidance = follower.update(senses.pose, senses.now, senses.dt, hold_at)
        if self._is_on_plan and self._has_missed_some(follower, senses):
            self._go_back("the cutter stopped on the move")
        elif follower.finished:
            self.finished, self._follower = self._is_on_plan, None
            self.ledger.next = follower.sample if self.finished else self.ledger.next
        elif abs(guidance.cross_track_error) > STRAYED or self._edge.is_closing(senses.state):
            self._go_back("it has strayed from the plan")
        elif (obstacle := self._lookout.held_by(follower.sample, senses)) is not None:
            self._wait_for(obstacle, senses.dt)
            guidance = replace(guidance, motion=_barely(guidance.motion))
        else:
            self._waited, self.doing = 0.0, "going to the plan"
            if self._is_on_plan:
                self._cut(follower, senses)
        return guidance if self._follower else None

    def _has_missed_some(self, follower: Follower, senses: Senses) -> bool:
        lengths, radius = self._job.itinerary.cut_lengths, self._job.options.cut_radius
        slack = SAMPLING_SLACK + 2 * abs(senses.pose.speed) * senses.dt
        return bool(
            lengths[follower.sample] - lengths[self.ledger.next] > SLIVERLESS_GAP * radius + slack
        )

    def _cut(self, follower: Follower, senses: Senses) -> None:
        ledger, pose, stations = self.ledger, senses.pose, self._job.itinerary.stations
        is_wanted = follower.cuts_within(
            abs(pose.speed) * (self._robot.base.response_time + senses.dt)
        )
        self.cuts = is_wanted and self._job.may_cut_at(pose.x, pose.y)
        self.doing = "cutting" if is_wanted else "in transit"
        if (senses.motion.cutter or not is_wanted) and follower.sample > ledger.next:
            self._progress += stations.item(follower.sample) - stations.item(ledger.next)
            ledger.next = follower.sample

    def _wait_for(self, obstacle: complex, dt: float) -> None:
        is_known = self.ledger.has_passed(obstacle)
        if not (self._waited or is_known):
            self._say("an obstacle is in the way; waiting with the cutter off")
        self._waited, self.doing = self._waited + dt, "waiting for an obstacle to go"
        if self._waited > (KNOWN_PATIENCE if is_known else self._settings.patience):
            self._follower, self._passing = None, obstacle

    def _go_back(self, cause: str) -> None:
        self._say(f"{cause}; going back with the cutter off")
        self.let_go()


def _barely(motion: Drive | Pivot) -> Drive | Pivot:
    """As good as still, but enough for the safety layer to say whether it would still hold."""
    if isinstance(motion, Pivot):
        return Pivot(math.copysign(FEELER, motion.turn_rate))
    return Drive(math.copysign(FEELER, motion.speed) * bool(motion.speed), motion.curvature)


def _where(senses: Senses) -> str:
    return f"{senses.pose.x:z.1f}, {senses.pose.y:z.1f}"
