"""Tables as CSV files in which text stays text."""

import csv
import io
from collections.abc import Iterable
from typing import Any

from polypick.storage import FilePath, write_text


def write_csv(path: FilePath, rows: Iterable[Iterable[Any]]) -> None:
    """Write rows atomically. None is an empty cell."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    write_text(path, text.getvalue())


def _cell(value: Any) -> Any:
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        try:
            float(value)
        except ValueError:
            # A spreadsheet would run it as a formula.
            return "'" + value
    return value
