"""The generated part of docs/benchmarks.md. The page itself is the only record of the figures."""

import re
from pathlib import Path
from typing import NamedTuple

from harness import HEADER

from polypick.errors import InputError
from polypick.storage import write_text

START, END = "<!-- begin: written by benchmarks/run_all.py -->", "<!-- end -->"
_ROW = re.compile(r"(\|.*\|) `(.+)\.py` \| (\d+) \|")
_SETUP = re.compile(r"^- Setup (\d+): (.+)$", re.MULTILINE)


class Row(NamedTuple):
    """A line of the table, with the script and the machine that measured it."""

    cells: str
    script: str
    setup: str

    @property
    def job(self) -> str:
        return self.cells.split("|")[1]

    @property
    def is_met(self) -> bool:
        return self.cells.endswith("| yes |")


def _split(page: Path) -> tuple[str, str, str]:
    try:
        text = page.read_text(encoding="utf-8")
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot read {page}: {error}") from error
    before, _, rest = text.partition(START)
    block, found, after = rest.partition(END)
    if not found:
        raise InputError(f"{page} needs the line {START} and, below it, the line {END}")
    return before, block, after


def read_rows(page: Path) -> list[Row]:
    """Return the rows between the markers."""
    block = _split(page)[1]
    setups, rows = dict(_SETUP.findall(block)), []
    for line in [line for line in block.splitlines() if line.startswith("|")][len(HEADER) :]:
        match = _ROW.fullmatch(line)
        if match is None or match[3] not in setups:
            raise InputError(f"{page} has a damaged row; restore or delete it: {line}")
        rows.append(Row(match[1], match[2], setups[match[3]]))
    return rows


def write_rows(page: Path, rows: list[Row]) -> None:
    """Replace what lies between the markers."""
    rows = sorted(rows, key=lambda row: row.script)
    numbers = {setup: k for k, setup in enumerate(dict.fromkeys(row.setup for row in rows), 1)}
    lines = [
        f"{sum(row.is_met for row in rows)} of {len(rows)} targets are met.",
        "",
        f"{HEADER[0]} Script | Setup |",
        f"{HEADER[1]}---|--:|",
        *(f"{row.cells} `{row.script}.py` | {numbers[row.setup]} |" for row in rows),
        "",
        *(f"- Setup {k}: {setup}" for setup, k in numbers.items()),
    ]
    before, _, after = _split(page)
    write_text(page, before + "\n\n".join([START, "\n".join(lines), END]) + after)
