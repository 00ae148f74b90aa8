import numpy as np
import pytest

from drivers.files.problems import InputError
from estimation.beacons.geometry import expected_errors, symmetry_of, weak_places
from estimation.geometry.beacon_map import BeaconMap, parse_beacons
from tests.missions.beacon_fields import FIELD, SQUARE


def warnings(beacons, start, end, count=200):
    return weak_places(BeaconMap(np.array(beacons, float)), np.linspace(start, end, count))


def on_circle(*degrees):
    return [(10 * np.cos(angle), 10 * np.sin(angle)) for angle in np.radians(degrees)]


def test_a_route_among_the_beacons_is_sound():
    assert warnings(FIELD, (0, 0), (15, 8), count=100_000) == []


@pytest.mark.parametrize(
    ("beacons", "start", "end", "words"),
    [
        (FIELD, (0, 0), (90, 0), "to 90 m along the route"),
        (FIELD, (0, 0), (90, 0), "within the laser's 40 m"),
        (
            on_circle(0, 50, 130, 170),
            (0, 5),
            (0, -12),
            "(0.0, -10.0), the robot is near the circle",
        ),
        ([(5, 0), (9, 0.2), (16, 0), (22, -0.2)], (-5, 0), (0, 0), "nearly in line"),
        (SQUARE, (0, 0), (5, 0), "the same from 4 poses"),
        ([(0, 9), (9, 0), (-7, -6)], (0, 0), (1, 0), "it takes 4"),
    ],
)
def test_weak_geometry_is_named(beacons, start, end, words):
    assert words in " ".join(warnings(beacons, start, end))


@pytest.mark.parametrize(
    ("beacons", "order"),
    [
        ([*SQUARE, (4, 0)], 4),
        ([(0, 0), (20, 0), (20, 9.03), (0, 9)], 2),
        (on_circle(*range(0, 360, 60)), 6),
        ([(0, 0), (20, 0), (16, 9), (4, 9)], 1),
        (FIELD, 1),
    ],
)
def test_only_turns_count_as_symmetry(beacons, order):
    assert symmetry_of(np.array(beacons) @ [1, 1j]).order == order


def test_the_expected_error_is_that_of_a_least_squares_fit():
    beacons, spot = np.array(FIELD) @ [1, 1j], 4 - 2j
    offsets = beacons - spot
    slopes = np.array([(1 / offsets).real, (1 / offsets).imag, np.ones(len(FIELD))])
    slopes /= np.hypot(0.001, 0.005 / np.abs(offsets))
    longest = np.linalg.eigvalsh(np.linalg.inv(slopes @ slopes.T)[:2, :2])[-1] ** 0.5
    assert expected_errors(beacons, np.array([spot]))[0] == pytest.approx([longest])


def test_ids_are_the_same_however_a_number_is_written():
    assert parse_beacons(b"ID;x;y\n07;0;0\n8.0;5;0\nGate;0;5\n", "m.csv").ids == ("7", "8", "gate")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y\n0,0\n5,0", "m.csv:1:1: a map needs 3"),
        ("x,y\n0,0\n5,0\n0,5\n5,0", "m.csv:5:1: this beacon is within 0.02 m of the one on line 3"),
        ("x,y,id\n0,0,1\n5,0,2\n0,5,1", "m.csv:4:5: the id '1' is on line 2 too"),
        ("x,y,id\n0,0,1\n5,0,\n0,5,3", "m.csv:3:5: id is empty"),
    ],
)
def test_a_bad_map_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        parse_beacons(text.encode(), "m.csv")
