"""What the benchmark finds. results.json holds these records as they are."""

import statistics
from dataclasses import dataclass, field

from .runs import Visits

UNITS = {"G": 1 << 30, "M": 1 << 20, "K": 1 << 10}


def size_name(size: int) -> str:
    return next((f"{size // unit}{letter}" for letter, unit in UNITS.items() if size % unit == 0), str(size))


@dataclass(frozen=True)
class Ratio:
    median: float
    # Half the range over the rounds.
    spread: float


@dataclass(frozen=True)
class Counts:
    instructions: int
    l1_misses: int | None
    last_misses: int | None


@dataclass
class Row:
    """One tree. The dictionaries have an entry for each build."""

    workload: str
    size: int
    order: str
    nodes: int
    # One figure for each round.
    nanoseconds: dict[str, list[int]] = field(default_factory=dict)
    counts: dict[str, Counts] = field(default_factory=dict)
    visits: Visits | None = None

    def time_ratio(self, build: str, base: str = "plain") -> Ratio | None:
        """Compares runs of the same round, so that slow changes in the machine's speed cancel."""
        pairs = zip(self.nanoseconds.get(build, []), self.nanoseconds.get(base, []), strict=False)
        ratios = [time / max(base_time, 1) for time, base_time in pairs]
        return Ratio(statistics.median(ratios), (max(ratios) - min(ratios)) / 2) if ratios else None


@dataclass(frozen=True)
class CodeSize:
    """Bytes of machine code."""

    traversals: int
    plain: int
    fused: int

    @property
    def growth(self) -> float:
        return (self.fused - self.plain) / self.traversals


@dataclass(frozen=True)
class CompileCost:
    subject: str
    plain_seconds: float
    grafter_seconds: float
    grafter_peak_bytes: int
    fused: bool
    code: CodeSize
    code_at_os: CodeSize | None


@dataclass(frozen=True)
class CrossRow:
    workload: str
    visits: Visits
    code: CodeSize


@dataclass
class Results:
    setting: dict[str, str]
    rows: list[Row] = field(default_factory=list)
    aarch64: list[CrossRow] = field(default_factory=list)
    compile_costs: list[CompileCost] = field(default_factory=list)
