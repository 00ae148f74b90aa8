"""Ctrl-C, a kill and a lost terminal all end a run the same way."""

import signal
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

ENDING_SIGNALS = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)]


def signals_as_interrupts() -> AbstractContextManager[None]:
    """The first raises KeyboardInterrupt. A second must not cut short the stop that follows."""
    raised = False

    def interrupt(number: int, frame: Any) -> None:
        nonlocal raised
        if not raised:
            raised = True
            raise KeyboardInterrupt

    return _handled_by(interrupt)


def signals_ignored() -> AbstractContextManager[None]:
    return _handled_by(signal.SIG_IGN)


@contextmanager
def _handled_by(handler: Any) -> Iterator[None]:
    on_main_thread = threading.current_thread() is threading.main_thread()
    # Under nohup a hang-up is meant to be ignored.
    numbers = [
        number
        for number in ENDING_SIGNALS
        if on_main_thread
        and (number.name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN)
    ]
    before = {number: signal.signal(number, handler) for number in numbers}
    try:
        yield
    finally:
        for number, previous in before.items():
            signal.signal(number, previous)
