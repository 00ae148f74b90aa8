"""The whole localiser: it follows the pose while the bearings fit, and looks for it when not."""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from drivers.units import DEGREE
from estimation.beacons.filter import BeaconFilter
from estimation.beacons.finder import SEARCHING, Finder
from estimation.beacons.hint import HEADING_MARGIN, MARGIN_SIGMAS, PLACE_MARGIN, Hint
from estimation.beacons.reckoning import Posture, Reckoning, Sight, Step
from estimation.beacons.settings import Settings
from estimation.beacons.tracker import Tracker
from estimation.geometry.frames import Points, wrapped

LATEST = 2.0  # s by which a bearing may be late
TOGETHER = 0.02  # s between bearings that may contend for one window; an eighth of a turn
MOST_WAITING = 4000  # bearings that are ahead of the odometry
START_SIGMA = 0.1  # m, of a robot put down on a mark
START_HEADING_SIGMA = 2.5 * DEGREE  # of one lined up by eye
FEW_TRACKERS = 4  # With more, each is given half as many bearings.
WORTH_TELLING = 0.1  # m between where it is found again and where it was reckoned to be
LOST = "the robot is lost, or has been moved"


class Start(NamedTuple):
    """Either part may be unknown. `sigma` is on top of the usual error of putting a robot down."""

    place: complex | None = None
    heading: float | None = None
    sigma: float = 0.0


class Budget(NamedTuple):
    """The work allowed in one update: so many bearings, and so many slices of a search."""

    bearings: int
    slices: int


class BeaconLocaliser:
    """`tracker` is the best account so far, and is to be believed only if it `is_found`.

    `fitted` counts the bearings that agreed with it then, and `fitted_at` is the time of the last.
    `notices` gather until they are cleared.
    """

    def __init__(
        self, t: float, beacons: Points, settings: Settings, start: Start, budget: Budget
    ) -> None:
        self._beacons = beacons[:, 0] + 1j * beacons[:, 1]
        self._settings, self._budget = settings, budget
        self._reckoning = Reckoning(t)
        self._waiting: deque[Sight] = deque(maxlen=MOST_WAITING)
        self._seen_to, self._thinned = t, 0
        self._finder: Finder | None = None
        self.tracker: Tracker | None = None
        self.notices: list[str] = []
        self.has_been_found = False
        self.fitted, self.fitted_at = 0, t
        posture = Posture(start.place or 0j, start.heading or 0.0)
        self._hint = Hint(posture, math.inf, math.inf)
        if start.place is not None:
            margin = PLACE_MARGIN + MARGIN_SIGMAS * start.sigma
            self._hint = self._hint._replace(place_margin=margin)
        if start.heading is not None:
            self._hint = self._hint._replace(heading_margin=HEADING_MARGIN)
        if start.place is not None and start.heading is not None:
            sigmas = [START_SIGMA + start.sigma] * 2 + [START_HEADING_SIGMA]
            ekf = BeaconFilter(t, posture, np.diag(np.square(sigmas)), settings)
            self.tracker = Tracker(ekf, self._beacons, self._reckoning)

    @property
    def is_found(self) -> bool:
        evidence = self.tracker and self.tracker.evidence
        return bool(evidence and evidence.is_proven and not evidence.is_refuted)

    @property
    def is_lost(self) -> bool:
        """The tracker's account is not merely unproven, but worthless."""
        return self.tracker is None or self.tracker.evidence.is_refuted

    @property
    def reckoned(self) -> Posture:
        """By dead reckoning from where it was last found, or from the start."""
        return self._hint.posture

    @property
    def trouble(self) -> str:
        """Why it is not found."""
        trouble = self._finder.trouble if self._finder else SEARCHING
        return f"{LOST}; {trouble}" if self.is_lost and self.has_been_found else trouble

    def update(self, step: Step, sights: Iterable[Sight]) -> None:
        """A sight may be earlier than the step, or later."""
        if step.dt > 0:
            self._reckoning.add(step)
            self._hint = self._hint.after(step, self._settings.odometry)
        self._waiting.extend(sights)
        due = self._due()
        trackers = [self.tracker] if self.tracker else []
        trackers += self._finder.rivals if self._finder else []
        for sight in self._thin(due, len(trackers)):
            others = [o.bearing for o in due if o is not sight and abs(o.t - sight.t) < TOGETHER]
            fits = [tracker.use(sight, others) for tracker in trackers]
            if self.is_found and fits[0]:
                self.fitted, self.fitted_at = self.fitted + 1, sight.t
        self._seen_to = max(self._seen_to, self._reckoning.t - LATEST)
        for tracker in trackers:
            tracker.catch_up(self._seen_to)
        if not self.is_found:
            self._look(due)
        if self.tracker and self.is_found:
            posture = self.tracker.now().posture
            if self._finder:
                self._tell(posture)
                self.fitted_at = self._seen_to
            self._finder, self._hint, self.has_been_found = None, Hint(posture), True

    def _due(self) -> list[Sight]:
        due = []
        while self._waiting and self._waiting[0].t <= self._reckoning.t:
            sight = self._waiting.popleft()
            if sight.t >= self._seen_to - TOGETHER:
                self._seen_to = max(self._seen_to, sight.t)
                due.append(sight)
        return due

    def _thin(self, due: Sequence[Sight], trackers: int) -> Sequence[Sight]:
        """Evenly, and from a different one each time, so that every beacon has its turn."""
        # Among so many beacons a found pose is held by the survey's error, not by their number.
        is_crowded = self.is_found and len(due) > self._budget.bearings
        most = self._budget.bearings // (2 if is_crowded or trackers > FEW_TRACKERS else 1)
        if len(due) <= most:
            return due
        stride = math.ceil(len(due) / most)
        self._thinned += 1
        return due[self._thinned % stride :: stride]

    def _look(self, due: Sequence[Sight]) -> None:
        self._finder = self._finder or Finder(self._beacons, self._settings, self._reckoning)
        if self.tracker and self.has_been_found and self.tracker.now().grip.is_sliding:
            self._hint = self._hint._replace(place_margin=math.inf)
        hints = [self._hint]
        if self.has_been_found:  # A robot that is carried loses its place, but not its heading.
            hints.append(self._hint._replace(place_margin=math.inf))
        self.tracker = self._finder.work(due, hints, self._budget.slices) or self.tracker

    def _tell(self, found: Posture) -> None:
        hint, gap = self._hint, found.seen_from(self.reckoned)
        distance, angle = (
            f"{abs(gap.place):.2f} m",
            f"{abs(math.degrees(wrapped(gap.heading))):.0f}°",
        )
        if self.has_been_found and not Hint(hint.posture, WORTH_TELLING).allows(found):
            self.notices.append(
                f"the position is found again, {distance} and {angle} from dead reckoning"
            )
        elif not self.has_been_found and not hint.allows(found):
            given = ((distance, hint.place_margin), (angle, hint.heading_margin))
            words = " and ".join(text for text, margin in given if margin < math.inf)
            self.notices.append(f"the beacons put the robot {words} from the start that was given")
