"""Poses from bearings alone: exactly from three, and by least squares from more."""

import cmath
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from estimation.beacons.motion import Array
from estimation.beacons.reckoning import Posture
from estimation.beacons.scan import UNNAMED, Rays
from estimation.beacons.settings import Settings
from estimation.beacons.windows import BEYOND_REACH, Places

NEAREST = 0.4  # m; nearer than this, a beacon fits almost any bearing, and proves nothing
TINY = 1e-12  # stands in for a divisor of zero
ITERATIONS = 3
LOOSEST = np.diag([1e-4, 1e-4, 0.1])  # information that keeps a degenerate fit finite


class Fit(NamedTuple):
    """`hits` rays fit it, and they are of `beacons` different beacons."""

    posture: Posture
    covariance: Array
    hits: int
    beacons: int


def resect(rays: Rays, triples: Places, reach: float) -> tuple[Places, Places]:
    """The places and facings from which three rays strike each column of `triples` in turn.

    A beacon b is at turn * b + shift in the body's frame, and lies on its ray. The three
    conditions are linear, and a weighted sum of them is free of the shift.
    """
    back = rays.directions.conj()
    weights = (back[[1, 2, 0]] * rays.directions[[2, 0, 1]]).imag
    total = (weights * back) @ triples
    size = np.abs(total) + TINY
    sine = float(weights @ (back * rays.origins).imag) / size
    cosine = np.sqrt(np.maximum(1 - sine**2, 0))
    unit = total.conj() / size
    last = int(np.argmax(np.abs(weights)))
    first, second = (last + 1) % 3, (last + 2) % 3
    across = np.zeros(3, complex)
    across[[first, second]] = -rays.directions[second], rays.directions[first]
    across /= weights[last] or TINY
    places, facings = [], []
    for turn in ((cosine + 1j * sine) * unit, (1j * sine - cosine) * unit):
        offsets = (turn * triples - rays.origins[:, None]) * back[:, None]
        shift = across[first] * offsets[first].imag + across[second] * offsets[second].imag
        distances = offsets.real + (shift * back[:, None]).real
        good = (distances.min(axis=0) > NEAREST) & (distances.max(axis=0) < BEYOND_REACH * reach)
        good &= cosine > 0
        facings.append(turn[good].conj())
        places.append(-shift[good] * facings[-1])
    return np.concatenate(places), np.concatenate(facings)


def strikes(
    starts: Places, directions: Places, beacons: Places, tolerance: float
) -> NDArray[np.bool_]:
    """Whether each ray passes within an angle of any beacon. The two sides are matrix products."""
    offsets = beacons - beacons[0]  # Single precision is quicker, but needs small numbers.
    points = np.array([offsets.real, offsets.imag, np.ones(len(beacons))], np.float32).T
    normals = directions * np.array([[tolerance + 1j], [tolerance - 1j]])
    constants = ((beacons[0] - starts) * normals.conj()).real
    left, right = points @ np.stack([normals.real, normals.imag, constants], 1, dtype=np.float32)
    struck: NDArray[np.bool_] = np.minimum(left, right, out=left).max(axis=0) > 0
    return struck


def refine(posture: Posture, rays: Rays, beacons: Places, settings: Settings) -> Fit:
    """Pairs each ray with the beacon nearest in bearing, and fits those that agree."""
    place, heading = posture
    each, is_named = np.arange(len(rays.origins)), rays.beacons != UNNAMED
    for left in reversed(range(ITERATIONS + 1)):
        facing = cmath.rect(1, heading)
        offsets = beacons - (place + facing * rays.origins)[:, None]
        errors = -np.angle(offsets * (facing * rays.directions).conj()[:, None])
        unseen = np.abs(offsets) > BEYOND_REACH * settings.reach
        paired = np.where(is_named, rays.beacons, (np.abs(errors) + unseen).argmin(axis=1))
        offset, error = offsets[each, paired], errors[each, paired]
        distance = np.maximum(np.abs(offset), NEAREST)
        sigma = np.hypot(rays.sigmas, settings.survey_error / distance)
        fits = (np.abs(error) < settings.window * sigma * (1 + left)) & (distance > NEAREST)
        gradient = -1j * offset / distance**2
        slopes = np.array([gradient.real, gradient.imag, -np.ones(len(each))]) * fits / sigma
        covariance = np.linalg.inv(slopes @ slopes.T + LOOSEST)
        if left:
            softened = error / sigma / np.maximum(1, np.abs(error) / sigma / settings.window)
            east, north, turn = (covariance @ (slopes @ softened)).tolist()
            place, heading = place + complex(east, north), heading + turn
    return Fit(
        Posture(place, heading), covariance, int(fits.sum()), len(set(paired[fits].tolist()))
    )
