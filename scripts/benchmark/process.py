"""Runs other programs, and reports progress and failure."""

import os
import resource
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

STARTED = time.monotonic()
# Long sibling lists are walked by recursion.
STACK_BYTES = 1 << 30


class Failure(Exception):
    """A problem to report without a traceback."""


@dataclass(frozen=True)
class Finished:
    stdout: str
    stderr: str
    cpu_seconds: float
    peak_bytes: int


def run(command: Sequence[str | Path], environment: Mapping[str, str] | None = None) -> Finished:
    words = [str(word) for word in command]
    with tempfile.TemporaryFile("w+") as stdout, tempfile.TemporaryFile("w+") as stderr:
        try:
            child = subprocess.Popen(words, stdout=stdout, stderr=stderr, env={**os.environ, **(environment or {})})
        except OSError as error:
            raise Failure(f"cannot run {words[0]}: {error.strerror}") from error
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        stdout.seek(0)
        stderr.seek(0)
        finished = Finished(stdout.read(), stderr.read(), usage.ru_utime + usage.ru_stime, usage.ru_maxrss << 10)
    if child.returncode:
        ending = f"exit status {child.returncode}" if child.returncode > 0 else f"signal {-child.returncode}"
        raise Failure(f"{ending} from {shlex.join(words)}\n{finished.stderr}".rstrip())
    return finished


def elapsed() -> float:
    return time.monotonic() - STARTED


def say(message: str) -> None:
    sys.stderr.write(f"[{elapsed():4.0f} s] {message}\n")


def each(stage: str, work: Callable[[Item], Result], items: Sequence[Item], *, parallel: bool) -> list[Result]:
    """Does the work for each item, with a line of progress. Whatever is timed must not be parallel."""

    def step(index: int) -> Result:
        say(f"{stage} {index + 1}/{len(items)}: {items[index]}")
        return work(items[index])

    if not parallel:
        return [step(index) for index in range(len(items))]
    pool = ThreadPoolExecutor(len(os.sched_getaffinity(0)))
    try:
        return list(pool.map(step, range(len(items))))
    finally:
        pool.shutdown(cancel_futures=True)


def run_main(main: Callable[[], None]) -> None:
    _, most = resource.getrlimit(resource.RLIMIT_STACK)
    stack = STACK_BYTES if most == resource.RLIM_INFINITY else min(STACK_BYTES, most)
    resource.setrlimit(resource.RLIMIT_STACK, (stack, most))
    try:
        main()
    except (Failure, OSError) as failure:
        sys.exit(f"{Path(sys.argv[0]).name}: {failure}")
    except KeyboardInterrupt:
        sys.exit(130)
