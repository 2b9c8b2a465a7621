"""Runs the command under test, which `CHARTWRIGHT` names."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

# `ROUNDS=50` runs fifty times as many cases.
ROUNDS = int(os.environ.get("ROUNDS", "1"))


def parse(system, ending, grammar, sentences, *flags):
    """The JSON result for each sentence, which is a list of words."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"g.{ending}")
        path.write_text(grammar, encoding="utf-8")
        command = [os.environ["CHARTWRIGHT"], "parse", "-s", system, "-g", path, "--input", "-"]
        # The count keeps a first `#` from making a comment, and the words as they are typed.
        lines = "".join(f"1 : {' '.join(words)}\n" for words in sentences)
        run = subprocess.run(
            [*command, "--format", "json", "--threads", "1", *flags],
            input=lines,
            capture_output=True,
            encoding="utf-8",
            check=False,
            timeout=120,
        )
    results = [json.loads(line) for line in run.stdout.split("\n") if line]
    assert run.returncode in (0, 1) and len(results) == len(sentences), f"{grammar}\n{run.stderr}"
    return results
