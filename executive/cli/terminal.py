"""A run as seen in the terminal: a live table, or plain lines in a pipe."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import partial

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from behaviours.trail.guidance import GUIDANCE
from drivers.files.text import printable
from executive.cli.spooler import Spooler
from executive.runtime.cycle import Cycle, Executive
from executive.runtime.events import Event
from executive.runtime.run import Observer

REFRESH = 0.1  # s of wall time
PROGRESS_LINE_EVERY = 10.0  # s of mission time, in a pipe
STYLES = {"info": "", "warning": "yellow", "error": "bold red"}


class TerminalView(Observer):
    def __init__(self, console: Console, spooler: Spooler) -> None:
        self._console, self._spooler = console, spooler
        self.is_live = console.is_terminal and not console.is_dumb_terminal
        self._latest: dict[str, tuple[Executive, Cycle]] = {}
        self._progress_due: dict[str, float] = {}
        self._refresh_due = 0.0
        self.table = self._table()

    def saw(self, executive: Executive, cycle: Cycle, events: Sequence[Event]) -> None:
        self._latest[executive.name] = (executive, cycle)
        for event in events:
            self._line(event.t, event.robot, event.text, STYLES[event.level])
        if self.is_live:
            if time.monotonic() >= self._refresh_due:
                self._refresh_due = time.monotonic() + REFRESH
                self.table = self._table()
        elif cycle.t >= self._progress_due.setdefault(executive.name, PROGRESS_LINE_EVERY):
            self._progress_due[executive.name] += PROGRESS_LINE_EVERY
            if not executive.outcome:
                self._line(cycle.t, executive.name, _doing(executive, cycle), "")

    def _line(self, t: float, robot: str, text: str, style: str) -> None:
        line = printable(f"{t:7.1f} s  {robot}  {text}")
        if self.is_live:
            self._spooler.add(partial(self._console.print, Text(line, style)))
        else:
            self._spooler.add(partial(print, line, file=self._console.file, flush=True))

    def _table(self) -> Table:
        table = Table("time", "robot", "progress", "speed", "doing", box=None, pad_edge=False)
        for name, (executive, cycle) in self._latest.items():
            guidance = executive.board.get(GUIDANCE)
            done = guidance.driven if guidance else 0.0
            whole = done + guidance.remaining if guidance else 0.0
            table.add_row(
                f"{cycle.t:.1f} s",
                Text(printable(name)),
                ProgressBar(total=whole or 1.0, completed=done, width=16),
                f"{cycle.motion.speed:.2f} m/s",
                Text(printable(_doing(executive, cycle))),
            )
        return table


@contextmanager
def terminal_view(console: Console, spooler: Spooler) -> Iterator[TerminalView]:
    view = TerminalView(console, spooler)
    # Live fetches the table, since `update` would wait for a refresh that the terminal holds up.
    live = Live(
        console=console,
        transient=True,
        refresh_per_second=1 / REFRESH,
        get_renderable=lambda: view.table,
    )
    with live if view.is_live else nullcontext():
        try:
            yield view
        finally:
            spooler.drain()


def _doing(executive: Executive, cycle: Cycle) -> str:
    if executive.outcome:
        return executive.outcome.reason
    if cycle.verdict and cycle.verdict.action == "hold":
        return f"holding: {cycle.verdict.reason}"
    leaves = [
        f"{leaf.name}: {leaf.feedback_message}" if leaf.feedback_message else leaf.name
        for leaf in executive.running_leaves()
        if leaf.feedback_message or not leaf.constrains
    ]
    return "paused" if cycle.paused else "; ".join(leaves)
