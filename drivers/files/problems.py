"""Mistakes in a user's input: where, why, and the likely mend."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

MOST_CHOICES_LISTED = 12


@dataclass(frozen=True, slots=True)
class Place:
    """A file, or a command-line option. Lines and columns count from 1; 0 is unknown."""

    file: str
    line: int = 0
    column: int = 0

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column or 1}" if self.line else self.file


@dataclass(frozen=True, slots=True)
class Problem:
    place: Place
    cause: str
    mend: str = ""

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" + (f". {self.mend}" if self.mend else "")


class InputError(ValueError):
    """One or more problems, found before anything has moved."""

    def __init__(self, *problems: Problem) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def bad_input(place: Place, cause: str, mend: str = "") -> InputError:
    return InputError(Problem(place, cause, mend))


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or lists them if they are few."""
    known = sorted(choices)
    nearest = get_close_matches(word.lower(), known, n=1)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(known)}" if 0 < len(known) <= MOST_CHOICES_LISTED else ""
