"""Faults given on the command line, written as in a mission's `simulation.faults`."""

from dataclasses import replace
from pathlib import Path

from drivers.files.problems import InputError, Place, bad_input
from drivers.simulation.scenario import Fault
from executive.mission.document import parse_yaml
from executive.mission.validation import validated
from executive.mission.values import Block

EXAMPLE = "Write it like --fault 'fault: dropout, device: gnss, at: 20 s, for: 5 s'"


def given_fault(text: str) -> tuple[Fault, Block]:
    """With the keys as they were written, whose places later checks name. Braces are optional."""
    place = Place(f"--fault '{text}'")
    if ":" not in text:
        raise bad_input(place, "expected keys with values", EXAMPLE)
    try:
        entry = parse_yaml(text if text.lstrip()[0] == "{" else f"{{{text}}}", place.file, Path())
        return validated(Fault, entry, place), entry
    except InputError as error:  # Its columns would count a brace that was not typed.
        raise InputError(*(replace(problem, place=place) for problem in error.problems)) from None
