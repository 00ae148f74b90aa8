"""The keys of `mow`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from pydantic import Field, PlainValidator

from behaviours.leaf import LeafSettings
from behaviours.trail.files import files_of
from behaviours.trail.laws import SteeringName
from drivers.units import Angle, Duration, Fraction, Length, LengthOrZero, Speed
from estimation.geometry.lawn import Lawn

if TYPE_CHECKING:
    from behaviours.mowing.job import Job


@dataclass(eq=False)
class NamedLawn:
    """`job` is planned once, for the site as it is loaded, so a resumed run has the same plan."""

    lawn: Lawn
    job: "Job | None" = None


LawnFile = Annotated[
    NamedLawn,
    PlainValidator(
        lambda name, info: NamedLawn(files_of(info).lawn(name)), json_schema_input_type=str
    ),
]


class MowSettings(LeafSettings):
    area: LawnFile
    cut_width: Annotated[Length, Field(ge=0.05)]
    speed: Speed = 0.5
    paths: LawnFile | None = None
    overlap: LengthOrZero | None = None
    headlands: Annotated[int, Field(ge=0, le=100)] | None = None
    angle: Angle | None = None
    margin: Annotated[Length, Field(ge=0.04)] | None = None
    steering: SteeringName = "predictive"
    lookahead: Length | None = None
    patience: Duration = 10.0
    max_skipped: Fraction = 0.3
