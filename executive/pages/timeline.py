"""As much of a run as a page can hold: samples thin out evenly as the run gets longer."""

from bisect import bisect_right
from collections import deque
from dataclasses import dataclass

from executive.pages.frame_view import (
    Errors,
    condition_of,
    errors_of,
    obstacles_from_above,
    stairs_view_of,
    view_of,
)
from executive.recording.encoding import Data, to_json

FINEST_INTERVAL = 0.1  # s
BUDGET = 6_000_000  # bytes of samples, for all robots together
EVENTS_KEPT = 1000  # of the first, and as many of the last
LONGEST_EVENT = 400  # characters


@dataclass(slots=True)
class Sample:
    """`turning_point` marks a change in the tree or in what holds the robot, to keep if possible.

    `errors` are the worst since the sample before, so that thinning never hides a peak.
    """

    t: float
    turning_point: bool
    errors: Errors
    rest: str

    def as_json(self) -> str:
        return f'{{"errors":{to_json(self.errors)},{self.rest[1:]}'


class Track:
    """One robot's samples."""

    def __init__(self, robot: Data, budget: int) -> None:
        self._laser_height = robot.get("mounts", {}).get("laser", {}).get("z", 0.0)
        self.samples: list[Sample] = []
        self.interval = FINEST_INTERVAL
        self._budget, self._size = budget, 0
        self._errors: Errors = (None, None)
        self._state: object = None
        self._obstacles: list[float] = []
        self._edges: list[list[float]] = []
        self._unsampled: Data | None = None

    def add(self, frame: Data) -> None:
        if "obstacles" in frame:
            self._obstacles = obstacles_from_above(frame, self._laser_height)
        self._edges = frame.get("edges", self._edges)
        self._errors = _worse(self._errors, errors_of(frame))
        state = (frame["statuses"], condition_of(frame))
        changed, self._state, self._unsampled = state != self._state, state, frame
        if changed or frame["t"] - self.samples[-1].t >= self.interval * 0.99:
            self.flush(changed)

    def flush(self, turning_point: bool = True) -> None:
        if frame := self._unsampled:
            rest = to_json(view_of(frame, self._obstacles) | stairs_view_of(frame, self._edges))
            self.samples.append(Sample(frame["t"], turning_point, self._errors, rest))
            self._size += len(self.samples[-1].as_json())
            self._errors, self._unsampled = (None, None), None
            if self._size > self._budget:
                self._thin()  # A live view takes extra samples, which may be all that has to go.
                while self._size > 0.8 * self._budget and len(self.samples) > 2:
                    self.interval *= 1.3
                    self._thin()

    def _thin(self) -> None:
        spares_turning_points = sum(s.turning_point for s in self.samples) < len(self.samples) / 2
        kept: list[Sample] = []
        errors: Errors = (None, None)
        for sample in self.samples:
            errors = _worse(errors, sample.errors)
            is_due = not kept or sample.t // self.interval > kept[-1].t // self.interval
            if (
                is_due
                or sample is self.samples[-1]
                or (sample.turning_point and spares_turning_points)
            ):
                kept.append(Sample(sample.t, sample.turning_point, errors, sample.rest))
                errors = (None, None)
        self.samples, self._size = kept, sum(len(sample.rest) + 30 for sample in kept)


class Timeline:
    def __init__(self, scene: Data, budget: int = BUDGET) -> None:
        robots = scene["robots"]
        self.tracks = {robot["name"]: Track(robot, budget // len(robots)) for robot in robots}
        self._first_events: list[Data] = []
        self._last_events: deque[Data] = deque(maxlen=EVENTS_KEPT)
        self._event_count = 0

    def add(self, robot: str, frame: Data) -> None:
        self.tracks[robot].add(frame)
        for event in frame.get("events", ()):
            self._event_count += 1
            events = self._first_events if self._event_count <= EVENTS_KEPT else self._last_events
            text = event["text"][:LONGEST_EVENT]
            events.append(
                {
                    "n": self._event_count,
                    "t": frame["t"],
                    "robot": robot,
                    "level": event["level"],
                    "text": text,
                }
            )

    def flush(self, turning_point: bool = True) -> None:
        for track in self.tracks.values():
            track.flush(turning_point)

    def as_json(self, after: float = -1.0, events_after: int = 0) -> str:
        """Samples are kept as JSON, so that sending them all is a join and not a long encode."""
        tracks = []
        for track in self.tracks.values():
            first = bisect_right(track.samples, after, key=lambda sample: sample.t)
            tracks.append("[" + ",".join(s.as_json() for s in track.samples[first:]) + "]")
        events = [e for e in (*self._first_events, *self._last_events) if e["n"] > events_after]
        return f'{{"tracks":[{",".join(tracks)}],"events":{to_json(events)}}}'


def _worse(a: Errors, b: Errors) -> Errors:
    first, second = (
        max((v for v in pair if v is not None), default=None) for pair in zip(a, b, strict=True)
    )
    return first, second
