"""Commands for writing a mission: new, nodes, schema, tree and list."""

import json
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from drivers.files.problems import Place, bad_input, suggest
from executive.cli.options import AllowPlugins, MissionName, Overrides, RobotName, loaded
from executive.cli.printing import say

if TYPE_CHECKING:
    from executive.plugins.catalogue import Catalogue

PluginsFrom = Annotated[
    str | None,
    typer.Option("--from", metavar="FILE", help="Add this mission's, robot's or .py's plug-ins."),
]


def new(
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="The file to write, such as yard.yaml.")
    ] = None,
    template: Annotated[
        str | None, typer.Option("--template", "-t", metavar="T", help="What to start from.")
    ] = None,
) -> None:
    """Start a mission, robot file or plug-in from a template. With no NAME, list the templates."""
    from executive.authoring.templates import chosen, create, kind_of, templates

    if name is None and template is None:
        say("trundle new NAME --template T, where T is one of")
        for each, description in templates().items():
            say(f"  {each:16} {description}")
        return
    path, template = chosen(template or "" if name is None else name, template)
    for made in create(path, template):
        say(f"Wrote {made}")
    file = f"./{path}" if str(path).startswith("-") else str(path)
    is_robot = kind_of(template) == "robot"
    say(f"Try it: trundle run {'patrol --robot ' * is_robot}{shlex.quote(file)}")


def nodes(
    name: Annotated[str | None, typer.Argument(metavar="NAME", help="A kind of node.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print it as JSON.")] = False,
    source: PluginsFrom = None,
    allow_plugins: AllowPlugins = False,
) -> None:
    """List the kinds of node, or describe one with its settings and failure codes."""
    from dataclasses import asdict

    from executive.authoring.reference import entries_of
    from executive.authoring.reference_text import described, listing

    entries = entries_of(_catalogue(source, allow_plugins).nodes)
    if name is None:
        data = {"nodes": [asdict(entry) for entry in entries.values()]}
        say(json.dumps(data) if as_json else listing(entries.values()))
    elif name in entries:
        say(json.dumps(asdict(entries[name])) if as_json else described(entries[name]))
    else:
        mend = suggest(name, entries) or "trundle nodes lists them, and with --from a plug-in's"
        raise bad_input(Place("trundle nodes"), f"there is no node '{name}'", mend)


def schema(
    kind: Annotated[
        str, typer.Argument(metavar="KIND", help="mission, robot or world.")
    ] = "mission",
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="F.json", help="Write it to a file.")
    ] = None,
    source: PluginsFrom = None,
    allow_plugins: AllowPlugins = False,
) -> None:
    """Print the JSON Schema of a mission, robot or world file, for an editor."""
    from drivers.files.atomic import write_text
    from executive.authoring.schemas import SCHEMAS, schema_text
    from executive.cli.outputs import check_outputs

    if kind not in SCHEMAS:
        raise bad_input(
            Place("trundle schema"), f"there is no schema '{kind}'", suggest(kind, SCHEMAS)
        )
    catalogue = _catalogue(source, allow_plugins)
    if output is None:
        say(schema_text(kind, catalogue).rstrip())
        return
    if output.suffix.lower() in (".yaml", ".yml", ".py"):
        raise bad_input(Place(f"-o {output}"), "a schema is JSON", "End the name with .json")
    check_outputs({"-o": output}, catalogue.sources.used)
    write_text(output, schema_text(kind, catalogue))
    say(f"Schema: {output}")


def _catalogue(source: str | None, allow_plugins: bool) -> "Catalogue":
    from executive.plugins.named_by import catalogue_for

    catalogue = catalogue_for(source, allow_plugins)
    for warning in catalogue.warnings:
        say(f"warning: {warning}", aside=True)
    return catalogue


def tree(
    mission: MissionName,
    output: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="FILE", help=".txt, .svg, .html, .dot, .mmd or .xml"
        ),
    ] = None,
    robot: RobotName = None,
    overrides: Overrides = None,
    allow_plugins: AllowPlugins = False,
) -> None:
    """Show a mission's tree as text, or draw it to a file."""
    from executive.cli.outputs import check_outputs
    from executive.pictures.formats import write_picture
    from executive.pictures.outline import outlines_of
    from executive.pictures.text import as_text

    checked = loaded(mission, robot, overrides, allow_plugins=allow_plugins)
    if output is None:
        say(as_text(checked.name, outlines_of(checked)).rstrip())
        return
    check_outputs({"-o": output}, checked.files)
    write_picture(output, checked)
    say(f"Tree: {output}")


def list_bundled() -> None:
    """List the bundled missions, robots and worlds."""
    from drivers.files.sources import Sources
    from executive.mission.bundled import FOLDERS, bundled
    from executive.mission.document import read_document

    for kind in FOLDERS:
        say(f"{kind.capitalize()}s")
        for name, path in bundled(kind).items():
            document = read_document(path, Sources(), Place(name))
            say(f"  {name:15} {document.get('description', '')}".rstrip())
