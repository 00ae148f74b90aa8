import html
import itertools
import re
from xml.etree import ElementTree

import pydot
import pytest
from playwright.sync_api import expect

from tests.browsers import NASTY, fits_its_screen
from tests.scenarios import trundle, write_yaml

SVG = "{http://www.w3.org/2000/svg}"


def big_mission():
    lap = [{"retry": {"times": 2, "do": {"drive": "$item"}}}, {"turn": "90 deg"}] * 6
    rounds = {"for_each": {"in": list(range(1, 12)), "do": lap}}
    return {"name": "big", "robot": "tracked", "tree": rounds}


def nasty_mission():
    tree = [
        {"name": NASTY + "\x07", "wait": "1 s"},
        {"for_each": {"in": [NASTY], "do": {"fail": "$item"}}},
    ]
    return {"name": NASTY, "robots": {NASTY: {"robot": "tracked", "tree": tree}}}


def drawn(tmp_path, mission, suffix):
    path = tmp_path / f"tree.{suffix}"
    done = trundle("tree", write_yaml(tmp_path / "m.yaml", mission), "-o", path)
    assert done.returncode == 0, done.stderr
    return path


def test_svg_shows_every_node_of_a_big_tree_with_no_overlap(tmp_path):
    root = ElementTree.parse(drawn(tmp_path, big_mission(), "svg")).getroot()
    boxes = [
        [float(r.get(k)) for k in ("x", "y", "width", "height")]
        for r in root.iter(f"{SVG}rect")
        if r.get("x")
    ]
    assert len(boxes) == 210
    for (x, y, w, h), (u, v, p, q) in itertools.combinations(boxes, 2):
        assert x + w <= u or u + p <= x or y + h <= v or v + q <= y
    assert max(x + w for x, _, w, _ in boxes) < float(root.get("width")) < 1000
    assert "distance: 11" in root.itertext()


def test_names_stay_text_in_svg(tmp_path):
    root = ElementTree.parse(drawn(tmp_path, nasty_mission(), "svg")).getroot()
    assert {element.tag.removeprefix(SVG) for element in root.iter()} == {
        "svg",
        "title",
        "style",
        "rect",
        "text",
        "path",
    }
    assert root.find(f"{SVG}title").text == NASTY


def test_names_stay_text_in_dot(tmp_path):
    (graph,) = pydot.graph_from_dot_file(drawn(tmp_path, nasty_mission(), "dot"))
    (cluster,) = graph.get_subgraphs()
    assert (len(cluster.get_nodes()), len(cluster.get_edges())) == (4, 3)
    label = cluster.get_node("r0n1")[0].get_label()[1:-1]
    assert html.unescape(re.sub(r"\\(.)", r"\1", label)).startswith(NASTY)


def test_names_stay_text_in_mermaid(tmp_path):
    text = drawn(tmp_path, nasty_mission(), "mmd").read_text().replace("<br>", " ")
    labels = re.findall(r'"(.*?)"', text)
    assert not any(set(label) & set('<>`&|{}\\"') for label in labels)
    assert (
        sum(NASTY in re.sub(r"#(\d+);", lambda code: chr(int(code[1])), label) for label in labels)
        == 4
    )
    assert text.count("---") == 3


def test_names_stay_text_in_html(tmp_path, visit):
    page = visit(drawn(tmp_path, nasty_mission(), "html").as_uri())
    expect(page.locator("#name")).to_have_text(NASTY)
    assert page.title() == NASTY
    assert page.locator("img").count() == 0


def test_a_big_tree_opens_folded_and_readable_then_unfolds_pans_and_zooms(tmp_path, visit, screen):
    page = visit(drawn(tmp_path, big_mission(), "html").as_uri(), screen)
    nodes, first = page.locator("[role=treeitem]"), page.locator("[data-id='1']")
    expect(nodes).to_have_count(12)
    assert first.bounding_box()["height"] >= 30 and fits_its_screen(page)
    first.click()
    expect(nodes).to_have_count(24)
    page.click("#tree-unfold")
    expect(nodes).to_have_count(210)
    before = first.bounding_box()
    page.mouse.move(300, 600)
    page.mouse.down()
    page.mouse.move(340, 500, steps=4)
    page.mouse.up()
    assert first.bounding_box()["y"] == pytest.approx(before["y"] - 100, abs=1)
    expect(nodes).to_have_count(210)
    page.locator("#tree").dispatch_event("wheel", {"deltaY": -300})
    assert first.bounding_box()["width"] > 1.5 * before["width"]
