"""Example frames from makers' manuals and libraries, and others worked out from their rules."""

import math
import struct

import numpy as np
import pytest

from drivers.command import Command
from drivers.readings import Compass
from drivers.serial.codecs import (
    bno085,
    lms200,
    maestro,
    mavlink,
    roboclaw,
    rplidar,
    tcm2,
    vesc,
    witmotion,
)
from drivers.serial.codecs.framing import sentence
from drivers.serial.codecs.gnss import decode_positions
from drivers.serial.codecs.gnss_epochs import iso_time
from tests.drivers.serial.driven import driver

H = bytes.fromhex
NAV_PVT = H(
    "b5 62 01 07 5c 00 08 b5 62 21 e5 07 0c 04 0b 22 3b 37 1a 00 00 00 3c 7b fa ff 03 03 ea 1a"
    "d9 28 aa fe dc ee db 1f 30 64 01 00 cd a6 00 00 d3 05 00 00 11 08 00 00 f9 ff ff ff 04 00"
    "00 00 09 00 00 00 08 00 00 00 00 00 00 00 03 01 00 00 80 a8 12 01 65 00 00 00 ee 13 4f 2f"
    "00 00 00 00 00 00 00 00 a7 44"
)
GGA = b"$GNGGA,025754.00,4004.74102107,N,11614.19532779,E,1,18,0.7,63.3224,M,-9.7848,M,00,0000*58"
RMC = b"$GNRMC,084159.00,A,3203.94995,N,03446.42914,E,0.000,,080222,,,D,V*1F"
RVC = H("AA AA DE 01 00 92 FF 25 08 8D FE EC FF D1 03 00 00 00 E7")
TILT_AND_YAW = H("55 53 1C 07 72 FC 00 40 00 00 79")
HEARTBEAT = H("FD 09 00 00 00 01 01 00 00 00 0F 00 00 00 0A 03 81 04 03 1B 6A")
TCM2_LINE = b"$C328.3P28.4R-12.4X55.11Y12.33Z-18.43T22.3E001*29"


@pytest.mark.parametrize(
    ("made", "known"),
    [
        (roboclaw.request(128, roboclaw.SET_SPEEDS, 1000, -1000), "80 25 000003E8 FFFFFC18 8290"),
        (roboclaw.request(128, roboclaw.SET_TIMEOUT, 5), "80 0E 05 48 F0"),
        (roboclaw.request(128, roboclaw.GET_COUNTS), "80 4E"),
        (rplidar.SCAN_REPLY, "A5 5A 05 00 00 40 81"),
        (lms200.telegram(lms200.GET_STATUS), "02 00 01 00 31 15 12"),
        (lms200.telegram(lms200.START_STREAMING), "02 00 02 00 20 24 34 08"),
        (lms200.telegram(lms200.STOP_STREAMING), "02 00 02 00 20 25 35 08"),
        (lms200.telegram(b"\x30\x01"), "02 00 02 00 30 01 31 18"),
        (lms200.telegram(lms200.SET_BAUD[38400]), "02 00 02 00 20 40 50 08"),
        (lms200.telegram(lms200.SET_BAUD[500000]), "02 00 02 00 20 48 58 08"),
        (lms200.telegram(lms200.HALF_DEGREE_STEPS), "02 00 05 00 3B B4 00 32 00 3B 1F"),
        (maestro.set_target(2, 1500), "84 02 70 2E"),
        (vesc.packet(vesc.get_values()), "02 01 04 40 84 03"),
        (vesc.packet(vesc.set_erpm(3000)), "02 05 08 00 00 0B B8 F8 04 03"),
        (vesc.packet(vesc.set_erpm(-3000)), "02 05 08 FF FF F4 48 90 24 03"),
        (vesc.packet(vesc.set_servo(1500)), "02 03 0C 01 F4 E9 CB 03"),
        (
            mavlink.Packer().motion((1, 1), 0.5, -0.25),
            f"FD 35 00 00 00 FF BE 54 00 00 {'00' * 16} 0000003F"
            f"{'00' * 24} 0000803E E705 01 01 09 047F",
        ),
    ],
)
def test_requests_are_exact(made, known):
    assert made == H(known)


def test_roboclaw_replies_are_checked_with_their_request():
    counts = H("FF FF FF FB 00 00 03 E8 57 C7")
    assert roboclaw.reply(H("80 4E"), counts) == (2**32 - 5, 1000)
    assert roboclaw.reply(H("81 4E"), counts) is None
    assert roboclaw.reply(H("80 18"), H("00 7E A8 A3")) == (126,)
    assert roboclaw.reply(H("80 25"), b"\x00") is None


@pytest.mark.parametrize(
    ("status", "stopped"), [("0004", 1), ("0001", 0), ("00000001", 1), ("00000004", 0)]
)
def test_the_roboclaws_emergency_stop_bit_depends_on_its_firmware(status, stopped):
    asked = H("80 5A")
    assert roboclaw.reply(asked, H(status) + roboclaw.checksum(asked + H(status))) == (stopped,)


def test_rplidar_samples():
    assert rplidar.sample_at(H("3D 01 2D A0 0F"), 0) == (True, 15, 90, 1.0)
    assert rplidar.sample_at(H("3E 41 87 E8 03"), 0) == (False, 15, 270.5, 0.25)


@pytest.mark.parametrize(("upside_down", "bearing"), [(False, 90), (True, -90)])
def test_what_an_rplidar_sees_at_270_degrees_is_on_the_left(upside_down, bearing):
    turn = b"".join(
        struct.pack("<BHH", 0x3E - (not d), d * 128 + 1, 4000 * (d == 270)) for d in range(360)
    )
    scan = driver("rplidar", upside_down=upside_down).hear(turn * 3, 0.1)[-1]
    (beam,) = np.flatnonzero(~np.isnan(scan.ranges))
    assert math.degrees(scan.first_angle + beam * scan.step) == pytest.approx(bearing, abs=0.51)
    assert scan.ranges[beam] == 1


@pytest.mark.parametrize("frame", ["02 80 03 00 A0 00 10 16 0A", "02 81 03 00 A0 00 10 36 1A"])
def test_an_lms_replies_from_either_address(frame):
    assert lms200.LmsFramer().feed(b"\x06" + H(frame)) == [H("A0 00 10")]


@pytest.mark.parametrize(
    ("count", "unit", "first", "metres"), [(361, 1, -90, 1.5), (401, 0, -50, 15)]
)
def test_lms_flags_and_faults_are_not_distances(count, unit, first, metres):
    beams = [1500 | 0xE000, 8183, 8186, 8187, 8189, 8190, 8191] + [700] * (count - 7)
    payload = struct.pack(f"<BH{count}HB", 0xB0, count | unit << 14, *beams, 0)
    (scan,) = driver("lms200").hear(lms200.telegram(payload, 0x80), 1.0)
    assert scan.ranges[:2].tolist() == [pytest.approx(metres), math.inf]
    assert np.isnan(scan.ranges[2:7]).all()
    assert math.degrees(scan.first_angle) == pytest.approx(first)
    assert scan.t == pytest.approx(1 - len(payload) * 10 / 38400)


def test_tcm2_lines():
    lines = tcm2.Tcm2Framer().feed(TCM2_LINE + b"\r\n:\r\n$C328.3T22.3*2E\r\n$HCHDM,182.3,M*21\r\n")
    assert lines == [(328.3, 28.4, -12.4, 1), (328.3, None, None, 0), (182.3, None, None, 0)]


def test_a_tcm2s_bearing_becomes_a_heading_unless_it_doubts_it():
    compass = driver("tcm2", declination="10 deg")
    (reading,) = compass.hear(sentence("C80.0P5.0R3.0"), 1.0)
    assert np.degrees([reading.heading, reading.roll, reading.pitch]) == pytest.approx([0, 3, -5])
    assert not compass.hear(TCM2_LINE, 2.0)
    assert "distorted" in compass.trouble


def test_witmotion_frames():
    first, second = witmotion.WitMotionFramer().feed(
        H("55 53 00 00 00 00 3C F0 E4 27 DF") + TILT_AND_YAW
    )
    assert first.values == pytest.approx((0, 0, -22.17), abs=0.005)
    assert second.values == pytest.approx((10, -5, 90), abs=0.005)
    assert not driver("witmotion").hear(TILT_AND_YAW, 1.0)
    assert driver("witmotion", compass=True).hear(TILT_AND_YAW, 1.0) == [
        Compass(1, math.pi, None, None)
    ]


def test_the_bno085s_frame():
    assert bno085.RvcFramer().feed(b"\xaa" + RVC) == [(222, 0.01, -1.1, 20.85, (-371, -20, 977))]


def test_a_bno085_that_resets_has_not_turned():
    def frame(counter, yaw):
        body = struct.pack("<B6h3x", counter, yaw, 0, 0, 0, 0, 1000)
        return b"\xaa\xaa" + body + bytes((sum(body) % 256,))

    imu, frames = driver("bno085"), [(0xA9, 17995), (0xAA, -17995), (0xAB, 0), (0xAC, 10)]
    readings = [r for n, f in enumerate(frames) for r in imu.hear(frame(*f), 1 + n / 100)]
    assert [math.degrees(r.gyro[2]) for r in readings] == pytest.approx([-10, -10])


def test_a_guided_rovers_heartbeat():
    (beat,) = mavlink.MavlinkFramer().feed(HEARTBEAT)
    assert (beat.custom_mode, bool(beat.base_mode & mavlink.ARMED)) == (mavlink.GUIDED, True)


def test_gnss_frames():
    gga, rmc, pvt = decode_positions(GGA + RMC + NAV_PVT)
    assert (gga.lat, gga.lon) == pytest.approx((40.0790170, 116.2365888), abs=5e-8)
    assert (pvt.lat, pvt.lon, pvt.satellites) == (53.4507228, -2.2402855, 26)
    assert [r.quality for r in (gga, rmc, pvt)] == ["plain", "differential", "differential"]
    assert [iso_time(r) for r in (gga, rmc, pvt)] == [
        "02:57:54.000",
        "2022-02-08T08:41:59.000Z",
        "2021-12-04T11:34:59.000Z",
    ]


def test_a_vesc_is_braked_to_stop_and_pulsed_to_crawl():
    def payloads(speed):
        motor = driver("vesc", counts_per_metre=300)
        for step in range(500):
            motor.act(step * 0.021, Command(speed))
        sent = vesc.VescFramer().feed(b"".join(motor.line.written))
        return [(p[0], int.from_bytes(p[1:], signed=True)) for p in sent if len(p) > 1]

    assert set(payloads(0)) == {(7, 5000)}
    assert set(payloads(-1)) == {(8, -3000)}
    assert set(payloads(0.1)) == {(7, 5000), (8, 900)}
    assert np.mean([erpm * (kind == 8) for kind, erpm in payloads(0.1)]) == pytest.approx(
        300, abs=5
    )
