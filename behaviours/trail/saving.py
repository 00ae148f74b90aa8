"""What the leaves that save a way have to listen for."""

from pathlib import Path

from behaviours.context import Context
from drivers.readings import Button, SaveFailed


def is_told_to_finish(context: Context) -> bool:
    return any(button.name == "finish" for button in context.inputs.of(Button))


def trouble_saving(path: Path, context: Context) -> str | None:
    """Each failure is told in one cycle only."""
    failures = (failure for failure in context.inputs.of(SaveFailed) if failure.path == str(path))
    return next((f"cannot write {path}: {failure.cause}" for failure in failures), None)
