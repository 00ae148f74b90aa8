"""Finding whole, checked frames in a stream that may be cut anywhere and hold anything."""

import re
from abc import ABC, abstractmethod
from functools import reduce
from operator import xor
from typing import ClassVar, Generic, TypeVar

T = TypeVar("T")


class Framer(ABC, Generic[T]):
    """It holds under `longest` bytes between calls. `errors` counts frames that failed a check."""

    start: ClassVar[re.Pattern[bytes]]
    longest: ClassVar[int]

    def __init__(self) -> None:
        self.pending = b""
        self.errors = 0

    @abstractmethod
    def length(self, head: bytes) -> int | None:
        """Of the frame that `head` begins: 0 if it is none, and None if it is too soon to say."""

    @abstractmethod
    def decode(self, frame: bytes) -> T | None:
        """None if it fails its checks."""

    def feed(self, data: bytes) -> list[T]:
        data, found = self.pending + data, []
        position, unfinished, failures = 0, None, 0
        while match := self.start.search(data, position):
            first, position = match.start(), match.start() + 1
            length = self.length(data[first : first + self.longest])
            if length is None or first + length > len(data):
                # A false start may promise a long frame, which must not hold up those after it.
                if len(data) - first < self.longest and unfinished is None:
                    unfinished = first
            elif length and (value := self.decode(data[first : first + length])) is not None:
                found.append(value)
                self.errors += failures
                position, unfinished, failures = first + length, None, 0
            elif unfinished is None:
                self.errors += bool(length)
            else:
                failures += bool(length)
        self.pending = b"" if unfinished is None else data[unfinished:]
        return found


class LineFramer(Framer[T]):
    """Sentences of the form $text*XX, where XX is the XOR of the text."""

    start = re.compile(rb"\$")
    longest = 160

    def length(self, head: bytes) -> int | None:
        return sentence_length(head)


SENTENCE = re.compile(rb"\$[ -#%-)+-~]*(?:(\*[0-9A-Fa-f]{2})|(?:\*[0-9A-Fa-f]?)?\Z)")


def sentence_length(head: bytes) -> int | None:
    match = SENTENCE.match(head)
    return 0 if match is None else match.end() if match[1] else None


def sentence_text(frame: bytes) -> str | None:
    return frame[1:-3].decode() if reduce(xor, frame[1:-3], 0) == int(frame[-2:], 16) else None


def sentence(text: str) -> bytes:
    return f"${text}*{reduce(xor, text.encode(), 0):02X}\r\n".encode()
