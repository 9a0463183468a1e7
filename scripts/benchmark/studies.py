"""The case studies, and the trees that each can build."""

import argparse
import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
ORDERS = ("ordered", "scattered")


@dataclass(frozen=True)
class Study:
    name: str
    # The first kind of input is the one that stands for the study.
    kinds: tuple[str, ...]
    extension: str = "cpp"

    def __str__(self) -> str:
        return self.name

    def source(self, stem: str) -> Path:
        return EXAMPLES / self.name / f"{stem}.{self.extension}"

    def traversals(self) -> set[str]:
        text = "".join(path.read_text() for path in (EXAMPLES / self.name).glob("*.h"))
        return set(re.findall(r"GRAFTER_TRAVERSAL[^(]*?(\w+)\(", text))


STUDIES = {
    study.name: study
    for study in (
        Study("render", ("pages", "dense", "mixed")),
        Study("render-tagged", ("pages", "dense", "mixed")),
        Study("ast", ("small-functions", "large-function", "long-ranges")),
        Study("piecewise", ("polynomial", "derivative", "integral", "ranges")),
        Study("multipole", ("uniform",)),
        Study("widgets", ("forms",)),
        Study("spatial", ("cloud",), "c"),
        Study("many-classes", ("random",)),
    )
}


@dataclass(frozen=True)
class Workload:
    study: Study
    kind: str

    def __str__(self) -> str:
        return f"{self.study}/{self.kind}"

    @property
    def is_main(self) -> bool:
        return self.kind == self.study.kinds[0]


@dataclass(frozen=True)
class Tree:
    workload: Workload
    nodes: int
    order: str
    repeats: int

    def __str__(self) -> str:
        return f"{self.workload}, {self.nodes} nodes, {self.order}"

    def arguments(self) -> list[str]:
        return [self.workload.kind, str(self.nodes), self.order, str(self.repeats)]


def add_selection(parser: argparse.ArgumentParser) -> None:
    def known(text: str) -> str:
        name, slash, kind = text.partition("/")
        if name not in STUDIES:
            raise argparse.ArgumentTypeError(f"no study '{name}'; choose from {', '.join(STUDIES)}")
        if slash and kind not in STUDIES[name].kinds:
            raise argparse.ArgumentTypeError(f"no kind '{kind}'; choose from {', '.join(STUDIES[name].kinds)}")
        return text

    parser.add_argument(
        "studies", nargs="*", type=known, metavar="STUDY[/KIND]", help=f"{', '.join(STUDIES)} (default: all)"
    )


def select(names: list[str], *, main_only: bool = False) -> list[Workload]:
    workloads: list[Workload] = []
    for text in names or STUDIES:
        name, _, named_kind = text.partition("/")
        study = STUDIES[name]
        kinds = (named_kind,) if named_kind else study.kinds[:1] if main_only else study.kinds
        workloads += [Workload(study, kind) for kind in kinds]
    return list(dict.fromkeys(workloads))


def studies_of(workloads: list[Workload]) -> list[Study]:
    return list(dict.fromkeys(workload.study for workload in workloads))
