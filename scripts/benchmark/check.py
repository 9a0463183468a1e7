"""The check behind scripts/check-examples."""

import argparse
import tempfile
from pathlib import Path

from .builds import COUNTED, COUNTED_UNFUSED, GRAFTER, PLAIN, TWIN, Builder, was_fused
from .process import Failure
from .runs import count_visits, run_alike
from .studies import ORDERS, Tree, Workload, add_selection, select, studies_of
from .toolchain import Toolchain

BUILDS = [PLAIN, GRAFTER, TWIN, COUNTED, COUNTED_UNFUSED]
SIZES = (1, 10, 500, 20_000)


def check(builder: Builder, workload: Workload) -> str:
    for nodes in SIZES:
        for order in ORDERS:
            run_alike(builder, Tree(workload, nodes, order, repeats=2), BUILDS)
    remarks = builder.remarks(workload.study, GRAFTER).read_text()
    if not was_fused(remarks):
        raise Failure(f"nothing was fused\n{remarks}".rstrip())
    visits = count_visits(builder, Tree(workload, max(SIZES), "ordered", repeats=1))
    if visits.fused >= visits.unfused:
        raise Failure(f"fusion saved no visits: {visits.unfused} before, {visits.fused} after")
    return f"same results, {visits.ratio:.2f} of the visits"


def main() -> None:
    parser = argparse.ArgumentParser(
        description="Checks that Grafter fuses each study, and that the plain, fused and twin builds agree.",
        epilog="GRAFTER names the grafter command. Without it, scripts/build builds one.",
    )
    add_selection(parser)
    workloads = select(parser.parse_args().studies)
    failed = 0
    with tempfile.TemporaryDirectory() as folder:
        builder = Builder(Toolchain([]), Path(folder))
        builder.build(studies_of(workloads), BUILDS)
        for workload in workloads:
            try:
                print(f"ok      {workload}: {check(builder, workload)}", flush=True)
            except Failure as failure:
                print(f"FAILED  {workload}: {failure}", flush=True)
                failed += 1
    if failed:
        raise Failure(f"{failed} of {len(workloads)} failed")
