"""The lines that every command prints."""

import os
import sys

from drivers.files.text import printable


def say(text: str, *, aside: bool = False) -> bool:
    """An aside goes to standard error. Control characters in users' text are not passed on.

    Returns False when it finds that the reader has gone.
    """
    lines = map(printable, text.split("\n"))
    stream = sys.stderr if aside else sys.stdout
    try:
        print("\n".join(lines), file=stream, flush=True)
    except BrokenPipeError:  # The reader has gone, which says nothing about how the mission went.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return False
    return True
