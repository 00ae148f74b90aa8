"""Public captures and route files become trails, and the robot follows them."""

import math

import pytest

from drivers.files.problems import InputError
from drivers.serial.codecs.gnss import decode_positions
from estimation.geometry.trail_files import read_trail
from tests.scenarios import BLIND, simulate

WALK = "gnss_captures/rtk_walk/gnss_1730.ubx"
SHORT_TRACK = "route_files/gpx/track-with-empty-segment.gpx"


def test_nmea_and_ubx_tell_of_the_same_walk(data):
    reports = list(decode_positions((data / WALK).read_bytes()))
    gga, pvt = ([r for r in reports if r.message == kind] for kind in ("GGA", "NAV-PVT"))
    assert len(gga) == len(pvt) == 536
    assert [r.quality for r in gga] == [r.quality for r in pvt]
    assert sum(r.quality == "rtk" for r in gga) == 349
    assert (
        max(math.dist((a.lat, a.lon), (b.lat, b.lon)) for a, b in zip(gga, pvt, strict=True)) < 2e-7
    )


@pytest.mark.parametrize(
    ("name", "speed", "length", "worst"),
    [
        pytest.param(WALK, 1, 129, 0.2, marks=pytest.mark.seeded),
        pytest.param(SHORT_TRACK, 1, 86, 0.2, marks=pytest.mark.seeded),
        ("route_files/gpx/cerknicko-jezero.gpx#7", 2, 347, 0.25),
        pytest.param(
            "route_files/gpx/around-visnjan-with-car.gpx", 2, 2736, 0.25, marks=pytest.mark.long
        ),
    ],
)
def test_a_real_trail_is_followed_to_its_end(tmp_path, data, name, speed, length, worst):
    trail = read_trail(data / name)
    tree = {"follow_trail": {"trail": str(data / name), "speed": speed}}
    run = simulate(tmp_path, tree, robot=BLIND, time_limit=3000)
    assert run.outcome.succeeded
    assert trail.length == pytest.approx(length, rel=0.02)
    assert run.figure("distance") == pytest.approx(trail.length, rel=0.02)
    assert run.figure("worst_deviation") < worst
    assert math.dist(run.path()[-1], trail.xy[-1]) < 0.2


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        (
            "route_files/gpx/cerknicko-jezero.gpx",
            "holds 7 tracks: #1 'ACTIVE LOG #2' \\(173 points",
        ),
        ("route_files/gpx/unicode_with_bom.gpx", "only 1 separate point"),
        ("route_files/geojson/swaths.geojson", "holds 3 tracks"),
        ("route_files/geojson/test_ring.json", "no track or route, only 1 polygon"),
        ("gnss_captures/pyubx2/2023-4-17_82912_serial-COM3.ubx", "no measured position"),
        ("gnss_captures/gpsd/ublox-zed-f9p-rtk.log", "did not move"),
    ],
)
def test_a_file_without_one_trail_is_refused_for_the_true_reason(data, name, cause):
    with pytest.raises(InputError, match=cause):
        read_trail(data / name)
