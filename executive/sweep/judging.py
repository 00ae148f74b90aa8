"""Tells a safe end from a violation, which only the simulator's truth shows, and from a crash."""

from dataclasses import dataclass
from typing import Literal, get_args

from executive.runtime.run import Result

Kind = Literal["success", "failure", "safety_stop", "violation", "crash"]
KINDS: tuple[Kind, ...] = get_args(Kind)
VIOLATIONS = ("collision", "fence_breach", "stray_cutting", "jack_knife", "tipped")
# The others end the run, with their name as its code.
TRESPASSES = {
    "fence_breach": ("outside_fence", "had {:g} m² of its body outside the fence"),
    "stray_cutting": ("cut_outside", "cut {:g} m² outside the lawn"),
}
# The executive stops the robot for these, but they are faults of the program.
CRASH_CODES = ("exception", "command")


@dataclass(frozen=True)
class Verdict:
    """A violation's `code` is the first of its `violations`."""

    kind: Kind
    code: str
    reason: str
    violations: tuple[str, ...] = ()

    def repeats(self, other: "Verdict") -> bool:
        return self.kind == other.kind and other.code in (self.code, *self.violations)


def judged(result: Result) -> Verdict:
    """A violation counts whatever the robot made of the run, even a success."""
    outcome = result.outcome
    found = {outcome.code: outcome.reason} if outcome.code in VIOLATIONS else {}
    for violation, (figure, wording) in TRESPASSES.items():
        for robot, figures in result.robots.items():
            if figures.get(figure):
                found[violation] = f"{robot} {wording.format(figures[figure])}"
    if found:
        return Verdict("violation", next(iter(found)), "; ".join(found.values()), tuple(found))
    is_crash = outcome.kind == "safety_stop" and outcome.code in CRASH_CODES
    return Verdict("crash" if is_crash else outcome.kind, outcome.code, outcome.reason)
