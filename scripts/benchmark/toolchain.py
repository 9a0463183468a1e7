"""Finds Grafter and the Clang that it matches."""

import os
import shutil
import subprocess
from pathlib import Path

from .process import Failure, run
from .studies import ROOT, Study

TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")


def find_grafter() -> str:
    if named := os.environ.get("GRAFTER"):
        return named
    built = subprocess.run([ROOT / "scripts/build"], stdout=subprocess.PIPE, text=True, check=False)
    if built.returncode:
        raise Failure("cannot build Grafter; scripts/setup installs what that needs")
    return str(Path(built.stdout.strip()) / "grafter")


class Toolchain:
    def __init__(self, grafter_flags: list[str]) -> None:
        self.grafter = find_grafter()
        self.grafter_flags = grafter_flags
        self.cc, self.cxx, self.include = (
            run([self.grafter, "config", option]).stdout.strip() for option in ("--cc", "--cxx", "--includedir")
        )
        self.version = run([self.cc, "--version"]).stdout.splitlines()[0]

    def compiler(self, study: Study, *, grafter: bool) -> list[str]:
        is_c = study.extension == "c"
        # Without contraction, all builds round alike and their results can be compared bit for bit.
        flags = ["-std=c11" if is_c else "-std=c++17", "-ffp-contract=off"]
        if grafter:
            return [self.grafter, "cc" if is_c else "c++", *flags, *self.grafter_flags]
        return [self.cc if is_c else self.cxx, *flags, f"-I{self.include}"]

    def llvm_tool(self, name: str) -> str:
        path = shutil.which(run([self.cc, f"-print-prog-name={name}"]).stdout.strip())
        if not path:
            raise Failure(f"{name} not found; `scripts/setup test` installs it")
        return path
