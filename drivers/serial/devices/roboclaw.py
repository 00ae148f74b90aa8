"""A RoboClaw: M1 on the left and M2 on the right, under its own speed control."""

from collections import Counter
from collections.abc import Sequence

from drivers.command import Command
from drivers.kinematics import Drivetrain
from drivers.readings import Reading, Switches, Wheels
from drivers.serial.codecs import roboclaw as codec
from drivers.serial.driver import LONGEST_TIMEOUT, Driver, Hookup
from drivers.serial.exchange import Exchange, Rota

TIMEOUT = 0.3  # s
SPEEDS_EVERY = 0.05  # s, and whenever they change
UNANSWERED = 4  # times in a row, while counts still come, before the firmware is taken to lack it
RARELY = 5.0  # s
NO_TIMEOUT = (
    "its serial timeout cannot be set, so it would drive on if this computer failed."
    " Update its firmware, or give it needs_timeout: false"
)


class RoboClaw(Driver):
    probe = codec.request(128, codec.GET_COUNTS)

    def __init__(self, hookup: Hookup) -> None:
        super().__init__(hookup)
        self._drivetrain = Drivetrain(self.robot.base, self.device, 1 if self.device.single else 2)
        self._command, self._volts = Command(), ""

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        # Enough noise holds a good checksum somewhere.
        return len(data) < 32 and codec.reply(cls.probe, data) is not None

    def restart(self, now: float) -> None:
        self._exchange = Exchange(self.line, self.device.usual_baud, codec.reply)
        periods = {
            codec.SET_SPEEDS: SPEEDS_EVERY,
            codec.GET_TIMEOUT: 1.0,  # A controller that has rebooted has forgotten it.
            codec.GET_COUNTS: 1 / self.robot.rate_of("wheels"),
            codec.GET_VOLTS: 0.5,
            codec.GET_STATUS: 0.1,
        }
        self._rota = Rota({bytes((command,)): period for command, period in periods.items()})
        self._missed: Counter[int] = Counter()
        self._is_guarded, self._must_guard = False, True
        self._sent, self._resets = [0, 0], self._drivetrain.resets
        self.trouble = "its timeout is not set yet"

    def act(self, now: float, command: Command) -> None:
        if asked := self._exchange.given_up(now):
            self._miss(asked[1], now)
        if not self._exchange.is_free(now):
            return
        self._command = Command() if self.trouble else command
        speeds = [*map(round, self._drivetrain.speeds(self._command)), 0][:2]
        if speeds != self._sent:
            self._rota.hasten(bytes((codec.SET_SPEEDS,)))
        if self._must_guard and not any(self._sent):
            self._must_guard = False
            self._ask(now, codec.SET_TIMEOUT, round(TIMEOUT / codec.TIMEOUT_STEP))
            self._rota.hasten(bytes((codec.GET_TIMEOUT,)))
        elif job := self._rota.next(now):
            self._sent = speeds if job[0] == codec.SET_SPEEDS else self._sent
            self._ask(now, job[0], *(speeds if job[0] == codec.SET_SPEEDS else ()))

    def hear(self, data: bytes, now: float) -> Sequence[Reading]:
        answer = self._exchange.hear(data)
        if answer is None or not answer[1]:
            return ()
        command, values, self.heard_at = answer[0][1], answer[1], now
        self._missed[command] = 0
        if command == codec.GET_COUNTS:
            return [self._wheels(now, list(values))]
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
        drivetrain = self._drivetrain
        left, right = drivetrain.rolled(
            now, counts[: 2 - self.device.single], self._command.curvature
        )
        if drivetrain.resets > self._resets:
            self._resets = drivetrain.resets
            self._rota.hasten(bytes((codec.GET_TIMEOUT,)))
        self.last = f"left {left:z.3f} m, right {right:z.3f} m{self._volts}"
        return Wheels(now, left, right)

    def _judge_timeout(self, seconds: float | None) -> None:
        """None if it does not answer."""
        was_guarded = self._is_guarded
        self._is_guarded = seconds is not None and 0 < seconds <= LONGEST_TIMEOUT + 1e-9
        if self._is_guarded:
            self.trouble = ""
            self.cautions.pop("timeout", None)
        elif was_guarded or seconds is not None:
            self._must_guard = self.device.needs_timeout or was_guarded
        if not self._is_guarded:
            if self.device.needs_timeout:
                self.trouble = "its timeout has been lost" if was_guarded else NO_TIMEOUT
            else:
                self.trouble, self.cautions["timeout"] = "", NO_TIMEOUT.partition(".")[0]

    def _miss(self, command: int, now: float) -> None:
        self.errors += 1
        is_alive = self.heard_at is not None and not self._missed[codec.GET_COUNTS]
        self._missed[command] += is_alive or command == codec.GET_COUNTS
        if command == codec.GET_TIMEOUT and not self._is_guarded:
            if self._missed[command] < UNANSWERED:
                self._must_guard = is_alive
            else:
                self._judge_timeout(None)
        if command in (codec.GET_VOLTS, codec.GET_STATUS, codec.GET_TIMEOUT):
            lacks = self._missed[command] >= UNANSWERED
            usual = {codec.GET_VOLTS: 0.5, codec.GET_STATUS: 0.1}.get(command, 1.0)
            self._rota.periods[bytes((command,))] = RARELY if lacks else usual
