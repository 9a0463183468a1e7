"""Counts the passes' instructions and cache misses, in hardware if possible and else with valgrind."""

import re
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from .builds import PLAIN, Build, Builder
from .process import Failure, each
from .results import Counts, size_name
from .runs import run_study
from .studies import Tree
from .timing import Case

HARDWARE = {"STUDY_COUNTERS": "1"}
# Simulation is slow, so it shrinks the last cache instead of growing the tree.
SIMULATED_L1, SIMULATED_LAST = 32 << 10, 512 << 10
LARGEST_SIMULATED_TREE = 8 * SIMULATED_LAST


def in_hardware(program: Path, tree: Tree) -> Counts:
    totals = run_study(program, tree, environment=HARDWARE).figures
    means = {name: total // tree.repeats for name, total in totals.items()}
    return Counts(means["instructions"], means.get("l1_misses"), means.get("last_misses"))


def simulated(program: Path, tree: Tree) -> Counts:
    with tempfile.NamedTemporaryFile("r") as profile:
        caches = [f"--I1={SIMULATED_L1},8,64", f"--D1={SIMULATED_L1},8,64", f"--LL={SIMULATED_LAST},16,64"]
        options = ["--tool=callgrind", "--collect-atstart=no", "--cache-sim=yes", *caches]
        # Building the tree has warmed the caches, and the counts do not vary, so once is enough.
        run_study(program, replace(tree, repeats=1), ["valgrind", *options, f"--callgrind-out-file={profile.name}"])
        lines = dict(re.findall(r"^(events|totals): (.*)", Path(profile.name).read_text(), re.MULTILINE))
    # Zeros at the end of the line are left out.
    totals = dict(zip(lines["events"].split(), map(int, lines.get("totals", "").split()), strict=False))
    if not totals.get("Ir"):
        raise Failure(f"{program} was built without <valgrind/callgrind.h>; install it, and delete that program")
    l1, last = (totals.get(f"{cache}mr", 0) + totals.get(f"{cache}mw", 0) for cache in ("D1", "DL"))
    return Counts(totals["Ir"], l1, last)


def count(builder: Builder, builds: list[Build], cases: list[Case], *, abridged: bool) -> str:
    """Fills in the counts, and says where they came from."""
    probe = replace(cases[0].tree, nodes=100, repeats=1)
    figures = run_study(builder.program(probe.workload.study, PLAIN), probe, environment=HARDWARE).figures
    if figures.get("instructions"):
        counter, source = in_hardware, "hardware"
    elif shutil.which("valgrind"):
        counter, source = simulated, f"valgrind, with L1 {size_name(SIMULATED_L1)} and L2 {size_name(SIMULATED_LAST)}"
        cases = [case for case in cases if case.row.size <= LARGEST_SIMULATED_TREE]
    else:
        return "none: there are no hardware counters, and valgrind is not installed"

    if abridged:
        # Scattering changes no instructions, and matters most where the last cache overflows.
        largest = max(case.row.size for case in cases)
        main = [case for case in cases if case.tree.workload.is_main]
        cases = [case for case in main if case.row.order == "ordered" or case.row.size == largest]

    def count_case(case: Case) -> None:
        for build in builds:
            case.row.counts[build.name] = counter(builder.program(case.tree.workload.study, build), case.tree)

    each("counters", count_case, cases, parallel=counter is simulated)
    return source
