"""Commands about real devices: doctor, emulate and decode."""

import json
from contextlib import ExitStack, closing, suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from executive.cli.options import (
    MemberName,
    MissionName,
    Overrides,
    RobotName,
    Seed,
    TraceFile,
    loaded,
    robot_named,
)
from executive.cli.printing import say

if TYPE_CHECKING:
    from drivers.robot import Robot
    from executive.hardware.checkup import Finding

decode = typer.Typer(
    help="Decode what a device has sent.", no_args_is_help=True, rich_markup_mode=None
)


def doctor(
    robot: Annotated[str, typer.Option("--robot", metavar="R", help="The robot file.")],
    move: Annotated[
        bool, typer.Option("--move", help="Also test the wiring. It drives slowly, up to 2 m.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False,
) -> None:
    """Check a real robot's devices. Nothing moves without --move."""
    from drivers.hardware import HardwareRig
    from executive.hardware.checkup import check_up
    from executive.hardware.port_search import advice_for, spare_ports
    from executive.hardware.wiring import check_wiring
    from executive.runtime.signals import signals_as_interrupts

    checked, checks = _real_robot(robot), []
    with signals_as_interrupts():
        with closing(HardwareRig(checked, may_move=False, with_cameras=True)) as rig:
            findings = check_up(checked, rig)
        if silent := [name for name, finding in findings.items() if finding.age is None]:
            say(f"Looking for {', '.join(silent)}…", aside=True)
            for name, advice in advice_for(checked, silent, spare_ports(checked)).items():
                findings[name].problems.append(advice)
        _show(findings, aside=as_json)
        is_well = not any(finding.problems for finding in findings.values())
        if move and not is_well:
            say("It was not moved: mend the problems first.", aside=as_json)
        elif move and not checked.base.is_worn:
            say("Moving. Ctrl-C stops it.", aside=as_json)
            with closing(HardwareRig(checked, may_move=True)) as rig:
                for check in check_wiring(checked, rig):
                    say(f"  {'ok' if check.passed else 'PROBLEM'}: {check.text}", aside=as_json)
                    checks.append(check._asdict())
                    is_well &= check.passed
    if as_json:
        devices = {name: asdict(finding) for name, finding in findings.items()}
        say(json.dumps({"ok": is_well, "devices": devices, "move": checks}))
    raise typer.Exit(0 if is_well else 1)


def emulate(
    mission: MissionName,
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FILE", help="The robot file to write.")
    ] = Path("emulated-robot.yaml"),
    robot: RobotName = None,
    overrides: Overrides = None,
    seed: Seed = 0,
    trace: TraceFile = None,
    member: MemberName = None,
) -> None:
    """Put a mission's simulated robot behind serial ports, to try --hardware with no robot."""
    import shlex
    import tempfile

    from drivers.emulation.pty import Pty
    from drivers.files.atomic import replacing, write_text
    from executive.cli.outputs import check_outputs
    from executive.hardware.emulated_robot import emulated_robot_file
    from executive.hardware.emulation import bench_for, serve
    from executive.runtime.signals import signals_as_interrupts

    checked, hit = loaded(mission, robot, overrides, allow_plugins=True, member=member), None
    check_outputs({"-o": output, "--trace": trace}, [*checked.files, *checked.outputs])
    with signals_as_interrupts(), ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="trundle-"))
        robot_file = emulated_robot_file(checked, Path(folder))
        bench = bench_for(checked, robot_file, seed, Pty)
        stream = stack.enter_context(replacing(trace)) if trace else None
        with suppress(KeyboardInterrupt):
            write_text(output, robot_file)
            settings = [part for setting in overrides or () for part in ("--set", setting)]
            settings += ["--as", member] if member else []
            command = ["trundle", "run", mission, "--robot", str(output), *settings, "--hardware"]
            say(f"Robot file: {output}\nEmulating until Ctrl-C. In another terminal:")
            say(f"  {shlex.join(command)}")
            hit = serve(bench, checked, stream)
    if hit:
        say(f"The robot hit {hit}.")
        raise typer.Exit(1)


@decode.command()
def gnss(file: Annotated[Path, typer.Argument(metavar="FILE", help="NMEA or UBX.")]) -> None:
    """Print a JSON line for each fix in a receiver's raw output."""
    from drivers.serial.codecs.gnss import reports_in
    from drivers.serial.codecs.gnss_epochs import epochs_of, iso_time

    count = 0
    with file.open("rb") as stream:
        for fix in epochs_of(reports_in(stream)):
            place = {"lat": round(fix.lat, 9), "lon": round(fix.lon, 9), "quality": fix.quality}
            more = {"alt": fix.alt, "satellites": fix.satellites}
            count += 1
            if not say(json.dumps({"time": iso_time(fix)} | place | more)):
                break  # A receiver never ends.
    if not count:
        say(f"note: {file} holds no measured position in GGA, RMC or NAV-PVT", aside=True)


def _real_robot(name: str) -> "Robot":
    from drivers.files.problems import InputError
    from drivers.files.sources import Sources
    from executive.mission.on_hardware import robot_problems

    sources = Sources()
    robot, path = robot_named(name, sources, allow_plugins=True)
    if problems := robot_problems(robot, path, sources):
        raise InputError(*problems)
    return robot


def _show(findings: "dict[str, Finding]", aside: bool) -> None:
    for name, finding in findings.items():
        verdict = "PROBLEM" if finding.problems else "ok"
        say(f"{name} ({finding.driver} on {finding.port}): {verdict}", aside=aside)
        if finding.age is not None:
            figures = (
                f"{finding.rate:g} Hz, {finding.age * 1000:.0f} ms old, {finding.errors} errors"
            )
            say(f"  {figures}\n  last: {finding.last}", aside=aside)
        for kind, texts in ("problem", finding.problems), ("caution", finding.cautions):
            for text in texts:
                say(f"  {kind}: {text}", aside=aside)
