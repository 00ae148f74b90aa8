"""Runs the benchmarks, keeps what each prints in out/bench, and rewrites the manual's tables."""

import argparse
import datetime
import os
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.machine import machine, yardstick
from benchmarks.pages import marked_tables, page_of, replace_tables, tables_in
from benchmarks.tables import head_of, line_of
from drivers.files.atomic import write_text

ROOT = Path(__file__).parents[1]
DOCS, OUT = ROOT / "docs", ROOT / "out" / "bench"
NAMES = sorted(
    path.stem
    for path in Path(__file__).parent.glob("[a-z]*.py")
    if '__name__ == "__main__"' in path.read_text(encoding="utf-8")
)
RUNS_HEAD = head_of(("Benchmark", "Last run", "Minutes", "CPU minutes", "Machine", "Yardstick (s)"))


def clocks():
    """The wall's, and the CPU time of the processes that have ended, in minutes."""
    times = os.times()
    return time.monotonic() / 60, (times.children_user + times.children_system) / 60


def run(name, out):
    """Keeps what it prints, and below that its row of the table of runs."""
    print(f"\n# {name}\n", flush=True)
    seconds, began = yardstick(), clocks()
    command, printed = [sys.executable, "-u", "-m", f"benchmarks.{name}"], ""
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, encoding="utf-8") as process:
        for line in process.stdout:
            print(line, end="", flush=True)
            printed += line
    out.mkdir(parents=True, exist_ok=True)
    if process.returncode:
        # Its last table may lack rows, so it must never pass for a whole run's.
        write_text(out / f"{name}.failed.md", printed)
        raise ValueError(f"it ended with status {process.returncode}")
    minutes = (f"{now - then:.1f}" for now, then in zip(clocks(), began, strict=True))
    row = line_of((f"`{name}`", datetime.date.today(), *minutes, machine(), f"{seconds:.2f}"))
    write_text(out / f"{name}.md", f"{printed}\n{RUNS_HEAD}\n{row}\n")


def publish(name, out, docs):
    """Puts the kept output into the manual."""
    if not (kept := out / f"{name}.md").exists():
        raise ValueError(f"there is no {kept}")
    if not (page := page_of(name, docs)):
        raise ValueError("no page has its marker")
    tables = tables_in(kept.read_text(encoding="utf-8"))
    noted = tables.pop().splitlines()[2:] if tables and tables[-1].startswith(RUNS_HEAD) else []
    replace_tables(page, name, tables)
    index = docs / "benchmarks.md"
    rows = marked_tables(index, "runs")[0].splitlines()[2:]
    others = [row for row in rows if not row.startswith(f"| `{name}` ")]
    replace_tables(index, "runs", ["\n".join([RUNS_HEAD, *sorted(others + noted), ""])])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=NAMES, nargs="+", default=NAMES)
    parser.add_argument(
        "--from-output", action="store_true", help="run nothing: use what is kept in out/bench"
    )
    options, failed = parser.parse_args(), []
    for name in options.only:
        try:
            if not options.from_output:
                run(name, OUT)
            publish(name, OUT, DOCS)
        except ValueError as error:
            failed.append(f"The tables of {name} are unchanged: {error}")
    sys.exit("\n".join(failed) or 0)


if __name__ == "__main__":
    main()
