"""A MEMS gyro and accelerometer. The gyro's noise and walk are the Systron Donner QRS11's."""

import math

from drivers.readings import Imu
from drivers.simulation.noise import either_way
from drivers.simulation.sensors.sensor import Fitting, SimulatedSensor
from drivers.units import DEGREE

GRAVITY = 9.81  # m/s²
GYRO_NOISE = 0.009 * DEGREE  # rad/s/√Hz
GYRO_BIAS_WALK = 0.0005 * DEGREE  # rad/s/√s
GYRO_STARTING_BIAS = 0.3 * DEGREE  # rad/s, at most
GYRO_SCALE_ERROR = (0.001, 0.003)
ACCELEROMETER_NOISE = 0.02  # m/s² a sample
ACCELEROMETER_BIAS = 0.03  # m/s², at most
VIBRATION = 0.3  # m/s² for each m/s of wheel speed


class SimulatedImu(SimulatedSensor):
    def __init__(self, fitting: Fitting) -> None:
        super().__init__(fitting)
        uniform = self.random.uniform
        self._gyro_bias = [uniform(-GYRO_STARTING_BIAS, GYRO_STARTING_BIAS) for _ in "xyz"]
        self._force_bias = [uniform(-ACCELEROMETER_BIAS, ACCELEROMETER_BIAS) for _ in "xyz"]
        self._scale = 1 + either_way(self.random, *GYRO_SCALE_ERROR)
        self._last = self._sums()

    def _sums(self) -> tuple[float, ...]:
        body = self.body
        return (*body.roll_and_pitch(), body.turned, body.forward_impulse, body.left_impulse)

    def measure(self, t: float, dt: float) -> Imu:
        sums, gauss = self._sums(), self.random.gauss
        rolling, pitching, turning, forward, left = [
            (now - before) / dt for now, before in zip(sums, self._last, strict=True)
        ]
        self._last = sums
        cos_roll, sin_roll, cos_pitch = math.cos(sums[0]), math.sin(sums[0]), math.cos(sums[1])
        up = (-math.sin(sums[1]), sin_roll * cos_pitch, cos_roll * cos_pitch)
        rates = (
            rolling + turning * up[0],
            pitching * cos_roll + turning * up[1],
            turning * up[2] - pitching * sin_roll,
        )
        walk, noise = GYRO_BIAS_WALK * math.sqrt(dt), GYRO_NOISE / math.sqrt(dt)
        shake = ACCELEROMETER_NOISE + VIBRATION * self.body.wheel_speed
        gyro, force = [], []
        for axis, acceleration in enumerate((forward, left, 0.0)):
            self._gyro_bias[axis] += gauss(0, walk)
            gyro.append(gauss(rates[axis] * self._scale + self._gyro_bias[axis], noise))
            force.append(gauss(acceleration + GRAVITY * up[axis] + self._force_bias[axis], shake))
        return Imu(t, (gyro[0], gyro[1], gyro[2]), (force[0], force[1], force[2]))
