"""Suites, from a script and from pytest."""

from pathlib import Path

import pytest

import chartwright as cw

SUITE = """
system = "earley"
grammar = "toy.cfg"
pin = ["trees"]
sentences = ["John sleeps", "* sleeps John"]
"""


def write(noun="'John'"):
    Path("toy.toml").write_text(SUITE)
    Path("toy.cfg").write_text(f"S -> NP 'sleeps'\nNP -> {noun}\nName -> 'John'\n")


def test_snapshots_are_the_command_lines(command):
    write()
    assert [case.result for case in cw.Suite("toy.toml").run()] == ["missing", "missing"]
    cw.Suite("toy.toml").check(update=True)
    assert command.run("test", "toy.toml").returncode == 0
    write("Name")
    with pytest.raises(AssertionError, match=r"toy.toml:5: John sleeps\n.*differs"):
        cw.Suite("toy.toml").check()


def test_pytest_runs_each_case(pytester):
    write()
    pytester.runpytest().assert_outcomes()
    pytester.runpytest("toy.toml").assert_outcomes(failed=2)
    pytester.runpytest("toy.toml", "--chartwright-update").assert_outcomes(passed=2)
    pytester.makeini("[pytest]\nchartwright_suites = *.toml")
    write("Name")
    run = pytester.runpytest()
    run.assert_outcomes(passed=1, failed=1)
    run.stdout.fnmatch_lines(["*differs from*john-sleeps.snap*", "*+*Name*"])
    Path("toy.toml").write_text("sistem = 1")
    pytester.runpytest().stdout.fnmatch_lines(["*toy.toml:1*"])
