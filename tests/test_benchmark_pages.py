import re
from argparse import Namespace

import pytest

from benchmarks.__main__ import DOCS, NAMES, RUNS_HEAD, publish, run
from benchmarks.machine import processor
from benchmarks.pages import page_of, replace_tables, tables_in
from benchmarks.seeds import chosen_seeds
from benchmarks.tables import print_table

PAGE = """Before.

<!-- bench: a -->

| x | y |
|---|---|
| 1 | 2 |

| by hand |
|---|
| 3 |

<!-- bench: a -->

| z |
|---|
"""
PRINTED = "Some words.\n| x |\n|---|\n| \\1 |\n\n| z |\n|---|\n| 5 |"


def test_only_the_marked_tables_are_replaced(tmp_path):
    (tmp_path / "p.md").write_text(PAGE)
    assert page_of("b", tmp_path) is None
    replace_tables(page_of("a", tmp_path), "a", tables_in(PRINTED))
    expected = PAGE.replace("| x | y |\n|---|---|\n| 1 | 2 |", "| x |\n|---|\n| \\1 |") + "| 5 |\n"
    assert (tmp_path / "p.md").read_text() == expected


def test_a_table_too_few_changes_nothing(tmp_path):
    (tmp_path / "p.md").write_text(PAGE)
    with pytest.raises(ValueError, match="has 2 tables of a, which gave 1"):
        replace_tables(tmp_path / "p.md", "a", tables_in(PRINTED)[:1])
    assert (tmp_path / "p.md").read_text() == PAGE


def test_every_marker_names_a_benchmark_and_has_its_table():
    for page in DOCS.glob("*.md"):
        for name in re.findall(r"^<!-- bench: (.*) -->", page.read_text(encoding="utf-8"), re.M):
            assert name in [*NAMES, "runs"] and page_of(name, DOCS) == page


def test_every_benchmark_has_a_page():
    assert [name for name in NAMES if not page_of(name, DOCS)] == []


@pytest.fixture
def docs(tmp_path):
    (folder := tmp_path / "docs").mkdir()
    (folder / "p.md").write_text(PAGE)
    runs = f"<!-- bench: runs -->\n\n{RUNS_HEAD}\n| `a` | old |\n| `b` | other |\n"
    (folder / "benchmarks.md").write_text(runs)
    return folder


@pytest.mark.parametrize("noted", ["| `a` | new |\n", ""])
def test_kept_output_is_published_with_the_run_that_made_it(tmp_path, docs, noted):
    (tmp_path / "a.md").write_text(PRINTED + (noted and f"\n\n{RUNS_HEAD}\n{noted}"))
    publish("a", tmp_path, docs)
    assert (docs / "p.md").read_text().endswith("| 5 |\n")
    assert (docs / "benchmarks.md").read_text().endswith(f"{RUNS_HEAD}\n{noted}| `b` | other |\n")


def test_a_failed_run_leaves_nothing_to_publish(tmp_path, docs, monkeypatch):
    monkeypatch.setattr("benchmarks.__main__.yardstick", lambda: 1.0)
    with pytest.raises(ValueError, match="status 1"):
        run("a", tmp_path)
    with pytest.raises(ValueError, match=r"there is no .*a\.md"):
        publish("a", tmp_path, docs)
    assert (docs / "p.md").read_text() == PAGE


def test_printed_tables_are_read_back_apart(capsys):
    print_table(("x", "y"), [(1, "")])
    print_table(("z",), iter([(2,)]))
    expected = ["| x | y |\n|---|---|\n| 1 |  |\n", "| z |\n|---|\n| 2 |\n"]
    assert tables_in(capsys.readouterr().out) == expected
    with pytest.raises(ValueError, match="does not fit"):
        print_table(("x", "y"), [(1,)])


@pytest.mark.parametrize(
    ("first", "count", "seeds"),
    [(None, None, [500, 502, 504]), (0, None, [0, 2, 4]), (None, 1, [500])],
)
def test_the_seeds_are_the_manuals_unless_told(first, count, seeds):
    assert list(chosen_seeds(Namespace(first=first, seeds=count), range(500, 506, 2))) == seeds


@pytest.mark.parametrize(
    ("cpuinfo", "described"),
    [
        (
            "cpu family\t: 23\nmodel\t\t: 1\nmodel name\t: AMD EPYC\ncpu MHz\t\t: 1996.248\n",
            "AMD EPYC, family 23 model 1, 2.0 GHz",
        ),
        ("processor\t: 0\n\nModel\t\t: Raspberry Pi 4 Model B\n", "Raspberry Pi 4 Model B"),
    ],
)
def test_processors_of_one_name_are_told_apart(cpuinfo, described):
    assert processor(cpuinfo) == described
