"""Where to take up a plan, and the way there."""

from collections.abc import Generator, Sequence

import numpy as np

from behaviours.mowing.itinerary import Itinerary
from behaviours.mowing.job import Job
from behaviours.mowing.planning.strokes import State
from drivers.units import DEGREE
from estimation.geometry.frames import Points

SLIVERLESS_GAP = 0.5  # cut radii; the discs at either end of such a gap all but close it
LOOK_BACK, LOOK_ON = 1.0, 3.0  # m
ON_THE_PLAN, ALONG_THE_PLAN = 0.06, 8 * DEGREE  # m, rad
STEPS_BACK = (0.2, 0.6, 1.2, 2.5, 5.0, 10.0)  # m; any is as good for the grass
STEPS_ON = (np.arange(0.25, 8, 0.25), np.arange(8, 40, 1.0), np.geomspace(40, 1e5, 80))  # m

Way = tuple[Itinerary | None, int]  # None if the robot is there already; and the plan's sample
Search = Generator[None, None, Way | None]


def place_on_plan(
    job: Job, next_sample: int, here: State, can_pivot: bool, slack: float = 1.0
) -> int | None:
    """The sample from which the robot can go on as it stands, leaving nothing uncut."""
    plan = job.itinerary
    run = plan.runs[plan.run_number(next_sample)]
    ahead = SLIVERLESS_GAP * job.options.cut_radius if plan.cutting[next_sample] else LOOK_ON
    near = np.arange(
        max(plan.beyond(next_sample, -LOOK_BACK), run.first),
        min(plan.beyond(next_sample, ahead), run.last) + 1,
    )
    apart = np.hypot(plan.x[near] - here.x, plan.y[near] - here.y)
    best = int(near[apart.argmin()])
    crooked = abs(np.angle(np.exp(1j * (plan.heading[best] - here.heading))))
    may_pivot = can_pivot and best <= run.first + 1
    is_along = crooked < slack * ALONG_THE_PLAN or may_pivot
    return best if apart.min() < slack * ON_THE_PLAN and is_along else None


def way_back(job: Job, next_sample: int, here: State) -> Search:
    """To a little before where it left off."""
    plan = job.itinerary
    goals = list(dict.fromkeys(plan.beyond(next_sample, -step) for step in STEPS_BACK))
    return (yield from _first_way(job, [goals], here, np.empty((0, 2)), 0.0))


def way_on(
    job: Job, next_sample: int, is_there: bool, here: State, hits: Points, gap: float
) -> Search:
    """To the nearest place that can be reached: farther on, if it `is_there` already."""
    plan = job.itinerary
    tiers = [
        list(dict.fromkeys(plan.beyond(next_sample, step) for step in steps)) for steps in STEPS_ON
    ]
    tiers[0][:0] = [] if is_there else [next_sample]
    return (yield from _first_way(job, tiers, here, hits, gap))


def _first_way(
    job: Job, tiers: Sequence[list[int]], here: State, hits: Points, gap: float
) -> Search:
    for goals in tiers:
        states = [job.itinerary.state(goal) for goal in goals]
        if found := (yield from job.router.route(here, states, hits, gap)):
            return Itinerary(found[0]) if found[0] else None, goals[found[1]]
        if goals[-1] == job.itinerary.last:
            break
    return None
