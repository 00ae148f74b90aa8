"""The last word on wheels and blade together."""

from dataclasses import replace

from drivers.command import Command
from executive.runtime.safety.rule import Verdict

RESTART_WAIT = 1.0  # s after a hold, so that one that flickers cannot pulse the blade


class CutterGuard:
    """After every start of the blade, the wheels wait until it is up to speed."""

    def __init__(self, spin_up: float) -> None:
        self._spin_up, self._on_for, self._free_for = spin_up, 0.0, RESTART_WAIT

    def apply(
        self, motion: Command, verdict: Verdict | None, dt: float
    ) -> tuple[Command, Verdict | None]:
        self._free_for = 0.0 if verdict and verdict.action != "cap" else self._free_for + dt
        is_on = motion.cutter and self._free_for >= RESTART_WAIT
        is_ready, self._on_for = self._on_for >= self._spin_up, (self._on_for + dt) * is_on
        if not motion.cutter or (is_on and is_ready):
            return motion, verdict
        reason = f"the cutter is {'spinning up' if is_on else 'about to start again'}"
        return replace(motion.stopped, cutter=is_on), Verdict("cutter", "cap", reason)
