"""One cycle in plain words: what was running, who wanted what, and what had the last word."""

import math
from collections.abc import Iterator

from executive.pictures.outline import Outline
from executive.recording.encoding import Data

STRAIGHT = 0.02  # 1/m; a gentler arc is called straight
NOTICEABLE = 0.02  # m/s or rad/s


def running_branches(frame: Data, tree: Outline) -> list[str]:
    """The way down to each running leaf, with what that leaf says of itself."""
    return list(_branches(frame, tree, ()))


def explanation(frame: Data) -> list[str]:
    sentences = ["The operator has paused the mission."] if frame["paused"] else []
    sentences += filter(None, map(_vote, frame["votes"]))
    decision, motion, safety = frame["decision"], frame["motion"], frame.get("safety")
    if not decision["winner"]:
        sentences.append("Nothing votes to move.")
    sentences += _arbitration(decision, frame["votes"])
    if safety:
        verb = {
            "cap": f"slows the robot to {safety['limit']:.2f} m/s"
            if safety["limit"]
            else "keeps the wheels still",
            "hold": "holds the robot",
            "stop": "ends the run",
        }[safety["action"]]
        sentences.append(f"Safety ({safety['rule']}) {verb}: {safety['reason']}.")
    elif any(abs(float(decision[part]) - motion[part]) > NOTICEABLE for part in ("speed", "spin")):
        sentences.append("The base's limits on speed, acceleration and turning temper that.")
    cutter = ", with the cutter on" if motion["cutter"] else ""
    return [*sentences, f"The robot is told to {described(motion)}{cutter}."]


def described(motion: Data) -> str:
    speed, curvature, spin = (float(motion.get(part, 0)) for part in ("speed", "curvature", "spin"))
    if spin and abs(speed) < NOTICEABLE:
        return f"pivot {'left' if spin > 0 else 'right'} at {abs(math.degrees(spin)):.0f}°/s"
    if not speed:
        return "stand still"
    course = "straight"
    if abs(curvature) >= STRAIGHT:
        course = (
            f"on a {1 / abs(curvature):.1f} m radius to the {'left' if curvature > 0 else 'right'}"
        )
    return f"{'drive' if speed > 0 else 'reverse'} at {abs(speed):.2f} m/s, {course}"


def _branches(frame: Data, node: Outline, above: tuple[str, ...]) -> Iterator[str]:
    if frame["statuses"][node["id"]] != "R":
        return
    way = (*above, node["name"])
    below = [line for child in node["children"] for line in _branches(frame, child, way)]
    message = frame["messages"].get(str(node["id"]))
    yield from below or [" > ".join(way) + (f": {message}" if message else "")]


def _vote(vote: Data) -> str | None:
    voter = vote["voter"]
    weight = f" (weight {vote['weight']:g})" if vote.get("weight", 1) != 1 else ""
    match vote["kind"]:
        case "drive":
            return f"{voter} wants to {described(vote)}{weight}."
        case "pivot":
            return f"{voter} wants to {described({'spin': vote['turn_rate']})}{weight}."
        case "veto":
            count = vote["arcs"].count("x")
            return f"{voter} vetoes {count} of {len(vote['arcs'])} arcs." if count else None
        case "scores":
            return f"{voter} scores the arcs{weight}."
        case "cap":
            return f"{voter} allows {float(vote['speed']):.2f} m/s at most."
    return f"{voter} asks for the cutter."


def _arbitration(decision: Data, votes: list[Data]) -> Iterator[str]:
    winner, vetoers = decision["winner"], " and ".join(decision["vetoed_by"])
    if sum(vote["kind"] in ("drive", "pivot") for vote in votes) > 1:
        yield f"{winner} wins the vote."
    if vetoers and decision["held_by"] in decision["vetoed_by"] and not decision["capped_by"]:
        yield f"{vetoers} leaves no arc to drive on."
    elif vetoers:
        yield f"{vetoers} vetoed the arc that was wanted, so the best one left is taken."
    if decision["capped_by"]:
        effect = "stops the robot" if decision["held_by"] else "sets the speed"
        yield f"The cap from {decision['capped_by']} {effect}."
