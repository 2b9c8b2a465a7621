"""Cells of a notebook that define a system or a grammar."""

from collections.abc import Callable
from typing import Any

from ._errors import Error, UsageError
from ._sources import Grammar, System


def load_ipython_extension(shell: Any) -> None:
    """Add two cell magics. IPython calls this for `%load_ext chartwright`.

    `%%rules NAME` reads its cell as a rule file, and assigns the `System` to NAME.
    `%%grammar NAME [FORMAT]` does the same for a `Grammar`.
    """

    def define(usage: str, read: Callable[..., object], line: str, cell: str) -> None:
        try:
            words = line.split()
            if not 1 <= len(words) < len(usage.split()) or not words[0].isidentifier():
                raise UsageError(
                    f"cannot read the cell's first line\nhelp: write `{usage}`, with a variable's name"
                )
            # The empty line stands for the magic's own, so that errors have the cell's line numbers.
            shell.user_ns[words[0]] = read("\n" + cell, *words[1:], name=words[0])
        except Error as error:
            # The fault is in the cell, so Python's frames would only hide it.
            shown = [f"{type(error).__name__}: {error}"]
            vars(error)["_render_traceback_"] = lambda: shown
            raise

    def rules(line: str, cell: str) -> None:
        """`%%rules NAME`: read this cell as a rule file, and assign the `System` to NAME."""
        define("%%rules NAME", System.from_text, line, cell)

    def grammar(line: str, cell: str) -> None:
        """`%%grammar NAME [FORMAT]`: read this cell as a grammar, and assign the `Grammar` to NAME."""
        define("%%grammar NAME [FORMAT]", Grammar.from_text, line, cell)

    shell.register_magic_function(rules, "cell")
    shell.register_magic_function(grammar, "cell")
