"""What all results share: a JSON form, and a table for the terminal and for Jupyter."""

import html
import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

# Control characters break XML and drive terminals, and a lone surrogate has no encoding.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def visible(text: str) -> str:
    """Return the user's text with an escape for each character that cannot be shown."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def escape(text: str) -> str:
    """Return text for HTML."""
    return html.escape(visible(text))


class Result(ABC):
    """The base of the frozen result classes."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Return the object that the command prints under ``--json``."""

    @abstractmethod
    def _headline(self) -> str:
        """Return the answer in one sentence."""

    def _rows(self) -> list[tuple[str, str]]:
        """Return labelled details."""
        return []

    def _table(self) -> list[list[str]]:
        """Return a table to show below the details, header first."""
        return []

    def __str__(self) -> str:
        lines = [self._headline(), *_aligned(self._rows(), "<")]
        if table := self._table():
            lines += ["", *_aligned(table, ">")]
        return "\n".join(map(visible, lines))

    def _repr_html_(self) -> str:
        details = "".join(
            f"<tr><th>{escape(label)}</th><td>{escape(value)}</td></tr>"
            for label, value in self._rows()
        )
        page = f"<p><strong>{escape(self._headline())}</strong></p><table>{details}</table>"
        if table := self._table():
            body = "".join(_html_row(row, "td") for row in table[1:])
            page += f"<table>{_html_row(table[0], 'th')}{body}</table>"
        return page


def _aligned(rows: Sequence[Sequence[str]], side: str) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "".join(f"  {cell:{side}{width}}" for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in rows
    ]


def _html_row(cells: Sequence[str], tag: str) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
