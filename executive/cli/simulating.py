"""Options that change a simulation, by which `run` repeats any run of a sweep."""

from typing import Annotated, Any

import typer

from drivers.files.problems import Place, bad_input
from executive.cli.options import quantity_of

GivenFaults = Annotated[
    list[str] | None,
    typer.Option(
        "--fault",
        metavar="KEYS",
        help="Add a simulated fault, such as 'fault: dropout, device: gnss, at: 20 s, for: 5 s'.",
    ),
]
TimeLimit = Annotated[
    str | None,
    typer.Option("--time-limit", metavar="TIME", help="Fail a simulated run that lasts this long."),
]


def simulation_asked(
    faults: list[str] | None, time_limit: str | None, hardware: bool = False
) -> dict[str, Any]:
    """As fields of a Request."""

    if hardware and (faults or time_limit):
        option = "--fault" if faults else "--time-limit"
        raise bad_input(Place(option), "this is only for a simulation", "Remove it, or --hardware")
    limit = None
    if time_limit is not None:
        place = Place(f"--time-limit {time_limit}")
        limit = quantity_of("duration", time_limit, place)
        if limit <= 0:
            raise bad_input(place, "the limit must be above zero", "Write it like 10min")
    return {"faults": tuple(faults or ()), "time_limit": limit}
