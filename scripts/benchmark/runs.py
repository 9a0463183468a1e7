"""Runs a study once, and reads what it prints."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from .builds import COUNTED, COUNTED_UNFUSED, Build, Builder
from .process import Failure, run
from .studies import Tree


@dataclass(frozen=True)
class Outcome:
    checksum: str
    figures: dict[str, int]


def parse(output: str) -> Outcome:
    checksum, line = re.search(r"checksum (\w+)", output), re.search(r"study: (.*)", output)
    if not checksum or not line:
        raise Failure(f"not the output of a study: {output.strip()}")
    figures = {name: int(value) for name, value in re.findall(r"(\w+)=(\d+)", line[1])}
    if visits := re.search(r"grafter: (\d+) node visits", output):
        figures["visits"] = int(visits[1])
    return Outcome(checksum[1], figures)


def run_study(
    program: Path, tree: Tree, launcher: Sequence[str] = (), environment: Mapping[str, str] | None = None
) -> Outcome:
    finished = run([*launcher, program, *tree.arguments()], environment)
    return parse(finished.stdout + finished.stderr)


def compare(subject: object, outcomes: Mapping[str, Outcome]) -> None:
    if len({outcome.checksum for outcome in outcomes.values()}) > 1:
        checksums = ", ".join(f"{build} {outcome.checksum}" for build, outcome in outcomes.items())
        raise Failure(f"results differ for {subject}: {checksums}")


def run_alike(builder: Builder, tree: Tree, builds: list[Build], launcher: Sequence[str] = ()) -> dict[str, Outcome]:
    """Runs each build in turn, and fails unless their results are the same."""
    study = tree.workload.study
    outcomes = {build.name: run_study(builder.program(study, build), tree, launcher) for build in builds}
    compare(tree, outcomes)
    return outcomes


@dataclass(frozen=True)
class Visits:
    unfused: int
    fused: int

    @property
    def ratio(self) -> float:
        return self.fused / self.unfused


def visits_in(unfused: Outcome, fused: Outcome) -> Visits:
    if not unfused.figures.get("visits") or not fused.figures.get("visits"):
        raise Failure("a program built with -grafter-count-visits reported no visits")
    return Visits(unfused.figures["visits"], fused.figures["visits"])


def count_visits(builder: Builder, tree: Tree) -> Visits:
    once = Tree(tree.workload, tree.nodes, "ordered", repeats=1)
    return visits_in(*run_alike(builder, once, [COUNTED_UNFUSED, COUNTED]).values())
