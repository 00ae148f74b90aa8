"""`trundle plan`, and mowing and trailers in the report."""

import json
from xml.etree import ElementTree

import cv2
import pytest
import shapely

from estimation.geometry.trail_files import read_trail
from tests.lawns import SMALL, lawn_mission, mowing
from tests.scenarios import trundle, write_mission


def test_the_figures_and_the_path_of_a_lawn(tmp_path):
    done = trundle(
        "plan",
        lawn_mission(tmp_path, mowing(angle="90 deg")),
        "-o",
        "p.csv",
        "--json",
        cwd=tmp_path,
    )
    result, path = json.loads(done.stdout), read_trail(tmp_path / "p.csv")
    (lawn,) = result["lawns"]
    assert lawn["lawn_area"] == 27 and lawn["reachable_cut"] > 0.99 > lawn["lawn_cut"]
    assert list(lawn["lane_angles"].values()) == [pytest.approx(1.5708)]
    assert sum(piece["area"] for piece in lawn["uncut"]) == pytest.approx(
        27 * (1 - lawn["lawn_cut"]), abs=0.05
    )
    assert path.length == pytest.approx(result["length"], rel=0.01) and path.origin is None
    assert shapely.Polygon(SMALL).contains(shapely.LineString(path.xy))


def test_a_name_stays_text_in_a_picture(tmp_path):
    mission = tmp_path / lawn_mission(tmp_path)
    mission.write_text(mission.read_text().replace("name: test", "name: <b>&lawn</b>"))
    assert trundle("plan", mission, "-o", "p.svg", cwd=tmp_path).returncode == 0
    words = [node.text or "" for node in ElementTree.parse(tmp_path / "p.svg").iter()]
    assert {"lane", "headland", "left uncut", "beacon"} <= set(words)
    assert any(word.startswith("<b>&lawn</b>") for word in words)


@pytest.mark.parametrize("mission", ["patrol", "reverse-trailer"])
def test_other_missions_are_drawn_too(tmp_path, mission):
    assert trundle("plan", mission, "-o", "p.png", cwd=tmp_path).returncode == 0
    is_trail = (cv2.imread(str(tmp_path / "p.png"))[40:].astype(int) @ (1, 0, -1)) > 120
    assert is_trail.sum() > 500


@pytest.mark.parametrize(
    ("mission", "output", "words"),
    [
        ("patrol", "p.pdf", "Use .svg"),
        ("patrol", "p.gpx", "Give site.origin"),
        (None, "p.svg", "no path"),
    ],
)
def test_what_cannot_be_written_is_refused(tmp_path, mission, output, words):
    done = trundle("plan", mission or write_mission(tmp_path, "stop"), "-o", output, cwd=tmp_path)
    assert done.returncode == 2 and words in done.stderr and not (tmp_path / output).exists()


MOWN_PIXELS = """() => {
  const map = document.getElementById("map");
  const copy = new OffscreenCanvas(map.width, map.height).getContext("2d");
  copy.drawImage(map, 0, 0);
  const { data } = copy.getImageData(0, 0, map.width, map.height);
  return data.filter((red, i) => i % 4 === 0 && red === 0xdf && data[i + 1] === 0xf0).length;
}"""


def test_the_report_shows_the_grass_being_cut(tmp_path, visit):
    trundle("run", lawn_mission(tmp_path, time_limit=20), "--report", "r.html", cwd=tmp_path)
    page, mown = visit((tmp_path / "r.html").as_uri()), []
    for t in ("3", "12", "20"):
        page.locator("#time").evaluate(
            f"e => {{ e.value = {t}; e.dispatchEvent(new Event('input')) }}"
        )
        mown.append(page.evaluate(MOWN_PIXELS))
    assert mown[0] < 20 < 1000 < mown[1] < mown[2]
    assert "% of the lawn" in page.inner_text("#facts")
