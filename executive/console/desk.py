"""Where the cycle and the web server meet. Neither ever waits for the other."""

import time
from collections import deque
from collections.abc import Sequence
from threading import Event, Lock

from drivers.readings import Button, ButtonName, HandDrive, Reading
from executive.pages.timeline import Timeline
from executive.recording.encoding import Data, to_json
from executive.recording.frames import FrameMaker
from executive.recording.moment import Moment
from executive.runtime.run import Observer, Result

# A browser whose view is older than this is driving blind, or its requests were held up on the way.
OLDEST_VIEW = 0.6  # s
HISTORY_BUDGET = 2_000_000  # bytes; a browser that joins late fetches them all at once
MOST_PRESSES = 100  # waiting for one cycle


class Inbox(Observer):
    """The operator's inputs, from the server's thread to the cycle."""

    def __init__(self, robots: Sequence[str]) -> None:
        self._presses: dict[str, deque[ButtonName]] = {name: deque() for name in robots}
        self._sticks: dict[str, tuple[float, float, float]] = {}
        self._now = 0.0

    def press(self, robot: str | None, button: ButtonName) -> None:
        for name, presses in self._presses.items():
            if robot in (None, name) and (len(presses) < MOST_PRESSES or button != "resume"):
                presses.append(button)

    def drive(self, robot: str, speed: float, turn_rate: float, seen: float) -> bool:
        """`seen` is the mission time that the browser was showing. Letting go always counts."""
        if (speed or turn_rate) and not 0 <= self._now - seen + 1e-6 <= OLDEST_VIEW:
            return False
        self._sticks[robot] = (time.monotonic(), speed, turn_rate)
        return True

    def inputs(self, robot: str, now: float) -> Sequence[Reading]:
        self._now, presses = now, self._presses[robot]
        inputs: list[Reading] = [Button(now, presses.popleft()) for _ in range(len(presses))]
        if stick := self._sticks.pop(robot, None):
            inputs.append(HandDrive(now - (time.monotonic() - stick[0]), stick[1], stick[2]))
        return inputs


class LiveView:
    """The run so far: a scribe's sink, read by the server's thread."""

    name = "the console"
    batch_time = 0.1

    def __init__(self, scene: Data) -> None:
        self.scene = scene
        self.result: Data | None = None
        self.dismissed = Event()
        self.asked_at = -float("inf")
        self._frames, self._timeline, self._lock = (
            FrameMaker(),
            Timeline(scene, HISTORY_BUDGET),
            Lock(),
        )
        self._now = 0.0

    def open(self) -> None:
        pass

    def write(self, moments: Sequence[Moment]) -> None:
        frames = [(moment.robot, self._frames.frame(moment)) for moment in moments]
        with self._lock:
            for robot, frame in frames:
                self._timeline.add(robot, frame)
                self._now = frame["t"]
            # However thin the history has become, the present is always shown.
            self._timeline.flush(turning_point=False)

    def close(self, result: Result | None) -> None:
        self.result = result.summary() if result else None

    def state(self, after: float, events_after: int) -> str:
        self.asked_at = time.monotonic()
        with self._lock:
            timeline, now = self._timeline.as_json(after, events_after), self._now
            return f'{{"now":{now},"result":{to_json(self.result)},"timeline":{timeline}}}'
