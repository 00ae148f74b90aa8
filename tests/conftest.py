import os
import shutil
from pathlib import Path

import pytest

from behaviours.registry import NODES
from tests.behaviours.trees import Scripted, Tree
from tests.browsers import SCREENS, chromium
from tests.scenarios import follow, line, trundle, write_mission

ROOT = Path(__file__).parent.parent


def pytest_addoption(parser):
    parser.addoption("--seeds", type=int, default=0, help="run each test with so many seeds")


def pytest_generate_tests(metafunc):
    if count := metafunc.config.getoption("seeds"):
        metafunc.parametrize("default_seed", range(count), indirect=True, ids="seed{}".format)


@pytest.fixture(autouse=True)
def default_seed(request, monkeypatch):
    monkeypatch.setattr("tests.scenarios.DEFAULT_SEED", getattr(request, "param", 0))


@pytest.fixture(autouse=True, scope="session")
def checkpoints_out_of_home(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        yield


def unavailable(reason):
    """Skips on a developer's machine, and fails in CI."""
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("TRUNDLE_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        unavailable(f"no recordings in {folder}; set TRUNDLE_DATA (see docs/benchmarks.md)")
    return folder.resolve()


@pytest.fixture
def scripted(monkeypatch):
    """Lets missions use the leaf `act`."""
    monkeypatch.setitem(NODES, "act", Scripted)


@pytest.fixture
def tree(scripted):
    made = []
    yield lambda text: made.append(Tree(text)) or made[-1]
    for each in made:
        each.context.board.close()


@pytest.fixture(scope="session")
def blocked_run(tmp_path_factory):
    """A folder with the recording and report of a run that passes a post and then meets a wall."""
    folder = tmp_path_factory.mktemp("blocked")
    mission = write_mission(
        folder,
        ["wait_for_fix", follow("$pace", avoiding=True)],
        trail=line(9),
        obstacles=[{"x": 2.5, "y": 0.1, "radius": 0.2}],
        walls=[{"x1": 7, "y1": -6, "x2": 7, "y2": 6}],
        operator=[{"at": 4, "press": "pause"}, {"at": 5, "press": "resume"}],
    )
    Path(mission).write_text(Path(mission).read_text() + "params: {pace: 0.8}\n")
    done = trundle("run", mission, "--record", "run.mcap", "--report", "run.html", cwd=folder)
    assert done.returncode == 1, done.stderr
    for name in ("mission.yaml", "trail.csv"):  # A recording must not need them.
        (folder / name).unlink()
    return folder


@pytest.fixture(scope="session")
def browser():
    program = os.environ.get("TRUNDLE_CHROMIUM") or shutil.which("chromium")
    if not program:
        unavailable("no chromium on PATH; install it, or set TRUNDLE_CHROMIUM")
    with chromium(program) as launched:
        yield launched


@pytest.fixture(params=SCREENS)
def screen(request):
    return request.param


@pytest.fixture
def visit(browser):
    """Opens a page. The test fails if it logs an error, opens a dialog or asks another host."""
    pages, troubles = [], []

    def opened(url, screen="desktop"):
        page = browser.new_page(**SCREENS[screen])
        page.set_default_timeout(60_000)
        page.on("console", lambda m: m.type in ("error", "warning") and troubles.append(m.text))
        page.on("pageerror", troubles.append)
        page.on("dialog", troubles.append)
        local = ("data:", url.rpartition("/")[0])
        page.on("request", lambda r: r.url.startswith(local) or troubles.append(r.url))
        page.goto(url)
        pages.append(page)
        return page

    yield opened
    assert troubles == []
    for page in pages:
        page.close()
