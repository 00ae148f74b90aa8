"""No bytes make a decoder raise or hoard, or keep it from the next good frame."""

import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyrtcm import crc2bytes
from pyubx2 import calc_checksum

from drivers.command import Command
from drivers.serial.codecs import (
    beacon_laser,
    bno085,
    gnss,
    lms200,
    mavlink,
    roboclaw,
    rplidar,
    rtcm,
    tcm2,
    vesc,
    witmotion,
)
from drivers.serial.codecs.framing import sentence
from drivers.serial.codecs.gnss_epochs import epochs_of, iso_time
from drivers.serial.registry import CLASSES
from tests.drivers.serial import test_known_frames as known
from tests.drivers.serial.driven import driver

SEEDED = settings(derandomize=True, deadline=None, max_examples=120, database=None)
RTCM = b"\xd3\x00\x03\x3e\xd0\x00"
GOOD = {
    "witmotion": (witmotion.WitMotionFramer, known.TILT_AND_YAW),
    "bno085": (bno085.RvcFramer, known.RVC),
    "tcm2": (tcm2.Tcm2Framer, known.TCM2_LINE),
    "lms200": (lms200.LmsFramer, lms200.telegram(b"\xa0\x00\x10", 0x80)),
    "vesc": (vesc.VescFramer, vesc.packet(b"\x04" + bytes(73))),
    "nmea": (gnss.GnssFramer, known.GGA),
    "ubx": (gnss.GnssFramer, known.NAV_PVT),
    "rtcm": (rtcm.RtcmFramer, RTCM + crc2bytes(RTCM)),
    "mavlink": (mavlink.MavlinkFramer, known.HEARTBEAT),
    "beacons": (beacon_laser.BeaconFramer, sentence("PTRB,12.5,300").strip()),
}
FRAMES = [frame for _, frame in GOOD.values()]
# Noise, runs of one byte, and frames cut short: what a loose plug or a wrong baud gives.
garbage = st.lists(
    st.binary(max_size=60)
    | st.builds(bytes.__mul__, st.binary(min_size=1, max_size=2), st.integers(1, 700))
    | st.builds(
        lambda frame, cut: frame[: cut % len(frame)], st.sampled_from(FRAMES), st.integers(0)
    ),
    max_size=6,
).map(b"".join)
field = st.sampled_from(
    ["", "0", "4", "A", "N", "W", "-1", "1e400", "nan", "9999.99", "4830.0", "246061", "é"]
)
nmea = st.builds(
    lambda kind, fields: sentence(",".join([kind, *fields])),
    st.sampled_from(
        ["GPGGA", "GNRMC", "GPGST", "GPZDA", "XXGGA", "PTRB", "HCHDM", "C1P2R3", "E002"]
    ),
    st.lists(field, max_size=16),
)


def changed(line, at, value):
    fields = line[1:-3].decode().split(",")
    fields[at % len(fields)] = value
    return sentence(",".join(fields))


def ubx(payload):
    body = b"\x01\x07\x5c\x00" + payload
    return b"\xb5\x62" + body + calc_checksum(body)


def summed(head, body, skipped=0):
    return head + body + bytes((sum((head + body)[skipped:]) % 256,))


def sized(size):
    return st.binary(min_size=size, max_size=size)


def mavlink_frame(number, payload):
    body = bytes((len(payload), 0, 0, 0, 1, 1)) + number.to_bytes(3, "little") + payload
    crc = mavlink.dialect.x25crc(body + bytes((mavlink.dialect.mavlink_map[number].crc_extra,))).crc
    return b"\xfd" + body + struct.pack("<H", crc)


# These pass their checksums, and hold anything.
nonsense = st.one_of(
    nmea,
    st.builds(changed, st.sampled_from([known.GGA, known.RMC]), st.integers(0), field),
    sized(92).map(ubx),
    sized(20).map(lambda head: ubx(head + known.NAV_PVT[26:-2])),
    st.builds(summed, st.sampled_from([b"UQ", b"UR", b"US"]), sized(8)),
    sized(16).map(lambda body: summed(b"\xaa\xaa", body, skipped=2)),
    st.binary(max_size=90).map(lambda body: vesc.packet(b"\x04" + body)),
    st.binary(max_size=9).map(lambda body: lms200.telegram(b"\xb0" + body, 0x80)),
    st.builds(
        mavlink_frame,
        st.sampled_from([0, 1, 22, 24, 26, 30, 32, 253]),
        st.binary(min_size=1, max_size=52),
    ),
)


def in_pieces(decoder, data, size, longest):
    found = []
    for first in range(0, len(data), size):
        found += decoder.feed(data[first : first + size])
        assert len(decoder.pending) < longest
    return found


@pytest.mark.parametrize("name", GOOD)
@SEEDED
@given(garbage, st.integers(1, 300))
def test_the_next_good_frame_is_found(name, noise, size):
    kind, frame = GOOD[name]
    (expected,) = kind().feed(frame)
    # By a one-byte sum, noise can now and then claim the start of the frame after it.
    copies = 2 if name in ("witmotion", "bno085") else 1
    assert in_pieces(kind(), noise + frame * copies, size, kind.longest)[-1] == expected


@SEEDED
@given(garbage, st.integers(1, 300))
def test_an_rplidar_gets_back_in_step_and_invents_nothing(noise, size):
    turn = b"".join(struct.pack("<BHH", 0x3E, d * 128 + 1, 4321 + d) for d in range(40))
    samples = in_pieces(rplidar.SampleStream(), noise + turn, size, 5 * rplidar.RUN)
    assert [sample.degrees for sample in samples[-38:]] == list(range(1, 39))
    assert len(samples) <= 40


@SEEDED
@given(garbage)
def test_a_roboclaws_reply_is_found_after_noise(noise):
    heard = noise[-40:] + known.H("FF FF FF FB 00 00 03 E8 57 C7")
    assert roboclaw.reply(b"\x80\x4e", heard) == (2**32 - 5, 1000)


@pytest.mark.parametrize("name", CLASSES)
@SEEDED
@given(st.lists(garbage | nonsense, max_size=8))
def test_no_driver_raises_or_stamps_the_future(name, pieces):
    device = driver(name)
    for number, data in enumerate([known.HEARTBEAT, *pieces], 1):
        device.act(number / 20, Command(0.5, 1.0))
        assert all(reading.t <= number / 20 for reading in device.hear(data, number / 20))
        assert device.recognises(data) in (True, False)


@SEEDED
@given(st.lists(nonsense, max_size=12).map(b"".join))
def test_every_decoded_fix_is_on_earth_and_has_a_time(data):
    for fix in epochs_of(gnss.GnssFramer().feed(data)):
        assert abs(fix.lat) <= 90 and abs(fix.lon) <= 180
        assert iso_time(fix).count(":") == 2
