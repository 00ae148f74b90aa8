"""The recording, the report, the checkpoint and the console of one run."""

from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from executive.cli.printing import say
from executive.mission.mission import Mission
from executive.pages.report import ReportWriter
from executive.recording.encoding import Data
from executive.recording.moment import Truth
from executive.recording.scene import scene_of
from executive.recording.scribe import Scribe, Sink
from executive.recording.writer import RecordingWriter
from executive.runtime.checkpoint_keeper import CheckpointKeeper
from executive.runtime.run import Observer

if TYPE_CHECKING:
    from executive.console.server import ConsoleServer


class Watchers(ExitStack):
    def __init__(
        self,
        mission: Mission,
        seed: int | None,
        truth: Callable[[str], Truth | None],
        real_time: bool,
        warn: Callable[[str], None],
    ) -> None:
        super().__init__()
        self._mission, self._seed, self._truth, self._real_time = mission, seed, truth, real_time
        self._warn = warn
        self._server: ConsoleServer | None = None
        self._files: dict[str, tuple[Path, Scribe]] = {}
        self._keeper: CheckpointKeeper | None = None
        self.observers: list[Observer] = []

    def add_console(self, host: str, port: int, aside: bool) -> None:
        from executive.console.server import ConsoleServer

        server = self._server = ConsoleServer(self._mission, self._scene, host, port)
        self.callback(server.close)
        self.observers.append(server.inbox)
        self._add(server.view)
        say(f"Console: {server.url}", aside=aside)
        if not server.is_private:
            self._warn("the console is not encrypted; use it only on a network that you trust")

    def add_files(self, record: Path | None, report: Path | None, checkpoint: Path | None) -> None:
        if record:
            writer = RecordingWriter(record, self._mission, self._scene, durable=self._real_time)
            self._files["Recording"] = record, self._add(writer)
        if report:
            self._files["Report"] = report, self._add(ReportWriter(report, self._scene))
        if checkpoint:
            self._keeper = CheckpointKeeper(checkpoint, self._mission, self._warn)
            self.callback(self._keeper.close)
            self.observers.insert(0, self._keeper)

    def written(self) -> dict[str, Path]:
        files = {kind: path for kind, (path, scribe) in self._files.items() if not scribe.failure}
        keeper = self._keeper
        return files | ({"Checkpoint": keeper.path} if keeper and keeper.has_saved else {})

    def linger(self, aside: bool) -> None:
        if self._server and self._server.is_watched:
            say("The console stays until its page is closed, or Ctrl-C.", aside=aside)
            with suppress(KeyboardInterrupt):
                self._server.linger()

    @cached_property
    def _scene(self) -> Data:
        return scene_of(self._mission, self._seed)

    def _add(self, sink: Sink) -> Scribe:
        scribe = Scribe(sink, self._truth, self._warn, paced=not self._real_time)
        self.callback(scribe.close)
        self.observers.append(scribe)
        return scribe
