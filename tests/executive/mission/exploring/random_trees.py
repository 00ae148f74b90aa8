"""Random trees of scripted leaves, run on the real flow nodes, as a judge of the exploration.

Nothing here uses the exploration's model. Each node has a board and a clock of its own, so that
conditions and timers are as independent as the exploration takes them to be.
"""

import random
from collections import Counter
from itertools import permutations
from pathlib import Path
from types import SimpleNamespace

from behaviours.context import Clock, Context
from behaviours.flow.retry import Retry
from behaviours.flow.timeout import Timeout
from behaviours.leaf import Leaf, Status
from behaviours.registry import NODES
from drivers.files.problems import Place
from drivers.files.sources import Sources
from drivers.readings import Battery
from executive.mission.document import parse_yaml
from executive.mission.exploring.dead_ends import DeadEnds
from executive.mission.exploring.exploration import RIVALS, Exploration
from executive.mission.exploring.goals import Clash, Stall, TooSoon
from executive.mission.exploring.model import Model
from executive.mission.exploring.search import Budget, CutShort, Event, Skip, search
from executive.mission.files import MissionFiles
from executive.mission.tree_reader import TreeReader
from executive.mission.validation import Problems
from executive.mission.values import Block

RUNNING, SUCCESS, FAILURE = Status.RUNNING, Status.SUCCESS, Status.FAILURE
FILE = Path("way.csv")


class Act(Leaf):
    failure_codes = ("a", "b")
    answer = (RUNNING, "")

    def start(self):
        if self.loads(None) and FILE not in self.context.recorded:
            self.context.findings.setdefault("too soon", set()).add(self)

    def step(self):
        status, code = self.answer
        self.vote(None)
        return self.fail(code, "") if status is FAILURE else status

    def finish(self):
        if self.saves(None) and self.status is not FAILURE:
            self.context.recorded[FILE] = True

    @classmethod
    def saves(cls, settings):
        return (FILE,) * (cls.__name__ == "record")

    @classmethod
    def loads(cls, settings):
        return (FILE,) * (cls.__name__ == "follow")


DECLARATIONS = {
    "work": {},
    "go": {"moves": True},
    "follow": {"moves": True},
    "record": {"constrains": True},
    "blade": {"cuts": True, "constrains": True},
    "climb": {"moves": True, "climbs": True},
    "escort": {"moves": True, "follows_person": True},
    "watch": {"constrains": True, "statuses": (RUNNING, FAILURE)},
    "hang": {"statuses": (RUNNING,)},
    "rest": {"statuses": (RUNNING, SUCCESS)},
    "flick": {"statuses": (SUCCESS, FAILURE)},
    "settle": {"success_can_lapse": True, "has_deadline": True},
}
LEAVES = {name: type(name, (Act,), declared) for name, declared in DECLARATIONS.items()}
USUAL_LEAVES = [*LEAVES, "go", "go", "record", "record", "follow", "follow", "blade"]
CONDITIONS = ["battery.level > 0.5"] * 6 + ["true", "false", "battery.level < 0"]
LISTS = ["sequence", "parallel"] * 3 + [
    "reactive_sequence",
    "fallback",
    "reactive_fallback",
    "race",
] * 2
BRANCHES = LISTS + ["guard", "if", "retry", "repeat", "timeout", "invert", "recover"] * 2


def random_tree(rng, size):
    """As YAML, with about so many leaves."""
    if size <= 1 and rng.random() < 0.8:
        condition = rng.choice(CONDITIONS)
        flow = [f"{{condition: {condition}}}"] * 3 + [
            f"{{wait_until: {condition}}}",
            "{fail: {code: a}}",
        ]
        return rng.choice(USUAL_LEAVES + flow)
    kind, times = rng.choice(BRANCHES), rng.choice([1, 2, 2, 3, 8])
    if kind in LISTS:
        width = rng.randint(1 + (size > 1), max(min(size, 5), 1))
        return f"{{{kind}: [{', '.join(random_tree(rng, size // width) for _ in range(width))}]}}"
    condition, flag = rng.choice(CONDITIONS), rng.choice(["true", "false"])
    if kind == "if":
        then, otherwise = (random_tree(rng, size // 2) for _ in range(2))
        otherwise = f", else: {otherwise}" * (rng.random() < 0.6)
        return f"{{if: {{condition: {condition}, reactive: {flag}, then: {then}{otherwise}}}}}"
    if kind == "recover":
        task = random_tree(rng, size // 2)
        plans = list(plan_of(task).walk())
        codes = sorted({"any"}.union(*(p.node_class.codes(p.settings) for p in plans)))
        chosen = rng.sample(codes, min(len(codes), rng.randint(1, 2)))
        on = ", ".join(f"{code}: {random_tree(rng, size // 3)}" for code in chosen)
        then = rng.choice(["resume", "resume", "finish"])
        return f"{{recover: {{do: {task}, on: {{{on}}}, times: {times}, then: {then}}}}}"
    settings = {
        "guard": f"while: {condition}, resume: {flag}, ",
        "retry": f"times: {times}, pause: {rng.choice([0, 0, 2])}, ",
        "repeat": f"times: {rng.choice([times] * 4 + ['forever', 0])}, ",
        "timeout": "after: 3, ",
        "invert": "",
    }[kind]
    return f"{{{kind}: {{{settings}do: {random_tree(rng, size)}}}}}"


def plan_of(text):
    problems, place = Problems(), Place("tree")
    reader = TreeReader(MissionFiles(Sources(), writes=False), problems, NODES | LEAVES)
    plan = reader.tree(parse_yaml(text, "tree", Path()), Path(), Block(place), {}, place)
    problems.raise_any()
    return plan


class World:
    """What one node senses."""

    def __init__(self):
        self.level, self.patience = 1.0, 1e9
        self.robot = self.safety = self

    def get(self, key):
        return Battery(0, self.level) if key.name == "battery" and self.level is not None else None


class RealTree:
    """`direct` is called with each node and its plan just before that node is ticked."""

    def __init__(self, plan, direct):
        self.context, self.direct = Context(None, None), direct
        self.root, self.plans, self.ticked = plan.build(self.context), {}, set()
        self._wire(self.root, plan)

    def _wire(self, node, plan):
        shared, world, tick = self.context, World(), node.tick
        node.context = SimpleNamespace(
            **vars(shared) | {"board": world, "setup": world, "clock": Clock()}
        )
        self.plans[node] = plan

        def directed_tick():
            self.ticked.add(plan)
            self.direct(node, plan)
            return tick()

        node.tick = directed_tick
        for child, child_plan in zip(node.children, plan.children, strict=True):
            self._wire(child, child_plan)

    def tick(self):
        self.context.ballot.clear()
        self.ticked = set()
        self.root.tick_once()
        self.running = {
            n for n, p in self.plans.items() if p in self.ticked and n.status is RUNNING
        }
        return self.root.status is RUNNING

    def clashes(self):
        for pair in permutations(self.context.ballot, 2):
            for traits in RIVALS:
                if all(getattr(leaf, trait) for leaf, trait in zip(pair, traits, strict=True)):
                    group = next(a for a in ancestors(pair[0]) if a in ancestors(pair[1]))
                    yield self.plans[group], traits, *(self.plans[leaf] for leaf in pair)

    def too_soon(self):
        return {self.plans[leaf] for leaf in self.context.findings.get("too soon", ())}

    def waits(self):
        """The running leaves, if they never end and every running branch waits on them."""
        leaves = {node for node in self.running if not node.children}
        is_quiet = all(any(node in ancestors(leaf) for leaf in leaves) for node in self.running)
        endless = all(
            leaf.name in ("hang", "watch")
            or (leaf.name == "wait_until" and leaf.settings.condition.text in CONDITIONS[-2:])
            for leaf in leaves
        )
        return {self.plans[leaf] for leaf in leaves} if is_quiet and endless else set()

    def is_stalled(self, rng, ticks=150):
        waits = self.waits()
        self.direct = by_chance(rng, is_wary=False, has_mishaps=False)
        return bool(waits) and all(self.tick() and self.waits() == waits for _ in range(ticks))


def ancestors(node):
    return [node, *ancestors(node.parent)] if node else []


def by_chance(rng, is_wary, has_mishaps=True):
    """Unless it `is_wary`, estimates exist, and a leaf that drives takes more than a tick."""
    haste = rng.choice([0.15, 0.5, 0.8]) if has_mishaps else 0.5

    def direct(node, plan):
        world = node.context.board
        world.level = rng.choice([0.2, 0.8, 0.8, 0.8] + [None] * is_wary)
        world.patience, node.context.clock.dt = rng.choice([0, 1e9]), rng.choice([0.1, 1, 3])
        if isinstance(node, Act):
            may_fail = has_mishaps or node.has_deadline or RUNNING not in node.statuses
            may_succeed = is_wary or not node.moves or node.status is RUNNING
            weights = {
                RUNNING: 1 - haste,
                SUCCESS: haste * may_succeed,
                FAILURE: haste / 3 * may_fail,
            }
            status = rng.choices(node.statuses, [weights[s] for s in node.statuses])[0]
            node.answer = status, rng.choice(node.failure_codes)

    return direct


def replayed(plan, ticks, heeded, wanted):
    """The real tree after these events. Without one, a leaf runs and a condition stays as it is."""
    script, last = {}, {}

    def direct(node, plan):
        told = script.get(plan)
        status, code = told or last.get(plan, (RUNNING, ""))
        is_asked = getattr(plan.settings, "condition", None) is not None
        if isinstance(node, Timeout):
            node.context.clock.dt = 1e-3
            if told:
                node.take_up({"elapsed": 3})
        elif isinstance(node, Retry):
            node.context.clock.dt = 0 if told else 2
        elif is_asked:
            is_waiting = plan.kind == "wait_until" and plan.settings.condition.text == CONDITIONS[0]
            level = 0.8 if status is SUCCESS else 0.2 if code == "condition" or is_waiting else None
            node.context.board.level = level
            node.context.board.patience = -1 if status is FAILURE else 1e9
            last[plan] = status, code
        elif isinstance(node, Act):
            unheeded = [each for each in node.failure_codes if each not in heeded]
            node.answer = status, code if code in node.failure_codes else "".join(unheeded[:1])
            assert status in node.statuses and (status is not FAILURE or node.answer[1])
            last[plan] = (SUCCESS if status is SUCCESS and node.success_can_lapse else RUNNING), ""

    tree = RealTree(plan, direct)
    for number, events in enumerate(scripts := written_out(ticks), 1):
        script = events
        if number == len(scripts):  # The trouble may come before the last tick is over.
            tree.direct = lambda node, plan: tree.too_soon() >= wanted > set() or direct(node, plan)
        assert tree.tick() or number == len(scripts), "it ended too early"
    return tree


def written_out(ticks):
    """Each tick's moves, with the rounds that a loop skipped put back."""
    scripts, starts = [], []
    for tick in ticks:
        starts.append(len(scripts))
        scripts.append({e.actor.plan: e.move for e in tick if isinstance(e, Event)})
        for skip in (event for event in tick if isinstance(event, Skip)):
            scripts += scripts[starts[-skip.ticks] :] * skip.times
    return scripts


def judge(seed, size, runs=30, shortest_within=0):
    """Asserts that nothing was missed and that everything replays, and counts what it saw."""
    rng, counts = random.Random(seed), Counter(trees=1)
    text = random_tree(rng, size)
    plan = plan_of(text)
    model = Model(plan)
    exploration = Exploration(model)
    findings = [*exploration.clashes(), *exploration.uses_too_soon(), *exploration.stalls()]
    goals = [finding.goal for finding in findings]
    clashes = {(g.group.plan, g.traits) for g in goals if isinstance(g, Clash)}
    too_soon = {g.leaf.plan for g in goals if isinstance(g, TooSoon)}
    stalled = {leaf.plan for g in goals if isinstance(g, Stall) for leaf in g.leaves}
    reached = {actor.plan for actor in DeadEnds(model).reached}
    has_recorder = any(each.kind == "record" for each in plan.walk())
    counts["nodes"] = len(model.actors)
    counts["cut short"] = not exploration.is_complete
    counts["with dead branches"] = len(reached) < len(model.actors)

    for run in range(runs):
        is_wary = run % 2
        tree = RealTree(plan, by_chance(rng, is_wary))
        for _ in range(25):
            is_running = tree.tick()
            counts["ticks"] += 1
            assert tree.ticked <= reached, f"a dead branch ran: {seed} {text}"
            seen = {clash[:2] for clash in tree.clashes()}
            assert seen <= clashes, f"a clash was missed: {seed} {text}"
            counts["clashes seen"] += bool(seen)
            if not is_running:
                break
            if rng.random() < 0.05:  # An operator's pause.
                tree.root.interrupt()
        if not is_wary and has_recorder:
            assert tree.too_soon() <= too_soon, f"an early use was missed: {seed} {text}"
            counts["early uses seen"] += bool(tree.too_soon())
        if not is_wary and is_running and run < 12 and tree.is_stalled(rng):
            assert tree.waits() & stalled or not exploration.is_complete, (
                f"a stall was missed: {seed} {text}"
            )
            counts["stalls seen"] += 1

    for goal, ticks in (finding for finding in findings if finding.ticks):
        wanted = {goal.leaf.plan} if isinstance(goal, TooSoon) else set()
        tree = replayed(plan, ticks, model.heeded, wanted)
        if isinstance(goal, Clash):
            shown = (goal.group.plan, goal.traits, *(leaf.plan for leaf in goal.leaves))
            replays = shown in set(tree.clashes())
        elif isinstance(goal, TooSoon):
            replays = wanted <= tree.too_soon()
        else:
            replays = tree.waits() == {leaf.plan for leaf in goal.leaves} and tree.is_stalled(rng)
        assert replays, f"{type(goal).__name__} does not replay: {seed} {text}"
        counts[f"{type(goal).__name__} replayed"] += 1
        if shortest_within:
            events = sum(map(len, written_out(ticks)))
            try:
                shorter = search(model, goal, Budget(shortest_within), fewer_than=events)
                counts["not the shortest" if shorter else "proved shortest"] += 1
            except CutShort:
                counts["too large to prove shortest"] += 1
    return counts
