"""Visits and code size under qemu, and a bundle that takes times on a real device."""

import shutil
from pathlib import Path

from .builds import COUNTED, COUNTED_UNFUSED, GRAFTER, PLAIN, Build, Builder
from .cost import code_size
from .process import Failure, each
from .results import CrossRow, Results, Row
from .runs import Outcome, compare, parse, run_alike, visits_in
from .studies import Tree, Workload, studies_of
from .timing import Case

EMULATOR = ("qemu-aarch64", "-cpu", "cortex-a53")
EMULATED_NODES = 20_000


def missing_tools() -> list[str]:
    return [tool for tool in (EMULATOR[0], "aarch64-linux-gnu-g++") if not shutil.which(tool)]


def emulate(builder: Builder, workloads: list[Workload]) -> list[CrossRow]:
    builds = [build.for_aarch64() for build in (PLAIN, GRAFTER, COUNTED_UNFUSED, COUNTED)]
    builder.build(studies_of(workloads), builds)

    def measure(workload: Workload) -> CrossRow:
        tree = Tree(workload, EMULATED_NODES, "ordered", repeats=1)
        _, _, unfused, fused = run_alike(builder, tree, builds, EMULATOR).values()
        programs = [builder.program(workload.study, build) for build in builds]
        code = code_size(builder.toolchain, workload.study, programs[0], programs[1])
        return CrossRow(str(workload), visits_in(unfused, fused), code)

    return each("aarch64", measure, workloads, parallel=True)


def write_bundle(builder: Builder, builds: list[Build], cases: list[Case], folder: Path) -> None:
    studies = studies_of([case.tree.workload for case in cases])
    builder.build(studies, [build.for_aarch64() for build in builds])
    folder.mkdir(parents=True, exist_ok=True)
    for study in studies:
        for build in builds:
            shutil.copy(builder.program(study, build.for_aarch64()), folder / f"{study}-{build.name}")
    shutil.copy(Path(__file__).with_name("device.sh"), folder / "run")
    (folder / "compiler").write_text(builder.toolchain.version + "\n")
    (folder / "builds").write_text(" ".join(build.name for build in builds) + "\n")
    plan = (f"{case.tree.workload.study} {case.row.size} {' '.join(case.tree.arguments())}\n" for case in cases)
    (folder / "plan").write_text("".join(plan))


def read_log(log: Path) -> Results:
    """Reads what the bundle's `run` printed."""
    results = Results({})
    rows: dict[str, Row] = {}
    outcomes: dict[str, dict[str, Outcome]] = {}
    for line in log.read_text(errors="replace").splitlines():
        match line.split(maxsplit=1):
            case ["setting", text]:
                name, _, value = text.partition(" ")
                results.setting[name] = value
            case ["run", text] if len(words := text.split()) > 5 and words[1].isdigit() and words[2].isdigit():
                workload, size, nodes, order, build = words[:5]
                tree, outcome = f"{workload}, {nodes} nodes, {order}", parse(text)
                outcomes.setdefault(tree, {})[build] = outcome
                compare(tree, outcomes[tree])
                row = rows.setdefault(tree, Row(workload, int(size), order, int(nodes)))
                row.nanoseconds.setdefault(build, []).append(outcome.figures["median_ns"])
    if not rows:
        raise Failure(f"{log} holds no runs of a bundle")
    results.rows = list(rows.values())
    return results
