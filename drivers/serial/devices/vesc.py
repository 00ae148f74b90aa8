"""A VESC, with perhaps a steering servo on it, or a second VESC behind it on CAN for the right."""

import math
from collections.abc import Sequence

from drivers.command import Command
from drivers.kinematics import Drivetrain, share_of_lock
from drivers.readings import Reading, Wheels
from drivers.serial.codecs import vesc as codec
from drivers.serial.driver import Driver, Hookup
from drivers.serial.exchange import Exchange, Values

COMMANDS_EVERY = 0.02  # s
ERPM_PER_COUNT_RATE = 60 / codec.COUNTS_PER_ELECTRICAL_TURN
SLOWEST_WANTED = 0.1  # m/s


class Vesc(Driver):
    probe = codec.packet(codec.get_values())

    def __init__(self, hookup: Hookup) -> None:
        super().__init__(hookup)
        device = self.device
        self._ids = [None] if device.can_id is None else [None, device.can_id]
        self._drivetrain = Drivetrain(self.robot.base, device, len(self._ids))
        self._command, self._owed = Command(), [0.0, 0.0]
        self.cautions["timeout"] = (
            "its timeout cannot be read from here, and by default it coasts after 1 s. In VESC"
            " Tool, set 500 ms or less and a brake current; test it with trundle doctor --move"
        )
        slowest = device.min_erpm / ERPM_PER_COUNT_RATE / device.counts_per_metre
        if slowest > SLOWEST_WANTED:
            self.cautions["crawl"] = (
                f"under min_erpm, which is {slowest:.2f} m/s, it moves in pulses"
            )

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return _reply(b"", data) is not None

    def restart(self, now: float) -> None:
        self._exchange = Exchange(self.line, self.device.usual_baud, _reply)
        self._values: list[Values] = []
        self._commanded_at = self._poll_due = -math.inf

    def act(self, now: float, command: Command) -> None:
        # It is only ever sent real commands: a keep-alive would defeat its timeout.
        if command != self._command or now - self._commanded_at >= COMMANDS_EVERY:
            self._drive(command, min(now - self._commanded_at, COMMANDS_EVERY))
            self._command, self._commanded_at = command, now
        if self._exchange.given_up(now):
            self.errors, self._values = self.errors + 1, []
        if self._exchange.is_free(now) and (self._values or now >= self._poll_due):
            if not self._values:
                self._poll_due = now + 0.9 / self.robot.rate_of("wheels")
            self._exchange.ask(now, codec.packet(codec.get_values(), self._ids[len(self._values)]))

    def hear(self, data: bytes, now: float) -> Sequence[Reading]:
        if answer := self._exchange.hear(data):
            self._values.append(answer[1])
        if len(self._values) < len(self._ids):
            return ()
        (counts, decivolts, faults), self._values = zip(*self._values, strict=True), []
        left, right = self._drivetrain.rolled(now, list(counts), self._command.curvature)
        self.heard_at, volts = now, min(decivolts) / 10
        self.trouble = f"it reports fault {max(faults)}" if any(faults) else ""
        self.last = f"left {left:z.3f} m, right {right:z.3f} m, {volts:.1f} V"
        return [Wheels(now, left, right), *self.battery(now, volts)]

    def close(self) -> None:
        self._drive(self._command.stopped, 0.0)

    def _drive(self, command: Command, dt: float) -> None:
        device, packets = self.device, []
        for motor, speed in enumerate(self._drivetrain.speeds(command)):
            erpm = self._reachable(motor, speed * ERPM_PER_COUNT_RATE, dt)
            # A speed of zero would only let it coast.
            payload = codec.set_erpm(erpm) if erpm else codec.set_brake(device.brake_current)
            packets.append(codec.packet(payload, self._ids[motor]))
        if device.steering and self.may_move:
            pulse = device.steering.pulse(share_of_lock(self.robot.base, command.curvature))
            packets.append(codec.packet(codec.set_servo(pulse)))
        self.line.write(b"".join(packets))

    def _reachable(self, motor: int, erpm: float, dt: float) -> float:
        """Under `min_erpm` there is no torque, so that and the brake are given by turns."""
        least = self.device.min_erpm
        if not 0 < abs(erpm) < least:
            self._owed[motor] = 0.0
            return erpm
        is_due = self._owed[motor] > 0
        self._owed[motor] += (abs(erpm) - least * is_due) * dt
        return math.copysign(least, erpm) * is_due


def _reply(asked: bytes, heard: bytes) -> Values | None:
    values = next(filter(None, map(codec.values_of, codec.VescFramer().feed(heard))), None)
    return values and (values.tachometer, round(values.volts * 10), values.fault)
