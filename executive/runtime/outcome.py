"""How a mission ended."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

Kind = Literal["success", "failure", "safety_stop"]
EXIT_STATUS: dict[Kind, int] = {"success": 0, "failure": 1, "safety_stop": 3}
INTERRUPTED = "interrupted"


@dataclass(frozen=True, slots=True)
class Outcome:
    """`code` is a leaf's failure code, or the name of the safety rule."""

    kind: Kind
    reason: str
    code: str = ""

    @property
    def succeeded(self) -> bool:
        return self.kind == "success"

    @property
    def exit_status(self) -> int:
        return 130 if self.code == INTERRUPTED else EXIT_STATUS[self.kind]


def team_outcome(outcomes: Mapping[str, Outcome]) -> Outcome:
    """The worst of them; of equals, the one that came first."""
    name = max(outcomes, key=lambda name: outcomes[name].exit_status)
    worst = outcomes[name]
    if len({outcome.reason for outcome in outcomes.values()}) == 1:
        return worst
    return replace(worst, reason=f"{name}: {worst.reason}")
