"""What does not change during a run: trees, bodies, trails and the site, as plain data."""

from dataclasses import asdict

import shapely

from behaviours.votes import fan_of
from drivers.files.text import printable
from estimation.geometry.frames import Points
from executive.mission.mission import Member, Mission
from executive.pictures.outline import outlines_of
from executive.recording.encoding import Data

MOST_POINTS = 3000  # drawn of one line


def scene_of(mission: Mission, seed: int | None) -> Data:
    """`seed` is None on hardware, where the simulation's obstacles are not there."""
    trees, world = outlines_of(mission), mission.stage.world
    members = mission.members.values()
    via_points = {p.xy.tobytes(): p for member in members for p in member.via_points()}
    trails = {
        trail.xy.tobytes(): trail for member in members for _, trail in member.moves() if trail
    }
    return {
        "name": printable(mission.name),
        "seed": seed,
        "origin": asdict(mission.origin),
        "robots": [
            _robot(name, member) | {"tree": trees[name]} for name, member in mission.members.items()
        ],
        "trails": [_drawn(trail.xy) for trail in trails.values()],
        "fence": [_drawn(ring) for ring in mission.fence.rings()] if mission.fence else [],
        "via_points": [
            points.xy[:MOST_POINTS].round(3).ravel().tolist() for points in via_points.values()
        ],
        "mapped_walls": mission.walls.rows(),
        "walls": [[round(end, 3) for end in side] for side in world.sides() if seed is not None],
        "posts": [[post.x, post.y, post.radius] for post in world.obstacles if seed is not None],
    }


def _robot(name: str, member: Member) -> Data:
    robot, base = member.setup.robot, member.setup.robot.base
    return {
        "name": name,
        "rate": robot.rate,
        "body": {"front": base.front, "rear": base.rear, "width": base.width},
        "max_speed": base.max_speed,
        "max_turn_rate": base.max_turn_rate,
        "mounts": {sensor: device.mount.model_dump() for sensor, device in robot.sensors.items()},
        "fan": fan_of(base).round(4).tolist(),
    }


def _drawn(points: Points) -> list[float]:
    """x and y by turns, with no more points than are worth drawing."""
    line, tolerance = shapely.LineString(points), 0.005
    while len(points) > MOST_POINTS:
        points = shapely.get_coordinates(line.simplify(tolerance, preserve_topology=False))
        tolerance *= 2
    flat: list[float] = points.round(3).ravel().tolist()
    return flat
