"""Rules about the robot's own state."""

import math

from drivers.readings import FixQuality, Sensor
from estimation.estimates import ATTITUDE, BATTERY, MOTION, ODOMETRY, POSE, TRACTION
from estimation.stairs.estimate import STAIRS
from executive.runtime.safety.rule import Rule, Situation, Verdict
from executive.runtime.safety.stairs import camera_stands_in

# Nose up on a flight and no more rolled than this, a robot is as stable as it can be at its tilt.
SQUARE_ON_ROLL = math.radians(20)
STALL_TIME = 0.5  # s, on top of twice the base's response time
STALL_SPEED = 0.035  # m/s; a wheel asked for less may not count as turning
# Slowing as the distance allowed without a fix runs out gives the fix time to return.
COAST_TIME, SLOWEST_COAST = 2.0, 0.1  # s, m/s
# GNSS is not here: dead reckoning bridges its gaps, within the position rule's limits.
VITAL: tuple[Sensor, ...] = ("wheels", "imu", "laser", "battery", "switches")


def _vital(situation: Situation) -> tuple[Sensor, ...]:
    return tuple(s for s in VITAL if s != "laser") if camera_stands_in(situation) else VITAL


class EmergencyStop(Rule):
    name = "emergency_stop"
    applies_at_rest = True

    def check(self, situation: Situation) -> Verdict | None:
        return self.stop(situation.emergency) if situation.emergency else None


class StaleSensors(Rule):
    name = "stale"

    def check(self, situation: Situation) -> Verdict | None:
        if complaint := situation.sensors.complaint(situation.now, _vital(situation)):
            return self.hold(complaint)
        if "imu" in self.setup.robot.sensors and situation.estimates.get(ODOMETRY) is None:
            return self.hold("the gyros have not settled; keep the robot still")
        return None


class UnfitDevice(Rule):
    name = "device"

    def check(self, situation: Situation) -> Verdict | None:
        trouble = situation.sensors.trouble(_vital(situation))
        return self.hold(trouble) if trouble else None


class UntrustedPosition(Rule):
    name = "position"

    def check(self, situation: Situation) -> Verdict | None:
        fence, motion = self.setup.fence, situation.motion
        if not (situation.by_pose or motion.cutter or fence):
            return None
        pose = situation.estimates.get(POSE)
        if pose is None:
            return self.hold("there is no position yet")
        if pose.fault:
            return self.stop(pose.fault)
        if fence and pose.needs_move and not (situation.by_pose or motion.cutter):
            here = complex(pose.x, pose.y)
            room = 2 * pose.sigma + self.base.radius + self.base.stopping_distance(motion.speed)
            if fence.holds_way(here, here, room):
                return None
            return self.hold(
                "the heading is unknown, and the fence is too near to drive and find it"
            )
        if pose.jump > self.limits.max_jump:
            return self.stop(
                f"GNSS jumped {pose.jump:.2f} m from dead reckoning and stayed there;"
                " the fix is false, or the robot was moved"
            )
        if not pose.trusted:
            return self.hold(pose.doubt)
        limit = max(pose.coast_left / COAST_TIME, SLOWEST_COAST)
        if pose.quality is FixQuality.NONE and abs(motion.speed) > limit:
            return Verdict(
                self.name, "cap", f"it may go {pose.coast_left:.1f} m more without a fix", limit
            )
        return None


class Tilt(Rule):
    name = "tilt"
    applies_at_rest = True

    def check(self, situation: Situation) -> Verdict | None:
        attitude = situation.estimates.get(ATTITUDE)
        if attitude is None or attitude.tilt <= self.limits.max_tilt:
            return None
        stairs, climbing = situation.estimates.get(STAIRS), self.setup.robot.climbing
        allowed = self.limits.max_tilt
        if climbing and stairs and stairs.on_flight and abs(attitude.roll) < SQUARE_ON_ROLL:
            allowed = max(allowed, climbing.max_pitch)
        if attitude.tilt <= allowed:
            return None
        tilt, limit = math.degrees(attitude.tilt), math.degrees(allowed)
        return self.stop(f"the robot is tilted {tilt:.0f}°, and its limit is {limit:.0f}°")


class FlatBattery(Rule):
    name = "battery"

    def check(self, situation: Situation) -> Verdict | None:
        battery = situation.estimates.get(BATTERY)
        if battery is None or battery.level >= self.limits.min_battery:
            return None
        return self.stop(f"the battery is below {self.limits.min_battery:.0%}")


class NoProgress(Rule):
    name = "stuck"
    applies_at_rest = True
    _stalled_for = 0.0

    def check(self, situation: Situation) -> Verdict | None:
        estimates = situation.estimates
        odometry, traction, last = (
            estimates.get(ODOMETRY),
            estimates.get(TRACTION),
            estimates.get(MOTION),
        )
        if odometry is None or last is None:
            return None
        if traction and traction.spinning and situation.motion.moves:
            return self.stop("the wheels are turning but the robot is not moving; it is stuck")
        is_driven = abs(last.speed) + abs(last.turn_rate) * self.base.track / 2 > STALL_SPEED
        self._stalled_for = (
            self._stalled_for + situation.dt if is_driven and odometry.still else 0.0
        )
        if self._stalled_for > STALL_TIME + 2 * self.base.response_time:
            return self.stop(
                "the wheels are driven but not turning; they are jammed, or an encoder is dead"
            )
        return None
