"""Chooses the trees, and times the builds on them."""

import math
import time
from dataclasses import dataclass

from .builds import PLAIN, Build, Builder
from .results import Row, size_name
from .runs import run_alike, run_study
from .studies import Tree, Workload

# A run repeats the passes until about this many nodes have been walked, and reports the median.
NODES_PER_RUN = 300_000
MOST_REPEATS = 500
# Each round starts only if the tree has so far taken less than this many seconds.
ROUND_DEADLINES = (math.inf, math.inf, 8, 0.6, 0.6, 0.6, 0.6)
PROBE_NODES = 10_000


@dataclass(frozen=True)
class Case:
    tree: Tree
    row: Row

    def __str__(self) -> str:
        return f"{self.row.workload} {size_name(self.row.size)} {self.row.order}"


def cases_for(builder: Builder, workload: Workload, shapes: list[tuple[int, str]]) -> list[Case]:
    """One case for each pair of a size in bytes and an allocation order."""
    probe = run_study(builder.program(workload.study, PLAIN), Tree(workload, PROBE_NODES, "ordered", 1)).figures
    cases = []
    for size, order in shapes:
        nodes = max(1, size * probe["nodes"] // probe["bytes"])
        repeats = min(NODES_PER_RUN // nodes + 1, MOST_REPEATS)
        cases.append(Case(Tree(workload, nodes, order, repeats), Row(str(workload), size, order, nodes)))
    return cases


def time_case(builder: Builder, builds: list[Build], rounds: int | None, case: Case) -> None:
    start = time.monotonic()
    for done, deadline in enumerate((math.inf,) * rounds if rounds else ROUND_DEADLINES):
        if time.monotonic() - start > deadline:
            break
        # Each build takes its turn to go first.
        first = done % len(builds)
        for name, outcome in run_alike(builder, case.tree, builds[first:] + builds[:first]).items():
            case.row.nanoseconds.setdefault(name, []).append(outcome.figures["median_ns"])
