"""How well a layout of beacons can fix a pose: its symmetry, and its weak places on a route."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from drivers.devices import Mount
from estimation.beacons.evidence import beyond_chance
from estimation.beacons.motion import Array
from estimation.beacons.reckoning import Posture
from estimation.beacons.scan import Indices
from estimation.beacons.settings import rotating_laser
from estimation.beacons.windows import Places
from estimation.geometry.beacon_map import FEWEST_BEACONS, BeaconMap
from estimation.geometry.frames import Points

LASER = rotating_laser(Mount())
ASYMMETRY = 0.005  # of the layout's radius; bearings cannot be relied on to show less
WEAK_ERROR = 0.04  # m from one turn of the laser; the filter, over many turns, about halves it
HOPELESS_ERROR = 10.0  # m
CELL = 0.25  # m; a route's points in one such square are judged as one
MOST_CELLS = 8000
IN_LINE = 0.25  # rad, RMS, of the bearings from one line through the robot
ON_CIRCLE = 0.2  # the lesser spread of the beacons' inverses, as a share of the greater
MOST_TOLD = 3
LONGEST_PAUSE = 2.0  # m of good geometry within one weak stretch


class Symmetry(NamedTuple):
    """The layout is the same after an `order`th of a turn about its `centre`."""

    centre: complex
    order: int

    def twins(self, posture: Posture) -> list[Posture]:
        """The other poses from which the beacons look the same."""
        turns = [math.tau * n / self.order for n in range(1, self.order)]
        arm = posture.place - self.centre
        return [Posture(self.centre + arm * cmath.rect(1, a), posture.heading + a) for a in turns]


def symmetry_of(beacons: Places) -> Symmetry:
    """A mirror image does not count, as its bearings run the other way round."""
    centre = complex(beacons.mean())
    arms = beacons - centre
    radii = np.abs(arms)
    tolerance = ASYMMETRY * radii.max()
    outermost = np.count_nonzero(radii > radii.max() - 2 * tolerance)
    for order in range(int(outermost), 1, -1):
        turn = cmath.rect(1, math.tau / order)
        if all(np.abs(arms - arm * turn).min() < tolerance for arm in arms):
            return Symmetry(centre, order)
    return Symmetry(centre, 1)


def weak_places(beacons: BeaconMap, route_xy: Points) -> list[str]:
    """Sentences on where the laser cannot fix a pose well, the worst first, and on symmetry."""
    places, route = beacons.xy @ np.array([1, 1j]), route_xy[:, 0] + 1j * route_xy[:, 1]
    sentences = []
    if (order := symmetry_of(places).order) > 1:
        sentences.append(
            f"the beacons' layout is symmetric, and looks the same from {order} poses, so the"
            " robot cannot find itself without site.start; move one beacon by a metre, or add one"
        )
    if not len(route):
        return sentences
    spots, spot_of = _thinned(route)
    errors, counts = (values[spot_of] for values in expected_errors(places, spots))
    along = np.cumsum(np.abs(np.diff(route, prepend=route[0])))
    weak = np.flatnonzero(errors > WEAK_ERROR)
    stretches = np.split(
        weak, np.flatnonzero((np.diff(weak) > 1) & (np.diff(along[weak]) > LONGEST_PAUSE)) + 1
    )
    worst = [(each[errors[each].argmax()], each) for each in stretches if len(each)]
    worst.sort(key=lambda pair: -errors[pair[0]])
    for at, stretch in worst[:MOST_TOLD]:
        start, end, spot = along[stretch[0]], along[stretch[-1]], spots[spot_of[at]]
        span = f"from {start:.0f} to {end:.0f} m" if end - start > 1 else f"{start:.0f} m"
        outlook = (
            f"expect an error of {errors[at]:.2f} m"
            if errors[at] < HOPELESS_ERROR
            else "they cannot fix the position"
        )
        sentences.append(
            f"{span} along the route, and worst at ({spot.real:z.1f}, {spot.imag:z.1f}),"
            f" {_cause(places, spot)}: {outlook}"
        )
    if len(worst) > MOST_TOLD:
        sentences.append(
            f"the beacons are weak on {len(worst) - MOST_TOLD} more stretches of the route"
        )
    if (
        FEWEST_BEACONS
        <= counts[0]
        < (needed := max(beyond_chance(len(places)), FEWEST_BEACONS + 1))
    ):
        sentences.append(
            f"{counts[0]:.0f} beacons are in reach of the route's start, and it takes {needed} for"
            " the robot to find itself there without site.start"
        )
    return sentences


def expected_errors(beacons: Places, spots: Places) -> tuple[Array, Array]:
    """At each spot, the deviation from one turn along its longer axis, and the beacons in reach."""
    offsets = beacons - spots[:, None]
    squares = np.maximum(offsets.real**2 + offsets.imag**2, CELL**2)
    in_reach = squares < LASER.reach**2
    weights = in_reach / (LASER.bearing_noise**2 + LASER.survey_error**2 / squares)
    slopes = offsets / squares
    # The unknown heading takes up whatever the bearings' slopes have in common.
    total = weights.sum(axis=1, keepdims=True)
    slopes -= (weights * slopes).sum(axis=1, keepdims=True) / np.maximum(total, 1.0)
    least = (weights * np.abs(slopes) ** 2).sum(axis=1) - np.abs((weights * slopes**2).sum(axis=1))
    return np.maximum(least / 2, HOPELESS_ERROR**-2) ** -0.5, in_reach.sum(axis=1)


def _thinned(route: Places) -> tuple[Places, Indices]:
    """Some of the route's points, and for each of them all, which of those stands for it."""
    cell = CELL
    while True:
        cells = np.floor(route.real / cell) * 2**26 + np.floor(route.imag / cell)
        _, firsts, spot_of = np.unique(cells, return_index=True, return_inverse=True)
        if len(firsts) <= MOST_CELLS:
            return route[firsts], spot_of
        cell *= max(1.5, math.sqrt(len(firsts) / MOST_CELLS))


def _cause(beacons: Places, spot: complex) -> str:
    offsets = beacons[(np.abs(beacons - spot) < LASER.reach) & (beacons != spot)] - spot
    if len(offsets) < FEWEST_BEACONS:
        count = ("no beacon is", "only one beacon is", "only two beacons are")[len(offsets)]
        return f"{count} within the laser's {LASER.reach:g} m"
    if (1 - abs(np.mean((offsets / np.abs(offsets)) ** 2))) / 2 < IN_LINE**2:
        return "the beacons are nearly in line with the robot"
    # Inverted about the robot, a circle through it becomes a straight line.
    inverses = 1 / offsets - np.mean(1 / offsets)
    spread, skew = np.mean(np.abs(inverses) ** 2), abs(np.mean(inverses**2))
    if spread - skew < ON_CIRCLE**2 * (spread + skew):
        return "the robot is near the circle through the beacons, round which they look the same"
    return "the beacons are too few, or too far off to one side"
