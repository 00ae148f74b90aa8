"""What a camera hands its pictures to. Only the result enters the cycle, and the recording."""

from collections.abc import Callable
from typing import Any, NamedTuple

from numpy.typing import NDArray

from drivers.readings import Reading


class Picture(NamedTuple):
    """Grey, or blue, green and red."""

    t: float
    image: NDArray[Any]


Vision = Callable[[Picture], Reading]
