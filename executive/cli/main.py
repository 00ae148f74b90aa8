"""The `trundle` command. Commands import what they need when they run, so that --help is quick."""

import atexit
import gc
import io
import os
import sys

import typer

from drivers.files.blame import RAISED, named, place_in_plugin
from drivers.files.problems import InputError
from executive.cli import (
    afterwards,
    authoring,
    checking,
    devices,
    estimating,
    planning,
    running,
    stairs,
    stereo,
    sweeping,
    trails,
)
from executive.cli.options import BAD_INPUT
from executive.cli.printing import say

# New objects between collections. At the usual 700, imports and the recorder set off many in vain.
COLLECT_EVERY = 20_000
# The matrices are tiny, and BLAS threads would only compete with the cycle.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

app = typer.Typer(
    help="Behaviour-tree missions for small ground robots.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(running.run)
app.command()(checking.check)
app.command()(authoring.new)
app.command()(authoring.nodes)
app.command()(authoring.schema)
app.command()(authoring.tree)
app.command()(planning.plan)
app.command("list")(authoring.list_bundled)
app.command()(sweeping.sweep)
app.command()(devices.doctor)
app.command()(devices.emulate)
app.command()(afterwards.replay)
app.command()(afterwards.why)
app.command()(afterwards.report)
app.add_typer(trails.app, name="trail")
app.add_typer(devices.decode, name="decode")
estimating.app.command(cls=stairs.MayDrawFirst)(stairs.stairs)
estimating.app.command()(stereo.stereo)
app.add_typer(estimating.app, name="estimate")


def main() -> None:
    gc.set_threshold(COLLECT_EVERY)
    atexit.register(gc.freeze)  # Or the interpreter would sort through every module as it ends.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="trundle")
    except InputError as error:
        say(str(error), aside=True)
        sys.exit(BAD_INPUT)
    except RAISED as error:
        if place := place_in_plugin(error):
            say(f"{place}: the plug-in raised {named(error)}", aside=True)
        elif isinstance(error, OSError):
            say(f"{error.filename or 'trundle'}: {error.strerror or error}", aside=True)
        else:
            raise
        sys.exit(BAD_INPUT)


if __name__ == "__main__":
    main()
