"""What the beacon localiser is told about the laser, the odometry and the survey."""

import math
from typing import Annotated, Literal

from pydantic import Field

from drivers.devices import Mount
from drivers.units import (
    DEGREE,
    Angle,
    AngularVelocity,
    Duration,
    Fraction,
    Length,
    LengthOrZero,
    Number,
    Section,
    Velocity,
)

Delay = Annotated[Duration, Field(le=5)]
SmallAngle = Annotated[Angle, Field(ge=0, le=45 * DEGREE)]


class OdometryErrors(Section):
    """Standard deviations: of five random walks, and from `scale` on of constants to be learnt."""

    along: LengthOrZero = 0.03  # after a metre
    across: LengthOrZero = 0.02  # after a metre
    heading_per_metre: SmallAngle = 2 * DEGREE
    heading_per_radian: SmallAngle = 4 * DEGREE
    heading_per_second: SmallAngle = 0.3 * DEGREE
    scale: Fraction = 0.1
    turn_scale: Fraction = 0.1
    drift: Annotated[AngularVelocity, Field(ge=0)] = 0.1 * DEGREE
    creep: Annotated[Velocity, Field(ge=0)] = 0.02  # what the speed reads too low by
    veer: SmallAngle = 2 * DEGREE  # in a metre
    crab: SmallAngle = 3 * DEGREE  # of the direction of travel from the heading
    pivot: LengthOrZero = 0.05  # how far ahead of the origin the body turns
    drag: LengthOrZero = 0.05  # of travel lost in a radian of turn
    delay: Delay = 0.0  # from a logged speed to the motion, as when commands were logged
    slides: bool = False  # whether to look out for wheels that slip or spin


class Settings(Section):
    """The defaults suit a log from a rough sensor, with turns measured by the wheels."""

    bearing_noise: Annotated[SmallAngle, Field(gt=0)] = 1.5 * DEGREE
    bearing_delay: Delay = 0.0  # from a sighting to its logged time
    timing_error: Delay = 0.1  # of the bearings against the odometry
    survey_error: LengthOrZero = 0.03
    mount: Mount = Field(default_factory=Mount)
    mount_yaw_error: SmallAngle = 0.0
    clockwise: bool = False
    reach: Length = math.inf
    window: Annotated[Number, Field(ge=1, le=20)] = 4.0  # standard deviations each way
    accept: Literal["likeliest", "alone"] = "likeliest"
    scan_time: Annotated[Duration, Field(gt=0, le=60)] = 0.35  # of bearings for one search
    odometry: OdometryErrors = Field(default_factory=OdometryErrors)


def rotating_laser(mount: Mount) -> Settings:
    """The laser that missions use, on a robot whose gyros measure its turns."""
    odometry = OdometryErrors(
        along=0.004,
        across=0.003,
        heading_per_metre=0.0,
        heading_per_radian=0.05 * DEGREE,
        heading_per_second=0.02 * DEGREE,
        scale=0.03,
        turn_scale=0.005,
        drift=0.02 * DEGREE,
        creep=0.0,
        veer=0.0,
        crab=0.1 * DEGREE,
        pivot=0.03,
        drag=0.01,
        slides=True,
    )
    return Settings(
        bearing_noise=0.001,
        timing_error=0.0,
        survey_error=0.005,
        mount=mount,
        mount_yaw_error=0.3 * DEGREE,
        reach=40.0,
        odometry=odometry,
    )
