"""A RoboClaw: M1 on the left and M2 on the right, under its own speed control."""

import math
from collections import Counter
from collections.abc import Sequence

from drivers.command import Command
from drivers.kinematics import Drivetrain
from drivers.readings import Reading, Switches, Wheels
from drivers.serial.codecs import roboclaw as codec
from drivers.serial.driver import LONGEST_TIMEOUT, Driver, Hookup
from drivers.serial.exchange import Exchange, Rota

TIMEOUT = 0.3  # s
# In seconds. Speeds also go whenever they change. A controller that reboots forgets its timeout.
PERIODS = {
    codec.SET_SPEEDS: 0.05,
    codec.GET_TIMEOUT: 1.0,
    codec.GET_VOLTS: 0.5,
    codec.GET_STATUS: 0.1,
}
UNANSWERED = 4  # times in a row, while counts still come
RARELY = 5.0  # s between requests that its firmware has never answered
NO_TIMEOUT = "its serial timeout cannot be set, so it would drive on if this computer failed"
LACKING = {
    codec.GET_VOLTS: "it does not report the battery's voltage",
    codec.GET_STATUS: "it does not report its status, so its own emergency stop will not end a run",
}
REFUSING = "it does not accept speed commands"


class RoboClaw(Driver):
    probe = codec.request(128, codec.GET_COUNTS)

    def __init__(self, hookup: Hookup) -> None:
        super().__init__(hookup)
        self._drivetrain = Drivetrain(self.robot.base, self.device, 1 if self.device.single else 2)
        self._command, self._volts = Command(), ""
        self._answered: set[int] = set()

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        # Enough noise holds a good checksum somewhere.
        return len(data) < 32 and codec.reply(cls.probe, data) is not None

    def restart(self, now: float) -> None:
        self._exchange = Exchange(self.line, self.device.usual_baud, codec.reply)
        self._rota = Rota(PERIODS | {codec.GET_COUNTS: 1 / self.robot.rate_of("wheels")})
        self._missed: Counter[int] = Counter()
        self._is_guarded, self._must_guard, self._silent_until = False, True, -math.inf
        self._sent, self._resets = [0, 0], self._drivetrain.resets
        self.trouble = self._unguarded = "its timeout is not set yet"

    def act(self, now: float, command: Command) -> None:
        if asked := self._exchange.given_up(now):
            self._miss(asked[1], now)
        self.trouble = REFUSING if self._missed[codec.SET_SPEEDS] >= UNANSWERED else self._unguarded
        if not self._exchange.is_free(now) or now < self._silent_until:
            return
        self._command = Command() if self.trouble else command
        speeds = [*map(round, self._drivetrain.speeds(self._command)), 0][:2]
        if speeds != self._sent:  # Only a stop jumps the queue, or a slow link would read nothing.
            self._rota.hasten(codec.SET_SPEEDS, now if any(speeds) else -math.inf)
        if self._must_guard and not any(self._sent):
            self._must_guard = False
            self._ask(now, codec.SET_TIMEOUT, round(TIMEOUT / codec.TIMEOUT_STEP))
            self._rota.hasten(codec.GET_TIMEOUT)
        elif (job := self._rota.next(now)) == codec.SET_SPEEDS:
            self._sent = speeds
            self._ask(now, codec.SET_SPEEDS, *speeds)
        elif job:
            self._ask(now, job)

    def hear(self, data: bytes, now: float) -> Sequence[Reading]:
        answer = self._exchange.hear(data)
        if answer is None:
            return ()
        command, values = answer[0][1], answer[1]
        self._missed[command] = 0
        if not values:
            return ()
        self.heard_at = now
        if command == codec.GET_COUNTS:
            return [self._wheels(now, list(values))]
        self._answered.add(command)
        self._rota.periods[command] = PERIODS[command]
        self.cautions.pop(str(command), None)
        if command == codec.GET_VOLTS:
            self._volts = f", {values[0] * codec.VOLT_STEP:.1f} V"
            return self.battery(now, values[0] * codec.VOLT_STEP)
        if command == codec.GET_STATUS:
            return [Switches(now, emergency_stop=True)] if values[0] else []
        self._judge_timeout(values[0] * codec.TIMEOUT_STEP)
        return ()

    def close(self) -> None:
        self.line.write(codec.request(self.device.address, codec.SET_SPEEDS, 0, 0))

    def _ask(self, now: float, command: int, *values: int) -> None:
        self._exchange.ask(now, codec.request(self.device.address, command, *values))

    def _wheels(self, now: float, counts: list[int]) -> Wheels:
        drivetrain, counts = self._drivetrain, counts[: 2 - self.device.single]
        left, right = drivetrain.rolled(now, counts, self._command.curvature)
        if drivetrain.resets > self._resets:
            self._resets = drivetrain.resets
            self._rota.hasten(codec.GET_TIMEOUT)
        self.last = f"left {left:z.3f} m, right {right:z.3f} m{self._volts}"
        return Wheels(now, left, right)

    def _judge_timeout(self, seconds: float | None) -> None:
        """None if it does not answer."""
        was_guarded, self._unguarded = self._is_guarded, ""
        self._is_guarded = seconds is not None and 0 < seconds <= LONGEST_TIMEOUT + 1e-9
        if self._is_guarded:
            self.cautions.pop("timeout", None)
            return
        if was_guarded or seconds is not None:
            self._must_guard = self.device.needs_timeout or was_guarded
        if not self.device.needs_timeout:
            self.cautions["timeout"] = NO_TIMEOUT
        elif was_guarded:
            self._unguarded = "its timeout has been lost"
        else:
            self._unguarded = f"{NO_TIMEOUT}. Update its firmware, or give it needs_timeout: false"

    def _miss(self, command: int, now: float) -> None:
        is_alive = self.heard_at is not None and not self._missed[codec.GET_COUNTS]
        self._missed[command] += is_alive or command == codec.GET_COUNTS
        is_lasting = self._missed[command] >= UNANSWERED
        is_lacking = is_lasting and command in PERIODS.keys() - self._answered - {codec.SET_SPEEDS}
        self.errors += not is_lacking
        if is_lacking:
            self._rota.periods[command] = RARELY
        if is_lasting and command in LACKING:
            self.cautions[str(command)] = LACKING[command]
        if command == codec.SET_SPEEDS and is_alive and self._missed[command] % UNANSWERED == 0:
            # Polling would keep its timeout from firing.
            self._silent_until = now + LONGEST_TIMEOUT
        if command == codec.GET_TIMEOUT and not self._is_guarded:
            if is_lasting:
                self._judge_timeout(None)
            else:
                self._must_guard = is_alive
