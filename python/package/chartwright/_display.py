"""What notebooks show, and the way out to files and pandas."""

from __future__ import annotations

import importlib
import json
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _native

if TYPE_CHECKING:
    import pandas

    from ._files import Path


class Page:
    """An HTML page that works offline. A notebook shows it inline, in a frame of its own.

    Attributes:
        html: The whole document.
        height: The height of the frame in pixels. The reader can drag it to another.
    """

    def __init__(self, html: str, height: int) -> None:
        self.html = html
        self.height = height

    def save(self, path: Path) -> None:
        """Write the page to a file."""
        write(path, self.html)

    def _repr_html_(self) -> str:
        # The sandbox keeps the page's script, styles and keys apart from the notebook and from other pages.
        return (
            f'<div style="height:{self.height:.0f}px;resize:vertical;overflow:hidden;'
            'border:1px solid #d5dae1">'
            '<iframe title="Chartwright" sandbox="allow-scripts" style="width:100%;height:100%;border:0" '
            f'srcdoc="{escape(self.html)}"></iframe></div>'
        )

    def __repr__(self) -> str:
        return f"<Page of {len(self.html)} characters>"


class Answer:
    """What a command says, as text and as the fields of its JSON."""

    def __init__(self, native: _native.Answer) -> None:
        self._native = native

    @cached_property
    def _fields(self) -> Any:
        return self.to_dict()

    def to_dict(self) -> dict[str, Any]:
        """The object that the command prints with `--format json`."""
        fields: dict[str, Any] = json.loads(self._native.json())
        return fields

    def _for_document(self, format: str, has_many: bool) -> _native.Answer:
        return self._native

    def _rows(self) -> list[dict[str, Any]]:
        raise NotImplementedError

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        printer.text(str(self).rstrip())

    def __str__(self) -> str:
        return self._native.render("text")


def escape(text: object) -> str:
    """Text for HTML. A notebook would take a pair of dollars for a formula."""
    import html

    return html.escape(str(text)).replace("$", "&#36;")


# These classes tell Jupyter's MathJax to leave text alone.
_VERBATIM = 'class="tex2jax_ignore mathjax_ignore"'


def picture(svg: str) -> str:
    """A drawing that shrinks to the notebook's width while it stays legible, and then scrolls."""
    width = int(svg.partition('width="')[2].partition('"')[0])
    fitted = svg.replace(
        "<svg ", f'<svg style="max-width:100%;min-width:{width * 0.6:.0f}px;height:auto" ', 1
    )
    return f'<div {_VERBATIM} style="overflow:auto">{fitted}</div>'


def table(head: Sequence[str], rows: Sequence[Sequence[object]], most: int = 200) -> str:
    """A table of text, cut to `most` rows."""

    def row(tag: str, cells: Iterable[object]) -> str:
        style = "text-align:left;white-space:pre-wrap"
        return "<tr>" + "".join(f'<{tag} style="{style}">{escape(cell)}</{tag}>' for cell in cells) + "</tr>"

    body = "".join(row("td", cells) for cells in rows[:most])
    cut = f"<p>and {len(rows) - most} more rows</p>" if len(rows) > most else ""
    return f"<table {_VERBATIM}><thead>{row('th', head)}</thead><tbody>{body}</tbody></table>{cut}"


def optional(package: str) -> Any:
    """A package that Chartwright does not depend on."""
    try:
        return importlib.import_module(package)
    except ModuleNotFoundError as error:
        if error.name != package:
            raise
        raise ModuleNotFoundError(f"this needs {package}: `pip install {package}`", name=package) from None


def data_frame(rows: Sequence[Any], columns: Sequence[str] | None = None) -> pandas.DataFrame:
    """A table for pandas."""
    frame: pandas.DataFrame = optional("pandas").DataFrame(list(rows), columns=columns)
    return frame


def write(path: Path, text: str) -> None:
    """Write a file as the command line would."""
    data = text.encode()
    with open(path, "wb") as file:
        file.write(data)
