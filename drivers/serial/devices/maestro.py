"""A Pololu Maestro: a steering servo, a cutter's relay, a hitch potentiometer and two switches."""

import math
from collections import deque
from collections.abc import Sequence
from statistics import median

from drivers.command import Command
from drivers.devices import Switch
from drivers.kinematics import share_of_lock
from drivers.readings import Reading, Switches
from drivers.serial.codecs import maestro as codec
from drivers.serial.driver import LONGEST_TIMEOUT, Driver, Hookup
from drivers.serial.exchange import Exchange

OUTPUTS_EVERY = 0.05  # s, and whenever they change
ROUND_EVERY = 0.02  # s
TEST_SILENCE = LONGEST_TIMEOUT + 0.1
SAMPLES = 3  # of each input; replies have no checksum, so one alone is not believed
NO_TIMEOUT = (
    "it has no serial timeout of 0.5 s or less, so a cutter would run on if this computer failed"
)


class Maestro(Driver):
    """Its timeout cannot be set or read, so it is tested by a silence before anything is driven."""

    probe = codec.GREETING

    def __init__(self, hookup: Hookup) -> None:
        super().__init__(hookup)
        device = self.device
        parts = (device.emergency_stop, device.bumper, device.hitch)
        self._requests = [codec.get_position(part.channel) for part in parts if part]
        self._requests.append(codec.get_errors())
        self._is_guarded: bool | None = None

    @classmethod
    def recognises(cls, data: bytes) -> bool:
        return codec.reply(cls.probe, data) is not None

    def restart(self, now: float) -> None:
        self._exchange = Exchange(self.line, self.device.usual_baud, codec.reply)
        self._inputs: dict[int, deque[int]] = {}
        self._round = [codec.GREETING, codec.get_errors()]
        self._round_due = self._outputs_due = self._silent_until = -math.inf
        self._outputs, self._testing, self._is_guarded = b"", False, None
        self.trouble = "its timeout is being tested"

    def act(self, now: float, command: Command) -> None:
        if asked := self._exchange.given_up(now):
            self.errors += asked != codec.GREETING
            if self._is_guarded is None and asked != codec.GREETING:
                self._round, self._testing = [codec.GREETING, codec.get_errors()], False
        if now < self._silent_until:
            return
        if self._is_guarded is not None:
            outputs = self._outputs_for(command)
            if outputs and (outputs != self._outputs or now >= self._outputs_due):
                self._outputs, self._outputs_due = outputs, now + OUTPUTS_EVERY
                self.line.write(outputs)
            if not self._round and now >= self._round_due:
                self._round, self._round_due = list(self._requests), now + ROUND_EVERY
        if self._round and self._exchange.is_free(now):
            self._exchange.ask(now, self._round.pop(0))

    def hear(self, data: bytes, now: float) -> Sequence[Reading]:
        answer = self._exchange.hear(data)
        if answer is None or answer[0] == codec.GREETING:
            return ()
        asked, (value,), self.heard_at = *answer, now
        if asked[0] == codec.GET_POSITION:
            self._inputs.setdefault(asked[1], deque(maxlen=SAMPLES)).append(value)
        elif self._is_guarded is None:
            self._test_timeout(now, bool(value & codec.TIMED_OUT))
        elif (
            sum(len(samples) == SAMPLES for samples in self._inputs.values())
            == len(self._requests) - 1
        ):
            return [self._switches(now)]
        return ()

    def close(self) -> None:
        if self.device.cutter:
            self.line.write(codec.set_target(self.device.cutter.channel, codec.RELAY_OFF))

    def _test_timeout(self, now: float, timed_out: bool) -> None:
        if not self._testing:  # That read has cleared the errors.
            self.close()
            self._testing, self._silent_until = True, now + TEST_SILENCE
            self._round = [codec.get_errors()]
            return
        self._is_guarded, self.trouble = timed_out, ""
        if self.device.cutter and not timed_out:
            mend = ". Set one in the Maestro Control Center"
            if self.device.needs_timeout:
                self.trouble = f"{NO_TIMEOUT}{mend}, or give it needs_timeout: false"
            else:
                self.cautions["timeout"] = NO_TIMEOUT + mend

    def _outputs_for(self, command: Command) -> bytes:
        servo, relay, outputs = self.device.steering, self.device.cutter, b""
        if servo and self.may_move:
            pulse = servo.pulse(share_of_lock(self.robot.base, command.curvature))
            outputs += codec.set_target(servo.channel, pulse)
        if relay:
            is_on = command.cutter and not self.trouble
            outputs += codec.set_target(relay.channel, codec.RELAY_ON if is_on else codec.RELAY_OFF)
        return outputs

    def _switches(self, now: float) -> Switches:
        def is_pressed(switch: Switch | None) -> bool:
            if switch is None:
                return False
            is_high = median(self._inputs[switch.channel]) > codec.FULL_SCALE / 2
            return is_high == (switch.pressed == "high")

        device, hitch = self.device, None
        stopped, bumped = is_pressed(device.emergency_stop), is_pressed(device.bumper)
        words = ["emergency stop pressed"] * stopped + ["bumper pressed"] * bumped or [
            "nothing pressed"
        ]
        if pot := device.hitch:
            hitch = (median(self._inputs[pot.channel]) - pot.centre) / codec.FULL_SCALE * pot.span
            words.append(f"hitch {math.degrees(hitch):z.1f}°")
        self.last = ", ".join(words)
        return Switches(now, stopped, bumped, hitch)
