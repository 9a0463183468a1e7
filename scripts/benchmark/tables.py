"""Writes the results as Markdown."""

import statistics
from collections.abc import Iterable

from .results import CodeSize, CompileCost, CrossRow, Ratio, Results, Row, size_name

RIVALS = {"pgo": "LTO+PGO", "grafter": "Grafter", "twin": "Twin"}
Cells = dict[str, str]


def section(title: str, note: str, rows: Iterable[Cells]) -> str:
    """A table without its empty columns, or nothing if it has no rows."""
    body = list(rows)
    if not body:
        return ""
    columns = [column for column in body[0] if any(row[column] for row in body)]
    widths = {column: max(len(column), *(len(row[column]) for row in body)) for column in columns}
    lines = [{column: column for column in columns}, {column: "-" * widths[column] for column in columns}, *body]
    table = "".join(f"| {' | '.join(line[column].ljust(widths[column]) for column in columns)} |\n" for line in lines)
    return f"\n## {title}\n\n{note}\n\n{table}"


def with_spread(ratio: Ratio | None) -> str:
    return f"{ratio.median:.2f} ±{ratio.spread:.2f}" if ratio else ""


def tree_cells(row: Row) -> Cells:
    return {"Study": row.workload, "Size": size_name(row.size), "Order": row.order}


def time_cells(row: Row) -> Cells:
    plain = row.nanoseconds.get("plain")
    return {
        **tree_cells(row),
        "Visits": f"{row.visits.ratio:.2f}" if row.visits else "",
        "Plain, ns/node": f"{statistics.median(plain) / row.nodes:.1f}" if plain else "",
        **{title: with_spread(row.time_ratio(build)) for build, title in RIVALS.items()},
        "Grafter/twin": with_spread(row.time_ratio("grafter", "twin")),
    }


def count_cells(row: Row, quantity: str) -> Cells:
    counts: dict[str, int | None] = {build: getattr(counts, quantity) for build, counts in row.counts.items()}
    plain = counts["plain"]
    cells = {**tree_cells(row), "Plain, per node": "" if plain is None else f"{plain / row.nodes:.2f}"}
    for build, title in RIVALS.items():
        count = counts.get(build)
        # The ratio of two handfuls of misses says nothing.
        cells[title] = f"{count / plain:.2f}" if count is not None and plain and plain * 20 > row.nodes else ""
    return cells


def growth(code: CodeSize | None) -> str:
    return f"{code.growth:.2f}" if code and code.traversals else ""


def cross_cells(row: CrossRow) -> Cells:
    return {
        "Study": row.workload,
        "Visits": f"{row.visits.ratio:.2f}",
        "Traversals, bytes": str(row.code.traversals),
        "Growth": growth(row.code),
    }


def cost_cells(cost: CompileCost) -> Cells:
    return {
        "File": cost.subject,
        "Fused": "yes" if cost.fused else "no",
        "Plain, s": f"{cost.plain_seconds:.2f}",
        "Grafter, s": f"{cost.grafter_seconds:.2f}",
        "Ratio": f"{cost.grafter_seconds / cost.plain_seconds:.2f}",
        "Peak, MB": str(cost.grafter_peak_bytes >> 20),
        "Traversals, bytes": str(cost.code.traversals),
        "Growth": growth(cost.code),
        "Growth at -Os": growth(cost.code_at_os),
    }


def markdown(results: Results) -> str:
    text = "# Benchmark\n\n" + "".join(f"- {name}: {value}\n" for name, value in results.setting.items())
    text += section(
        "Time and visits",
        "Ratios to plain `-O2`: the median over the rounds, and half their range.",
        (time_cells(row) for row in results.rows if row.nanoseconds or row.visits),
    )
    quantities = {"instructions": "Instructions", "l1_misses": "L1 data misses", "last_misses": "Last-level misses"}
    for quantity, title in quantities.items():
        cells = (count_cells(row, quantity) for row in results.rows if row.counts)
        text += section(title, "Ratios to plain `-O2`, left out where it counts almost none.", cells)
    growth_note = "Growth is the code that Grafter adds, over the traversals' own size."
    text += section("aarch64", f"Under qemu, for a Cortex-A53. {growth_note}", map(cross_cells, results.aarch64))
    cost_note = f"Processor time for `-O2 -c`. {growth_note}"
    return text + section("Compile cost", cost_note, map(cost_cells, results.compile_costs))
