"""The command line of scripts/bench."""

import argparse
import re
import shlex
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path

from .builds import PGO, PLAIN, TIMED, Build
from .machine import size_beyond_cache
from .results import UNITS
from .studies import ORDERS, Workload, add_selection, select
from .toolchain import TARGET

MEASURES = ("time", "visits", "counters", "aarch64", "compile")
SIZES = (16 << 10, 256 << 10, 4 << 20)
QUICK_SIZES = (256 << 10, 4 << 20)
# Far beyond a phone's cache, and within its memory and patience.
DEVICE_SIZE = 32 << 20


@dataclass(frozen=True)
class Options:
    workloads: list[Workload]
    builds: list[Build]
    sizes: list[int]
    orders: list[str]
    measures: list[str]
    # Whether a study's other kinds of input get only the cheaper measurements.
    abridged: bool
    rounds: int | None
    grafter_flags: list[str]
    out: Path
    bundle: Path | None
    report: Path | None


def some_of(names: Collection[str]) -> Callable[[str], list[str]]:
    def convert(text: str) -> list[str]:
        if unknown := [name for name in text.split(",") if name not in names]:
            raise argparse.ArgumentTypeError(f"'{unknown[0]}' is not one of {', '.join(names)}")
        return [name for name in names if name in text.split(",")]

    return convert


def sizes(text: str) -> list[int]:
    found = set()
    for word in text.split(","):
        match = re.fullmatch(r"([1-9]\d*)([KMG])", word.upper())
        if not match:
            raise argparse.ArgumentTypeError(f"'{word}' is not a size such as 16K or 128M")
        found.add(int(match[1]) * UNITS[match[2]])
    return sorted(found)


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive number")
    return int(text)


def parse() -> Options:
    parser = argparse.ArgumentParser(
        description="Measures the case studies: plain -O2, -O3 with LTO and PGO, Grafter, and the manually fused twin.",
        epilog="GRAFTER names the grafter command. Without it, scripts/build builds one.",
    )
    add_selection(parser)
    add = parser.add_argument
    add("--quick", action="store_true", help="default to time and visits, 256K and 4M, one kind each, and no PGO")
    add("--builds", type=some_of(TIMED), metavar="LIST", help=f"of {','.join(TIMED)}; plain is always built")
    add("--sizes", type=sizes, metavar="LIST", help="bytes of nodes (default: 16K,256K,4M and one beyond the cache)")
    add("--orders", type=some_of(ORDERS), metavar="LIST", help=f"of {','.join(ORDERS)}")
    add("--measure", type=some_of(MEASURES), metavar="LIST", help=f"of {','.join(MEASURES)}")
    add("--rounds", type=positive, metavar="N", help="of timed runs (default: 2 to 7) and compiles (default: 1)")
    add("--flags", type=shlex.split, default=[], help="more for Grafter's builds: --flags='-mllvm -grafter-NAME=VALUE'")
    add("--out", type=Path, default=TARGET / "bench", metavar="DIR", help="for results (default: target/bench)")
    device = parser.add_mutually_exclusive_group()
    device.add_argument("--bundle", type=Path, metavar="DIR", help="only write static programs for an aarch64 device")
    device.add_argument("--report", type=Path, metavar="LOG", help="only turn a bundle's log into results")
    given = parser.parse_intermixed_args()

    # PGO for a device would need a training run on it.
    if given.bundle and PGO.name in (given.builds or []):
        parser.error("a bundle cannot hold the pgo build")
    builds = given.builds or [name for name in TIMED if name != PGO.name or not (given.quick or given.bundle)]
    default_sizes = QUICK_SIZES if given.quick else (*SIZES, DEVICE_SIZE if given.bundle else size_beyond_cache())
    return Options(
        workloads=select(given.studies, main_only=given.quick),
        builds=[TIMED[name] for name in dict.fromkeys([PLAIN.name, *builds])],
        sizes=given.sizes or list(default_sizes),
        orders=given.orders or list(ORDERS),
        measures=given.measure or list(MEASURES[:2] if given.quick else MEASURES),
        abridged=not (given.studies or given.sizes or given.orders),
        rounds=given.rounds,
        grafter_flags=given.flags,
        out=given.out,
        bundle=given.bundle,
        report=given.report,
    )
