"""The bundled climb from the command line, and `estimate stairs`."""

import csv
import json
import math
from random import Random

import cv2
import numpy as np
import pytest
from playwright.sync_api import expect
from typer.testing import CliRunner

from drivers.camera.lens import Lens
from drivers.files.problems import InputError
from drivers.simulation.rendering.dressing import dressed
from drivers.simulation.rendering.imager import Imager
from drivers.simulation.scenario import World
from drivers.simulation.solids import rotation
from drivers.simulation.staircase import Stairs, build
from executive.cli.main import app
from tests.browsers import fits_its_screen, picture_of, scrub
from tests.scenarios import trundle


def called(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture(scope="module")
def climbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("climbed")
    outputs = ("--record", "r.mcap", "--report", "r.html", "--trace", "t.csv")
    done = trundle("run", "climb-stairs", *outputs, cwd=folder)
    assert done.returncode == 0, done.stderr
    return folder


def test_the_bundled_mission_climbs_both_flights_and_replays_without_its_pictures(climbed):
    last = list(csv.DictReader((climbed / "t.csv").read_text().splitlines()))[-1]
    assert (float(last["z"]), float(last["heading"])) == pytest.approx((3.6, math.pi / 2), abs=0.05)
    assert (climbed / "r.mcap").stat().st_size < 2e6
    assert called("replay", climbed / "r.mcap", "--check").exit_code == 0


def test_the_report_shows_the_climb(climbed, visit, screen):
    page = visit((climbed / "r.html").as_uri(), screen)
    canvases = ("#stair-headings", "#stair-ratios", "#stair-edges")
    at_end = {picture_of(page, canvas) for canvas in canvases}
    scrub(page, 12)
    expect(page.locator("#stair-ratios-legend")).to_contain_text("ln(dL/dR)")
    expect(page.locator("#stair-edges-legend")).not_to_contain_text("0 in the latest")
    assert fits_its_screen(page) and not at_end & {picture_of(page, canvas) for canvas in canvases}


def test_the_tree_shows_the_parts_of_a_climb():
    shown = called("tree", "climb-stairs").output
    parts = (
        "find_flight",
        "square_up",
        "watch_flight",
        "mount_flight",
        "ascend_flight",
        "clear_edge",
    )
    assert sorted(parts, key=shown.index) == list(parts)


@pytest.fixture
def picture(tmp_path):
    random = Random(0)
    scene = dressed(World(), build(Stairs(), random), random)
    imager = Imager(Lens(width=320, height=240, fx=160), random)
    cv2.imwrite(
        str(tmp_path / "a.png"), imager.picture(scene, np.array([0.6, 0.1, 0.3]), rotation(0.2), 1)
    )
    return tmp_path / "a.png"


def test_only_a_calibrated_picture_gives_a_heading(picture):
    plain = json.loads(called("estimate", "stairs", picture).stdout)
    assert plain["heading"] is None and plain["ratio"] is None and len(plain["edges"]) > 4
    known = json.loads(called("estimate", "stairs", picture, "--robot", "tracked").stdout)
    assert known["heading"] == pytest.approx(0.2, abs=0.02)
    assert known["ratio"] == pytest.approx(0.5 / 0.7, abs=0.15)


def test_drawing_never_overwrites_an_image(picture):
    other, before = picture.with_name("b.png"), picture.read_bytes()
    cv2.imwrite(str(other), np.zeros((1, 700), np.uint8))
    lines = called("estimate", "stairs", "--draw", picture, other).stdout.splitlines()
    assert [json.loads(line)["angle"] is None for line in lines] == [False, True]
    assert picture.read_bytes() == before
    assert np.ptp(cv2.imread(str(picture.with_name("a-edges.png"))), axis=2).max() > 150
    with pytest.raises(InputError, match="overwrite"):
        called("estimate", "stairs", picture, "--draw", picture)


@pytest.mark.parametrize("content", [b"", b"no picture", b"\x89PNG\r\n\x1a\n cut short"])
def test_a_file_that_is_no_picture_is_named(tmp_path, content):
    (tmp_path / "x.png").write_bytes(content)
    with pytest.raises(InputError, match=r"x\.png.*not a picture"):
        called("estimate", "stairs", tmp_path / "x.png")
