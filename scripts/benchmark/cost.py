"""Measures what Grafter adds to compile time, memory and code size."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from .builds import Builder, was_fused
from .process import Finished, each, run
from .results import CodeSize, CompileCost
from .studies import STUDIES, Study
from .toolchain import Toolchain

CLASS_COUNTS = (20, 200)
# Skips grafter.h, and leaves nothing of the annotations.
WITHOUT_ANNOTATIONS = ("-DGRAFTER_H", "-DGRAFTER_TREE=", "-DGRAFTER_CHILD=", "-DGRAFTER_TRAVERSAL=")


def functions(toolchain: Toolchain, file: Path) -> list[tuple[str, int]]:
    listing = run([toolchain.llvm_tool("llvm-nm"), "--print-size", "--demangle", file]).stdout
    found = re.findall(r"^\w+ (\w+) [tTW] (.*)", listing, re.MULTILINE)
    return [(name, int(size, 16)) for size, name in found]


def code_size(toolchain: Toolchain, study: Study, plain: Path, fused: Path) -> CodeSize:
    is_traversal = re.compile(rf"(^|::)({'|'.join(study.traversals())})(\(|$)").search
    before, after = functions(toolchain, plain), functions(toolchain, fused)
    return CodeSize(
        traversals=sum(size for name, size in before if is_traversal(name)),
        plain=sum(size for _, size in before),
        fused=sum(size for _, size in after),
    )


@dataclass(frozen=True)
class Subject:
    name: str
    study: Study
    rounds: int
    flags: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.name


def compile_both(builder: Builder, study: Study, flags: Sequence[str]) -> tuple[Finished, Finished, CodeSize]:
    plain, fused = builder.folder / "cost-plain.o", builder.folder / "cost-grafter.o"
    arguments = [*flags, "-Rpass=grafter", "-c", str(study.source("main")), "-o"]
    return (
        run([*builder.toolchain.compiler(study, grafter=False), *arguments, plain]),
        run([*builder.toolchain.compiler(study, grafter=True), *arguments, fused]),
        code_size(builder.toolchain, study, plain, fused),
    )


def measure_subject(builder: Builder, subject: Subject) -> CompileCost:
    rounds = [compile_both(builder, subject.study, ["-O2", *subject.flags]) for _ in range(subject.rounds)]
    _, last, code = rounds[-1]
    return CompileCost(
        subject.name,
        plain_seconds=min(plain.cpu_seconds for plain, _, _ in rounds),
        grafter_seconds=min(fused.cpu_seconds for _, fused, _ in rounds),
        grafter_peak_bytes=last.peak_bytes,
        fused=was_fused(last.stderr),
        code=code,
        code_at_os=None if subject.flags else compile_both(builder, subject.study, ["-Os"])[2],
    )


def measure(builder: Builder, studies: list[Study], rounds: int | None) -> list[CompileCost]:
    subjects = [Subject(study.name, study, rounds=1) for study in studies]
    if (wide := STUDIES["many-classes"]) in studies:
        subjects += [Subject(f"{wide}, {count} classes", wide, 1, (f"-DCLASSES={count}",)) for count in CLASS_COUNTS]
    if (everyday := STUDIES["widgets"]) in studies:
        # The difference is small, so it takes more rounds to see.
        subjects.append(Subject(f"{everyday}, no annotations", everyday, 5, WITHOUT_ANNOTATIONS))
    subjects = [replace(subject, rounds=rounds or subject.rounds) for subject in subjects]
    return each("compile cost", lambda subject: measure_subject(builder, subject), subjects, parallel=False)
