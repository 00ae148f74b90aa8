"""Two processes over Zenoh on loopback, in real time: an outage, strangers, a restart."""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.tables import print_table
from executive.simulated.score import deviations
from tests.hardware.ptys import SITE
from tests.hardware.virtual import robot_with
from tests.scenarios import COMMAND, arcs, line, trundle
from tests.team.processes import (
    Crew,
    across_a_restart,
    ending_of,
    path_in,
    read_until,
    through_an_outage,
)
from tests.team.relay import Relay, endpoint

BENDS = arcs((8, 0), (6, 120), (8, 0), (6, -150), (8, 0), (5, 90), (4, 0))  # 45 m
OUTAGE, PARCELS = 30, 60  # s; and parcels of 14 kB, one a second
PACKET_HEADERS = 52  # bytes of IPv4 and TCP, which the relay does not see


def seconds_of_traffic(relay):
    """The leader's bytes in the second after each packet. It acknowledges the follower's too."""
    packets = [(t, len(data) + PACKET_HEADERS) for t, data in relay.from_target]
    times, sizes = np.array(sorted(packets + [(t, PACKET_HEADERS) for t, _ in relay.to_target])).T
    sums = np.cumsum([0, *sizes])
    return times, sums[times.searchsorted(times + 1)] - sums[:-1]


def outage(folder):
    run = through_an_outage(folder, BENDS, 0.5, before=10, lasting=OUTAGE, parcel_count=PARCELS)
    assert run.leader.outcome == "success", run.leader
    times, rates = seconds_of_traffic(run.relay)
    since = times - run.mended_at
    clearing = rates[(since > 3) & (since < 23)]
    return {
        "The follower, through the outage": run.follower.outcome,
        "It waits this far from the last place heard (gap 1.5 m)": f"{run.short_of_known:.2f} m",
        "It stands for": f"{run.stood:.0f} s",
        "Fresh reports again after": f"{run.back_after:.1f} s",
        "Trail points held, of those made": "{} of {}".format(*run.points),
        f"All {PARCELS} parcels, byte for byte": "yes" if run.has_every_parcel else "no",
        "Worst distance from the leader's true path": f"{run.worst_deviation:.2f} m",
        "Leader, clearing the backlog: median second": f"{np.median(clearing) / 1000:.1f} kB",
        "Leader, busiest second": f"{rates[abs(since) > 1].max() / 1000:.1f} kB",
        "Leader, with what the relay held back": f"{rates[abs(since) <= 1].max() / 1000:.1f} kB",
    }


def strangers(folder):
    rows = {}
    with Crew(folder, line(30), timeout=8) as crew:
        leader = crew.run_as("leader")
        read_until(leader, "GNSS fix")
        for name, secret in ("no secret", None), ("another secret", "sixteen other letters"):
            with Relay(crew.port) as relay:
                end = ending_of(
                    crew.run_as("follower", "--connect", endpoint(relay.port), secret=secret)
                )
            leaked = sum(data.count(b"TRN") for _, data in relay.from_target)
            distance = end.robots["follower"]["distance"]
            rows[f"A follower with {name}"] = (
                f"`{end.code}`; {leaked} messages, {distance:.1f} m driven"
            )
    return rows


def restart(folder):
    follower, delay = across_a_restart(folder)
    return {"A restarted leader": f"`{follower.code}`, {delay:.1f} s after its first fix"}


def on_emulated_devices(folder):
    """The follower runs with --hardware, against `trundle emulate`."""
    link = {"allow_simulated": True}
    with Crew(folder, line(8), link, robot=robot_with(), site=SITE) as crew:
        emulate = ["emulate", crew.mission, "--as", "follower", "-o", "e.yaml", "--trace", "t.csv"]
        emulator = crew.start([*COMMAND, *emulate])
        emulator.stdout.readline()
        follower = crew.run_as("follower", "--hardware", "--robot", "e.yaml", "--record", "f.mcap")
        crew.run_as("leader")
        end = ending_of(follower)
        emulator.terminate()
        emulator.wait()
    gap = 8 - path_in(folder / "t.csv")[-1, 0]
    replays = (
        "replays" if trundle("replay", folder / "f.mcap", "--check").returncode == 0 else "differs"
    )
    return {
        "A follower with `--hardware`, for 8 m": f"{end.outcome}, {gap:.2f} m behind; {replays}"
    }


def tagging_along(folder):
    """The bundled mission, cut off from 10 s after the robot has found its place."""
    with Crew(folder, line(1)) as crew, Relay(crew.port) as relay:
        crew.mission = "tag-along"
        person = crew.run_as("person", "--listen", endpoint(crew.port), "--trace", "p.csv")
        rover = crew.run_as("stereo-rover", "--connect", endpoint(relay.port), "--trace", "r.csv")
        read_until(rover, "found its place")
        time.sleep(10)
        relay.is_cut = True
        time.sleep(OUTAGE)
        relay.is_cut = False
        outcomes = f"{ending_of(person).outcome}, {ending_of(rover).outcome}"
    errors = deviations(path_in(folder / "r.csv"), [path_in(folder / "p.csv")[::3]])
    errors = errors[np.argmax(errors < 0.1) :]  # From when it has joined the path.
    return {"`tag-along`, with such an outage": f"{outcomes}; at worst {errors.max():.2f} m off"}


def rows_of(trials):
    for trial in trials:
        with tempfile.TemporaryDirectory() as folder:
            yield from trial(Path(folder)).items()


def main():
    trials = {
        trial.__name__: trial
        for trial in (outage, strangers, restart, on_emulated_devices, tagging_along)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=trials, nargs="+", default=list(trials))
    print_table(("Trial", "Measured"), rows_of(map(trials.get, parser.parse_args().only)))


if __name__ == "__main__":
    main()
