"""The report of a run: made as it goes, or afterwards from its recording."""

from collections.abc import Sequence
from pathlib import Path

from drivers.files.atomic import write_text
from executive.pages.page import page
from executive.pages.timeline import Timeline
from executive.recording import layout
from executive.recording.encoding import Data, to_json
from executive.recording.frames import FrameMaker
from executive.recording.moment import Moment
from executive.recording.reader import Recording
from executive.runtime.run import Result


class ReportWriter:
    batch_time = 0.5

    def __init__(self, path: Path, scene: Data) -> None:
        self.name = f"the report {path}"
        self._path, self._scene = path, scene
        self._frames, self._timeline = FrameMaker(), Timeline(scene)

    def open(self) -> None:
        pass

    def write(self, moments: Sequence[Moment]) -> None:
        for moment in moments:
            self._timeline.add(moment.robot, self._frames.frame(moment))

    def close(self, result: Result | None) -> None:
        write_text(
            self._path, _page(self._scene, self._timeline, result.summary() if result else None)
        )


def write_report(recording: Recording, path: Path) -> None:
    with recording.understood():
        timeline = Timeline(recording.scene)
        for _, robot, frame in recording.messages(layout.CYCLE):
            timeline.add(robot, frame)
        text = _page(recording.scene, timeline, recording.result)
    write_text(path, text)


def _page(scene: Data, timeline: Timeline, result: Data | None) -> str:
    timeline.flush()
    data = (
        f'{{"scene":{to_json(scene)},"result":{to_json(result)},"timeline":{timeline.as_json()}}}'
    )
    return page(f"{scene['name']}: report", "run.html", "report_page.js", data)
