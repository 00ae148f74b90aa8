"""Installed as users install it, and run far from the checkout."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.conftest import ROOT


def call(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_bundled_mission_runs_from_a_fresh_install(tmp_path, source):
    copy, environment = tmp_path / "copy", tmp_path / "environment"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".venv", ".git", ".*_cache", "out"))
    if source == "wheel":
        call(sys.executable, "-m", "build", "--wheel", cwd=copy)
        (requirement,) = (copy / "dist").glob("*.whl")
    else:
        call("git", "init", cwd=copy)
        call("git", "add", ".", cwd=copy)
        call("git", "-c", "user.name=test", "-c", "user.email=", "commit", "-m", "Test", cwd=copy)
        requirement = f"git+{copy.as_uri()}"
    call(sys.executable, "-m", "venv", "--without-pip", environment, cwd=tmp_path)
    # Compiling every module of every dependency would take longer than all the rest.
    install = sys.executable, "-m", "pip", "--python", environment, "install", "--no-compile"
    call(*install, "-c", copy / "constraints.txt", requirement, cwd=tmp_path)
    shutil.rmtree(copy)
    command = environment / "bin/trundle", "run", "follow-leader", "--json"
    assert json.loads(call(*command, cwd=tmp_path))["outcome"] == "success"
