"""Threads, progress and Ctrl-C."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import chartwright as cw

ENDLESS = {"max_steps": 2**62, "max_inferences": 2**62, "timeout": 30}


@pytest.fixture(autouse=True)
def ctrl_c_is_heard():
    """A process that a shell starts in the background ignores it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def interrupted(call):
    """Presses Ctrl-C during the call. Another thread does it, so the call must release the GIL."""
    begun, ended = threading.Event(), threading.Event()

    def press():
        if begun.wait() and not ended.wait(0.5):
            os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=press).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            begun.set()
            call()
    finally:
        ended.set()


def wait_until_idle():
    """Fails if work goes on behind the interrupted call."""
    for _ in range(50):
        before = time.process_time()
        time.sleep(0.2)
        if time.process_time() - before < 0.005:
            return
    pytest.fail("the work was not stopped")


@pytest.mark.filterwarnings("ignore::chartwright.ChartwrightWarning")
@pytest.mark.parametrize(
    "call",
    [
        lambda parser, long: parser.parse(long),
        lambda parser, long: parser.parse_many([long] * 50),
        lambda parser, long: parser.surprisal(long),
        lambda parser, long: parser.train([long] * 50),
        lambda parser, long: list(parser.generate(len(long))),
        lambda parser, long: cw.compare([parser, parser], long),
    ],
)
def test_ctrl_c_stops_the_work_and_leaves_the_parser_usable(call):
    parser = cw.Parser(
        "earley", cw.Grammar.from_text("S -> S S [0.4] | 'a' [0.6]"), max_memory=4000, **ENDLESS
    )
    interrupted(lambda: call(parser, ["a"] * 3000))
    wait_until_idle()
    assert parser.parse("a a a a").count == 5
    assert [result.count for result in parser.parse_many(["a", "a a a"])] == [1, 2]


def test_ctrl_c_spares_another_threads_work_on_the_same_parser():
    parser = cw.Parser("earley", cw.Grammar.from_text("S -> S S | 'a'"), trees=0, max_memory=4000, **ENDLESS)
    stop = threading.Event()

    def keep_parsing():
        counts = set()
        while not stop.is_set():
            counts.add(parser.parse(["a"] * 11).count)
        return counts

    with ThreadPoolExecutor() as pool:
        other = pool.submit(keep_parsing)
        try:
            interrupted(lambda: parser.parse(["a"] * 3000))
        finally:
            stop.set()
        assert other.result() == {16796}


def test_a_batch_keeps_its_order_on_any_number_of_threads(english):
    sentences = ["I saw the man" + " with the telescope" * (n % 4) for n in range(300)]
    for threads in (1, 3, None):
        results = english.parse_many(iter(sentences), threads=threads)
        assert [result.count for result in results] == [1, 2, 5, 14] * 75
    assert english.parse_many([]) == []


def test_progress(english, capsys):
    told = []
    english.parse_many(["John saw Mary"] * 5, progress=lambda *state: told.append(state))
    assert told[-1] == (5, 5)
    english.parse_many(["John saw Mary"] * 5)
    assert capsys.readouterr().err == ""
    english.parse_many(["John saw Mary"] * 5, progress=True)
    assert capsys.readouterr().err.endswith("5/5 sentences\n")


def test_nltk_and_pandas_are_optional():
    script = """
import sys
sys.modules.update(nltk=None, pandas=None)
import chartwright as cw
parser = cw.Parser("earley", "garden-path")
parser.surprisal("the horse fell")._repr_html_()
parser.parse("the horse fell").trees[0].to_nltk()
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert run.stderr.endswith("this needs nltk: `pip install nltk`\n")


def test_the_benchmarks_script_gives_the_commands_verdicts(docs, command):
    with open("cases.txt", "w") as file:
        file.write("# count : sentence\n2 : I saw the man with the telescope\nsaw John\n")
    arguments = ["parse", "-s", "earley", "-g", "english", "--input", "cases.txt"]
    printed = subprocess.check_output(
        [sys.executable, docs.parent / "python/bench.py", *arguments], timeout=60
    )
    expected = [
        {key: own[key] for key in ("sentence", "status", "count")} for own in command.json(*arguments)
    ]
    assert [json.loads(line) for line in printed.splitlines()] == expected != []
