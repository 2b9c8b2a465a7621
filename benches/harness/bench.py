"""Builds the programs, finds the data, and makes a contender of each parser."""

import functools
import importlib.util
import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from . import prolog
from .measure import Contender, Process
from .suites import Case, Expected, Failure, Figures

BENCHES = Path(__file__).resolve().parent.parent
PEERS = BENCHES / "peers"
NO_CARGO = "needs cargo: install Rust with rustup"
# The benchmark has its own timeout, and the default limits are meant for smaller inputs.
NO_LIMITS = ["--max-items", "1000000000", "--max-steps", "1000000000000", "--timeout", "86400"]

Batch = tuple[Path, list[Case]]
# A grammar and a file of sentences.
Inputs = tuple[Path, Path]


class Skipped(Exception):
    """A work cannot run here. The message says what would let it."""


@dataclass(frozen=True)
class Bench:
    binary: Path
    data_folder: Path
    scratch: Path
    without_peers: bool

    def data(self, name: str) -> Path:
        path = self.data_folder / name
        if not path.exists():
            raise Skipped(f"no {path}: pass --data DIR, laid out as benches/README.md says")
        return path

    def write(self, text: str, suffix: str) -> Path:
        with tempfile.NamedTemporaryFile(dir=self.scratch, suffix=suffix, delete=False) as file:
            file.write(text.encode())
        return Path(file.name)

    def sentences(self, cases: list[Case]) -> Path:
        return self.write("".join(f"{case.sentence}\n" for case in cases), ".txt")

    def ours(
        self, name: str, system: str | Path, *batches: Batch, threads: int = 1, flags: Sequence[str] = ()
    ) -> Contender:
        options = ["--format", "json", "--trees", "0", "--threads", str(threads), *NO_LIMITS, *flags]
        processes = [
            Process(
                [
                    self.binary,
                    "parse",
                    "-s",
                    system,
                    "-g",
                    grammar,
                    "--input",
                    self.sentences(cases),
                    *options,
                ],
                Expected(cases),
            )
            for grammar, cases in batches
        ]
        return Contender(name, processes)

    def rust(self, name: str, command: list[str], batch: Batch, dotted_items: int) -> Contender:
        expected = Expected(batch[1], counts=False, dotted_items=dotted_items)
        return self.peer(name, command, (batch[0], self.sentences(batch[1])), expected)

    def peer(self, name: str, command: list[str], inputs: Inputs, expected: Expected | Figures) -> Contender:
        if skipped := self._skipped(bool(shutil.which("cargo")), NO_CARGO):
            return Contender(name, [], skipped=skipped)
        program, *flags = command
        return Contender(name, [Process([build(PEERS)[program], *flags, *inputs], expected)])

    def swipl(self, name: str, program: str, *batches: Batch, counts: bool, slow: bool) -> Contender:
        processes = [
            Process(
                ["swipl", "-O", "-f", "none", PEERS / program, self.write(prolog.facts(*batch), ".facts")],
                Expected(batch[1], counts),
            )
            for batch in batches
        ]
        remedy = "needs swipl: install the package `swi-prolog`"
        return Contender(name, processes, slow, self._skipped(bool(shutil.which("swipl")), remedy))

    def nltk(self, name: str, batch: Batch, counts: bool) -> Contender:
        return self.python(name, (batch[0], self.sentences(batch[1])), Expected(batch[1], counts))

    def python(self, name: str, inputs: Inputs, expected: Expected | Figures) -> Contender:
        process = Process([sys.executable, PEERS / "nltk_chart.py", *inputs], expected)
        skipped = self._skipped(bool(importlib.util.find_spec("nltk")), "needs NLTK: `pip install nltk`")
        return Contender(name, [process], slow=True, skipped=skipped)

    def _skipped(self, installed: bool, remedy: str) -> str | None:
        if self.without_peers:
            return "left out by --no-peers"
        return None if installed else remedy


@functools.cache
def build(package: Path) -> dict[str, Path]:
    """Builds a Cargo package in release mode, and gives its programs by name."""
    if not shutil.which("cargo"):
        raise Failure(f"building {package} {NO_CARGO}")
    command = ["cargo", "build", "--release", "--locked", "--message-format=json-render-diagnostics"]
    result = subprocess.run(command, cwd=package, stdout=subprocess.PIPE, check=False)
    if result.returncode != 0:
        raise Failure(f"cargo could not build {package}")
    messages = map(json.loads, result.stdout.splitlines())
    programs = [Path(message["executable"]) for message in messages if message.get("executable")]
    return {program.stem: program for program in programs}
