"""A sweep from start to end: rehearse, draw the faults, run, and shrink what went wrong."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import replace
from functools import partial

from drivers.files.problems import InputError, Place, bad_input
from executive.mission.load import load_mission
from executive.mission.mission import Mission, Request
from executive.runtime.outcome import INTERRUPTED
from executive.simulated.plant import SimulatedPlant
from executive.sweep.judging import KINDS
from executive.sweep.random_faults import random_faults
from executive.sweep.shrinking import Finding, shrink
from executive.sweep.trial import Ending, Trial
from executive.sweep.workers import Workers, WorkersLost

Point = tuple[str, ...]
Progress = Callable[[str], AbstractContextManager[Callable[[float], None]]]
# Always the same, so that a seed draws the same faults in a sweep of any length.
REHEARSAL_SEED = 0
MOST_RUNS = 1_000_000


class Sweep:
    """Raises InputError if the mission cannot be run at any one point of the grid."""

    def __init__(
        self, request: Request, points: Sequence[Point], seeds: range, with_faults: bool
    ) -> None:
        self.seeds, self.with_faults, self.planned = seeds, with_faults, len(points) * len(seeds)
        if self.planned > MOST_RUNS:
            cause = f"that makes {self.planned} runs, and the most is {MOST_RUNS}"
            raise bad_input(Place("--seeds"), cause, "Split the sweep with --first-seed")
        self.missions = {point: _loaded(request, point, seeds[0]) for point in points}
        self.files = {name: data for m in self.missions.values() for name, data in m.files.items()}
        self.rehearsals: dict[Point, Ending] = {}
        self.findings: list[Finding] = []
        self.cut_short = ""
        self._trials: list[Trial] = []
        self._endings: dict[int, Ending] = {}

    @property
    def runs(self) -> list[tuple[Trial, Ending]]:
        """Those that are done, by grid point and then by seed."""
        return [(self._trials[index], self._endings[index]) for index in sorted(self._endings)]

    def run(self, workers: Workers, progress: Progress | None = None, shrinks: bool = True) -> None:
        """If it is `cut_short`, all that was done by then is kept."""
        run_all = partial(_run_all, workers, progress or (lambda _: nullcontext(lambda _: None)))
        try:
            try:
                if self.with_faults:
                    plain = [Trial(m.request, REHEARSAL_SEED, p) for p, m in self.missions.items()]
                    endings = run_all("Timing the mission", plain)
                    self.rehearsals = dict(zip(self.missions, endings, strict=True))
                self._trials = [self._trial(p, seed) for p in self.missions for seed in self.seeds]
                run_all(f"Sweeping {self.planned} runs", self._trials, self._endings)
            finally:
                self.findings = _findings(self.runs)
            if shrinks:
                shrink(self.findings, partial(run_all, "Shrinking"))
        except KeyboardInterrupt:
            self.cut_short = INTERRUPTED
        except WorkersLost as error:
            self.cut_short = str(error)

    @property
    def exit_status(self) -> int:
        """Under faults it is right for a robot to give up or to stop."""
        kinds = {ending.verdict.kind for ending in self._endings.values()}
        if self.cut_short == INTERRUPTED:
            return 130
        if "violation" in kinds:
            return 3
        is_wrong = "crash" in kinds if self.with_faults else kinds != {"success"}
        return int(is_wrong or bool(self.cut_short))

    def _trial(self, point: Point, seed: int) -> Trial:
        mission, rehearsal = self.missions[point], self.rehearsals.get(point)
        faults = random_faults(mission, rehearsal, seed) if rehearsal else ()
        return Trial(mission.request, seed, point).with_faults(faults)


def _loaded(request: Request, point: Point, seed: int) -> Mission:
    options = {f"--set {setting}": Place(f"--grid {setting}") for setting in point}
    try:
        # The workers do not judge it again, so every check must be made here.
        mission = load_mission(
            replace(request, overrides=(*request.overrides, *point)),
            writes=False,
            allow_plugins=True,
        )
        SimulatedPlant(mission, seed)
    except InputError as error:
        placed = (replace(p, place=options.get(p.place.file, p.place)) for p in error.problems)
        raise InputError(*placed) from None
    return mission


def _run_all(
    workers: Workers,
    progress: Progress,
    what: str,
    trials: list[Trial],
    done: dict[int, Ending] | None = None,
) -> list[Ending]:
    done = {} if done is None else done
    with progress(what) as tell, closing(workers.run(trials)) as endings:
        for index, ending in endings:
            done[index] = ending
            tell(len(done) / len(trials))
    return [done[index] for index in range(len(trials))]


def _findings(runs: Sequence[tuple[Trial, Ending]]) -> list[Finding]:
    """The gravest first, and of those the commonest."""
    found: dict[tuple[str, str], Finding] = {}
    for trial, ending in runs:
        verdict, drawn = ending.verdict, len(trial.request.faults)
        if verdict.kind != "success":
            finding = Finding(0, trial, ending, drawn)
            found.setdefault((verdict.kind, verdict.code), finding).runs += 1
    order = ("violation", "crash", *KINDS)
    return sorted(found.values(), key=lambda f: (order.index(f.ending.verdict.kind), -f.runs))
