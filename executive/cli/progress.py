"""Progress on standard error: a bar in a terminal, and a line now and then in a pipe."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress

from executive.cli.printing import say

LINE_EVERY = 5.0  # s


@contextmanager
def progress_shown(what: str, bar: bool = True) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with the share that is done."""
    console = Console(stderr=True)
    if bar and console.is_terminal:
        with Progress(console=console, transient=True, redirect_stdout=False) as progress:
            task = progress.add_task(what, total=1.0)
            yield lambda share: progress.update(task, completed=share)
        return
    due = time.monotonic() + LINE_EVERY

    def tell(share: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + LINE_EVERY
            say(f"{what}: {share:.0%}", aside=True)

    yield tell
