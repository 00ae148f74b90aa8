"""Trees from YAML text, with scripted leaves, ticked by hand."""

from pathlib import Path

from behaviours.blackboard import Board
from behaviours.context import Context
from behaviours.leaf import Leaf, LeafSettings, Status
from behaviours.votes import Drive
from drivers.files.problems import Place
from drivers.files.sources import Sources
from drivers.readings import Battery
from drivers.robot import Robot
from estimation.estimates import BATTERY
from estimation.geometry.frames import Origin
from estimation.ticker import Setup
from executive.mission.document import parse_yaml
from executive.mission.files import MissionFiles
from executive.mission.tree_reader import TreeReader
from executive.mission.validation import Problems
from executive.mission.values import Block
from tests.scenarios import BLIND

LETTERS = {Status.RUNNING: "R", Status.SUCCESS: "S", Status.FAILURE: "F", Status.INVALID: "-"}
SETUP = Setup("robot", Robot.model_validate(BLIND), Origin(48, 11))
CHARGED = "battery.level > 0.5"
FLAT = "battery.level < 0.5"


class Scripted(Leaf):
    """`act: a RRS` is called a, and answers running, running, success. X raises; N gives None.

    With several scripts, each fresh start takes the next, and the last is repeated.
    """

    class Settings(LeafSettings):
        script: str

    failure_codes = ("scripted",)
    moves = True

    def __init__(self, name, settings, context):
        super().__init__(name, settings, context)
        self.name, *self._scripts = settings.script.split()
        self._left = []

    def start(self):
        self._left = list(self._scripts.pop(0) if len(self._scripts) > 1 else self._scripts[0])
        self.context.notices.append(f"start {self.name}")

    def resume(self):
        self.context.notices.append(f"resume {self.name}")

    def finish(self):
        self.context.notices.append(f"finish {self.name}")

    def step(self):
        letter = self._left.pop(0) if len(self._left) > 1 else self._left[0]
        self.vote(Drive(0.5))
        if letter == "X":
            raise RuntimeError("scripted fault")
        if letter == "F":
            return self.fail("scripted", f"{self.name} was told to")
        return {"R": Status.RUNNING, "S": Status.SUCCESS, "N": None}[letter]


class Tree:
    def __init__(self, text):
        problems, place = Problems(), Place("tree")
        reader = TreeReader(MissionFiles(Sources(), writes=False), problems)
        plan = reader.tree(parse_yaml(text, "tree", Path()), Path(), Block(place), {}, place)
        problems.raise_any()
        self.context = Context(SETUP, Board("robot"))
        self.context.clock.dt = 1.0
        self.root = plan.build(self.context)
        self.battery(1)

    def battery(self, level):
        self.context.board.set(BATTERY, Battery(0, level))

    def tick(self, times=1):
        """The root's status after each tick, of a second each."""
        statuses = ""
        for _ in range(times):
            self.context.clock.now += 1
            self.context.ballot.clear()
            self.root.tick_once()
            statuses += LETTERS[self.root.status]
        return statuses

    def calls(self):
        """Since it was last asked."""
        calls, self.context.notices = self.context.notices, []
        return ", ".join(calls)

    def voters(self):
        return [node.name for node in self.context.ballot]
