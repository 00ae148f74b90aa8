"""How far a mowing job has come, and what it has had to leave."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from behaviours.mowing.job import Job
from behaviours.mowing.skipped import lost_patches
from behaviours.node import Progress

MOST_LISTED = 200
SAME_OBSTACLE = 1.0  # m


def left_by_plan(job: Job) -> list[dict[str, Any]]:
    largest = sorted(job.plan.uncut, key=lambda piece: -piece.area)[:MOST_LISTED]
    return _listed((piece.x, piece.y, piece.area, piece.reason) for piece in largest)


def _listed(pieces: Iterable[tuple[float, float, float, str]]) -> list[dict[str, Any]]:
    return [
        {"x": round(x, 2), "y": round(y, 2), "area": round(area, 3), "reason": reason}
        for x, y, area, reason in pieces
    ]


def what_is_left(uncut: list[dict[str, Any]]) -> str:
    areas: dict[str, float] = defaultdict(float)
    for piece in uncut:
        areas[piece["reason"]] += piece["area"]
    largest_first = sorted(areas.items(), key=lambda item: -item[1])
    return "left uncut: " + (
        "; ".join(f"{area:.2f} m², {why}" for why, area in largest_first) or "nothing"
    )


class Ledger:
    """All before the sample `next` has been cut, but for the `skipped` stretches."""

    def __init__(self, job: Job) -> None:
        self._job, self._plan = job, job.itinerary
        self.next = 0
        self.skipped: list[tuple[int, int]] = []
        self._obstacles: list[complex] = []

    @property
    def share_done(self) -> float:
        return float(self._plan.cut_lengths[self.next] / self._plan.cut_lengths[-1])

    @property
    def share_skipped(self) -> float:
        return sum(area for _, _, area in self._lost()) / self._job.plan.cut.area

    def has_passed(self, obstacle: complex) -> bool:
        return any(abs(obstacle - known) < SAME_OBSTACLE for known in self._obstacles)

    def skip(self, to: int, obstacle: complex) -> None:
        start, self.next = self.next, max(to, self.next)
        if not self.has_passed(obstacle):
            self._obstacles.append(obstacle)
        if self.skipped and self.skipped[-1][1] == start:
            start = self.skipped.pop()[0]
        self.skipped += [(start, self.next)] * (self.next > start)

    def uncut(self) -> list[dict[str, Any]]:
        """What was skipped or not reached, and then the largest of what the plan leaves."""
        pieces = [(*patch, "an obstacle was in the way") for patch in self._lost()]
        rest = [*self.skipped, (self.next, self._plan.last + 1)]
        beyond = lost_patches(self._plan, rest, self._job.options.cut_width)
        unreached = sum(area for _, _, area in beyond) - sum(piece[2] for piece in pieces)
        if self.next < self._plan.last and unreached > 0:
            pieces.append((*self._plan.state(self.next)[:2], unreached, "the job ended first"))
        return _listed(pieces) + left_by_plan(self._job)

    def progress(self) -> Progress:
        return {
            "plan": self._job.digest,
            "next": self.next,
            "skipped": list(map(list, self.skipped)),
        }

    def take_up(self, progress: Progress, overlap: float) -> bool:
        """False if that was another plan's, as when the planner has changed since."""
        if progress.get("plan") != self._job.digest:
            return False
        self.skipped = [(int(a), int(b)) for a, b in progress["skipped"]]
        sample = int(progress["next"])
        floor = max(
            [self._plan.runs[self._plan.run_number(sample)].first, *(b for _, b in self.skipped)]
        )
        self.next = max(self._plan.beyond(sample, -overlap), floor)
        return True

    def _lost(self) -> list[tuple[float, float, float]]:
        return lost_patches(self._plan, self.skipped, self._job.options.cut_width)
