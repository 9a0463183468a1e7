"""Describes the machine that the benchmark runs on."""

import os
import platform
import re
from pathlib import Path

from .results import size_name


def caches() -> dict[int, int]:
    """The size of the data cache at each level."""
    return {
        int((cache / "level").read_text()): int((cache / "size").read_text().strip().removesuffix("K")) << 10
        for cache in sorted(Path("/sys/devices/system/cpu/cpu0/cache").glob("index*"))
        if (cache / "size").exists() and (cache / "type").read_text().strip() != "Instruction"
    }


def size_beyond_cache() -> int:
    return max([128 << 20, *(4 * size for size in caches().values())])


def describe() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    levels = [f"L{level} {size_name(size)}" for level, size in caches().items()]
    return ", ".join([model[1] if model else platform.machine(), f"{os.cpu_count()} logical cores", *levels])
