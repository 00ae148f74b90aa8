"""The last word on wheels and blade together."""

from dataclasses import replace

from drivers.command import Command
from executive.runtime.safety.rule import Verdict

RESTART_WAIT = 1.0  # s after a hold, so that one that flickers cannot pulse the blade
SETTLING_TIME, GENTLE_BRAKING = 0.4, 1.0  # s, m/s²; for the wheels to stop


class CutterGuard:
    """The blade starts only at a standstill, and the wheels wait until it is up to speed."""

    def __init__(self, spin_up: float) -> None:
        self._spin_up, self._on_for, self._wait = spin_up, 0.0, 0.0

    def apply(
        self, motion: Command, verdict: Verdict | None, dt: float
    ) -> tuple[Command, Verdict | None]:
        self._wait = RESTART_WAIT if verdict and verdict.action != "cap" else self._wait - dt
        is_on = motion.cutter and (self._on_for > 0 or self._wait <= 0)
        is_ready = is_on and self._on_for >= self._spin_up
        self._on_for = (self._on_for + dt) * is_on
        if motion.cutter and not is_ready:
            reason = f"the cutter is {'spinning up' if is_on else 'about to start'}"
            return replace(motion.stopped, cutter=is_on), Verdict("cutter", "cap", reason)
        if motion.moves:
            self._wait = max(self._wait, SETTLING_TIME + abs(motion.speed) / GENTLE_BRAKING)
        return motion, verdict
