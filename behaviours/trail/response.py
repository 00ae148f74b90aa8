"""How a base answers its steering, learnt while it drives."""

import math
from collections import deque

from behaviours.trail.steering import Travel, offsets
from drivers.robot import Base
from estimation.two_state_filter import TwoStateFilter

USUAL_RESPONSE = 0.15  # s; a robot file that promises less is doubted as much as one that says this
RESPONSE_SIGMA = 0.3  # of the stated response time, for the delay and for the lag, at first
RESPONSE_WALK = 0.01  # of the same, for each √s
LONGEST = 2.5  # times the stated response time, for either
SHORTEST_LAG = 0.02  # s
TURN_RATE_NOISE = 0.015  # rad/s/√Hz; mostly the changing ground
SURPLUS_TIME = 0.15  # s over which a turn that was not asked for comes to be believed
PIVOT_SIGMA = 0.03  # m, at first
PIVOT_WALK = 0.002  # m/√rad
SIDEWAYS_NOISE = 0.005  # m/√m
LARGEST_SIDESTEP = 0.01  # m in a cycle; any more is a jump of the estimate
FARTHEST_PIVOT = 0.1  # m


class Response:
    """The turn rate follows its command after a `delay` and then a `lag`.

    Both start from the robot file, and a two-state Kalman filter fits them to the gyro.
    """

    def __init__(self, base: Base) -> None:
        self.delay, lag = base.delay_and_lag
        self.lag = max(lag, SHORTEST_LAG)
        self._scale = max(base.response_time, USUAL_RESPONSE)
        self._starting_variance = (RESPONSE_SIGMA * self._scale) ** 2
        self._filter = TwoStateFilter(self._starting_variance, self._starting_variance)
        self._commands: deque[float] = deque(maxlen=1024)
        self.restart(0.0)

    def restart(self, turn_rate: float) -> None:
        """Forgets the commands, but not what was learnt from them."""
        self._commands.clear()
        self._commands.append(turn_rate)
        self._rate, self._surplus, self._lagged_change = turn_rate, 0.0, 0.0

    def update(self, commanded: float, measured: float, dt: float) -> None:
        """The turn rates that went out a cycle ago, and that the robot has had since."""
        self._commands.append(commanded)
        steps, part = divmod(self.delay / dt, 1)
        felt = (1 - part) * self._sent(int(steps) + 1) + part * self._sent(int(steps) + 2)
        caught_up = -math.expm1(-dt / self.lag)
        change = (felt - self._rate) * caught_up
        self._rate += change
        self._lagged_change += (change - self._lagged_change) * caught_up
        surprise = measured - (self._rate - change / 2)
        self._surplus += (surprise - self._surplus) * min(dt / SURPLUS_TIME, 1.0)
        self._learn(-change / dt, -self._lagged_change / dt, surprise, dt)

    def after_delay(self, speed: float, dt: float) -> tuple[float, float, float]:
        """The way made to the left, the turn and its rate, when a new command takes hold."""
        steps, part = divmod(self.delay / dt, 1)
        rate, left, turn = self._rate, 0.0, 0.0
        for age in range(int(steps) + 1, 0, -1):
            step = dt * part if age > steps else dt
            change = (rate - self._sent(age)) * math.expm1(-step / self.lag)
            turned = (rate + change / 2 + self._surplus) * step
            left += (turn + turned / 2) * speed * step
            rate, turn = rate + change, turn + turned
        return left, turn, rate + self._surplus

    def _sent(self, cycles_ago: int) -> float:
        commands = self._commands
        return commands[-cycles_ago] if cycles_ago < len(commands) else commands[0]

    def _learn(self, by_delay: float, by_lag: float, surprise: float, dt: float) -> None:
        """`by_delay` and `by_lag` are what a second more of each would do to the turn rate."""
        known = self._filter
        if max(known.first_variance, known.second_variance) < self._starting_variance:
            walk = (RESPONSE_WALK * self._scale) ** 2 * dt
            known.first_variance += walk
            known.second_variance += walk
        # A large surprise is more likely a slip or a knock.
        noise = TURN_RATE_NOISE**2 / dt + surprise * surprise
        for_delay, for_lag = known.correct(by_delay, by_lag, noise)
        longest = LONGEST * self._scale
        self.delay = min(max(self.delay + for_delay * surprise, 0.0), longest)
        self.lag = min(max(self.lag + for_lag * surprise, SHORTEST_LAG), longest)


class Sideslip:
    """Tracks turn about a point `pivot` ahead of the origin, which so slides sideways in a bend."""

    def __init__(self, base: Base) -> None:
        self.pivot, self._variance, self._skids = 0.0, PIVOT_SIGMA**2, not base.is_steered

    def update(self, before: Travel, now: Travel, direction: int) -> float:
        """Returns the step to the left that the turn does not account for."""
        turn = math.remainder(now.heading - before.heading, math.tau)
        ahead, left = offsets(now.x, now.y, (before.x, before.y, before.heading + turn / 2))
        turn *= direction
        sidestep = left + self.pivot * turn
        if self._skids and ahead > 0 and abs(sidestep) < LARGEST_SIDESTEP:
            variance = self._variance + PIVOT_WALK**2 * abs(turn)
            gain = variance * turn / (variance * turn * turn + SIDEWAYS_NOISE**2 * ahead)
            self._variance = variance * (1 - gain * turn)
            self.pivot = min(max(self.pivot - gain * sidestep, -FARTHEST_PIVOT), FARTHEST_PIVOT)
        return sidestep
