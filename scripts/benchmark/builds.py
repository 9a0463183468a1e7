"""Compiles the studies in each of the ways that are compared."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from .process import each, run
from .studies import EXAMPLES, Study, Tree, Workload
from .toolchain import Toolchain


@dataclass(frozen=True)
class Build:
    name: str
    flags: tuple[str, ...]
    grafter: bool = False
    stem: str = "main"

    def for_aarch64(self) -> "Build":
        cross = ("--target=aarch64-linux-gnu", "-mcpu=cortex-a53", "-static", "-fuse-ld=lld")
        return Build(f"{self.name}-aarch64", self.flags + cross, self.grafter, self.stem)


PLAIN = Build("plain", ("-O2",))
PGO = Build("pgo", ("-O3", "-flto", "-fuse-ld=lld"))
GRAFTER = Build("grafter", ("-O2", "-Rpass=grafter", "-Rpass-missed=grafter"), grafter=True)
TWIN = Build("twin", ("-O2",), stem="twin")
COUNTED = Build("counted", ("-O2", "-mllvm", "-grafter-count-visits"), grafter=True)
COUNTED_UNFUSED = Build("counted-unfused", (*COUNTED.flags, "-mllvm", "-grafter-fuse=false"), grafter=True)
TIMED = {build.name: build for build in (PLAIN, PGO, GRAFTER, TWIN)}

TRAINING_NODES = 20_000


def was_fused(remarks: str) -> bool:
    return re.search(r"remark: (\S+: )?fused ", remarks) is not None


@cache
def sources_digest() -> str:
    sources = sorted(path for path in EXAMPLES.glob("*/*") if path.suffix in (".c", ".cpp", ".h", ".hpp"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


@dataclass(frozen=True)
class Job:
    study: Study
    build: Build

    def __str__(self) -> str:
        return f"{self.study} ({self.build.name})"


class Builder:
    """Keeps programs in a folder. Those that do not depend on Grafter are reused by later runs."""

    def __init__(self, toolchain: Toolchain, folder: Path) -> None:
        self.toolchain = toolchain
        self.folder = folder
        self.built: set[Job] = set()
        folder.mkdir(parents=True, exist_ok=True)

    def program(self, study: Study, build: Build) -> Path:
        return self.folder / f"{study}-{build.name}"

    def remarks(self, study: Study, build: Build) -> Path:
        return self.program(study, build).with_suffix(".remarks")

    def build(self, studies: Iterable[Study], builds: list[Build]) -> None:
        jobs = (Job(study, build) for study in studies for build in builds)
        each("build", self.make, [job for job in jobs if job not in self.built], parallel=True)

    def make(self, job: Job) -> None:
        study, build = job.study, job.build
        program = self.program(study, build)
        compiler = self.toolchain.compiler(study, grafter=build.grafter)
        command = [*compiler, *build.flags, str(study.source(build.stem)), "-o", str(program)]
        stamp, inputs = program.with_suffix(".inputs"), f"{self.toolchain.version} {command} {sources_digest()}"
        if build.grafter:
            self.remarks(study, build).write_text(run(command).stderr)
        elif not (program.exists() and stamp.exists() and stamp.read_text() == inputs):
            stamp.unlink(missing_ok=True)
            if build == PGO:
                command.append(f"-fprofile-use={self.train(study, command, program)}")
            run(command)
            stamp.write_text(inputs)
        self.built.add(job)

    def train(self, study: Study, command: list[str], program: Path) -> Path:
        run([*command, "-fprofile-generate"])
        samples = [program.with_suffix(f".{kind}.profraw") for kind in study.kinds]
        for kind, sample in zip(study.kinds, samples, strict=True):
            tree = Tree(Workload(study, kind), TRAINING_NODES, "ordered", repeats=5)
            run([program, *tree.arguments()], {"LLVM_PROFILE_FILE": str(sample)})
        profile = program.with_suffix(".profdata")
        run([self.toolchain.llvm_tool("llvm-profdata"), "merge", "-o", profile, *samples])
        return profile
