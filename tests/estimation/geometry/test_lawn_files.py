import json
import math

import pytest
import shapely

from drivers.files.problems import InputError
from tests.behaviours.mowing.lawns import parse_lawn
from tests.route_samples import ORIGIN, box, feature, lat_lon


def geojson(*features):
    text = json.dumps({"type": "FeatureCollection", "features": features})
    return parse_lawn(text.encode(), "lawn.geojson").placed_on(ORIGIN)


def table(corners):
    return parse_lawn("".join(f"{x},{y}\n" for x, y in ["xy", *corners]).encode(), "back.csv")


def open_mower(corners, **more):
    area = {"properties": {"type": "mow"}, "outline": [{"x": x, "y": y} for x, y in corners]}
    return parse_lawn(json.dumps({"areas": [area], **more}).encode(), "map.json")


def test_a_table_of_corners_in_metres_or_degrees():
    lawn = table(box(0, 0, 4, 3)[:-1])
    assert (lawn.areas[0].name, lawn.grass.area, lawn.origin, lawn.notes) == ("back", 12, None, ())
    text = "lat;lon\n" + "".join(f"{lat};{lon}\n" for lat, lon in lat_lon(box(1, 1, 5, 4)))
    placed = parse_lawn(text.encode("utf-16"), "back.csv").placed_on(ORIGIN)
    assert placed.grass.bounds == pytest.approx((1, 1, 5, 4), abs=1e-4)


@pytest.mark.parametrize(
    "words",
    [
        ("mow", "path", "obstacle"),
        ("Operation", "navigation", "exclusion"),
        ("lawn", "nav", "Keep-out"),
    ],
)
def test_areas_paths_obstacles_and_the_dock(words):
    lawn = geojson(
        feature(box(0, 0, 10, 10), box(1, 1, 2, 2), type=words[0], name="front"),
        feature(box(20, 0, 25, 4), type=words[0], name="front"),
        feature(box(10, 1, 20, 3), type=words[1]),
        feature(box(5, 5, 7, 7), type=words[2]),
        feature([(3, 3), (3, 4)], shape="LineString", type="docking_station"),
    )
    assert [area.name for area in lawn.areas] == ["front", "front (2)"]
    assert (lawn.grass.area, lawn.drivable.area) == pytest.approx((115, 135), abs=0.01)
    assert (lawn.dock.x, lawn.dock.y, lawn.dock.heading) == pytest.approx(
        (3, 3, math.pi / 2), abs=1e-4
    )
    assert lawn.notes == ()


def test_open_mowers_map():
    dock = {"position": {"x": 1, "y": 2}, "heading": 0.5}
    lawn = open_mower(box(0, 0, 4, 3), docking_stations=[dock, dock])
    assert (lawn.grass.area, lawn.dock.y, lawn.dock.heading) == (12, 2, 0.5)
    assert "2 docks" in lawn.notes[0]


def test_what_is_inferred_or_left_out_is_noted():
    lawn = geojson(
        feature(box(0, 0, 10, 10)),
        feature(box(5, 5, 7, 7), name="Obstacle"),
        feature(box(20, 0, 25, 4), type="mow", active=False),
        feature([(0, 0), (9, 9)], shape="LineString", name="hose"),
    )
    assert lawn.grass.area == pytest.approx(96, abs=0.01)
    for words, note in zip(
        ("its name", "inactive", "'hose'", "taken as grass"), lawn.notes, strict=True
    ):
        assert words in note


def test_a_recording_that_overshoots_its_start_is_repaired():
    lawn = table([(-0.2, 0), (4, 0), (4, 3), (0, 3), (0, -0.2)])
    assert lawn.grass.area == pytest.approx(12, abs=0.03)
    assert "crosses itself" in lawn.notes[0]


def test_a_bed_that_is_reached_by_a_slit_stays_a_hole():
    lawn = table([*box(0, 0, 10, 10), (4, 4), (4, 5), (5, 5), (5, 4), (4, 4)])
    assert lawn.grass.area == pytest.approx(99)


def test_a_seam_between_shapes_is_closed_but_a_slit_in_one_is_kept():
    slit = [(0, 0), (2, 0), (2, 3), (2.02, 3), (2.02, 0), (5, 0), (5, 4), (0, 4)]
    lawn = geojson(feature(slit, type="mow"), feature(box(5.01, 1, 9, 3), type="path"))
    assert lawn.drivable.contains(shapely.LineString([(4, 2), (8, 2)]))
    assert not lawn.drivable.contains(shapely.Point(2.01, 1))


def test_a_path_opens_no_way_across_a_bed_but_an_island_in_one_is_grass():
    lawn = geojson(feature(box(0, 0, 10, 10), box(2, 2, 8, 8)), feature(box(4, 4, 5, 5)))
    wider = lawn.with_paths(table(box(-1, -1, 11, 11)))
    assert (wider.grass.area, wider.drivable.area) == pytest.approx((65, 109), abs=0.01)


@pytest.mark.parametrize(
    ("read", "words"),
    [
        (lambda: table([(0, 0), (4, 3), (4, 0), (0, 3)]), "crosses itself.*in order"),
        (lambda: table([(0, 0), (4, 3)]), "three corners"),
        (lambda: table([(0, 0), (1, 1), (2, 2)]), "one line"),
        (lambda: geojson(), "no line, polygon or point"),
        (lambda: geojson(feature(box(0, 0, 4, 4), type="path")), "no area to mow"),
        (lambda: geojson(feature(box(0, 0, 4, 4), type="obstacel")), "Did you mean 'obstacle'"),
        (lambda: geojson(feature(box(0, 0, 4, 4), type="mow", role="path")), "both mow and path"),
        (lambda: geojson(feature(box(0, 0, 4, 4)), feature(box(1, 1, 2, 2))), "'area 2'.*within"),
        (
            lambda: geojson(feature(box(0, 0, 4, 4), type="mow"), feature(box(5, 0, 6, 1))),
            "no type",
        ),
        (
            lambda: geojson(feature(box(0, 0, 4, 4), box(5, 0, 6, 1))),
            "holes in 'area 1' lies outside",
        ),
        (lambda: geojson(feature(box(1, 1, 2, 2), box(0, 0, 4, 4))), "outer edge first"),
        (
            lambda: geojson(feature([(0, 0), (4, 4)], shape="LineString", type="path")),
            "as a polygon",
        ),
        (
            lambda: geojson(feature(box(1, 1, 2, 2)), feature(box(0, 0, 4, 4), type="obstacle")),
            "cover all",
        ),
        (lambda: open_mower([(0, 0), (4, 0), (4, "3")]), "point 3"),
        (lambda: open_mower([]), "no outline"),
        (lambda: open_mower(box(0, 0, 4, 3), docking_stations=[{}]), "heading"),
        (lambda: parse_lawn(b'{"areas": 3}', "map.json"), "not a list"),
        (lambda: parse_lawn(b'{"areas": [', "map.json"), "map.json:1:12: this is not JSON"),
    ],
)
def test_bad_or_ambiguous_files_are_refused(read, words):
    with pytest.raises(InputError, match=words):
        read()
