"""Finds every pose that explains a scan, in slices of bounded work."""

import cmath
import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from estimation.beacons.evidence import PROOF_BEACONS
from estimation.beacons.reckoning import Posture
from estimation.beacons.resection import UNNAMED, Fit, Indices, Rays, refine, resect, strikes
from estimation.beacons.settings import Settings
from estimation.beacons.windows import Places
from estimation.geometry.frames import wrapped

SLICE = 4000  # triples of beacons tried at a time
ANCHORINGS = 4  # triples of rays tried on a small map, in case one holds a false return
MOST_CHECKS = 24  # rays that a pose is checked against before it is refined
CHECK_WINDOW = 1.5  # windows; the three anchoring rays' errors are in the pose too
LEAST_SHARE = 0.65  # of the rays, which a pose must explain
RIVAL_SHARE = 0.8  # of the best pose's hits, which a rival must have
MOST_REFINED = 40
REFINED_IN_A_SLICE = 3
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
    guesses: list[tuple[float, Posture]] = []
    work = 0
    checks = rays.pick(np.unique(np.linspace(0, len(rays.origins) - 1, MOST_CHECKS).astype(int)))
    count = ANCHORINGS if len(beacons) ** 3 <= 2 * SLICE or rays.beacons[0] != UNNAMED else 1
    for anchors in _anchorings(rays, settings, attempt * count, count):
        for triples in _triples(anchors, beacons):
            places, facings = resect(anchors, triples, settings.reach)
            guesses += _borne_out(places, facings, checks, beacons, settings)
            work += triples.shape[1] + SLICE // 2
            if work >= SLICE:
                guesses.sort(key=lambda guess: -guess[0])
                del guesses[MOST_REFINED * ANCHORINGS :]
                work = 0
                yield
    guesses.sort(key=lambda guess: -guess[0])
    return (yield from _refined(guesses, rays, beacons, settings))


def _anchorings(rays: Rays, settings: Settings, first: int, count: int) -> Iterator[Rays]:
    """Rays that are far apart fix a pose best, and one that was seen twice is seldom false."""
    apart = np.abs(np.angle(rays.directions[:, None] / rays.directions))
    is_repeated = (apart < settings.window * rays.sigmas).sum(axis=1) > 1
    merit = np.where(is_repeated, 1.0, 0.3)
    starts = np.flatnonzero(is_repeated) if is_repeated.any() else np.arange(len(merit))
    is_named = rays.beacons != UNNAMED
    apart[(rays.beacons[:, None] == rays.beacons) & is_named] = 0.0
    for attempt in range(first, first + count):
        a = int(starts[attempt % len(starts)])
        b = int(np.argmax(merit * np.sin(0.75 * apart[a])))
        c = int(np.argmax(merit * np.minimum(apart[a], apart[b])))
        if min(apart[a, b], apart[a, c], apart[b, c]) > 0:
            merit[[b, c]] *= 0.5
            yield rays.pick(np.array([a, b, c]))


def _triples(anchors: Rays, beacons: Places) -> Iterator[Places]:
    choices = [
        np.arange(len(beacons)) if name == UNNAMED else np.array([name]) for name in anchors.beacons
    ]
    shape = [len(choice) for choice in choices]
    for start in range(0, math.prod(shape), SLICE):
        numbers = np.unravel_index(np.arange(start, min(start + SLICE, math.prod(shape))), shape)
        a, b, c = (choice[number] for choice, number in zip(choices, numbers, strict=True))
        yield beacons[np.array([a, b, c])[:, (a != b) & (b != c) & (a != c)]]


def _borne_out(
    places: Places, facings: Places, checks: Rays, beacons: Places, settings: Settings
) -> list[tuple[float, Posture]]:
    """With the share of the rays that fit. Most poses are wrong, and drop out within a few."""
    misses: Indices = np.zeros(len(places), np.intp)
    for tried, (origin, direction, name, sigma) in enumerate(zip(*checks, strict=True), 1):
        if not len(places):
            return []
        tolerance = math.tan(min(CHECK_WINDOW * settings.window * sigma, 1.0))
        targets = beacons if name == UNNAMED else beacons[name : name + 1]
        misses += ~strikes(places + facings * origin, facings * direction, targets, tolerance)
        if tried > 2:
            kept = misses <= 1.5 + (1 - LEAST_SHARE) * tried
            places, facings, misses = places[kept], facings[kept], misses[kept]
    best = np.argsort(misses)[: MOST_REFINED * ANCHORINGS].tolist()
    count = len(checks.origins)
    return [
        (1 - misses.item(i) / count, Posture(places.item(i), cmath.phase(facings[i]))) for i in best
    ]


def _refined(
    guesses: list[tuple[float, Posture]], rays: Rays, beacons: Places, settings: Settings
) -> Generator[None, None, Finding]:
    count = len(rays.origins)
    needed = min(PROOF_BEACONS - int(rays.beacons[0] != UNNAMED), len(beacons))
    fits: list[Fit] = []
    least, refined, complete = LEAST_SHARE * count, 0, len(guesses) < MOST_REFINED * ANCHORINGS
    for share, guess in guesses:
        if share * count < least or refined == MOST_REFINED:
            complete = share * count < least
            break
        if any(_is_same(guess, fit) for fit in fits):
            continue
        fit, refined = refine(guess, rays, beacons, settings), refined + 1
        if fit.beacons >= needed and not any(_is_same(fit.posture, other) for other in fits):
            fits.append(fit)
            least = max(least, RIVAL_SHARE * fit.hits)
        if refined % REFINED_IN_A_SLICE == 0:
            yield
    return Finding(sorted((f for f in fits if f.hits >= least), key=lambda f: -f.hits), complete)


def _is_same(posture: Posture, fit: Fit) -> bool:
    offset = posture.place - fit.posture.place
    gap = np.array([offset.real, offset.imag, wrapped(posture.heading - fit.posture.heading)])
    return bool(gap @ np.linalg.solve(fit.covariance, gap) < SAME_PLACE**2)
