"""Finds the pose afresh: a search proposes, and later bearings decide among its proposals."""

import cmath
import math
from collections import deque
from collections.abc import Generator, Sequence

import numpy as np

from estimation.beacons.evidence import PROOF_BEACONS
from estimation.beacons.filter import BeaconFilter
from estimation.beacons.hint import Hint
from estimation.beacons.reckoning import Posture, Reckoning, Sight
from estimation.beacons.resection import UNNAMED, Fit, Rays
from estimation.beacons.search import Finding, search
from estimation.beacons.settings import Settings
from estimation.beacons.tracker import Tracker
from estimation.beacons.windows import Places

MOST_RAYS = 96
MOST_SIGHTS = 2000  # kept for a scan
MOST_RIVALS = 8  # followed at once
TRIAL_BEARINGS = 150  # after which undecided rivals give way to a fresh search
HINT_AFTER = 40  # bearings, in which the rivals that only nearly fit drop out
TYPICAL_RANGE = 5.0  # m, at which an error of travel is turned into one of bearing
BEATEN_BY = 5  # misses more than the best rival has
BEATEN_SHARE = 0.06  # of the bearings, on top of that
NAMED_MEMORY = 30.0  # s; a camera sees few beacons at once, so it needs those seen earlier
LOOSEST_FIT = 0.3  # m of deviation; beyond it, the filter's linear model may not hold
WIDENING = 4.0  # of a fit's covariance, as its rays share their survey errors
TOO_FEW = "too few beacons are in sight to find the position"
NO_FIT = "the bearings fit no place on the map of beacons"
TOO_WEAK = "the beacons in sight are too few, or too badly placed, to fix the position"
SEARCHING = "the position is being looked for among the beacons"
AMBIGUOUS = (
    "the position is ambiguous: the beacons look the same from {} poses, as a symmetric layout"
    " does; give the start, or add a beacon"
)


class Finder:
    """`trouble` says why there is no answer yet."""

    def __init__(self, beacons: Places, settings: Settings, reckoning: Reckoning) -> None:
        self._beacons, self._settings, self._reckoning = beacons, settings, reckoning
        self._sights: deque[Sight] = deque(maxlen=MOST_SIGHTS)
        self._since = math.inf
        self._search: Generator[None, None, Finding] | None = None
        self._scanned_at = reckoning.t
        self._attempts = 0
        self._is_complete = False
        self.rivals: list[Tracker] = []
        self.trouble = SEARCHING

    def see(self, sights: Sequence[Sight]) -> None:
        self._sights.extend(sights)
        if sights:
            self._since = min(self._since, sights[0].t)

    def work(self, hints: Sequence[Hint], slices: int) -> Tracker | None:
        """The `hints` are as of the latest step, the most telling first."""
        if self.rivals:
            return self._judge(hints)
        self._search = self._search or self._begin()
        if self._search:
            try:
                for _ in range(slices):
                    next(self._search)
            except StopIteration as end:
                self._search = None
                self._try_out(end.value, hints)
        return None

    def _begin(self) -> Generator[None, None, Finding] | None:
        sights, scan_time = self._sights, self._settings.scan_time
        if not sights or sights[-1].t < max(self._since, self._scanned_at) + scan_time:
            return None
        self._scanned_at = sights[-1].t
        scan = [sight for sight in sights if sight.t >= self._scanned_at - scan_time]
        named = {sight.beacon: sight for sight in sights if sight.beacon is not None}
        ages = ((self._scanned_at - sight.t, sight) for sight in named.values())
        scan += [sight for age, sight in ages if scan_time < age < NAMED_MEMORY]
        if len(scan) < PROOF_BEACONS - 1:
            self.trouble = TOO_FEW
            return None
        chosen = np.unique(np.linspace(0, len(scan) - 1, MOST_RAYS).astype(int))
        rays = self._rays([scan[index] for index in chosen])
        self._attempts += 1
        return search(rays, self._beacons, self._settings, self._attempts)

    def _rays(self, scan: Sequence[Sight]) -> Rays:
        last, errors = self._reckoning.at(self._scanned_at), self._settings.odometry
        rows = []
        for sight in scan:
            then = self._reckoning.at(sight.t).seen_from(last)
            ray = then.then(Posture(sight.laser, sight.bearing))
            distance, angle = abs(then.place), abs(then.heading)
            reckoned = errors.heading_per_metre**2 * distance + errors.heading_per_radian**2 * angle
            reckoned += (errors.turn_scale * angle) ** 2 + (
                errors.scale * distance / TYPICAL_RANGE
            ) ** 2
            sigma = math.sqrt(self._settings.bearing_noise**2 + reckoned)
            name = UNNAMED if sight.beacon is None else sight.beacon
            rows.append((ray.place, cmath.rect(1, ray.heading), name, sigma))
        return Rays(*map(np.array, zip(*rows, strict=True)))

    def _try_out(self, finding: Finding, hints: Sequence[Hint]) -> None:
        since = self._reckoning.at(self._reckoning.t).seen_from(
            self._reckoning.at(self._scanned_at)
        )
        fits = sorted(
            finding.fits,
            key=lambda fit: [not hint.allows(fit.posture.then(since)) for hint in hints],
        )
        self._is_complete = finding.complete and len(fits) <= MOST_RIVALS
        self.rivals = [self._tracker(fit) for fit in fits[:MOST_RIVALS]]
        if not fits:
            self.trouble = NO_FIT
        elif any(fit.covariance[:2, :2].trace() > LOOSEST_FIT**2 for fit in fits[:1]):
            self.rivals, self.trouble = [], TOO_WEAK
        elif not self._is_complete:
            self.trouble = AMBIGUOUS.format("many")

    def _tracker(self, fit: Fit) -> Tracker:
        """It is carried to the latest bearing in one stride, since a search may take seconds."""
        t, errors = self._sights[-1].t, self._settings.odometry
        move = self._reckoning.at(t).seen_from(self._reckoning.at(self._scanned_at))
        distance, angle = abs(move.place), abs(move.heading)
        heading = errors.turn_scale * angle + errors.veer * distance
        heading += errors.heading_per_second * math.sqrt(t - self._scanned_at)
        place = distance * (errors.scale + heading)
        covariance = WIDENING * fit.covariance + np.diag(np.square([place, place, heading]))
        ekf = BeaconFilter(t, fit.posture.then(move), covariance, self._settings)
        ekf.share_mount_error()
        return Tracker(ekf, self._beacons, self._reckoning)

    def _judge(self, hints: Sequence[Hint]) -> Tracker | None:
        tried = max(rival.evidence.bearings for rival in self.rivals)
        fewest = min(rival.evidence.misses for rival in self.rivals)
        most = fewest + BEATEN_BY + BEATEN_SHARE * tried
        rivals = self.rivals = [
            rival
            for rival in self.rivals
            if not rival.evidence.is_refuted and rival.evidence.misses <= most
        ]
        if any(rival.evidence.is_proven for rival in rivals):
            if len(rivals) == 1 and self._is_complete:
                return rivals[0]
            for hint in hints if tried >= HINT_AFTER else ():
                allowed = [rival for rival in rivals if hint.allows(rival.now().posture)]
                is_telling = self._is_complete or hint.place_margin < math.inf
                if len(allowed) == 1 and allowed[0].evidence.is_proven and is_telling:
                    return allowed[0]
            if self._is_complete and tried >= HINT_AFTER:
                self.trouble = AMBIGUOUS.format(len(rivals))
        if tried > TRIAL_BEARINGS:
            self.rivals = []
        return None
