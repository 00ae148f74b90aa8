"""Describes this machine well enough to tell it from another of the same name."""

import os
import platform
import re
import time
from pathlib import Path


def processor(cpuinfo):
    """Virtual processors of several generations share a name, but not a family or a clock."""
    fields = dict(re.findall(r"^(.+?)[ \t]*: (.+)$", cpuinfo, re.MULTILINE))
    words = [fields.get("model name") or fields.get("Model") or platform.machine()]
    if "cpu family" in fields and "model" in fields:
        words.append(f"family {fields['cpu family']} model {fields['model']}")
    if "cpu MHz" in fields:
        words.append(f"{float(fields['cpu MHz']) / 1000:.1f} GHz")
    return ", ".join(words)


def machine():
    info = Path("/proc/cpuinfo")
    name = processor(info.read_text(encoding="utf-8") if info.exists() else "")
    return f"{os.cpu_count()} cores of {name}; Python {platform.python_version()}"


def yardstick():
    """CPU seconds for a fixed piece of pure Python. Changing it would spoil every noted run."""

    def once():
        began, total = time.process_time(), 0
        for number in range(5_000_000):
            total += number * number % 7
        return time.process_time() - began

    return min(once() for _ in range(5))
