"""Runs contenders in turn, as whole processes, and checks the answers of every run."""

import contextlib
import functools
import os
import shlex
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .suites import Expected, Failure, Figures

NO_MEMORY = "peak memory needs GNU time: install the package `time` (Homebrew: `gnu-time`)"

# Otherwise glibc returns its heap between sentences, which costs some parsers much more than others.
ENVIRONMENT = {**os.environ, "MALLOC_TRIM_THRESHOLD_": str(1 << 30), "MALLOC_MMAP_THRESHOLD_": str(1 << 25)}


@dataclass(frozen=True)
class Process:
    command: Sequence[str | Path]
    expected: Expected | Figures | None


@dataclass(eq=False)
class Contender:
    """A parser on one work, with what has been measured of it. One run is all of its processes."""

    name: str
    processes: list[Process]
    slow: bool = False
    # Why it cannot run, with the remedy.
    skipped: str | None = None
    seconds: list[float] = field(default_factory=list)
    peak_bytes: int | None = None

    @property
    def median(self) -> float:
        return statistics.median(self.seconds)


@dataclass(frozen=True)
class Schedule:
    runs: int
    slow_runs: int
    timeout: float

    def race(self, contenders: Sequence[Contender]) -> None:
        """Round 0 reads peak memory and warms the caches. Only slow contenders keep its time."""
        for turn in range(max(self.runs + 1, self.slow_runs)):
            for contender in contenders:
                turns = self.slow_runs if contender.slow else self.runs + 1
                if contender.skipped or turn >= turns:
                    continue
                print(f"  {contender.name}: run {turn + 1} of {turns}", file=sys.stderr)
                results = [self._run(process, with_memory=turn == 0) for process in contender.processes]
                if peaks := [peak for _, peak in results if peak is not None]:
                    contender.peak_bytes = max(peaks)
                if turn > 0 or contender.slow:
                    contender.seconds.append(sum(seconds for seconds, _ in results))

    def _run(self, process: Process, with_memory: bool) -> tuple[float, int | None]:
        command = [str(part) for part in process.command]
        # A direct child's peak would start from this interpreter's own, which is more than some parsers'.
        meter = _gnu_time() if with_memory else None
        with tempfile.NamedTemporaryFile("r") as peak:
            prefix = [meter, "-f", "%M", "-o", peak.name] if meter else []
            try:
                seconds, output = _time(prefix + command, self.timeout)
                if process.expected:
                    process.expected.check(output)
            except (Failure, OSError) as error:
                raise Failure(f"{error}\n  from: {shlex.join(command)}") from error
            return seconds, int(peak.read()) * 1024 if meter else None


def _time(command: list[str], timeout: float) -> tuple[float, str]:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        child = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=errors,
            start_new_session=True,
            env=ENVIRONMENT,
        )
        # `wait(timeout)` polls, which would round the short times up.
        watchdog = threading.Timer(timeout, _stop, [child])
        try:
            watchdog.start()
            status = child.wait()
            seconds = time.perf_counter() - start
        finally:
            watchdog.cancel()
            _stop(child)
        if seconds >= timeout:
            raise Failure(f"stopped after {timeout:g} s; --timeout allows more")
        if status != 0:
            errors.seek(0)
            raise Failure(f"exit status {status}\n{errors.read().decode(errors='replace')[-2000:]}".strip())
        output.seek(0)
        return seconds, output.read().decode(errors="replace")


def _stop(child: subprocess.Popen[bytes]) -> None:
    if child.returncode is None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(child.pid, signal.SIGKILL)


@functools.cache
def _gnu_time() -> str | None:
    for path in filter(None, map(shutil.which, ["time", "gtime"])):
        version = subprocess.run([path, "--version"], capture_output=True, check=False)
        if b"GNU" in version.stdout + version.stderr:
            return path
    return None
