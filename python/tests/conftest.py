import json
import subprocess
import sys
from pathlib import Path

import pytest

import chartwright as cw

pytest_plugins = ["pytester"]


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def docs():
    return Path(__file__).parents[2] / "docs"


@pytest.fixture(scope="session")
def english():
    return cw.Parser("earley", "english")


class Command:
    """The command that the wheel installs, which the package must agree with."""

    def run(self, *arguments):
        program = Path(sys.executable).with_name("chartwright")
        return subprocess.run([program, *arguments], capture_output=True, encoding="utf-8", timeout=60)

    def text(self, *arguments):
        return self.run(*arguments).stdout

    def json(self, *arguments):
        return [json.loads(line) for line in self.text(*arguments, "--format", "json").splitlines()]


@pytest.fixture(scope="session")
def command():
    return Command()
