"""The steering laws by name."""

from typing import Literal

from behaviours.context import Context
from behaviours.trail.joint_steering import Articulated, VirtualWheel
from behaviours.trail.steering import Mean, Pid, Predictive, PurePursuit, Steering
from estimation.estimates import HITCH
from estimation.ticker import Setup

SteeringName = Literal["predictive", "pure_pursuit", "pid", "mean", "virtual_wheel"]


def steering_law(name: SteeringName, context: Context, lookahead: float | None = None) -> Steering:
    base, board = context.setup.robot.base, context.board
    if name == "virtual_wheel":
        return VirtualWheel(base, lambda: board.get(HITCH), lookahead)
    if name == "predictive":
        is_jointed = base.kind == "articulated"
        return Articulated(base, lambda: board.get(HITCH)) if is_jointed else Predictive(base)
    laws: dict[str, type[PurePursuit | Pid | Mean]] = {
        "pure_pursuit": PurePursuit,
        "pid": Pid,
        "mean": Mean,
    }
    return laws[name](base, lookahead)


def unfit_law(name: SteeringName, setup: Setup) -> str | None:
    if name == "virtual_wheel" and setup.robot.base.kind != "articulated":
        return f"virtual_wheel steers a joint, and {setup.robot.name} is not articulated"
    return None
