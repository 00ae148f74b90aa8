import io
from threading import Event

import pytest
from rich.console import Console

from executive.cli.spooler import MOST_WAITING, Spooler
from executive.cli.terminal import terminal_view
from executive.mission.load import load_mission
from executive.mission.mission import Request
from executive.runtime.run import run_mission
from executive.simulated.plant import SimulatedPlant
from tests.scenarios import BLIND, write_mission

PATIENCE = 20  # s; it is only ever waited out when a test fails


class Stalled(io.StringIO):
    """A terminal after Ctrl-S."""

    def __init__(self):
        super().__init__()
        self.flowing, self.blocked = Event(), Event()
        self.flowing.set()

    def write(self, text):
        if not self.flowing.is_set():
            self.blocked.set()
            self.flowing.wait(PATIENCE)
            self.flowing.set()
        return super().write(text)


@pytest.mark.parametrize("is_terminal", [False, True])
def test_a_stalled_terminal_holds_up_no_cycle_and_then_gets_its_lines(tmp_path, is_terminal):
    tree = [{"wait": 1}, {"fail": "the gate is shut"}]
    mission = load_mission(Request(write_mission(tmp_path, tree, BLIND)))
    screen = Stalled()
    console = Console(file=screen, force_terminal=is_terminal, _environ={"TERM": "xterm"})
    with terminal_view(console, Spooler(real_time=True)) as view:
        assert view.is_live == is_terminal
        screen.flowing.clear()
        if is_terminal:  # The table's refresh is stuck, with its lock held.
            assert screen.blocked.wait(PATIENCE)
        assert run_mission(mission, SimulatedPlant(mission, 0), [view]).duration >= 1
        assert not screen.flowing.is_set()
        screen.flowing.set()
    assert "the gate is shut" in screen.getvalue()


def test_lines_that_nothing_reads_do_not_pile_up(capsys):
    spooler, screen, printed = Spooler(real_time=True), Stalled(), []
    screen.flowing.clear()
    spooler.add(lambda: screen.write("first"))
    assert screen.blocked.wait(PATIENCE)
    for _ in range(MOST_WAITING + 7):
        spooler.add(lambda: printed.append("line"))
    screen.flowing.set()
    spooler.drain()
    assert len(printed) == MOST_WAITING
    assert capsys.readouterr().err == "warning: lines left out while nothing read them: 7\n"


@pytest.mark.parametrize("real_time", [False, True])
def test_a_line_that_cannot_be_printed_costs_only_itself(capsys, real_time):
    spooler, closed = Spooler(real_time), io.StringIO()
    closed.close()
    spooler.add(lambda: closed.write("lost"))
    spooler.warn("kept")
    spooler.drain()
    assert capsys.readouterr().err == "warning: kept\n"


def test_a_line_that_cannot_be_made_is_told_of_and_the_rest_follow(capsys):
    spooler, printed = Spooler(real_time=True), Event()
    spooler.add(lambda: 1 / 0)
    spooler.add(printed.set)
    assert printed.wait(PATIENCE)
    spooler.drain()
    assert "ZeroDivisionError" in capsys.readouterr().err
