"""A mission's simulated robot behind pseudo-terminals, in real time."""

import select
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TextIO

from drivers.emulation.bench import Bench
from drivers.emulation.cable import Socket
from drivers.emulation.pty import Pty
from drivers.files.problems import Place
from drivers.robot import Robot
from executive.mission.document import parse_yaml
from executive.mission.mission import Mission
from executive.mission.validation import validated
from executive.simulated.plant import simulator_of
from executive.simulated.score import Score
from executive.simulated.trace import Trace

TICK = 0.002  # s


def bench_for(
    mission: Mission, robot_file: str, seed: int, socket_at: Callable[[Path], Socket]
) -> Bench:
    robot = validated(Robot, parse_yaml(robot_file, "the emulated robot", Path()), Place("emulate"))
    ((name, entrant),) = mission.stage.entrants.items()
    sockets = {name: socket_at(Path(device.port or "")) for name, device in robot.devices.items()}
    return Bench(
        replace(entrant, robot=robot),
        lambda e: simulator_of(mission, {name: e}, seed),
        sockets,
        seed,
    )


def serve(bench: Bench, mission: Mission, stream: TextIO | None) -> str | None:
    """Until the simulation's time limit. If the robot hits something first, returns what."""
    start, limit = time.monotonic(), mission.stage.time_limit
    while not bench.has_begun:
        _step(bench, start)
    simulator, (member,) = bench.simulator, mission.members.values()
    score = Score(simulator.bodies[member.setup.name], simulator.scenery)
    trace, due = Trace(stream, simulator.bodies) if stream else None, 0.0
    while limit is None or simulator.now < limit:
        _step(bench, start)
        if simulator.now >= due:
            due = max(due + 1 / member.setup.robot.rate, simulator.now)
            score.update(simulator.now)
            if trace:
                trace.write(simulator.now)
            if score.touching:
                return score.touching
    return None


def _step(bench: Bench, start: float) -> None:
    sockets: Mapping[str, Socket] = {name: cable.socket for name, cable in bench.cables.items()}
    select.select(
        [s.ends[0] for s in sockets.values() if isinstance(s, Pty) and s.ends], [], [], TICK
    )
    bench.advance_to(time.monotonic() - start)
