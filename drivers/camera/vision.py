"""What a camera hands its pictures to. Only the result enters the cycle, and the recording."""

from collections.abc import Callable
from typing import Any, NamedTuple

from numpy.typing import NDArray

from drivers.files.blame import described
from drivers.readings import PluginFault, Reading


class Picture(NamedTuple):
    """Grey, or blue, green and red."""

    t: float
    image: NDArray[Any]


Vision = Callable[[Picture], Reading]


def vision_fault(t: float, error: Exception) -> PluginFault:
    """An exception on a vision thread, as the reading that stops the robot."""
    return PluginFault(t, described("the vision", error))
