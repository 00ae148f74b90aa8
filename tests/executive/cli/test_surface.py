"""The commands and options that users are promised, and what a quick command may import."""

import re
import subprocess
import sys

import typer

from executive.cli.main import app
from tests.conftest import ROOT

# Add to this with care, and take nothing away.
OPTIONS = {
    "run": "--robot --set --hardware --seed --fault --time-limit --json --trace --record --report"
    " --console --console-host --console-port --resume --checkpoint --as --listen --connect",
    "check": "--robot --set --hardware --allow-plugins --as --json",
    "new": "--template -t",
    "nodes": "--json --from --allow-plugins",
    "schema": "-o --output --from --allow-plugins",
    "tree": "-o --output --robot --set --allow-plugins",
    "plan": "-o --output --robot --set --json --allow-plugins",
    "list": "",
    "sweep": "--seeds --first-seed --faults --robot --set --grid --time-limit --no-shrink --jobs -j"
    " --cluster --json",
    "doctor": "--robot --move --json",
    "emulate": "-o --output --robot --set --seed --trace --as",
    "replay": "--check --set -o --output --json --allow-plugins",
    "why": "--at",
    "report": "-o --output",
    "trail list": "",
    "trail info": "",
    "trail convert": "--origin",
    "trail trim": "--start --end",
    "trail reverse": "--backwards",
    "trail join": "",
    "trail resample": "--spacing",
    "trail smooth": "",
    "decode gnss": "",
    "estimate attitude": "-o --output --draw",
    "estimate position": "--gnss --odometry -o --output --imu --origin --draw",
    "estimate beacons": "--bearings --map -o --output --odometry --start --settings --draw",
    "estimate walls": "--draw",
    "estimate stairs": "--robot --draw --allow-plugins",
    "estimate stereo": "-o --output --calibration --baseline",
}
HEAVY = {"cv2", "joblib", "mcap", "mujoco", "pyubx2", "rich", "scipy", "serial", "uvicorn", "zenoh"}


def options_under(group, prefix=""):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from options_under(command, f"{name} ")
        else:
            words = (word for each in command.params for word in each.opts + each.secondary_opts)
            yield prefix + name, {word for word in words if word.startswith("-")}


def test_the_commands_are_as_promised_and_all_are_documented():
    promised = {name: set(words.split()) for name, words in OPTIONS.items()}
    assert dict(options_under(typer.main.get_command(app))) == promised
    manual = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    names = set(promised).union(*promised.values())
    assert {name for name in names if not re.search(rf"[`\[ ]{name}[`\] ]", manual)} == set()


def test_checking_a_mission_imports_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "executive.cli.main", "check", "patrol"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=True)
    imported = set(re.findall(r"\| +(\w+)$", done.stderr, re.MULTILINE))
    assert "numpy" in imported and not imported & HEAVY
