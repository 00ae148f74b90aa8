"""The people of a mission: who wears a helmet, and whose landmarks each robot goes by."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product, takewhile

from behaviours.leaf import Leaf
from behaviours.tag_along.lead import Lead
from behaviours.tag_along.repeat_walk import RepeatWalk
from behaviours.tag_along.tag_along import PERSON, TagAlong
from behaviours.trail.follow_leader import FollowLeader
from drivers.files.problems import Problem
from drivers.files.sources import BUNDLED, Sources
from estimation.ticker import Setup
from executive.mission.calibrations import calibrated
from executive.mission.mission import Member
from executive.mission.plan import NodePlan
from executive.mission.values import Block, Text

QUEUE_ROOM = 0.9  # m between two robots behind one person
Guide = str | tuple[bytes, ...]


def wears_helmet(plan: NodePlan) -> bool:
    return any(issubclass(node.meant or node.node_class, Lead) for node in plan.walk())


def implied_person(plans: Mapping[str, NodePlan]) -> Block | None:
    """The entry of a `person` whom a robot tags along with, if the team does not list one."""
    for plan in () if PERSON in plans else plans.values():
        for node, guide in _guides(plan):
            if guide == PERSON:
                robot, tree = (Text(word, node.place, BUNDLED) for word in ("helmet", "lead"))
                return Block(node.place, {"robot": robot, "tree": tree})
    return None


def with_eyes(member: Member, sources: Sources) -> Member:
    guide = next((guide for _, guide in _guides(member.plan)), None)
    setup = replace(member.setup, guide=guide)
    if setup.steers_by_vision:
        setup = calibrated(setup, member.robot_file, sources)
    return replace(member, setup=setup)


def vision_problems(member: Member, members: Mapping[str, Member]) -> Iterator[Problem]:
    setup = member.setup
    for node, guide in _guides(member.plan):
        if guide != setup.guide:
            cause = "a robot finds its way in one walk's landmarks, and this is a second walk"
            yield Problem(node.place, cause, "Make it a mission of its own")
        elif isinstance(guide, str) and guide in members and not wears_helmet(members[guide].plan):
            mend = "Give it robot: helmet and tree: lead, or use follow_leader"
            yield Problem(node.place, f"{guide} sends no landmarks", mend)
    yield from _crowding(member, members)
    for leaf, node in member.leaves():
        if setup.robot.base.is_worn and leaf.moves:
            yield Problem(node.place, f"{node.kind} drives, and {setup.robot.name} is worn")
        elif not issubclass(leaf, TagAlong | RepeatWalk) and _mixes_frames(
            leaf, node, setup, members
        ):
            cause = f"{node.kind} and the walk's landmarks are in different frames"
            yield Problem(node.place, cause, "Use retrace, tag_along or repeat_walk with a walk")
    if setup.guide is not None and setup.fence:
        cause = "a fence is a place on the site, and a walk's landmarks give none"
        yield Problem(member.plan.place, cause, "Remove site.fence")


def _crowding(member: Member, members: Mapping[str, Member]) -> Iterator[Problem]:
    """At one gap, the second robot would take the first for an obstacle, and leave the path."""
    earlier = takewhile(lambda other: other.setup.name != member.setup.name, members.values())
    for other in earlier:
        needed = member.setup.robot.base.radius + other.setup.robot.base.radius + QUEUE_ROOM
        for (node, own), (_, theirs) in product(member.followings(), other.followings()):
            is_one_walk = isinstance(own, TagAlong.Settings) and own.leader == theirs.leader
            if is_one_walk and abs(own.gap - theirs.gap) < needed:
                cause = f"{other.setup.name} tags along behind {own.leader} at much the same gap"
                yield Problem(node.place, cause, f"Make them differ by {needed:.1f} m or more")


def _mixes_frames(
    leaf: type[Leaf], node: NodePlan, setup: Setup, members: Mapping[str, Member]
) -> bool:
    """A walk's frame drifts, and has nothing to do with the site's."""
    settings = node.settings
    if isinstance(settings, FollowLeader.Settings) and (leader := members.get(settings.leader)):
        return leader.setup.robot.base.is_worn or leader.setup.guide != setup.guide
    return setup.guide is not None and bool(
        leaf.planned_points(settings) or leaf.planned_trail(settings, setup)
    )


def _guides(plan: NodePlan) -> Iterator[tuple[NodePlan, Guide]]:
    for node in plan.walk():
        if isinstance(node.settings, TagAlong.Settings):
            yield node, node.settings.leader
        elif isinstance(node.settings, RepeatWalk.Settings):
            yield node, node.settings.trail.snapshots
