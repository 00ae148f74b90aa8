"""What does not change during a run: trees, bodies, trails and the site, as plain data."""

from dataclasses import asdict

import shapely

from behaviours.mowing.job import Job
from behaviours.votes import fan_of
from drivers.files.text import printable
from estimation.geometry.footprint import parts_of
from estimation.geometry.frames import Points
from estimation.geometry.linkage import Linkage
from estimation.geometry.outlines import rings_of
from executive.mission.mission import Member, Mission
from executive.pictures.outline import outlines_of
from executive.recording.encoding import Data

MOST_POINTS = 12_000  # drawn of one line
FINEST_TOLERANCE = 0.005  # m


def scene_of(mission: Mission, seed: int | None) -> Data:
    """`seed` is None on hardware, where the simulation's obstacles are not there."""
    trees, world = outlines_of(mission), mission.stage.world
    members = mission.members.values()
    via_points = {p.xy.tobytes(): p for member in members for p in member.via_points()}
    trails = {
        trail.xy.tobytes(): trail for member in members for _, trail in member.moves() if trail
    }
    sides = world.sides() + (
        world.stairs.boundaries() + world.stairs.risers() if world.stairs else []
    )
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
        "beacons": mission.beacons.xy.round(3).tolist(),
        "lawns": [_lawn(job) for member in members for job in member.mowing_jobs()],
        "mapped_walls": mission.walls.rows(),
        "walls": [[round(end, 3) for end in side] for side in sides if seed is not None],
        "posts": [[post.x, post.y, post.radius] for post in world.obstacles if seed is not None],
    }


def _robot(name: str, member: Member) -> Data:
    robot, base = member.setup.robot, member.setup.robot.base
    ((own, _), *towed), linkage = parts_of(robot, 0.0), Linkage.of(robot)
    lens = robot.sensors["camera"].lens if "camera" in robot.sensors else None
    return {
        "name": name,
        "picture": lens and (lens.width, lens.height),
        "rate": robot.rate,
        "body": own._asdict(),
        "towed": next((part._asdict() | linkage._asdict() for part, _ in towed if linkage), None),
        "max_speed": base.max_speed,
        "max_turn_rate": base.max_turn_rate,
        "mounts": {sensor: device.mount.model_dump() for sensor, device in robot.sensors.items()},
        "fan": fan_of(base).round(4).tolist(),
    }


def _lawn(job: Job) -> Data:
    shapes = {"grass": job.lawn.grass, "drivable": job.lawn.drivable}
    rings = {name: list(map(_drawn, rings_of(shape))) for name, shape in shapes.items()}
    return rings | {"cut_width": job.options.cut_width}


def _drawn(points: Points) -> list[float]:
    """x and y by turns, with no more points than are worth drawing."""
    line, tolerance = shapely.LineString(points), FINEST_TOLERANCE
    while len(points) > (MOST_POINTS if tolerance > FINEST_TOLERANCE else MOST_POINTS // 4):
        points = shapely.get_coordinates(line.simplify(tolerance, preserve_topology=False))
        tolerance *= 2
    flat: list[float] = points.round(3).ravel().tolist()
    return flat
