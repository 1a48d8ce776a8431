"""Block maxima, with the blocks that were left out."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.data.series.calendar import Calendar
from polypick.data.tables.columns import label
from polypick.data.tables.table import Table
from polypick.results import Result, visible
from polypick.storage import FilePath, write_text

_ROWS_SHOWN = 12
_RUNS_LISTED = 12


@dataclass(frozen=True, eq=False, repr=False)
class BlockMaxima(Result):
    """The maxima or minima of each block. Its ``table`` is data for `fit` and `diagnose`.

    Examples
    --------
    >>> import polypick as pp
    >>> months = [f"2001-{k:02}" for k in range(1, 13)]
    >>> print(pp.maxima({"month": months, "low": range(12)}, minima=True).to_csv(), end="")
    year,low
    2001,0
    """

    _every: Table  # a row for each block in the span, even an empty one
    _names: tuple[str, ...]
    _gaps: Floats
    _calendar: Calendar
    _minima: bool
    _negated: bool

    @property
    def table(self) -> Table:
        """A row for each block that has a value, with NaN where a variable had too many gaps."""
        return self._every._of_rows(self._kept)

    @property
    def blocks(self) -> tuple[str, ...]:
        """The name of each row of ``table``, such as "1990" or "1990-01"."""
        return tuple(self._names[i] for i in self._kept)

    @property
    def dropped(self) -> dict[str, dict[str, float]]:
        """For each block with too many gaps, the missing share of each variable left out."""
        found: dict[str, dict[str, float]] = {}
        for i, j in np.argwhere(np.isnan(self._every.values)):
            found.setdefault(self._names[i], {})[self._every.names[j]] = float(self._gaps[i, j])
        return found

    def to_csv(self) -> str:
        """Return the block and then the variables, as CSV."""
        text = io.StringIO()
        header, *rows = self._cells()
        # A spreadsheet would run a name that begins like a formula.
        header = [re.sub(r"^(?=[-=+@])", "'", visible(name)) for name in header]
        csv.writer(text, lineterminator="\n").writerows([header, *rows])
        return text.getvalue()

    def save(self, path: FilePath) -> None:
        """Write the CSV, atomically.

        Parameters
        ----------
        path : str or path
            The file.
        """
        write_text(path, self.to_csv())

    def to_dict(self) -> dict[str, Any]:
        values = self.table.values
        return {
            "block": self._calendar.block,
            "first_month": self._calendar.start,
            "months": self._calendar.length,
            "minima": self._minima,
            "negated": self._negated,
            "columns": list(self._every.names),
            "blocks": list(self.blocks),
            "values": np.where(np.isnan(values), np.array(None), values).tolist(),
            "dropped": [{"block": name, "gaps": gaps} for name, gaps in self.dropped.items()],
        }

    def __repr__(self) -> str:
        return f"BlockMaxima({self.table!r})"

    @property
    def _kept(self) -> np.ndarray:
        return np.flatnonzero(~np.isnan(self._every.values).all(axis=1))

    def _cells(self) -> list[list[str]]:
        rows = [
            [name, *("" if x != x else repr(x).removesuffix(".0") for x in row)]
            for name, row in zip(self.blocks, self.table.values.tolist(), strict=True)
        ]
        return [[self._calendar.block, *self._every.names], *rows]

    def _left_out(self) -> dict[str, str]:
        """Return the blocks that each variable lacks, in runs."""
        found = {}
        for name, empty in zip(self._every.names, np.isnan(self._every.values).T, strict=True):
            edges = np.flatnonzero(np.diff(empty, prepend=False, append=False)).reshape(-1, 2)
            runs = [
                self._names[low] + f" to {self._names[high - 1]}" * (high - low > 1)
                for low, high in edges.tolist()
            ]
            if runs:
                more = ", and more, which --json lists" * (len(runs) > _RUNS_LISTED)
                found[name] = ", ".join(runs[:_RUNS_LISTED]) + more
        return found

    def _cautions(self, max_gaps: float) -> Iterator[str]:
        if left_out := self._left_out():
            listed = "; ".join(f"{label(name)} in {runs}" for name, runs in left_out.items())
            yield f"left out, with over {100 * max_gaps:g}% of the block missing: {listed}"
        if self._every.values.shape[1] > 1 and np.isnan(self._every.values).any(axis=1).all():
            yield "no block has a value for every variable, so their dependence cannot be fitted"

    def _headline(self) -> str:
        kind = "minima" if self._minima else "maxima"
        kind = f"Negated {kind}" if self._negated else kind.title()
        blocks = self.blocks
        if len(blocks) == 1:
            return f"{kind} of one block, {blocks[0]}."
        return f"{kind} of {len(blocks):,} blocks, {blocks[0]} to {blocks[-1]}."

    def _rows(self) -> list[tuple[str, str]]:
        complete = np.count_nonzero(~np.isnan(self._every.values).any(axis=1))
        rows = [("blocks", str(self._calendar)), ("complete rows", f"{complete:,}")]
        rows += [(f"left out of {label(name)}", runs) for name, runs in self._left_out().items()]
        if self._minima != self._negated:
            remedy = "add --negate" if self._minima else "leave out --negate"
            rows.append(("before a fit", f"{remedy}, since the models are for maxima"))
        return rows

    def _table(self) -> list[list[str]]:
        cells, half = self._cells(), _ROWS_SHOWN // 2
        if len(cells) <= _ROWS_SHOWN + 2:
            return cells
        return [*cells[: half + 1], ["..."] * len(cells[0]), *cells[-half:]]
