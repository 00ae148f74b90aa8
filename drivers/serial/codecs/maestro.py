"""The Pololu Maestro's compact protocol. Its replies are two bare bytes, with no check."""

SET_TARGET, GET_POSITION, GET_ERRORS = 0x84, 0x90, 0xA1
# The addressed form, for device 12. Its first byte lets a new Maestro detect the baud rate.
GREETING = b"\xaa\x0c\x21"
TIMED_OUT = 1 << 5
ERROR_BITS = 0x1FF
FULL_SCALE = 1023  # of an input, at 5 V
# A relay's channel is high from 1500 µs, so the usual neutral would switch it on.
RELAY_OFF, RELAY_ON = 1000, 2000  # µs


def set_target(channel: int, microseconds: float) -> bytes:
    quarters = round(microseconds * 4)
    return bytes((SET_TARGET, channel, quarters & 0x7F, quarters >> 7 & 0x7F))


def get_position(channel: int) -> bytes:
    return bytes((GET_POSITION, channel))


def get_errors() -> bytes:
    return bytes((GET_ERRORS,))


def reply(asked: bytes, heard: bytes) -> tuple[int, ...] | None:
    """For a read of an input or of the errors. Its length and range are all that can be checked."""
    value = int.from_bytes(heard, "little")
    largest = FULL_SCALE if asked[0] == GET_POSITION else ERROR_BITS
    return (value,) if len(heard) == 2 and value <= largest else None
