"""The plug-ins that a file names, without the rest of it, which may be half written."""

from pathlib import Path

from drivers.files.problems import Place
from drivers.files.sources import Sources
from executive.mission.bundled import locate
from executive.mission.document import read_document
from executive.mission.params import scope_of, substituted
from executive.mission.values import Block, Text
from executive.plugins.catalogue import Catalogue


def catalogue_for(name: str | None, allow_plugins: bool) -> Catalogue:
    """`name` is a mission, whose robots count too, a robot file, or a plug-in itself."""
    sources = Sources()
    catalogue = Catalogue(sources, allow_plugins)
    if name is None:
        return catalogue
    place = Place(f"--from {name}")
    if name.lower().endswith(".py"):
        catalogue.include(Block(place, {"plugins": [Text(name, place, Path())]}))
        return catalogue
    document = read_document(locate("mission", name, Path(), sources, place), sources, place)
    scope = scope_of(document.get("params"), {}, {}, document.key_place("params"))
    catalogue.include(
        Block(document.place, {"plugins": substituted(document.get("plugins"), scope)})
    )
    team = document.get("robots")
    for member in (document, *(team.values() if isinstance(team, Block) else ())):
        robot = substituted(member.get("robot"), scope) if isinstance(member, Block) else None
        if isinstance(robot, Text):
            path = locate("robot", robot, robot.folder, sources, robot.place)
            catalogue.include(read_document(path, sources, robot.place))
    return catalogue
