"""A team's link, and the part of its mission that falls to one member."""

from collections.abc import Collection
from dataclasses import replace

from drivers.files.problems import Place, Problem, bad_input, suggest
from drivers.files.sources import named_path
from drivers.link.envelope import MOST_MEMBERS
from drivers.link.settings import LinkSection
from executive.mission.mission import Mission, TeamLink
from executive.mission.validation import Problems
from executive.mission.values import Block


def team_link(section: LinkSection | None, mission: Block, members: Collection[str]) -> TeamLink:
    """The secret is not read here, as all that a mission reads goes into its recordings."""
    if section is None:
        return TeamLink(LinkSection(), mission.place)
    written, place, problems = mission["link"], mission.key_place("link"), Problems()
    if len(members) < 2:
        raise bad_input(place, "only a team has a link", "List its members under 'robots:'")
    owners: dict[str, str] = {}
    for name, endpoint in section.endpoints.items():
        at = written["endpoints"].key_place(name)
        if name not in members:
            problems.append(Problem(at, f"there is no member '{name}'", suggest(name, members)))
        elif (owner := owners.setdefault(endpoint, name)) != name:
            problems.append(Problem(at, f"{owner} has this endpoint too", "Use another port"))
    problems.raise_any()
    if len(unreached := [name for name in members if name not in section.endpoints]) > 1 and owners:
        cause = f"{unreached[0]} and {unreached[1]} could not reach each other"
        raise bad_input(place, cause, "Give an endpoint to every member, or to all but one")
    file = written.get("secret_file")
    return TeamLink(section, place, named_path(file, file.folder) if file else None)


def as_member(mission: Mission, name: str) -> Mission:
    """In a simulation it is alone, where it would have started among the others."""
    place, team = Place(f"--as {name}"), mission.members
    if len(team) < 2:
        raise bad_input(place, f"{mission.name} has only one robot", "Run it without --as")
    if len(team) > MOST_MEMBERS:
        raise bad_input(place, f"a link joins at most {MOST_MEMBERS} members")
    if name not in team:
        raise bad_input(place, f"{mission.name} has no member '{name}'", suggest(name, team))
    return replace(
        mission,
        members={name: team[name]},
        elsewhere={other: member for other, member in team.items() if other != name},
        stage=replace(mission.stage, entrants={name: mission.stage.entrants[name]}),
    )
