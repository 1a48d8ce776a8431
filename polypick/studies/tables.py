"""Tables as CSV files in which text stays text."""

import csv
import io
from collections.abc import Iterable

from polypick.storage import FilePath, write_text


def write_csv(path: FilePath, rows: Iterable[Iterable[object]]) -> None:
    """Write rows atomically."""
    write_text(path, csv_text(rows))


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Return rows as CSV. None is an empty cell."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def inert(text: str) -> str:
    """Return text that a spreadsheet will not run as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _cell(value: object) -> object:
    if isinstance(value, str) and (guarded := inert(value)) != value:
        try:
            float(value)
        except ValueError:
            return guarded
    return value
