"""The robot file: a base, its devices and its safety limits."""

import math
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from drivers.files.problems import suggest
from drivers.readings import FixQuality
from drivers.units import (
    DEGREE,
    Acceleration,
    Angle,
    Duration,
    Fraction,
    Frequency,
    Length,
    LengthOrZero,
    Number,
    Offset,
    Section,
    Speed,
    TurnRate,
)

Sensor = Literal["wheels", "battery", "imu", "compass", "gnss", "laser"]

# What each driver measures, its main sensor first.
DRIVER_SENSORS: dict[str, tuple[Sensor, ...]] = {
    "roboclaw": ("wheels", "battery"),
    "vesc": ("wheels", "battery"),
    "gnss": ("gnss",),
    "witmotion": ("imu", "compass"),
    "bno085": ("imu",),
    "tcm2": ("compass",),
    "rplidar": ("laser",),
    "lms200": ("laser",),
}
USUAL_RATE: dict[Sensor, float] = {  # Hz
    "wheels": 30,
    "battery": 1,
    "imu": 120,
    "compass": 16,
    "gnss": 10,
    "laser": 10,
}
PLAIN_GNSS_RATE = 1.0  # Hz


class Base(Section):
    """The body's origin is the point that is steered: the middle of the driven axle or tracks."""

    kind: Literal["skid_steer", "ackermann"]
    track: Length
    length: Length
    width: Length
    max_speed: Speed
    wheelbase: Length | None = None
    min_turn_radius: LengthOrZero = 0.0
    max_turn_rate: TurnRate = 90 * DEGREE
    max_acceleration: Acceleration = 1.0
    max_braking: Acceleration = 1.5
    response_time: Annotated[Duration, Field(le=2)] = 0.15

    @model_validator(mode="after")
    def _steering_is_described(self) -> Self:
        if self.kind == "ackermann" and not (self.wheelbase and self.min_turn_radius):
            raise ValueError("an ackermann base needs wheelbase and min_turn_radius")
        if self.wheelbase and self.wheelbase > self.length:
            raise ValueError("the wheelbase is longer than the body")
        return self

    @cached_property
    def can_pivot(self) -> bool:
        return self.min_turn_radius == 0

    @cached_property
    def max_curvature(self) -> float:
        return math.inf if self.can_pivot else 1 / self.min_turn_radius

    @cached_property
    def front(self) -> float:
        """How far the body reaches ahead of its origin; it overhangs both axles equally."""
        return (self.length + (self.wheelbase or 0.0) * (self.kind == "ackermann")) / 2

    @cached_property
    def rear(self) -> float:
        return self.length - self.front

    @cached_property
    def radius(self) -> float:
        """The smallest circle about the origin that holds the body."""
        return math.hypot(self.front, self.width / 2)

    def stopping_distance(self, speed: float) -> float:
        return abs(speed) * self.response_time + speed**2 / (2 * self.max_braking)


class Mount(Section):
    """From the body's origin, on the ground: x forward, y left, z up."""

    x: Offset = 0.0
    y: Offset = 0.0
    z: Offset = 0.0
    yaw: Angle = 0.0


class Device(Section):
    driver: str
    port: str | None = None
    baud: Annotated[int, Field(gt=0)] | None = None
    rate: Frequency | None = None
    mount: Mount = Field(default_factory=Mount)
    counts_per_metre: Annotated[Number, Field(gt=0)] = 5000.0
    quality: FixQuality | None = None

    @field_validator("driver")
    @classmethod
    def _driver_is_known(cls, driver: str) -> str:
        if driver not in DRIVER_SENSORS:
            raise ValueError(f"there is no driver '{driver}'. {suggest(driver, DRIVER_SENSORS)}")
        return driver

    @field_validator("quality")
    @classmethod
    def _quality_is_a_fix(cls, quality: FixQuality | None) -> FixQuality | None:
        if quality is FixQuality.NONE:
            raise ValueError("a robot cannot drive on no fix. Use plain, or remove the receiver")
        return quality


class SafetyLimits(Section):
    """Each can be fitted to a robot; none can be set so far as to switch its rule off."""

    max_tilt: Annotated[Angle, Field(gt=0, le=60 * DEGREE)] = 30 * DEGREE
    min_battery: Annotated[Fraction, Field(gt=0)] = 0.05
    obstacle_gap: Annotated[Length, Field(ge=0.05)] = 0.2
    max_coast: Annotated[Length, Field(le=200)] = 8.0
    max_degraded: Annotated[Length, Field(le=1000)] = 20.0
    max_jump: Annotated[Length, Field(le=20)] = 0.3
    max_search: Annotated[LengthOrZero, Field(le=100)] = 25.0
    patience: Annotated[Duration, Field(ge=5)] = 60.0


class Robot(Section):
    format: Literal["1"] = "1"
    name: str
    description: str = ""
    rate: Annotated[Frequency, Field(ge=10, le=200)] = 30.0
    base: Base
    devices: dict[str, Device]
    safety: SafetyLimits = Field(default_factory=SafetyLimits)

    @field_validator("devices")
    @classmethod
    def _devices_make_a_robot(cls, devices: dict[str, Device]) -> dict[str, Device]:
        mains = [DRIVER_SENSORS[device.driver][0] for device in devices.values()]
        if "wheels" not in mains:
            raise ValueError("there is no motor controller. Add motors: {driver: roboclaw}")
        for sensor in mains:
            if mains.count(sensor) > 1:
                raise ValueError(f"two devices give {sensor} readings. Keep one")
        return devices

    @cached_property
    def sensors(self) -> dict[Sensor, Device]:
        """The device behind each sensor. A dedicated device outranks a combined one."""
        devices = self.devices.values()
        combined = {sensor: d for d in devices for sensor in DRIVER_SENSORS[d.driver]}
        return combined | {DRIVER_SENSORS[d.driver][0]: d for d in devices}

    def rate_of(self, sensor: Sensor) -> float:
        device = self.sensors[sensor]
        is_main = DRIVER_SENSORS[device.driver][0] == sensor
        if device.rate and is_main:
            return device.rate
        is_plain = sensor == "gnss" and device.quality is FixQuality.PLAIN
        return PLAIN_GNSS_RATE if is_plain else USUAL_RATE[sensor]
