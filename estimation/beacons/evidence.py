"""Whether a pose has earned trust, from how the latest bearings fitted it."""

from collections import deque

# Any three bearings fit any three beacons from somewhere, so it takes a fourth to prove a pose.
PROOF_BEACONS = 4
PROOF_BEARINGS = 12
PROOF_SHARE = 0.75  # of the latest bearings that must fit
# Three beacons and a shiny post often fit some four places on a map. So with nothing else to go
# by, a pose must fit one beacon more for each of these sizes that the map exceeds.
LARGER_MAPS = (4, 12)
REMEMBERED = 48  # bearings
HIT_CREDIT = 0.5  # against a miss's debt of one, so debt grows once a third of bearings miss
LOST_DEBT = 6.0  # with a tenth of bearings false, chance reaches this once in 100,000
FEW_BEACONS_SHARE = 0.22  # of misses; a wrong pose that fits three beacons of four gives 0.25


def beyond_chance(mapped: int) -> int:
    return min(mapped, PROOF_BEACONS + sum(mapped > size for size in LARGER_MAPS))


class Evidence:
    """`needed` is how many different beacons must be seen."""

    def __init__(self, needed: int) -> None:
        self.needed = needed
        self.is_proven = self.is_refuted = False
        self.misses = self.bearings = 0
        self.ever_seen: set[int] = set()
        self._latest: deque[int | None] = deque(maxlen=REMEMBERED)
        self._debt = 0.0

    def start_afresh(self) -> None:
        self.is_proven = False
        self._latest.clear()

    def hit(self, beacon: int) -> None:
        self.bearings += 1
        self._debt = max(0.0, self._debt - HIT_CREDIT)
        self._latest.append(beacon)
        self.ever_seen.add(beacon)
        if not self.is_proven and len(self._latest) >= PROOF_BEARINGS:
            fits = self._latest.count(None) < (1 - PROOF_SHARE) * len(self._latest)
            self.is_proven = fits and self.beacons_seen() >= self.needed and not self._debt

    def miss(self) -> None:
        self.bearings += 1
        self.misses += 1
        self._debt = min(self._debt + 1, LOST_DEBT)
        self._latest.append(None)
        is_thin = self.beacons_seen() < self.needed
        if self._debt >= LOST_DEBT or (
            is_thin and self._latest.count(None) > FEW_BEACONS_SHARE * REMEMBERED
        ):
            self.is_refuted = True
            self.start_afresh()

    def beacons_seen(self) -> int:
        """A false return falls in a window now and then, but seldom twice."""
        seen = [beacon for beacon in self._latest if beacon is not None]
        different = set(seen)
        if len(different) > 2 * PROOF_BEACONS:
            return len(different)
        return sum(seen.count(beacon) > 1 for beacon in different)
