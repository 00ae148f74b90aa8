import copy
import json

import pytest
from playwright.sync_api import expect

from executive.pages.timeline import Timeline
from executive.recording import layout
from executive.recording.reader import Recording
from tests.browsers import NASTY, fits_its_screen, picture_of, scrub
from tests.executive.pictures.test_pictures import nasty_mission
from tests.scenarios import trundle, write_yaml


def statuses(page):
    return "".join(
        page.locator("[role=treeitem]").evaluate_all("all => all.map(n => n.dataset.status)")
    )


def test_the_outcome_comes_first_and_the_scrubber_moves_everything(blocked_run, visit, screen):
    page = visit((blocked_run / "run.html").as_uri(), screen)
    expect(page.locator("#outcome")).to_have_text("Failure")
    expect(page.locator("#reason")).to_contain_text("the way is blocked")
    assert page.locator("#reason").bounding_box()["y"] < 120 and fits_its_screen(page)
    widths = {section.bounding_box()["width"] for section in page.locator("section:visible").all()}
    assert (len(widths) == 1) == (screen == "phone")
    assert statuses(page) == "FSFIF"
    at_end = [picture_of(page, canvas) for canvas in ("#map", "#errors", "#speeds")]

    scrub(page, 7)
    assert statuses(page) == "RSRRR"
    assert not {picture_of(page, canvas) for canvas in ("#map", "#errors", "#speeds")} & set(at_end)
    expect(page.locator("#why")).to_contain_text("avoid_obstacles wins the vote")
    assert [page.locator(f"#fan path.{name}").count() for name in ("purple", "blue")] == [2, 1]

    page.get_by_role("button", name="paused").click()
    expect(page.locator("#state")).to_have_text("paused")
    assert statuses(page) == "ISIII"
    page.click("#play")
    expect(page.locator("#state")).to_have_text("running")


def test_a_report_made_afterwards_is_the_same_page(blocked_run, tmp_path):
    assert trundle("report", blocked_run / "run.mcap", "-o", tmp_path / "r.html").returncode == 0
    assert (tmp_path / "r.html").read_text() == (blocked_run / "run.html").read_text()


@pytest.mark.parametrize("share", [0.008, 0.5])
def test_a_cut_recording_says_so(blocked_run, tmp_path, visit, share):
    data = (blocked_run / "run.mcap").read_bytes()
    (tmp_path / "r.mcap").write_bytes(data[: round(len(data) * share)])
    assert trundle("report", tmp_path / "r.mcap").returncode == 0
    expect(visit((tmp_path / "r.html").as_uri()).locator("#outcome")).to_have_text("Cut short")


def test_names_stay_text(tmp_path, visit, screen):
    mission = write_yaml(tmp_path / "m.yaml", nasty_mission())
    run = trundle("run", mission, "--report", "r.html", "--record", "r.mcap", cwd=tmp_path)
    page = visit((tmp_path / "r.html").as_uri(), screen)
    expect(page.locator("#name")).to_have_text(NASTY)
    expect(page.locator("#reason")).to_contain_text(NASTY)
    assert page.locator("img").count() == 0 and fits_its_screen(page)
    for output in (run.stdout, trundle("why", tmp_path / "r.mcap", "--at", "0.5").stdout):
        assert NASTY in output and "\x07" not in output


@pytest.mark.parametrize("flickering", [False, True])
def test_a_long_run_keeps_to_its_budget_with_its_peaks_and_both_ends(blocked_run, flickering):
    recording = Recording(blocked_run / "run.mcap")
    frame = copy.deepcopy([frame for _, _, frame in recording.messages(layout.CYCLE)][200])
    timeline, guidance = Timeline(recording.scene, budget=200_000), frame["estimates"]["guidance"]
    for cycle in range(1, 20_001):
        frame["t"] = guidance["t"] = cycle / 30
        frame["paused"] = cycle == 7001 or (flickering and cycle % 2 == 0)
        guidance["cross_track_error"] = -3.0 if cycle == 1234 else 0.01
        timeline.add("tracked", frame | {"events": [{"level": "info", "text": "x"}] * flickering})
    timeline.flush()
    data = json.loads(timeline.as_json())
    (samples,) = data["tracks"]
    assert 30_000 < len(json.dumps(samples, separators=(",", ":"))) < 205_000
    assert [samples[0]["t"], samples[-1]["t"]] == [1 / 30, 20_000 / 30]
    assert max(sample["errors"][0] for sample in samples) == 3
    assert flickering or [sample["t"] for sample in samples if sample["state"] == "paused"] == [
        7001 / 30
    ]
    assert len(data["events"]) == 2000 * flickering
