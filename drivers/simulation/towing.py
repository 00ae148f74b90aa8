"""The second body of a simulated vehicle, and how a trailer swings behind its hitch."""

import math
from random import Random

from drivers.simulation.body import Towed
from drivers.simulation.noise import either_way
from drivers.simulation.survey import DIMENSION_ERROR, REFLECTOR_ERROR, stray
from drivers.trailer import Trailer


def hitched(trailer: Trailer, angle: float, random: Random) -> Towed:
    ahead, scale = (1 + either_way(random, DIMENSION_ERROR, DIMENSION_ERROR) for _ in "ab")
    return Towed(
        trailer.hitch * ahead,
        trailer.drawbar * scale,
        trailer.length / 2 * scale,
        trailer.length / 2 * scale,
        trailer.width / 2 * scale,
        angle,
        trailer.max_hitch,
        tuple(
            complex(r.x, r.y) * scale + stray(random, REFLECTOR_ERROR) for r in trailer.reflectors
        ),
    )


def swing(trailer: Towed, forward: float, left: float, turn: float, skid: float) -> None:
    """The robot has moved so, in its own frame, and the trailer's axle has slid `skid` left."""
    across = left - trailer.ahead * turn

    def change(angle: float) -> float:
        hitch_left = forward * math.sin(angle) + across * math.cos(angle)
        return turn - (hitch_left - skid) / trailer.behind

    trailer.angle += change(trailer.angle + change(trailer.angle) / 2)
