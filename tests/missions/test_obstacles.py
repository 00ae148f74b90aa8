import math

import numpy as np
import pytest

from tests.scenarios import CAR, arcs, follow, line, simulate


def post(x, y, radius=0.3):
    return {"x": x, "y": y, "radius": radius}


def wall(x1, y1, x2, y2):
    return {"x1": x1, "y1": y1, "x2": x2, "y2": y2}


PASSABLE = {
    "dead ahead": (line(10), [post(5, 0)], 0.5),
    "thin": (line(10), [post(5, 0.1, 0.03)], 0.5),
    "wide": (line(10), [post(5, -0.1, 0.9)], 0.5),
    "at speed": (line(16), [post(9, 0.1)], 2),
    "just after the start": (line(6), [post(1.1, 0)], 0.5),
    "just before the end": (line(6), [post(4.7, 0)], 0.5),
    "slalom": (line(12), [post(3, 0.3), post(5, -0.3), post(7, 0.3)], 0.5),
    "one behind another": (line(12), [post(6, 0, 0.2), post(7.2, 0, 0.4)], 0.5),
    "on a bend": (arcs((2, 0), (2 * math.pi, 180), (3, 0)), [post(4, 2)], 0.5),
    "on a corner": ([(0, 0), (4, 0), (4, 4)], [post(4, 0, 0.2)], 0.5),
    "after a corner": ([(0, 0), (4, 0), (4, 5)], [post(4, 0.9, 0.2)], 0.5),
    "on the way out and back": ([(0, 0), (6, 0), (0, 0)], [post(3, 0.1)], 0.5),
}


@pytest.mark.parametrize("case", PASSABLE)
@pytest.mark.seeded
def test_a_post_is_passed_and_the_trail_rejoined(tmp_path, case):
    trail, posts, speed = PASSABLE[case]
    run = simulate(tmp_path, follow(speed, avoiding=True), trail=trail, obstacles=posts)
    assert run.outcome.succeeded
    assert run.figure("least_clearance") > 0.05
    assert math.dist(run.path()[-1], trail[-1][:2]) < 0.25


def test_a_car_passes_a_post(tmp_path):
    run = simulate(
        tmp_path, follow(avoiding=True), robot=CAR, trail=line(12), obstacles=[post(6, 0)]
    )
    assert run.outcome.succeeded
    assert run.figure("least_clearance") > 0.08


def test_a_plain_drive_goes_round_and_returns_to_its_line(tmp_path):
    tree = {"parallel": ["avoid_obstacles", {"drive": 8}]}
    run = simulate(tmp_path, tree, obstacles=[post(4, 0)])
    assert run.outcome.succeeded
    assert run.path()[-1] == pytest.approx([8, 0], abs=0.25)


def test_a_narrow_corridor_with_a_corner_is_followed_without_a_detour(tmp_path):
    trail = [(0, 0), (4, 0), (4, 3)]
    walls = [wall(0, -0.55, 4.7, -0.55), wall(4.7, -0.55, 4.7, 4), wall(0, 0.55, 3.4, 0.55)]
    run = simulate(tmp_path, follow(avoiding=True), trail=trail, walls=walls)
    assert run.outcome.succeeded
    assert run.worst_from(trail) < 0.1


def test_a_gate_beside_the_trail_is_found(tmp_path):
    walls = [wall(5, -5, 5, 0.3), wall(5, 1.4, 5, 5)]
    run = simulate(tmp_path, follow(avoiding=True), trail=line(10), walls=walls)
    assert run.outcome.succeeded


def test_a_detour_keeps_inside_the_fence(tmp_path):
    (tmp_path / "yard.csv").write_text("x,y\n-2,-0.6\n12,-0.6\n12,3\n-2,3\n")
    site, posts = {"fence": "yard.csv"}, [post(5, 0.2)]
    run = simulate(tmp_path, follow(avoiding=True), trail=line(10), obstacles=posts, site=site)
    assert run.outcome.succeeded
    assert run.truth()["y"].min() > -0.2


BLOCKED = {
    "a wall": {"walls": [wall(5, -6, 5, 6)]},
    "a slanting wall": {"walls": [wall(2, -4, 8, 4)]},
    "a gap too narrow": {"walls": [wall(5, -6, 5, -0.2), wall(5, 0.2, 5, 6)]},
    "a row of posts": {"obstacles": [post(5, y) for y in np.arange(-4, 4, 0.8).tolist()]},
    "a post on the end": {"obstacles": [post(10, 0)]},
}


@pytest.mark.parametrize("case", BLOCKED)
@pytest.mark.parametrize("speed", [0.5, 2])
@pytest.mark.seeded
def test_a_blocked_way_stops_the_robot_with_a_reason(tmp_path, case, speed):
    run = simulate(tmp_path, follow(speed, avoiding=True), trail=line(10), **BLOCKED[case])
    assert run.verdict == ("failure", "blocked")
    assert "the way is blocked" in run.outcome.reason
    assert run.figure("least_clearance") > 0.1


def test_a_blockage_farther_on_does_not_keep_the_robot_from_passing_a_post(tmp_path):
    run = simulate(
        tmp_path, follow(avoiding=True), trail=line(9), obstacles=[post(2, 0)], **BLOCKED["a wall"]
    )
    assert run.verdict == ("failure", "blocked")
    assert run.truth()["x"].max() > 3.5


def test_the_sites_walls_are_really_there(tmp_path):
    (tmp_path / "walls.csv").write_text("x1,y1,x2,y2,reliability\n3,-6,3,6,0.9\n")
    run = simulate(tmp_path, follow(avoiding=True), trail=line(6), site={"walls": "walls.csv"})
    assert run.verdict == ("failure", "blocked")


def test_a_mission_can_recover_from_a_blocked_way(tmp_path):
    remedies = {"blocked": "retrace"}
    tree = {"recover": {"do": follow(avoiding=True), "on": remedies, "then": "finish"}}
    run = simulate(tmp_path, tree, trail=line(10), **BLOCKED["a wall"])
    assert run.outcome.succeeded
    assert run.truth()["x"].max() > 3.5
    assert math.hypot(*run.path()[-1]) < 0.15


def test_patience_counts_from_the_halt(tmp_path):
    run = simulate(tmp_path, follow(avoiding=True), trail=line(10), **BLOCKED["a wall"])
    truth = run.truth()
    halted = truth["t"][np.argmax(truth["x"] > truth["x"].max() - 0.05)]
    assert run.result.duration - halted == pytest.approx(10, abs=1)


@pytest.mark.parametrize("x", [2.8, 4])
def test_a_drive_ends_on_its_line_and_heading_or_fails(tmp_path, x):
    run = simulate(
        tmp_path, {"parallel": [{"drive": 4}, "avoid_obstacles"]}, obstacles=[post(x, 0)]
    )
    assert run.outcome.code == ("blocked" if x == 4 else "")
    assert abs(run.truth()["heading"][-1]) < 0.07 and abs(run.path()[-1, 1]) < 0.26
