import re
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from estimation.geometry.trail_files import read_trail
from tests.browsers import NASTY, fits_its_screen
from tests.scenarios import BLIND, follow, trundle, write_mission


def middle_of(page, selector):
    page.locator(selector).scroll_into_view_if_needed()
    box = page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@contextmanager
def holding_forward(page, screen):
    if screen == "desktop":
        page.keyboard.down("ArrowUp")
        yield
        page.keyboard.up("ArrowUp")
        return
    (x, y), touch = middle_of(page, "#stick"), page.context.new_cdp_session(page)
    touch.send(
        "Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [{"x": x, "y": y - 55}]}
    )
    yield
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_a_trail_is_taught_by_hand(console, visit, screen, tmp_path):
    running = console(
        write_mission(tmp_path, {"name": NASTY, "record_trail": "taught.csv"}, robot=BLIND)
    )
    page = visit(running.url, screen)
    expect(page.locator("#tree .message")).to_have_text("1 points")
    expect(page.locator("#events")).to_contain_text(NASTY)
    assert fits_its_screen(page) and page.locator("img").count() == 0
    for control in ("#emergency", "#stick"):
        expect(page.locator(control)).to_be_in_viewport(ratio=1)
    with holding_forward(page, screen):
        expect(page.locator("#why")).to_contain_text("operator wants to drive at 0.50 m/s")
        expect(page.locator("#tree .message")).to_have_text(re.compile(r"([6-9]|\d\d) points"))
    expect(page.locator("#why")).to_contain_text("Nothing votes to move")
    page.click("#finish")
    expect(page.locator("#outcome")).to_have_text("Success")
    page.click("#close")
    assert running.process.wait(60) == 0
    assert read_trail(tmp_path / "taught.csv").length > 0.9
    assert trundle("replay", tmp_path / "run.mcap", "--check").returncode == 0


def test_pause_resume_and_emergency_stop(console, visit, screen, tmp_path):
    page = visit(console(write_mission(tmp_path, {"drive": 200}, robot=BLIND)).url, screen)
    expect(page.locator("#reason")).to_contain_text("told to drive")
    page.click("#pause")
    expect(page.locator("#outcome")).to_have_text("Paused")
    page.click("#resume")
    expect(page.locator("#reason")).to_contain_text("told to drive")
    page.keyboard.press("Space") if screen == "desktop" else page.tap("#emergency")
    expect(page.locator("#outcome")).to_have_text("Safety stop")


def test_a_page_that_loses_the_focus_lets_go_of_the_keys(console, visit, tmp_path):
    page = visit(console(write_mission(tmp_path, {"wait": 600}, robot=BLIND)).url)
    expect(page.locator("#facts")).to_contain_text("fix rtk")
    page.keyboard.down("KeyA")
    expect(page.locator("#why")).to_contain_text("operator wants to pivot left")
    page.evaluate("dispatchEvent(new Event('blur'))")
    expect(page.locator("#why")).to_contain_text("Nothing votes to move")


def test_a_trail_is_edited_on_the_map_and_saved(console, visit, screen, tmp_path):
    trail = [(x / 2, 0) for x in range(-6, 7)]
    running = console(write_mission(tmp_path, [{"wait": 600}, follow()], robot=BLIND, trail=trail))
    page = visit(running.url, screen)
    page.select_option("#trails", label="trail.csv")
    expect(page.locator("#editing")).to_be_visible()
    expect(page.locator("#stick")).to_be_hidden()
    x, y = middle_of(page, "#map")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y - 30, steps=3)
    page.mouse.up()
    page.click("#edit-head")
    page.click("#edit-undo")
    page.click("#edit-close")
    expect(page.locator("#notice")).to_contain_text("unsaved changes")
    page.click("#edit-save")
    expect(page.locator("#notice")).to_contain_text("Saved to")
    edited = read_trail(tmp_path / "trail.csv")
    assert edited.origin is None and edited.xy[:, 0] == pytest.approx(
        [x for x, _ in trail], abs=0.03
    )
    assert edited.xy[6, 1] > 0.3
    assert edited.xy[:, 1] / edited.xy[6, 1] == pytest.approx(
        [0] * 5 + [0.5, 1, 0.5] + [0] * 5, abs=0.01
    )
    assert read_trail(tmp_path / "trail.previous.csv").length == 6
