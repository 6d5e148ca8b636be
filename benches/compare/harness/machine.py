"""Describes the machine, for the line above each table."""

import os
import platform
import re
from pathlib import Path


def describe() -> str:
    model = re.search(r"^model name\s*:\s*(.+)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    cores = len(os.sched_getaffinity(0))
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    kernel = platform.release().partition("-")[0]
    return f"{model[1] if model else platform.machine()}, {cores} cores, {memory:.0f} GiB, Linux {kernel}"
