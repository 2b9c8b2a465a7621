"""A progress bar for a notebook or a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

Progress: TypeAlias = bool | None | Callable[[int, int], object]

_SECONDS_BETWEEN_DRAWINGS = 0.3


@contextmanager
def reporter(progress: Progress) -> Iterator[Callable[[str, int, int], object]]:
    """Give a function to call with what is being counted, how many are done, and how many there are."""
    if callable(progress):
        yield lambda _, done, total: progress(done, total)
        return
    bar = _Bar(is_wanted=bool(progress))
    try:
        yield (lambda *_: None) if progress is False else bar.draw
    finally:
        bar.close()


class _Bar:
    """Unless it is wanted, it shows only for work that takes a while, and is gone afterwards."""

    def __init__(self, is_wanted: bool) -> None:
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        self._is_in_notebook = hasattr(shell, "kernel")
        self._is_wanted = is_wanted
        self._due = 0.0 if is_wanted else time.monotonic() + _SECONDS_BETWEEN_DRAWINGS
        self._line = ""
        self._output: Any = None

    def draw(self, what: str, done: int, total: int) -> None:
        if time.monotonic() < self._due and not (self._is_wanted and done == total):
            return
        self._due = time.monotonic() + _SECONDS_BETWEEN_DRAWINGS
        text = f"{done}/{total} {what}"
        if self._is_in_notebook:
            self._show(f'<progress value="{done}" max="{total}"></progress> {text}', text)
        elif sys.stderr and (self._is_wanted or sys.stderr.isatty()):
            self._line = f"[{'#' * (30 * done // max(total, 1)):<30}] {text}".ljust(len(self._line))
            print(f"\r{self._line}", end="", file=sys.stderr, flush=True)

    def _show(self, html: str, text: str) -> None:
        from IPython.display import display

        content = {"text/html": html, "text/plain": text}
        if self._output is None:
            self._output = display(content, raw=True, display_id=True)
        else:
            self._output.update(content, raw=True)

    def close(self) -> None:
        if self._output is not None and not self._is_wanted:
            self._show("", "")
        if self._line:
            print(
                "\n" if self._is_wanted else f"\r{'':{len(self._line)}}\r",
                end="",
                file=sys.stderr,
                flush=True,
            )
