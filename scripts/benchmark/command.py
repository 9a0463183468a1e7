"""The stages of scripts/bench, in order."""

import json
from dataclasses import asdict
from pathlib import Path

from . import aarch64, cost, counters, machine
from .builds import COUNTED, COUNTED_UNFUSED, GRAFTER, PLAIN, Builder, was_fused
from .options import Options, parse
from .plots import plot
from .process import each, say
from .results import Results
from .runs import count_visits
from .studies import studies_of
from .tables import markdown
from .timing import Case, cases_for, time_case
from .toolchain import TARGET, Toolchain


def choose_cases(builder: Builder, options: Options) -> list[Case]:
    builder.build(studies_of(options.workloads), [PLAIN])
    everything = [(size, order) for size in options.sizes for order in options.orders]
    # Large scattered trees take most of the time.
    abridged = [(size, "ordered") for size in options.sizes[1::2]]
    return [
        case
        for workload in options.workloads
        for case in cases_for(builder, workload, everything if workload.is_main or not options.abridged else abridged)
    ]


def add_visits(builder: Builder, cases: list[Case]) -> None:
    # The order of allocation does not change the visits.
    distinct = {(case.row.workload, case.row.size): case for case in reversed(cases)}
    counted = each("visits", lambda case: count_visits(builder, case.tree), list(distinct.values()), parallel=True)
    visits = dict(zip(distinct, counted, strict=True))
    for case in cases:
        case.row.visits = visits[case.row.workload, case.row.size]


def measure(builder: Builder, options: Options) -> Results:
    studies, builds, wanted = studies_of(options.workloads), options.builds, set(options.measures)
    results = Results({"Machine": machine.describe(), "Compiler": builder.toolchain.version})
    if options.grafter_flags:
        results.setting["Grafter's flags"] = " ".join(options.grafter_flags)
    cases = choose_cases(builder, options) if wanted & {"time", "visits", "counters"} else []
    results.rows = [case.row for case in cases]

    if wanted & {"time", "counters"}:
        builder.build(studies, builds)
        remarks = {study.name: builder.remarks(study, GRAFTER) for study in studies if GRAFTER in builds}
        if unfused := [name for name, path in remarks.items() if not was_fused(path.read_text())]:
            results.setting["Not fused"] = ", ".join(unfused)
    if "visits" in wanted and GRAFTER in builds:
        builder.build(studies, [COUNTED, COUNTED_UNFUSED])
        add_visits(builder, cases)
    if "time" in wanted:
        each("time", lambda case: time_case(builder, builds, options.rounds, case), cases, parallel=False)
    if "counters" in wanted:
        results.setting["Counters"] = counters.count(builder, builds, cases, abridged=options.abridged)
    if "aarch64" in wanted:
        if missing := aarch64.missing_tools():
            results.setting["aarch64"] = f"skipped, for lack of {' and '.join(missing)}"
        else:
            results.aarch64 = aarch64.emulate(builder, options.workloads)
    if "compile" in wanted:
        results.compile_costs = cost.measure(builder, studies, options.rounds)
    return results


def publish(results: Results, folder: Path) -> None:
    table = markdown(results)
    print(table, end="", flush=True)
    (folder / "results.md").write_text(table)
    (folder / "results.json").write_text(json.dumps(asdict(results), indent=1) + "\n")
    timed = [row for row in results.rows if row.nanoseconds]
    for workload in {row.workload for row in timed}:
        rows = [row for row in timed if row.workload == workload]
        (folder / f"{workload.replace('/', '-')}.svg").write_text(plot(rows))
    say(f"the table, JSON and plots are in {folder}")


def main() -> None:
    options = parse()
    # A folder that cannot be made should fail now, not after the measurements.
    (options.bundle or options.out).mkdir(parents=True, exist_ok=True)
    if options.report:
        publish(aarch64.read_log(options.report), options.out)
        return
    builder = Builder(Toolchain(options.grafter_flags), TARGET / "bench-programs")
    if options.bundle:
        aarch64.write_bundle(builder, options.builds, choose_cases(builder, options), options.bundle)
        say(f"copy {options.bundle} to the device, run `./run >log` there, then `scripts/bench --report log` here")
    else:
        publish(measure(builder, options), options.out)
