"""What a mission means to do, from above: its site, its trails, and its mowing."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely

from behaviours.mowing.job import Job
from behaviours.mowing.planning.strokes import Kind, runs_of
from behaviours.mowing.settings import MowSettings
from estimation.geometry.frames import Points
from estimation.geometry.outlines import rings_of
from executive.mission.mission import Mission


class Layer(NamedTuple):
    """The rings of an `area` are filled even-odd, so that a hole stays one."""

    label: str
    colour: str
    kind: Literal["area", "line", "dots"]
    shapes: Sequence[Points]


def layers_of(mission: Mission) -> list[Layer]:
    members = mission.members.values()
    layers = [layer for m in members for job in m.mowing_jobs() for layer in _mowing(job)]
    moves = [move for member in members for move in member.moves()]
    trails = [t.xy for plan, t in moves if t and not isinstance(plan.settings, MowSettings)]
    points = [points.xy for member in members for points in member.via_points()]
    layers += [
        Layer("fence", "#a86200", "line", mission.fence.rings() if mission.fence else []),
        Layer("wall", "#14202e", "line", list(np.reshape(mission.walls.rows(), (-1, 2, 2)))),
        Layer("trail", "#1565c0", "line", trails + points),
        Layer("point", "#1565c0", "dots", points),
        Layer("start", "#14202e", "dots", [t.xy[:1] for _, t in moves if t]),
        Layer("beacon", "#7b3fb5", "dots", [mission.beacons.xy][: len(mission.beacons)]),
    ]
    return [layer for layer in layers if len(layer.shapes)]


def _mowing(job: Job) -> Iterator[Layer]:
    plan = job.itinerary
    yield Layer("path", "#d3dae3", "area", rings_of(job.lawn.drivable))
    yield Layer("left uncut", "#f0a8a0", "area", rings_of(job.lawn.grass))
    yield Layer("cut", "#dff0c8", "area", rings_of(job.plan.cut.simplify(0.005)))
    xy, backwards = np.column_stack([plan.x, plan.y]), plan.as_trail().direction < 0
    for label, colour, chosen in (
        ("turn", "#a9b4c2", plan.cutting & (plan.kind >= Kind.TURN) & ~backwards),
        ("in reverse", "#c79bff", plan.cutting & backwards),
        ("cutter off", "#e08a00", ~plan.cutting),
        ("headland", "#1b7a43", plan.cutting & (plan.kind == Kind.HEADLAND) & ~backwards),
        ("lane", "#1565c0", plan.cutting & (plan.kind == Kind.LANE) & ~backwards),
    ):
        lines = [shapely.LineString(xy[a : b + 1]) for a, b in runs_of(chosen[:-1])]
        yield Layer(
            label, colour, "line", [shapely.get_coordinates(line.simplify(0.003)) for line in lines]
        )
