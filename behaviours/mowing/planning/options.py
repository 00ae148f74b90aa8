"""What a plan is asked for, and its refusal."""

from dataclasses import dataclass

from drivers.units import Placement


class NoPlan(ValueError):
    """Nothing legal exists. The message is a sentence for people."""


@dataclass(frozen=True)
class Options:
    """`headlands` and `angle` are chosen for each area unless they are given."""

    cut_width: float
    overlap: float = 0.1
    headlands: int | None = None
    angle: float | None = None
    margin: float = 0.08
    start: Placement | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.overlap < self.cut_width:
            raise NoPlan("the overlap must be at least 0, and less than the width of the cut")
        if self.margin < 0 or (self.headlands or 0) < 0:
            raise NoPlan("neither the margin nor the number of headlands can be negative")

    @property
    def spacing(self) -> float:
        return self.cut_width - self.overlap

    @property
    def cut_radius(self) -> float:
        return self.cut_width / 2
