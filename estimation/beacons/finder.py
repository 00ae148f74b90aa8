"""Finds the pose afresh: a search proposes, and later bearings decide among its proposals."""

import math
from collections.abc import Generator, Sequence

import numpy as np

from estimation.beacons.evidence import beyond_chance
from estimation.beacons.filter import BeaconFilter
from estimation.beacons.hint import Hint
from estimation.beacons.motion import HEADING
from estimation.beacons.reckoning import Posture, Reckoning, Sight
from estimation.beacons.resection import Fit
from estimation.beacons.scan import Scanner
from estimation.beacons.search import SAME_PLACE, Finding, Search
from estimation.beacons.settings import Settings
from estimation.beacons.tracker import Tracker
from estimation.beacons.windows import Places

MOST_RIVALS = 8  # followed at once
TRIAL_BEARINGS = 150  # after which undecided rivals give way to a fresh search
MERGE_AFTER = 30  # bearings; until then, near but different poses are too vague to tell apart
HINT_AFTER = 40  # bearings, in which the rivals that only nearly fit drop out
JOURNEY, JOURNEY_BEARINGS, JOURNEY_MISSES = 2.0, 600, 0.05  # m; the most bearings; share
PLENTY = 7  # beacons, which no wrong pose fits by chance
BEATEN_BY = 5  # misses more than the best rival has
BEATEN_SHARE = 0.06  # of the bearings, on top of that
LOOSEST_FIT = 0.3  # m of deviation; beyond it, the filter's linear model may not hold
WIDENING = 4.0  # of a fit's covariance, as its rays share their survey errors
NO_FIT = "too few beacons are in sight, or they fit no place on the map"
TOO_WEAK = "the beacons in sight are too few, or too badly placed, to fix the position"
SEARCHING = "the position is being looked for among the beacons"
AMBIGUOUS = (
    "the position is ambiguous: the beacons in sight look the same from {} poses, as in a"
    " symmetric layout; give the start, or add a beacon"
)


class Finder:
    """`trouble` says why there is no answer yet."""

    def __init__(self, beacons: Places, settings: Settings, reckoning: Reckoning) -> None:
        self._beacons, self._settings, self._reckoning = beacons, settings, reckoning
        self._scanner = Scanner(settings, reckoning)
        self._search: Generator[None, None, Finding] | None = None
        self._attempts = 0
        self._is_complete = self._are_named = False
        self._winner: tuple[Posture, Posture] | None = None
        self.rivals: list[Tracker] = []
        self.trouble = SEARCHING

    def work(self, sights: Sequence[Sight], hints: Sequence[Hint], slices: int) -> Tracker | None:
        """The `hints` are as of the latest step, the most telling first."""
        self._scanner.see(sights)
        if self.rivals:
            return self._judge(hints)
        if not self._search and (rays := self._scanner.take()):
            self._attempts, self._are_named = self._attempts + 1, rays.are_named
            self._search = Search(rays, self._beacons, self._settings).slices(self._attempts)
        if self._search:
            try:
                for _ in range(slices):
                    next(self._search)
            except StopIteration as end:
                self._search = None
                self._try_out(end.value, hints)
        return None

    def _try_out(self, finding: Finding, hints: Sequence[Hint]) -> None:
        if not finding.fits:
            self.trouble = NO_FIT
            return
        if finding.fits[0].covariance[:HEADING, :HEADING].trace() > LOOSEST_FIT**2:
            self.trouble = TOO_WEAK
            return
        since = self._since_scan(self._reckoning.t)
        fits = sorted(
            finding.fits,
            key=lambda fit: [not hint.allows(fit.posture.then(since)) for hint in hints],
        )
        self._is_complete = finding.complete and len(fits) <= MOST_RIVALS
        self.rivals = [self._tracker(fit) for fit in fits[:MOST_RIVALS]]
        if not self._is_complete:
            self.trouble = AMBIGUOUS.format("many")

    def _since_scan(self, t: float) -> Posture:
        return self._reckoning.at(t).seen_from(self._reckoning.at(self._scanner.t))

    def _tracker(self, fit: Fit) -> Tracker:
        """It is carried to the latest bearing in one stride, since a search may take seconds."""
        t, errors = self._scanner.seen_at, self._settings.odometry
        move = self._since_scan(t)
        distance, angle = abs(move.place), abs(move.heading)
        heading = errors.turn_scale * angle + errors.veer * distance
        heading += errors.heading_per_second * math.sqrt(t - self._scanner.t)
        place = distance * (errors.scale + heading)
        covariance = WIDENING * fit.covariance + np.diag(np.square([place, place, heading]))
        ekf = BeaconFilter(t, fit.posture.then(move), covariance, self._settings)
        ekf.share_mount_error()
        return Tracker(ekf, self._beacons, self._reckoning)

    def _judge(self, hints: Sequence[Hint]) -> Tracker | None:
        tried = max(rival.evidence.bearings for rival in self.rivals)
        fewest = min(rival.evidence.misses for rival in self.rivals)
        most = fewest + BEATEN_BY + BEATEN_SHARE * tried
        rivals: list[Tracker] = []
        for rival in sorted(self.rivals, key=lambda rival: rival.evidence.misses):
            is_out = rival.evidence.is_refuted or rival.evidence.misses > most
            is_double = any(_have_met(rival.filter, kept.filter) for kept in rivals)
            if not is_out and not (is_double and tried >= MERGE_AFTER):
                rivals.append(rival)
        self.rivals = rivals
        is_on_a_journey = len(rivals) == 1 and not self._is_complete
        if tried > (JOURNEY_BEARINGS if is_on_a_journey else TRIAL_BEARINGS):
            self.rivals = []
        if not any(rival.evidence.is_proven for rival in rivals):
            return None
        if len(rivals) == 1 and self._is_complete:
            needed = 0 if self._are_named else beyond_chance(len(self._beacons))
            if rivals[0].evidence.beacons_seen() >= needed:
                return self._confirmed(rivals[0])
        if is_on_a_journey and self._has_outlasted(rivals[0]):
            return rivals[0]
        if tried < HINT_AFTER:
            return None
        if self._is_complete:
            self.trouble = AMBIGUOUS.format(len(rivals)) if len(rivals) > 1 else TOO_WEAK
        self._winner = None
        return self._hinted(rivals, hints)

    def _has_outlasted(self, rival: Tracker) -> bool:
        """A rough sensor's scan fits too many poses to list, but a wrong one cannot travel far."""
        evidence, moved = rival.evidence, abs(self._since_scan(self._reckoning.t).place)
        fits = evidence.misses < JOURNEY_MISSES * evidence.bearings
        return fits and moved > JOURNEY and len(evidence.ever_seen) >= PLENTY

    def _hinted(self, rivals: Sequence[Tracker], hints: Sequence[Hint]) -> Tracker | None:
        """A heading alone can choose among poses, but is too vague to vouch for one."""
        for hint in hints:
            allowed = [rival for rival in rivals if hint.allows(rival.now().posture)]
            is_telling = hint.place_margin < math.inf or (
                self._is_complete and len(allowed) < len(rivals)
            )
            if len(allowed) == 1 and allowed[0].evidence.is_proven and is_telling:
                return allowed[0]
        return None

    def _confirmed(self, winner: Tracker) -> Tracker | None:
        """A false return can spoil the right pose's trial, so on few beacons it takes two wins."""
        posture, reckoned = winner.now().posture, self._reckoning.at(self._reckoning.t)
        last, self._winner, self.rivals = self._winner, (posture, reckoned), []
        if last and Hint(last[0].then(reckoned.seen_from(last[1]))).allows(posture):
            return winner
        return winner if winner.evidence.beacons_seen() >= PLENTY else None


def _have_met(one: BeaconFilter, other: BeaconFilter) -> bool:
    margin = SAME_PLACE * math.hypot(one.sigma, other.sigma)
    return Hint(
        one.posture, margin, SAME_PLACE * math.hypot(one.heading_sigma, other.heading_sigma)
    ).allows(other.posture)
