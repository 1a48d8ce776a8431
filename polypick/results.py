"""What all results share: a JSON form, and a table for the terminal and for Jupyter."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from html import escape
from typing import Any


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
        return "\n".join(lines)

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
