import pytest
from pynmeagps import calc_checksum
from pyubx2 import GET, UBXMessage

from drivers.serial.codecs.gnss import decode_positions


def gga(quality, lat="4830.00000,S"):
    body = f"GNGGA,010203.50,{lat},01115.00000,W,{quality},12,0.7,63.3,M,-9.7,M,,"
    return f"${body}*{calc_checksum(body)}\r\n".encode()


def pvt(**fields):
    fields = {"fixType": 3, "gnssFixOk": 1, "lat": 48.5, "lon": 11.25} | fields
    return UBXMessage("NAV", "NAV-PVT", GET, **fields).serialize()


def qualities(data):
    return [report.quality for report in decode_positions(data)]


def test_degrees_minutes_and_hemispheres():
    (report,) = decode_positions(gga(4))
    assert (report.lat, report.lon, report.alt, report.time_of_day) == pytest.approx(
        (-48.5, -11.25, 63.3, 3723.5)
    )


def test_gga_quality_is_not_a_ladder():
    assert qualities(b"".join(map(gga, range(9)))) == [
        "plain",
        "differential",
        "plain",
        "rtk",
        "float",
    ]


def test_ubx_quality_comes_from_the_carrier_solution():
    frames = (
        pvt(),
        pvt(diffSoln=1),
        pvt(carrSoln=1),
        pvt(carrSoln=2),
        pvt(fixType=5),
        pvt(gnssFixOk=0),
    )
    assert qualities(b"".join(frames)) == ["plain", "differential", "float", "rtk"]


def test_frames_are_found_among_foreign_bytes_and_broken_ones_are_dropped():
    broken = gga(4).replace(b"4830", b"4831") + gga(4, lat=",") + pvt()[:50]
    assert qualities(b"\xd3\x00$GN\xb5\x62" + gga(5) + broken + pvt(carrSoln=2) + pvt()[:-1]) == [
        "float",
        "rtk",
    ]
