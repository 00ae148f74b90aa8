"""Ways back onto a plan, found a little at a time while the robot runs."""

from collections.abc import Generator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from behaviours.mowing.planning.clearance import GRID_ERROR, Limit, Room, spike_allowance
from behaviours.mowing.planning.costs import UNDECIDED
from behaviours.mowing.planning.distance_field import distance_from
from behaviours.mowing.planning.goals import Goals
from behaviours.mowing.planning.ground import SEEN_BEYOND, Ground
from behaviours.mowing.planning.links import Trapped, find_link
from behaviours.mowing.planning.moves import as_stroke, marked, sampled
from behaviours.mowing.planning.options import Options
from behaviours.mowing.planning.strokes import Floats, Indices, Kind, State, Stroke
from drivers.robot import Base
from estimation.geometry.frames import Points
from estimation.geometry.lawn import Lawn

PATIENCE, ATTEMPTS = 25, 6  # expansions that come no nearer, and changes of tack
SKIPPING_COST = 3.0  # m of detour that is worth making, to skip a metre less of the goals
LONGEST_SKIP = 2.0  # m that is counted between one goal and the next
RUN_INS = (0.0, 0.5, 1.0)  # m of steady arc before a goal, in which a dragged body settles


class Router:
    def __init__(
        self, lawn: Lawn, base: Base, options: Options, ground: Ground | None = None
    ) -> None:
        """Given a plan's `ground`, it need not measure the lawn again."""
        self._ground = ground or Ground(lawn, base, options)

    def clearance(self, x: ArrayLike, y: ArrayLike, heading: ArrayLike, joint: ArrayLike) -> Floats:
        """The body's distance inside the drivable ground, to about 1 cm, and up to 0.5 m."""
        return self._ground.clearance(np.array(np.broadcast_arrays(x, y, heading, joint)))

    def route(
        self, start: State, goals: Sequence[State], obstacles: Points, gap: float = 0.2
    ) -> Generator[None, None, tuple[list[Stroke], int] | None]:
        """Strokes to a goal, and its index; or None. It yields after every millisecond or so.

        A robot that can pivot may have to, from `start` to the first stroke's heading. There
        are no strokes if it stands on the goal.
        """
        ground, grid = self._ground, self._ground.grid
        if not goals or self.clearance(*start) < -GRID_ERROR:
            return None
        # A hair less than the plan's gap, so that every state of the plan is a legal goal.
        limits = [Limit(ground.edge, ground.gap - GRID_ERROR)]
        hits = np.reshape(obstacles, (-1, 2))
        hits = hits[ground.edge.at(hits[:, 0], hits[:, 1]) > min(ground.options.margin - gap, 0)]
        if len(hits):
            field = distance_from(hits, ground.base.width / 2 + gap + SEEN_BEYOND)
            yield
            limits.append(Limit(field, gap + spike_allowance(gap)))
            grid = grid.without(field, ground.base.width / 2 + gap)
        room = replace(ground.room, limits=tuple(limits)).leaving(start)
        approaches, owners = _approaches(room, np.array(goals, float).T)
        if not len(owners):
            return None
        yield
        try:
            link = yield from find_link(
                room, grid, start, UNDECIDED, approaches, PATIENCE, ATTEMPTS
            )
        except Trapped:
            return None
        if link is None:
            return None
        samples = sampled(ground.vehicle, marked(link.moves, Kind.TRANSIT))
        return [as_stroke(each) for each in samples], int(owners[link.goal])


def _approaches(room: Room, poses: Floats) -> tuple[Goals, Indices]:
    """The legal ways to run in to each pose, forwards and backwards, and whose each is."""
    vehicle = room.vehicle
    skipped = np.minimum(np.hypot(*np.diff(poses[:2], prepend=poses[:2, :1])), LONGEST_SKIP)
    penalty = SKIPPING_COST * np.cumsum(skipped)
    legal = np.flatnonzero(room.spare(poses) >= 0)
    run_ins = RUN_INS if vehicle.is_articulated else RUN_INS[:1]
    owners, length = np.repeat(legal, len(run_ins)), np.tile(run_ins, len(legal))
    ends, ways = poses[:, owners], []
    for direction in (1, -1):
        curvature = vehicle.steady_curvature(ends[3], direction)
        curvature = curvature.clip(-vehicle.curvature, vehicle.curvature)
        starts = vehicle.advance(ends, direction, curvature, -length)
        directions = np.full(len(owners), direction)
        ways.append((starts, penalty[owners], curvature, length, ends[3], directions, owners))
    *columns, owners = (np.concatenate(column, axis=-1) for column in zip(*ways, strict=True))
    fits = room.spare(columns[0]) >= 0
    return Goals(*(column[..., fits] for column in columns)), owners[fits]
