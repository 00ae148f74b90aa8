"""A mission as it stands when it is resumed from a checkpoint."""

from dataclasses import replace

from drivers.files.problems import Place, bad_input
from drivers.readings import FixQuality
from drivers.simulation.simulator import Entrant
from drivers.units import Placement
from executive.mission.checkpoint import START_OVER, Checkpoint
from executive.mission.mission import Mission


def resumed(mission: Mission, checkpoint: Checkpoint, is_replay: bool) -> Mission:
    """With RTK the robot finds itself afresh. Without, it must be where the run ended."""
    if not is_replay:  # A replay may ask what other settings would have done.
        _check_fit(mission, checkpoint)
    ((name, member),) = mission.members.items()
    setup = replace(member.setup, way=checkpoint.way, best_fix=checkpoint.best_fix)
    entrant = _later(mission.stage.entrants[name], checkpoint.elapsed)
    if pose := checkpoint.pose:
        there = Placement.model_construct(x=pose.x, y=pose.y, heading=pose.heading)
        setup = replace(setup, origin=checkpoint.origin, first_fix_at=None, start=None)
        if checkpoint.best_fix is not FixQuality.RTK:
            setup = replace(setup, start=there, start_sigma=pose.sigma)
        entrant = replace(entrant, start=there)
    stage = replace(mission.stage, entrants={name: entrant})
    members = {name: replace(member, setup=setup)}
    return replace(
        mission, members=members, origin=setup.origin, stage=stage, checkpoint=checkpoint
    )


def _later(entrant: Entrant, elapsed: float) -> Entrant:
    """In a simulation, what had already befallen the robot has been mended."""
    return replace(
        entrant,
        faults=tuple(
            f.model_copy(update={"at": f.at - elapsed}) for f in entrant.faults if f.at > elapsed
        ),
        operator=tuple(
            a.model_copy(update={"at": a.at - elapsed}) for a in entrant.operator if a.at > elapsed
        ),
    )


def _check_fit(mission: Mission, checkpoint: Checkpoint) -> None:
    place, now, then = (
        Place(mission.request.resume or ""),
        mission.fingerprint,
        checkpoint.fingerprint,
    )
    if checkpoint.hardware != mission.request.hardware:
        where = "on hardware" if checkpoint.hardware else "in simulation"
        raise bad_input(place, f"this checkpoint is of a run {where}", START_OVER)
    if changed := sorted({(then | now)[digest] for digest in now.keys() ^ then.keys()}):
        cause = f"{' and '.join(changed)} changed after this checkpoint was saved"
        raise bad_input(place, cause, f"Undo the change. Or else: {START_OVER.lower()}")
    kinds = [plan.kind for member in mission.members.values() for plan in member.plan.walk()]
    if not all(kinds[node.number : node.number + 1] == [node.kind] for node in checkpoint.nodes):
        raise bad_input(place, "this checkpoint does not fit the mission's tree", START_OVER)
