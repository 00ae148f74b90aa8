"""ArduPilot Rover in GUIDED mode: it drives the motors, and lends its sensors."""

import math
from collections.abc import Sequence
from typing import Any

from drivers.command import Command
from drivers.readings import Reading, Switches
from drivers.serial.codecs import mavlink as codec
from drivers.serial.devices.ardupilot_sensors import STREAMS, Telemetry
from drivers.serial.driver import LONGEST_TIMEOUT, Hookup
from drivers.serial.streaming import StreamingDriver

SET_MODE, ARM, SET_INTERVAL = 176, 400, 511
GROUND_STATION, NO_AUTOPILOT, ROVERS = 6, 8, (10, 11)
TIMEOUT = b"GUID_TIMEOUT"
FLOAT_PARAMETER = 9
MOTION_EVERY, CHORES_EVERY = 0.1, 1.0  # s
SLOW_TIMEOUT = (
    "it has not confirmed a GUID_TIMEOUT of 0.5 s,"
    " and would drive on for 3 s if this computer failed"
)


class ArduPilot(StreamingDriver[Any]):
    """If its mode changes or it disarms, a person or a failsafe has taken over, for good."""

    framer = codec.MavlinkFramer

    def __init__(self, hookup: Hookup) -> None:
        super().__init__(hookup)
        self._packer, self._telemetry = codec.Packer(), Telemetry(self.robot)
        self._target: tuple[int, int] | None = None
        self._mode, self._is_armed, self._said = -1, False, ""
        self._has_driven = self._is_taken_over = self._we_armed = self._has_timeout = False
        self._sent, self._motion_due, self._chores_done = Command(), -math.inf, 0

    def restart(self, now: float) -> None:
        super().restart(now)
        self._chores_due = now
        self.trouble = self.trouble if self._has_driven else "it has sent no heartbeat"

    def act(self, now: float, command: Command) -> None:
        if self._is_taken_over:
            return
        if now >= self._chores_due:
            self._chores_due = now + CHORES_EVERY
            self.line.write(self._chores(now))
        if self._target and self._has_driven and (command != self._sent or now >= self._motion_due):
            self._sent, self._motion_due = command, now + MOTION_EVERY
            self.line.write(self._packer.motion(self._target, command.speed, command.turn_rate))

    def read(self, frames: list[Any], now: float) -> Sequence[Reading]:
        readings: list[Reading] = []
        for message in frames:
            kind, source = message.get_type(), (message.get_srcSystem(), message.get_srcComponent())
            if kind == "HEARTBEAT" and message.type in ROVERS and self._target in (None, source):
                self._chores_due = self._chores_due if self._target else now
                self._target = source
                self._note_state(message.custom_mode, bool(message.base_mode & codec.ARMED))
            elif source != self._target:
                continue
            elif kind == "PARAM_VALUE" and message.param_id == TIMEOUT.decode():
                self._has_timeout = 0 < message.param_value <= LONGEST_TIMEOUT
            elif kind == "STATUSTEXT" and "Arm" in message.text:
                self._said = f" ({message.text})"
            elif kind == "SYS_STATUS" and 0 < message.voltage_battery < 0xFFFF:
                readings += self.battery(now, message.voltage_battery / 1000)
            else:
                readings += self._telemetry.read(kind, message, now)
        self.last = (
            f"mode {self._mode}, {'armed' if self._is_armed else 'disarmed'}, {self._telemetry.fix}"
        )
        return [*readings, *[Switches(now, emergency_stop=True)] * self._is_taken_over]

    def close(self) -> None:
        if self._target and self.may_move and not self._is_taken_over:
            packer, target = self._packer, self._target
            disarm = packer.command(target, ARM, 0) if self._we_armed else b""
            hold = packer.command(target, SET_MODE, 1, codec.HOLD)
            self.line.write(packer.motion(target, 0.0, 0.0) + hold + disarm)

    def _note_state(self, mode: int, is_armed: bool) -> None:
        was_guided, self._mode, self._is_armed = self._mode == codec.GUIDED, mode, is_armed
        is_ours = self.may_move and mode == codec.GUIDED and is_armed
        self._is_taken_over |= self._has_driven and not is_ours
        self._is_taken_over |= self.may_move and was_guided and mode != codec.GUIDED
        self._has_driven |= is_ours
        self.trouble = (
            "" if is_ours or not self.may_move else f"it is not yet armed in GUIDED{self._said}"
        )
        if self._is_taken_over:
            self.trouble = f"it has left GUIDED or disarmed, and is in mode {mode}"

    def _chores(self, now: float) -> bytes:
        packer, target = self._packer, self._target
        data = packer.pack("heartbeat", GROUND_STATION, NO_AUTOPILOT, 0, 0, 0)
        if target is None:
            return data
        if not self._telemetry.is_complete(now):
            data += b"".join(
                packer.command(target, SET_INTERVAL, n, 1e6 / hz) for n, hz in STREAMS.items()
            )
        self._chores_done += 1
        self.cautions.pop("timeout", None)
        if not self._has_timeout and self._chores_done < 5:
            data += packer.pack("param_set", *target, TIMEOUT, LONGEST_TIMEOUT, FLOAT_PARAMETER)
        if not self._has_timeout and self._chores_done > 1:
            self.cautions["timeout"] = SLOW_TIMEOUT
        if self.may_move and not self._has_driven:
            if self._mode != codec.GUIDED:
                data += packer.command(target, SET_MODE, 1, codec.GUIDED)
            elif not self._is_armed:
                self._we_armed, data = True, data + packer.command(target, ARM, 1)
        return data
