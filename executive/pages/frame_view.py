"""What a page shows of one recorded frame."""

import math

import numpy as np

from estimation.geometry.frames import to_body, to_world
from executive.recording.encoding import Data
from executive.recording.explain import explanation

UNPLACED = 20.0  # m of deviation, as of a robot that has yet to find itself among its beacons
LEVEL = 0.05  # rad; less tilt moves no hit by as much as its dot

Errors = tuple[float | None, float | None]


def condition_of(frame: Data) -> str:
    action = frame.get("safety", {}).get("action")
    if action == "stop":
        return "stopped"
    if frame["paused"]:
        return "paused"
    if action == "hold" or frame["decision"]["held_by"]:
        return "held"
    return {"S": "succeeded", "F": "failed"}.get(frame["statuses"][0], "running")


def _pose_of(frame: Data) -> Data | None:
    pose: Data | None = frame["estimates"].get("pose")
    return pose if pose and pose.get("sigma", UNPLACED) < UNPLACED else None


def errors_of(frame: Data) -> Errors:
    """How far the robot believes that it is off its trail, and how wrong its estimate is."""
    guidance, pose, truth = frame["estimates"].get("guidance"), _pose_of(frame), frame.get("truth")
    is_fresh = (
        guidance and "cross_track_error" in guidance and abs(guidance["t"] - frame["t"]) < 1e-3
    )
    off_trail = abs(guidance["cross_track_error"]) if is_fresh else None
    if not (pose and truth):
        return off_trail, None
    return off_trail, round(math.hypot(pose["x"] - truth["x"], pose["y"] - truth["y"]), 4)


def view_of(frame: Data, obstacles: list[float]) -> Data:
    estimates, truth, motion = frame["estimates"], frame.get("truth"), frame["motion"]
    pose, votes = _pose_of(frame), frame["votes"]
    return {
        "t": frame["t"],
        "state": condition_of(frame),
        "statuses": frame["statuses"],
        "messages": frame["messages"],
        "why": explanation(frame),
        "pose": pose
        and [pose["x"], pose["y"], pose["heading"], pose["sigma"], *pose["covariance"]],
        "truth": truth and [truth["x"], truth["y"], truth["heading"]],
        "speeds": [
            round(motion["speed"], 3),
            (truth or estimates.get("odometry", {})).get("speed"),
        ],
        "chosen": [round(motion[part], 3) for part in ("speed", "curvature", "spin")],
        "votes": [
            {k: round(v, 3) if isinstance(v, float) else v for k, v in vote.items()}
            for vote in votes
        ],
        "fix": pose and pose["quality"],
        "battery": estimates.get("battery", {}).get("level"),
        "obstacles": obstacles,
        **({"hitch": estimates["hitch"]["angle"]} if "hitch" in estimates else {}),
        **({"cutter": True} if motion["cutter"] else {}),
    }


def stairs_view_of(frame: Data, edges: list[list[float]]) -> Data:
    """The figures are given only while the stair controllers are steering by them."""
    stairs, steering = map(frame["estimates"].get, ("stairs", "stair_steering"))
    if stairs is None:
        return {}
    if steering is None or abs(steering["t"] - frame["t"]) > 1e-3:
        return {"stairs": {}, "edges": edges}
    figures = {name: stairs.get(name) for name in ("heading", "log_ratio")}
    return {"stairs": steering | figures, "edges": edges}


def obstacles_from_above(frame: Data, laser_height: float) -> list[float]:
    """A frame has its hits as if the scanner were level, which on stairs puts them too far off."""
    hits: list[float] = frame["obstacles"]
    attitude, pose = map(frame["estimates"].get, ("attitude", "pose"))
    if not attitude or attitude.get("tilt", 0.0) < LEVEL:
        return hits
    roll, pitch, place = (
        attitude["roll"],
        attitude["pitch"],
        (pose["x"], pose["y"], pose["heading"]),
    )
    ahead, left = to_body(np.reshape(hits, (-1, 2)), *place).T
    up = left * math.sin(roll) + laser_height * math.cos(roll)
    ahead = ahead * math.cos(pitch) + up * math.sin(pitch)
    left = left * math.cos(roll) - laser_height * math.sin(roll)
    placed = to_world(np.column_stack([ahead, left]), *place)
    flat: list[float] = placed.round(2).ravel().tolist()
    return flat
