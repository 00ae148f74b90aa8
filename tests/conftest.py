import os
from pathlib import Path

import pytest

from behaviours.registry import NODES
from tests.behaviours.trees import Scripted, Tree

ROOT = Path(__file__).parent.parent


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
