"""The usual ways of getting a heading wrong, and which of them fits what was seen."""

import math

from drivers.units import DEGREE
from estimation.geometry.frames import wrapped

LEAST_TOLERANCE = 12 * DEGREE
POINTS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")


def spoken(heading: float) -> str:
    return f"{wrapped(heading) / DEGREE:z.0f}° ({POINTS[round(heading / (math.tau / 8)) % 8]})"


def likely_mistake(source: str, given: float, true: float, sigma: float) -> str:
    """`source` gave the heading `given` when it was `true`. One heading may fit two mistakes."""
    is_device = source != "site.start"
    quarter = "it is mounted sideways" if is_device else "it is measured from north"
    half = "it is mounted backwards, or " if is_device else "the robot faces the other way, or "
    mistakes = [
        (math.pi / 2 - given, "it is a compass bearing (0 north, clockwise)"),
        (given + math.pi, f"{half}the motors are reversed"),
        (-given, "it is measured clockwise"),
        (given + math.pi / 2, quarter),
        (given - math.pi / 2, quarter if is_device else "it is measured from south"),
    ]
    tolerance = max(LEAST_TOLERANCE, 2 * sigma)
    fitting = dict.fromkeys(
        text for meant, text in mistakes if abs(wrapped(meant - true)) < tolerance
    )
    otherwise = (
        "iron or its calibration is to blame" if is_device else "the robot was put down askew"
    )
    return f"Most likely {'; or '.join(fitting) or otherwise}. Headings are anticlockwise from east"
