"""A tree's progress, to and from a checkpoint."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from py_trees.common import Status

from behaviours.context import Context
from behaviours.node import Failure, Node
from estimation.geometry.trail import Trail
from executive.mission.checkpoint import Checkpoint


def progress_of(nodes: Sequence[Node], kinds: Sequence[str]) -> list[dict[str, Any]]:
    """A running node is saved as if it had been interrupted."""
    saved = []
    for number, node in enumerate(nodes):
        if (progress := node.saved_progress()) is not None:
            failure = node.failure if node.status is Status.FAILURE else None
            saved.append(
                {
                    "number": number,
                    "kind": kinds[number],
                    "suspended": node.suspended or failure is None,
                    "failure": failure and (failure.code, failure.reason),
                    "progress": progress,
                }
            )
    return saved


def restore(checkpoint: Checkpoint, nodes: Sequence[Node], context: Context) -> None:
    context.clock.earlier = checkpoint.elapsed
    for name, points in checkpoint.recorded.items():
        context.recorded[Path(name)] = Trail.of(points, context.setup.origin)
    for saved in checkpoint.nodes:
        node = nodes[saved.number]
        node.restore(saved.progress)
        node.suspended = saved.suspended
        if saved.failure:
            node.status, node.failure = Status.FAILURE, Failure(*saved.failure)
