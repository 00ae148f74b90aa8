import json
import subprocess
import threading
from pathlib import Path

import pytest
from mcap.reader import make_reader
from mcap.writer import Writer

from drivers.files.problems import InputError
from executive.pages.report import write_report
from executive.recording import layout
from executive.recording.reader import Recording
from executive.recording.replay import replay
from executive.recording.scribe import Scribe
from tests.scenarios import BLIND, COMMAND, run_file, trundle, write_mission


def last_time(recording):
    return max((frame["t"] for _, _, frame in recording.messages(layout.CYCLE)), default=0)


def summary_of(path):
    with path.open("rb") as stream:
        return make_reader(stream).get_summary()


def test_the_mcap_library_reads_a_finished_file(blocked_run):
    with (blocked_run / "run.mcap").open("rb") as stream:
        reader, latest = make_reader(stream, validate_crcs=True), {}
        for schema, channel, message in reader.iter_messages():
            content = json.loads(message.data, parse_constant=pytest.fail)
            latest[channel.topic] = (schema.name, content)
            assert json.loads(schema.data)["type"] == "object"
        attached = {Path(attachment.name).name for attachment in reader.iter_attachments()}
        assert [record.metadata["format"] for record in reader.iter_metadata()] == ["1"]
    assert attached == {
        "mission.yaml",
        "trail.csv",
        "tracked.yaml",
        "open-field.yaml",
        "scene.json",
    }
    assert {name for name, _ in latest.values()} == {
        *(f"trundle.{name}" for name in ("Readings", "Cycle", "Result")),
        *(
            f"foxglove.{n}"
            for n in ("FrameTransform", "PoseInFrame", "LocationFix", "LaserScan", "Log")
        ),
    }
    assert latest["/tracked/gnss"][1]["latitude"] == pytest.approx(48, abs=1e-4)
    assert 0.3 < sorted(latest["/tracked/scan"][1]["ranges"][175:186])[5] < 1.2
    assert latest["/result"][1]["code"] == "blocked"


def test_a_file_cut_at_any_byte_gives_all_but_the_last_second(blocked_run, tmp_path):
    whole, cut = (blocked_run / "run.mcap").read_bytes(), tmp_path / "cut.mcap"
    chunks = summary_of(blocked_run / "run.mcap").chunk_indexes
    start = chunks[0].chunk_start_offset
    # Every byte of the header and round one chunk's edges, then a spread over the rest.
    edges = [chunks[1].chunk_start_offset + shift for shift in range(-20, 70)]
    for size in [
        *range(0, start + 60),
        *edges,
        *range(start, len(whole), len(whole) // 12),
        len(whole) - 1,
    ]:
        cut.write_bytes(whole[:size])
        if size < start:
            with pytest.raises(InputError, match=r"cut\.mcap: "):
                Recording(cut)
            continue
        begun = max((c.message_end_time for c in chunks if c.chunk_start_offset < size), default=0)
        assert last_time(Recording(cut)) >= begun / 1e9 - 1
        write_report(Recording(cut), tmp_path / "cut.html")


def test_damage_in_the_middle_keeps_what_came_before(blocked_run, tmp_path):
    data = bytearray((blocked_run / "run.mcap").read_bytes())
    data[summary_of(blocked_run / "run.mcap").chunk_indexes[20].chunk_start_offset + 999] ^= 0x10
    (tmp_path / "bad.mcap").write_bytes(data)
    done = trundle("replay", tmp_path / "bad.mcap", "--check")
    assert "All 300 cycles" in done.stdout and "cut short or damaged" in done.stderr


def test_after_kill_9_the_recording_opens_replays_and_reports(tmp_path):
    mission, path = write_mission(tmp_path, {"drive": 400}, robot=BLIND), tmp_path / "r.mcap"
    with subprocess.Popen(
        [*COMMAND, "run", mission, "--record", path], stdout=subprocess.PIPE, text=True
    ) as process:
        next(line for line in process.stdout if "20.0 s" in line)
        process.kill()
    assert last_time(Recording(path)) >= 19
    assert replay(Recording(path)).differing == 0
    assert trundle("report", path).returncode == 0
    assert '"result":null' in (tmp_path / "r.html").read_text()


@pytest.mark.parametrize("room", [0, 100_000])
def test_a_full_disk_costs_the_recording_and_not_the_run(tmp_path, room):
    resource = pytest.importorskip("resource")
    mission = write_mission(tmp_path, {"drive": 5}, robot=BLIND)
    done = subprocess.run(
        [*COMMAND, "run", mission, "--record", tmp_path / "r.mcap", "--json"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, json.loads(done.stdout)["outcome"]) == (0, "success")
    assert done.stderr.count("ends early: File too large") == 1
    assert not room or 2 < last_time(Recording(tmp_path / "r.mcap")) < 12


def test_a_stalled_disk_neither_blocks_the_cycle_nor_fills_the_memory(tmp_path, monkeypatch):
    monkeypatch.setattr("executive.recording.scribe.LONGEST_BACKLOG", 2)
    released, written, warnings = threading.Event(), [], []

    class Stalled:
        name, batch_time = "the recording", 0.5
        open, write, close = released.wait, written.extend, lambda self, result: None

    def warn(text):
        warnings.append(text)
        released.set()

    scribe = Scribe(Stalled(), lambda name: None, warn, paced=False)
    run = run_file(write_mission(tmp_path, {"drive": 5}, robot=BLIND), observers=[scribe])
    assert run.outcome.succeeded
    assert warnings == ["the recording ends early: it could not keep up"]
    assert len(written) <= 2.5 * 30 < len(run.log.cycles)


def foreign_mcap(path, **metadata):
    with path.open("wb") as stream:
        writer = Writer(stream)
        writer.start()
        writer.add_metadata("trundle" if metadata else "other", metadata)
        writer.add_message(writer.register_channel("/a", "json", 0), 0, b"{}", 0)
        writer.finish()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda path: None, "No such file"),
        (lambda path: path.write_text("name: a mission"), "not an MCAP recording"),
        (foreign_mcap, "not written by Trundle"),
        (lambda path: foreign_mcap(path, format="2"), "Upgrade Trundle"),
    ],
)
def test_other_files_are_refused(tmp_path, make, message):
    make(tmp_path / "r.mcap")
    done = trundle("report", tmp_path / "r.mcap")
    assert done.returncode == 2 and message in done.stderr
