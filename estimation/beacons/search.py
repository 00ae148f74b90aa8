"""Finds every pose that explains a scan, in slices of bounded work."""

import cmath
import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from estimation.beacons.anchors import SLICE, Flags, anchorings, angles_between, triples
from estimation.beacons.evidence import PROOF_BEACONS
from estimation.beacons.geometry import symmetry_of
from estimation.beacons.reckoning import Posture
from estimation.beacons.resection import Fit, refine, resect, strikes
from estimation.beacons.scan import UNNAMED, Rays, evenly
from estimation.beacons.settings import Settings
from estimation.beacons.windows import Places
from estimation.geometry.frames import wrapped

MOST_ANCHORINGS = 8  # on a small map, so that one is all but sure to hold no false return
ANCHORED_TRIPLES = 10 * SLICE  # of beacons, within which more than one anchoring is tried
MOST_CHECKS = 24  # rays that a pose is checked against before it is refined
LEAST_SHARE = 0.65  # of the rays, which a pose must explain
RIVAL_SHARE = 0.75  # of the best pose's hits, which a rival must have
MOST_GUESSES, MOST_REFINED = 200, 40
GOOD_AS_GUESSED = 0.92  # of a guess's hits; a fit with fewer may have been led astray
SAME_PLACE = 4.0  # deviations between two fits of one pose
CROWDED = 30  # beacons


class Strictness(NamedTuple):
    """A pose is dropped when more than `misses` and a `share` of the checks miss by `windows`."""

    windows: float
    misses: float
    share: float


# The anchoring rays' errors are in the pose too, so the window is widened. But on a crowded map a
# wide window lets almost any pose through, and it is quicker to risk having to search again.
LENIENT, STRICT = Strictness(1.5, 1.5, 1 - LEAST_SHARE), Strictness(1.0, 0.9, 0.2)


class Guess(NamedTuple):
    share: float
    posture: Posture


class Finding(NamedTuple):
    """The best first. Unless it is `complete`, other poses may fit as well."""

    fits: list[Fit]
    complete: bool


class Search:
    """Lays three rays on every three beacons, and keeps the poses that the other rays bear out."""

    def __init__(self, rays: Rays, beacons: Places, settings: Settings) -> None:
        self._rays, self._beacons, self._settings = rays, beacons, settings
        self._needed = min(PROOF_BEACONS - rays.are_named, len(beacons))

    def slices(self, attempt: int) -> Generator[None, None, Finding]:
        """Yields between slices. Each `attempt` starts from different rays."""
        rays, beacons, reach = self._rays, self._beacons, self._settings.reach
        apart = angles_between(rays, rays)
        is_repeated = (apart == 0).sum(axis=1) > 1
        order = np.roll(evenly(len(apart), MOST_CHECKS), attempt)
        checks = rays.pick(order[np.argsort(~is_repeated[order], kind="stable")])
        count = ANCHORED_TRIPLES // (1 if rays.are_named else len(beacons) ** 3)
        count = min(max(count, 1), MOST_ANCHORINGS)
        numbers = range(attempt * count, (attempt + 1) * count)
        guesses: list[Guess] = []
        for anchors in anchorings(rays, apart, is_repeated, numbers):
            # Another sight of an anchor's own beacon fits every pose that the anchors give.
            telling = angles_between(checks, anchors).min(axis=1) > 0
            telling |= self._needed < PROOF_BEACONS
            for columns in triples(anchors, beacons, reach):
                yield
                guesses += self._borne_out(*resect(anchors, columns, reach), checks, telling)
                guesses.sort(key=lambda guess: -guess.share)
                del guesses[MOST_GUESSES:]
        if guesses and not rays.are_named:
            share, best = guesses[0]
            guesses[1:1] = [Guess(share, twin) for twin in symmetry_of(beacons).twins(best)]
        return (yield from self._refined(guesses))

    def _borne_out(
        self, places: Places, facings: Places, checks: Rays, telling: Flags
    ) -> list[Guess]:
        """Most poses are wrong, and drop out within a few checks."""
        beacons = self._beacons
        strictness = STRICT if len(beacons) > CROWDED else LENIENT
        window = strictness.windows * self._settings.window
        misses, tested = np.zeros(len(places), np.intp), np.zeros(len(places), bool)
        for index, (origin, direction, name, sigma) in enumerate(zip(*checks, strict=True)):
            if not len(places):
                return []
            targets = beacons if name == UNNAMED else beacons[name : name + 1]
            tolerance = math.tan(min(window * sigma, 1.0))
            struck = strikes(places + facings * origin, facings * direction, targets, tolerance)
            misses, tested = misses + ~struck, tested | (struck & telling[index])
            kept = misses <= strictness.misses + strictness.share * (index + 1)
            places, facings = places[kept], facings[kept]
            misses, tested = misses[kept], tested[kept]
        order = np.argsort(misses, kind="stable")
        return [
            Guess(
                1 - misses.item(i) / len(telling), Posture(places.item(i), cmath.phase(facings[i]))
            )
            for i in order[tested[order]][:MOST_GUESSES].tolist()
        ]

    def _refined(self, guesses: list[Guess]) -> Generator[None, None, Finding]:
        count = len(self._rays.origins)
        fits: list[Fit] = []
        least, refined, complete = LEAST_SHARE * count, 0, len(guesses) < MOST_GUESSES
        for share, guess in guesses:
            hits = share * count
            if hits < least or refined == MOST_REFINED:
                complete = hits < least
                break
            if any(fit.hits >= GOOD_AS_GUESSED * hits and _is_same(guess, fit) for fit in fits):
                continue
            yield
            fit, refined = refine(guess, self._rays, self._beacons, self._settings), refined + 1
            same = [other for other in fits if _is_same(fit.posture, other)]
            if fit.beacons >= self._needed and all(fit.hits > other.hits for other in same):
                fits = [other for other in fits if not _is_same(fit.posture, other)] + [fit]
                least = max(least, RIVAL_SHARE * fit.hits)
        fits.sort(key=lambda fit: -fit.hits)
        return Finding([fit for fit in fits if fit.hits >= least], complete)


def _is_same(posture: Posture, fit: Fit) -> bool:
    offset = posture.place - fit.posture.place
    gap = np.array([offset.real, offset.imag, wrapped(posture.heading - fit.posture.heading)])
    return bool(gap @ np.linalg.solve(fit.covariance, gap) < SAME_PLACE**2)
