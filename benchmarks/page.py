"""The generated part of docs/evidence/benchmarks.md, which is the only record of the figures."""

import re
from pathlib import Path
from typing import NamedTuple

from harness import header

from polypick.errors import InputError
from polypick.storage import write_text

START, END = "<!-- begin: written by benchmarks/run_all.py -->", "<!-- end -->"
_SPEEDUPS, _COSTS = "## Speed-ups", "## Costs and other ratios"
_EVEN = 1.25  # a smaller ratio is within the noise between runs
_ROW = re.compile(r"(\|(?:[^|]*\|){4} (?:> )?[\d,]+\.\d+× \|(?:[^|]*\|){2}) `(.+)\.py` \| (\d+) \|")
_SETUP = re.compile(r"^- Setup (\d+): (.+)$", re.MULTILINE)


class Row(NamedTuple):
    """A line of the table, with the script and the machine that measured it."""

    cells: str
    script: str
    setup: str
    is_speedup: bool

    @property
    def job(self) -> str:
        return self._cell(1)

    @property
    def key(self) -> tuple[str, str]:
        """The job and the baseline's name, which a new measurement of this row has too."""
        return self.job, self._cell(2).partition(";")[0]

    @property
    def ratio(self) -> float:
        return float(self._cell(5).strip("> ×").replace(",", ""))

    @property
    def has_target(self) -> bool:
        return self._cell(6) != "none"

    @property
    def is_missed(self) -> bool:
        return self.has_target and self._cell(7) != "yes"

    def _cell(self, index: int) -> str:
        return self.cells.split("|")[index].strip()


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
    for is_speedup, part in zip((True, False), block.partition(_COSTS)[::2], strict=True):
        for line in [line for line in part.splitlines() if line.startswith("|")][2:]:
            match = _ROW.fullmatch(line)
            if match is None or match[3] not in setups:
                raise InputError(f"{page} has a damaged row; restore or delete it: {line}")
            rows.append(Row(match[1], match[2], setups[match[3]], is_speedup))
    return rows


def write_rows(page: Path, rows: list[Row]) -> None:
    """Replace what lies between the markers."""
    rows = sorted(rows, key=lambda row: row.script)
    numbers = {setup: k for k, setup in enumerate(dict.fromkeys(row.setup for row in rows), 1)}
    speedups = [row for row in rows if row.is_speedup]
    costs = [row for row in rows if not row.is_speedup]
    parts = [
        START,
        _SPEEDUPS,
        f"{_tally(speedups)} {_targets(speedups)}",
        _table(speedups, numbers, is_speedup=True),
        _COSTS,
        f"These compare polypick with itself, or with a different job. {_targets(costs)}",
        _table(costs, numbers, is_speedup=False),
        "## Setups",
        "\n".join(f"- Setup {k}: {setup}" for setup, k in numbers.items()),
        END,
    ]
    before, _, after = _split(page)
    write_text(page, before + "\n\n".join(parts) + after)


def _tally(rows: list[Row]) -> str:
    """Count each job once, against its fastest baseline, so that a slow one adds no win."""
    least = [min(row.ratio for row in rows if row.job == job) for job in {row.job for row in rows}]
    faster, slower = sum(r > _EVEN for r in least), sum(r < 1 / _EVEN for r in least)
    return (
        f"Against the fastest baseline of each of {len(least)} jobs, polypick is faster in "
        f"{faster}, slower in {slower}, and within a factor of {_EVEN} in "
        f"{len(least) - faster - slower}."
    )


def _targets(rows: list[Row]) -> str:
    aimed = [row for row in rows if row.has_target]
    return f"{sum(not row.is_missed for row in aimed)} of {len(aimed)} targets are met."


def _table(rows: list[Row], numbers: dict[str, int], is_speedup: bool) -> str:
    names, rule = header(is_speedup)
    body = (f"{row.cells} `{row.script}.py` | {numbers[row.setup]} |" for row in rows)
    return "\n".join([f"{names} Script | Setup |", f"{rule}---|--:|", *body])
