"""Via-points on plain GPS, with mapped walls and things that are not on the map."""

import json
import math

import numpy as np
import pytest

from drivers.files.problems import InputError
from tests.patrols import estimate_errors, patrol_file
from tests.scenarios import BLIND, CAR, fault, run_file, simulate

START = {"x": 0, "y": 0, "heading": 0}
SQUARE = [[6, 0], [6, 5], [0, 5], [0, 0]]


def visit(points, **settings):
    return {"visit": {"points": points, "speed": 0.8, **settings}}


def site(folder, *walls, **more):
    rows = (",".join(map(str, wall)) for wall in walls)
    (folder / "walls.csv").write_text("\n".join(["x1,y1,x2,y2,reliability", *rows]))
    return {"start": START, "walls": "walls.csv", **more}


def misses(run, points):
    return [np.hypot(*(run.path() - point).T).min() for point in points]


@pytest.mark.seeded
def test_the_bundled_patrol_beats_the_paper():
    run = run_file("patrol")
    errors = estimate_errors(run)
    assert run.outcome.succeeded
    assert errors.error.max() < 0.4
    assert errors.error[errors.near_walls].max() < 0.13
    assert errors.inside_ellipse.mean() > 0.7
    assert max(misses(run, [(45, 6), (45, 25), (20, 25), (6, 20)])) < 0.6
    assert not run.told("being rejected")


@pytest.mark.seeded
def test_the_patrol_finds_its_own_heading_if_it_is_not_given(tmp_path):
    run = run_file(patrol_file(tmp_path, lambda mission: mission["site"]["start"].pop("heading")))
    assert run.outcome.succeeded
    assert run.told("heading found")
    assert estimate_errors(run).error[-1] < 0.15


def test_a_car_far_from_any_wall_is_not_taken_for_one_while_the_position_is_vague(tmp_path):
    # This seed's receiver drifts so that the heading is found 30° out.
    run = run_file(patrol_file(tmp_path, lambda m: m["site"]["start"].pop("heading")), seed=11)
    assert run.outcome.succeeded
    assert estimate_errors(run).error.max() < 6


@pytest.mark.parametrize("robot", [BLIND, CAR], ids=["skid", "car"])
def test_points_are_visited_in_order_with_a_halt_at_each(tmp_path, robot):
    run = simulate(tmp_path, visit(SQUARE), robot=robot)
    truth, path = run.truth(), run.path()
    assert run.outcome.succeeded
    halts = [
        np.flatnonzero((np.hypot(*(path - p).T) < 0.56) & (truth["speed"] < 0.06)) for p in SQUARE
    ]
    assert sorted(halt[-1] for halt in halts) == [halt[-1] for halt in halts]


def test_it_does_not_drive_while_the_point_is_over_ten_degrees_off(tmp_path):
    run = simulate(tmp_path, visit([[-4, 4]]), robot=BLIND)
    truth = run.truth()
    bearings = np.arctan2(4 - truth["y"], -4 - truth["x"]) - truth["heading"]
    assert run.outcome.succeeded
    assert np.abs(bearings[truth["speed"] > 0.05]).max() < math.radians(12)


def test_a_car_reaches_a_point_inside_its_turning_circle(tmp_path):
    run = simulate(tmp_path, visit([[0, 1]], radius=0.3), robot=CAR)
    assert run.outcome.succeeded
    assert misses(run, [(0, 1)])[0] < 0.35


@pytest.mark.seeded
def test_a_jump_of_the_estimate_is_driven_through_smoothly(tmp_path):
    walls = site(tmp_path, (22, 3, 45, 3, 1))
    run = simulate(
        tmp_path,
        visit([[40, 0]], max_sigma=5),
        robot="rover",
        site=walls,
        start={"heading": "-4 deg"},
    )
    poses = [(e["pose"].t, e["pose"].y) for e in run.log.estimates if "pose" in e]
    steps = np.abs(np.diff(np.array(poses)[:, 1]))
    at = poses[steps.argmax()][0]
    assert run.outcome.succeeded
    assert steps.max() > 0.3
    assert run.speeds(at - 1, at + 3).min() > 0.7


@pytest.mark.seeded
def test_it_goes_out_of_its_way_for_a_wall_when_in_doubt(tmp_path):
    walls = site(tmp_path, (20, 13, 34, 13, 1))
    tree = visit([[50, 0]], max_sigma=1.0)
    run = simulate(tmp_path, tree, robot="rover", site=walls, start={"heading": "2 deg"})
    assert run.outcome.succeeded
    assert run.told("out of the way to see a wall")
    assert run.path()[:, 1].max() > 5
    assert abs(run.path()[-1, 1] - run.log.estimates[-1]["pose"].y) < 0.4
    direct = simulate(tmp_path, visit([[50, 0]], max_detour=0), robot="rover", site=walls)
    assert direct.path()[:, 1].max() < 3.5


@pytest.mark.seeded
@pytest.mark.parametrize("depth", [0.7, 1.9])
def test_a_row_of_cars_along_a_wall_is_not_taken_for_it(tmp_path, depth):
    cars = [{"x": x, "y": 4 - depth / 2 - 0.1, "width": depth} for x in (8, 13, 18, 23)]
    walls = site(tmp_path, (-2, 4, 32, 4, 1))
    run = simulate(tmp_path, visit([[28, 0]], max_detour=0), robot="rover", site=walls, boxes=cars)
    assert run.outcome.succeeded
    assert run.figure("worst_estimate_error") < 0.3
    assert not run.told("being rejected")


@pytest.mark.seeded
@pytest.mark.parametrize("shove", [0.6, -0.6])
def test_walls_that_the_gate_has_locked_out_are_taken_back_with_a_notice(tmp_path, shove):
    push = fault("push", 10, 4, y=shove)
    walls = site(tmp_path, (-2, 4, 40, 4, 1))
    run = simulate(
        tmp_path, visit([[30, 0]], max_detour=0), robot="rover", site=walls, faults=[push]
    )
    assert run.outcome.succeeded
    assert run.told("the walls in view were being rejected")
    assert abs(run.path()[-1, 1] - run.log.estimates[-1]["pose"].y) < 0.12


@pytest.mark.parametrize(
    "walls",
    [
        [(-2, 3, 20, 3, 1), (-2, 3.3, 20, 3.3, 1)],
        [(x / 2, 3, x / 2 + 0.5, 3, 1) for x in range(-4, 40)],
    ],
    ids=["both faces", "short pieces"],
)
def test_a_wall_is_matched_however_it_was_drawn(tmp_path, walls):
    run = simulate(
        tmp_path, visit([[16, 0]]), robot="rover", site=site(tmp_path, *walls), start={"y": 0.2}
    )
    pose = run.log.estimates[-1]["pose"]
    assert pose.wall_age < 3 and abs(pose.y - run.path()[-1, 1]) < 0.08


def test_a_wall_of_no_reliability_is_never_steered_by(tmp_path):
    run = simulate(tmp_path, visit([[8, 0]]), robot="rover", site=site(tmp_path, (0, 3, 20, 3, 0)))
    assert run.outcome.succeeded
    assert run.log.estimates[-1]["pose"].wall_age == math.inf


@pytest.mark.seeded
def test_posts_that_are_not_on_the_map_give_the_wheels_scale(tmp_path):
    posts = [{"x": x, "y": y, "radius": 0.4} for x in (7, 13) for y in (-1.6, 1.6)]
    slip = fault("slip", 0, amount=0.03)
    run = simulate(
        tmp_path,
        visit([[30, 0]]),
        robot="rover",
        site={"start": START},
        obstacles=posts,
        faults=[slip],
    )
    assert abs(run.path()[-1, 0] - run.log.estimates[-1]["pose"].x) < 0.25


def test_walls_carry_the_robot_through_a_long_loss_of_gps(tmp_path):
    walls = site(tmp_path, (-2, 4, 22, 4, 1), (22, 4, 22, -4, 1))
    lost = [fault("dropout", 6, device="gnss")]
    run = simulate(tmp_path, visit([[20, 0]]), robot="rover", site=walls, faults=lost)
    assert run.outcome.succeeded
    assert misses(run, [(20, 0)])[0] < 0.6


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.csv", "lat,lon\n48.00002,11.00003\n"),
        ("p.gpx", '<gpx version="1.1"><wpt lat="48.00002" lon="11.00003"/></gpx>'),
        ("p.geojson", json.dumps({"type": "MultiPoint", "coordinates": [[11.00003, 48.00002]]})),
    ],
)
def test_one_point_in_any_file_is_enough(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    run = simulate(tmp_path, visit(name), robot=BLIND, site={"origin": {"lat": 48, "lon": 11}})
    assert run.outcome.succeeded
    assert misses(run, [(2.24, 2.22)])[0] < 0.55


@pytest.mark.parametrize(
    ("wall", "cause"),
    [
        ((0, 0, 5, 0, 80), r"walls.csv:2:9: reliability is 80"),
        ((1, 1, 1, 1, 1), "both ends of this wall are in one place"),
        ((0, 0, "five", 0, 1), "x2 is 'five'"),
    ],
)
def test_a_bad_wall_is_refused(tmp_path, wall, cause):
    with pytest.raises(InputError, match=cause):
        simulate(tmp_path, visit(SQUARE), robot="rover", site=site(tmp_path, wall))


def test_a_point_outside_the_fence_is_refused(tmp_path):
    (tmp_path / "fence.csv").write_text("x,y\n-2,-2\n8,-2\n8,3\n-2,3\n")
    with pytest.raises(InputError, match=r"point 2, at 6\.0, 5\.0, is outside the fence"):
        simulate(tmp_path, visit(SQUARE), site={"fence": "fence.csv"})
