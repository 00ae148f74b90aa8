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

    def _felt(self, means: list[float]) -> list[float]:
        """The true turn rates and specific forces, from the rates of change of the sums."""
        (rolling, pitching, turning, forward, left), (roll, pitch) = means, self._last[:2]
        cos_roll, sin_roll, cos_pitch = math.cos(roll), math.sin(roll), math.cos(pitch)
        up = (-math.sin(pitch), sin_roll * cos_pitch, cos_roll * cos_pitch)
        return [
            rolling + turning * up[0],
            pitching * cos_roll + turning * up[1],
            turning * up[2] - pitching * sin_roll,
            forward + GRAVITY * up[0],
            left + GRAVITY * up[1],
            GRAVITY * up[2],
        ]

    def measure(self, t: float, dt: float) -> Imu:
        before, self._last, gauss = self._last, self._sums(), self.random.gauss
        felt = self._felt([(now - was) / dt for now, was in zip(self._last, before, strict=True)])
        walk, noise = GYRO_BIAS_WALK * math.sqrt(dt), GYRO_NOISE / math.sqrt(dt)
        shake = ACCELEROMETER_NOISE + VIBRATION * self.body.wheel_speed
        gyro, force = [], []
        for axis in range(3):
            self._gyro_bias[axis] += gauss(0, walk)
            gyro.append(gauss(felt[axis] * self._scale + self._gyro_bias[axis], noise))
            force.append(gauss(felt[3 + axis] + self._force_bias[axis], shake))
        return Imu(t, (gyro[0], gyro[1], gyro[2]), (force[0], force[1], force[2]))
