"""Finds every pose that explains a scan, in slices of bounded work."""

import cmath
import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from estimation.beacons.evidence import PROOF_BEACONS
from estimation.beacons.filter import Array
from estimation.beacons.reckoning import Posture
from estimation.beacons.resection import Fit, refine, resect, strikes
from estimation.beacons.scan import TYPICAL_RANGE, UNNAMED, Indices, Rays, evenly
from estimation.beacons.settings import Settings
from estimation.beacons.windows import BEYOND_REACH, Places
from estimation.geometry.frames import wrapped

SLICE = 2500  # triples of beacons tried at a time
# On a small map many triples of rays are tried, so that one is sure to hold no false return.
MOST_ANCHORINGS, ANCHORING_SLICES = 8, 4
MOST_CHECKS = 24  # rays that a pose is checked against before it is refined
CHECK_WINDOW = 1.5  # windows; the three anchoring rays' errors are in the pose too
LEAST_SHARE = 0.65  # of the rays, which a pose must explain
RIVAL_SHARE = 0.75  # of the best pose's hits, which a rival must have
# A crowd of poses is thinned by two misses in the first checks, at a small risk to the right one.
CROWD, HASTY_CHECKS = 100, 5
MOST_GUESSES, MOST_REFINED = 200, 40
WIDEST_SURROUNDING = 2.9  # rad between rays; nearer a half turn, the robot's own move may matter
SAME_DIRECTION = 0.02  # rad
GOOD_AS_GUESSED = 0.92  # of a guess's hits; a fit with fewer may have been led astray
SAME_SIGHT = 4.0  # deviations between two sights of one beacon
SAME_PLACE = 4.0  # deviations between two fits of one pose


class Finding(NamedTuple):
    """The best first. Unless it is `complete`, other poses may fit as well."""

    fits: list[Fit]
    complete: bool


def search(
    rays: Rays, beacons: Places, settings: Settings, attempt: int
) -> Generator[None, None, Finding]:
    """Lays three rays on every three beacons, and keeps the poses that the other rays bear out.

    It yields after each slice. Each `attempt` starts from different rays.
    """
    apart = np.abs(np.angle(rays.directions[:, None] / rays.directions))
    is_repeated = (apart < settings.window * rays.sigmas).sum(axis=1) > 1
    order = np.roll(evenly(len(apart), MOST_CHECKS), attempt)
    checks = rays.pick(order[np.argsort(~is_repeated[order], kind="stable")])
    count = 2 * ANCHORING_SLICES * SLICE // (1 if rays.are_named else len(beacons) ** 3)
    count = min(max(count, 1), MOST_ANCHORINGS)
    needed = min(PROOF_BEACONS - rays.are_named, len(beacons))
    guesses: list[tuple[float, Posture]] = []
    for anchors in _anchorings(rays, apart, is_repeated, attempt * count, count):
        telling = _are_telling(checks, anchors) | (needed < PROOF_BEACONS)
        for triples in _triples(anchors, beacons, settings.reach):
            yield
            places, facings = resect(anchors, triples, settings.reach)
            guesses += _borne_out(places, facings, checks, telling, beacons, settings)
            guesses.sort(key=lambda guess: -guess[0])
            del guesses[MOST_GUESSES:]
    return (yield from _refined(guesses, rays, beacons, settings, needed))


def _anchorings(
    rays: Rays, apart: Array, is_repeated: NDArray[np.bool_], first: int, count: int
) -> Iterator[Rays]:
    """Rays that are far apart fix a pose best, and one that was seen twice is seldom false."""
    merit = np.where(is_repeated, 1.0, 0.3)
    starts = np.flatnonzero(is_repeated) if is_repeated.any() else np.arange(len(merit))
    is_named = rays.beacons != UNNAMED
    apart[(rays.beacons[:, None] == rays.beacons) & is_named] = 0.0
    for attempt in range(first, first + count):
        a = int(starts[attempt % len(starts)])
        b = int(np.argmax(merit * np.sin(0.75 * apart[a])))
        c = int(np.argmax(merit * np.minimum(apart[a], apart[b])))
        if min(apart[a, b], apart[a, c], apart[b, c]) > 0:
            merit[np.minimum(apart[b], apart[c]) < SAME_DIRECTION] *= 0.5
            yield rays.pick(np.array([a, b, c]))


def _are_telling(checks: Rays, anchors: Rays) -> NDArray[np.bool_]:
    """Another sight of an anchor's own beacon fits every pose that the anchors give."""
    apart = np.abs(np.angle(checks.directions[:, None] / anchors.directions))
    parallax = np.abs(checks.origins[:, None] - anchors.origins) / TYPICAL_RANGE
    return np.asarray((apart > parallax + SAME_SIGHT * checks.sigmas[:, None]).all(axis=1))


def _triples(anchors: Rays, beacons: Places, reach: float) -> Iterator[Places]:
    """Those that are in reach together. Rays that surround the robot also fix their order."""
    firsts, seconds, thirds = (
        beacons if name == UNNAMED else beacons[name : name + 1] for name in anchors.beacons
    )
    turns = np.angle(np.roll(anchors.directions, -1) / anchors.directions)
    sense = round(turns.sum() / math.tau) * (np.abs(turns).max() < WIDEST_SURROUNDING)
    longest = 2 * BEYOND_REACH * reach
    is_pair = _is_apart(seconds[:, None] - thirds, longest)
    batch = np.empty((3, 0), complex)
    for first in firsts:
        to_second, to_third = (seconds - first)[:, None], thirds - first
        possible = is_pair & _is_apart(to_second, longest) & _is_apart(to_third, longest)
        b, c = np.nonzero(possible & (sense * (to_second.conj() * to_third).imag >= 0))
        batch = np.hstack([batch, [np.full(len(b), first), seconds[b], thirds[c]]])
        while batch.shape[1] >= SLICE:
            yield batch[:, :SLICE]
            batch = batch[:, SLICE:]
    yield batch


def _is_apart(offsets: Places, longest: float) -> NDArray[np.bool_]:
    return np.asarray((offsets != 0) & (np.abs(offsets) < longest))


def _borne_out(
    places: Places,
    facings: Places,
    checks: Rays,
    telling: NDArray[np.bool_],
    beacons: Places,
    settings: Settings,
) -> list[tuple[float, Posture]]:
    """With the share of the rays that fit. Most poses are wrong, and drop out within a few."""
    misses: Indices = np.zeros(len(places), np.intp)
    tested = np.zeros(len(places), bool)
    for tried, (origin, direction, name, sigma) in enumerate(zip(*checks, strict=True), 1):
        if not len(places):
            return []
        tolerance = math.tan(min(CHECK_WINDOW * settings.window * sigma, 1.0))
        targets = beacons if name == UNNAMED else beacons[name : name + 1]
        struck = strikes(places + facings * origin, facings * direction, targets, tolerance)
        misses, tested = misses + ~struck, tested | (struck & telling[tried - 1])
        allowed = (
            1 if len(places) > CROWD and tried <= HASTY_CHECKS else 1.5 + (1 - LEAST_SHARE) * tried
        )
        if tried > allowed:
            kept = misses <= allowed
            places, facings, misses, tested = (
                places[kept],
                facings[kept],
                misses[kept],
                tested[kept],
            )
    order = np.argsort(misses, kind="stable")
    best = order[tested[order]][:MOST_GUESSES].tolist()
    count = len(checks.origins)
    return [
        (1 - misses.item(i) / count, Posture(places.item(i), cmath.phase(facings[i]))) for i in best
    ]


def _refined(
    guesses: list[tuple[float, Posture]],
    rays: Rays,
    beacons: Places,
    settings: Settings,
    needed: int,
) -> Generator[None, None, Finding]:
    count = len(rays.origins)
    fits: list[Fit] = []
    least, refined, complete = LEAST_SHARE * count, 0, len(guesses) < MOST_GUESSES
    for share, guess in guesses:
        if share * count < least or refined == MOST_REFINED:
            complete = share * count < least
            break
        if any(
            _is_same(guess, fit) and fit.hits >= GOOD_AS_GUESSED * share * count for fit in fits
        ):
            continue
        fit, refined = refine(guess, rays, beacons, settings), refined + 1
        same = [other for other in fits if _is_same(fit.posture, other)]
        if fit.beacons >= needed and all(fit.hits > other.hits for other in same):
            fits = [other for other in fits if not _is_same(fit.posture, other)] + [fit]
            least = max(least, RIVAL_SHARE * fit.hits)
        yield
    fits = sorted((fit for fit in fits if fit.hits >= least), key=lambda fit: -fit.hits)
    return Finding(fits, complete)


def _is_same(posture: Posture, fit: Fit) -> bool:
    offset = posture.place - fit.posture.place
    gap = np.array([offset.real, offset.imag, wrapped(posture.heading - fit.posture.heading)])
    return bool(gap @ np.linalg.solve(fit.covariance, gap) < SAME_PLACE**2)
