"""The heading controller: pole placement, with an integral state, at the cycle's rate.

The model is the paper's. With the turn rate ω, the rate u that is asked for, and the heading θ:

    ω' = (u - ω) / τ + g d sin(slope) θ / r²

The motors' gain over the inertia is 1/τ, the base's response time. The centre of mass is d ahead
of the origin, and r is the radius of gyration. Turning resistance is left to the integral.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drivers.robot import Robot
from drivers.units import DEGREE
from estimation.attitude.filter import GRAVITY

DAMPING = 0.7
BANDWIDTH = 0.7  # of 1/τ; the natural frequency at which the motors' own lag gives that damping
INTEGRAL_POLE = 0.2  # of the natural frequency
QUICKEST_RESPONSE = 0.1  # s; tracks that slip are no quicker, whatever the motors
FASTEST_TURN = 40 * DEGREE  # rad/s; more would only break the tracks' grip
TIGHTEST_ARC = 1.0  # 1/m; on a tighter one, the inner track would stop climbing
SERIES_TERMS = 20  # of the matrix exponential; importing scipy's would slow every start


class Gains(NamedTuple):
    integral: float
    heading: float
    turn_rate: float


def discrete_model(robot: Robot, slope: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Φ and Γ for the state (∫θ, θ, ω), with the command held for a cycle."""
    base, climbing, period = robot.base, robot.climbing, 1 / robot.rate
    assert climbing is not None
    lag, gyration = _lag(robot), climbing.gyration(base.length, base.width)
    toppling = GRAVITY * climbing.centre_of_mass.x * math.sin(slope) / gyration**2
    rates = np.array([[0, 1, 0, 0], [0, 0, 1, 0], [0, toppling, -1 / lag, 1 / lag], [0, 0, 0, 0]])
    held, term = np.eye(4), np.eye(4)
    for n in range(1, SERIES_TERMS):
        term = term @ rates * (period / n)
        held += term
    return held[:3, :3], held[:3, 3]


def gains_for(robot: Robot, slope: float) -> Gains:
    """By Ackermann's formula."""
    transition, push = discrete_model(robot, slope)
    frequency = BANDWIDTH / _lag(robot)
    pair = -cmath.rect(frequency, math.acos(DAMPING))
    poles = np.exp(np.array([pair, pair.conjugate(), -INTEGRAL_POLE * frequency]) / robot.rate)
    powers = [np.linalg.matrix_power(transition, n) for n in range(4)]
    wanted = np.tensordot(np.poly(poles).real[::-1], powers, axes=1)
    reach = np.column_stack([power @ push for power in powers[:3]])
    return Gains(*np.linalg.solve(reach, wanted)[-1].tolist())


def _lag(robot: Robot) -> float:
    return max(robot.base.response_time, QUICKEST_RESPONSE)


class HeadingController:
    def __init__(self, gains: Gains) -> None:
        self._gains, self._integral = gains, 0.0

    def update(self, error: float, turn_rate: float, dt: float, speed: float) -> float:
        """The turn rate to ask for. `error` is the heading less its reference."""
        gains, limit = self._gains, min(FASTEST_TURN, TIGHTEST_ARC * speed)
        wanted = -(
            gains.integral * self._integral + gains.heading * error + gains.turn_rate * turn_rate
        )
        if abs(wanted) < limit:
            self._integral += error * dt
        return min(max(wanted, -limit), limit)
