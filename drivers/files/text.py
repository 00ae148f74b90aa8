"""Bytes to text, however an editor or a spreadsheet saved them."""

import codecs
import re

from drivers.files.problems import Place, bad_input

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
DOS_END_OF_FILE = "\x1a"
# Control characters, line separators, and what XML cannot hold.
UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def decode(data: bytes, name: str, *, numbers_only: bool = False) -> str:
    """Decode by the byte-order mark, else as UTF-8, with every line ending made a line feed.

    A legacy code page cannot be told from its bytes. Where only numbers are taken from the
    file that does not matter, so `numbers_only` lets it through.
    """
    encoding = _encoding_of(data)
    try:
        text = data.decode(encoding, errors="replace" if numbers_only else "strict")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        column = error.start - data.rfind(b"\n", 0, error.start)
        raise bad_input(
            Place(name, line, column),
            f"byte 0x{data[error.start]:02X} is not {encoding.upper()} text",
            "Save the file as UTF-8",
        ) from None
    if "\0" in text:
        raise bad_input(Place(name), "this is a binary file, not text")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip(DOS_END_OF_FILE)


def printable(text: str) -> str:
    """Users' text on one line, without the control characters that a terminal would obey."""
    return UNPRINTABLE.sub(" ", text)


def _encoding_of(data: bytes) -> str:
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if len(data) >= 4 and data[1] == data[3] == 0 and data[0]:
        return "utf-16-le"
    if len(data) >= 4 and data[0] == data[2] == 0 and data[1]:
        return "utf-16-be"
    return "utf-8"
