"""One account of where the robot is: a filter, and the evidence for it."""

from collections.abc import Sequence

from estimation.beacons.evidence import PROOF_BEACONS, Evidence
from estimation.beacons.filter import BeaconFilter
from estimation.beacons.reckoning import Reckoning, Sight
from estimation.beacons.windows import Places, match

STRONGEST_PULL = 2.5  # deviations that one bearing counts for, so that no outlier starts a slide
GUESSWORK = 0.5  # m of uncertainty, beyond which windows may settle on the wrong beacons
HEADING_GUESSWORK = 0.2  # rad, likewise
HEAVY_TAIL = 2.5  # deviations beyond which a named beacon's bearing counts for less


class Tracker:
    """The filter waits at the latest bearing's time, so that a late one needs no rewinding."""

    def __init__(self, ekf: BeaconFilter, beacons: Places, reckoning: Reckoning) -> None:
        self.filter, self._beacons, self._reckoning = ekf, beacons, reckoning
        self.evidence = Evidence(min(PROOF_BEACONS, len(beacons)))
        self._ahead: BeaconFilter | None = None

    def catch_up(self, t: float) -> None:
        for step in self._reckoning.steps(self.filter.t, t):
            self.filter.advance(step)

    def now(self) -> BeaconFilter:
        """The filter as of the latest step."""
        ahead = self._ahead = self._ahead or self.filter.copy()
        for step in self._reckoning.steps(ahead.t, self._reckoning.t):
            ahead.advance(step)
        return ahead

    def use(self, sight: Sight, others: Sequence[float]) -> bool:
        """Returns whether the sight agrees with the pose."""
        self.catch_up(sight.t)
        self._ahead = None
        if sight.beacon is not None:
            return self._use_named(sight, sight.beacon)
        self.evidence.is_refuted |= (
            self.filter.sigma > GUESSWORK or self.filter.heading_sigma > HEADING_GUESSWORK
        )
        nearest, belief, is_miss = match(self.filter, self._beacons, sight, others)
        if is_miss:
            self.evidence.miss()
        elif nearest:
            self.evidence.hit(nearest.beacon)
        if nearest and belief:
            self.filter.correct(nearest, belief)
        if nearest and (belief or is_miss) and self.filter.settings.odometry.slides:
            pull = max(-STRONGEST_PULL, min(nearest.surprise, STRONGEST_PULL))
            self.filter.feel_pull(nearest, pull)
        return not is_miss

    def _use_named(self, sight: Sight, beacon: int) -> bool:
        """With no window to fall out of, a filter that is too sure of itself is pulled back."""
        ekf = self.filter
        self.evidence.needed = PROOF_BEACONS - 1
        innovation = ekf.innovation(ekf.ray(sight), beacon, self._beacons.item(beacon))
        surprise = abs(innovation.surprise)
        if surprise < ekf.settings.window:
            self.evidence.hit(beacon)
            self.evidence.is_refuted &= not self.evidence.is_proven
        else:
            self.evidence.miss()
        widened = innovation.variance * max(1.0, surprise / HEAVY_TAIL) ** 2
        ekf.correct(innovation._replace(variance=widened))
        return surprise < ekf.settings.window
