"""The columns of data among a file's titles, comments, units and footers.

A row that is shaped like the data is used, or refused by its number, or reported as left out.
"""

import re
from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from polypick import limits
from polypick.data.files.header import find_header, has_row_names, report_comment, report_note
from polypick.data.files.preamble import known_names
from polypick.data.files.rows import Comment, Report, Row, filled, is_blank, line, show, used
from polypick.data.files.shape import FLAG_BEFORE, Kind, Shape, is_value
from polypick.data.tables.codes import Codes
from polypick.errors import InputError

_HEAD_ROWS = 300
_HEAD_CELLS = 30_000
_FOOTER_ROWS = 50
_BATCH_ROWS = 200  # larger batches wake the garbage collector, which doubles the time
_SUMMARY = re.compile(
    r"((grand |sub)?totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|count|sd|std"
    r"|st(d|andard)?\.? ?dev(iation)?|summe|gesamt|mittelwert|moyenne|somme)\.?( ?\(.*\))?",
    re.IGNORECASE,
)
_FLAG_AFTER = re.compile(r"[^\W\d]{1,3}\.?|[*#?!†%]+|\(\D{1,3}\)")


@dataclass(frozen=True)
class Grid:
    """The data's cells, a string per column with a cell on each line: a tenth of lists' memory."""

    names: list[str]
    columns: list[str]
    rows: np.ndarray
    has_header: bool
    preamble: list[str]  # the lines above the data


def find_grid(
    rows: Iterator[Row],
    delimiter: str | None,
    header: bool | None,
    codes: Codes,
    wanted: Sequence[str],
) -> Grid:
    """Return the named columns of data among `rows`; a workbook has no `delimiter`."""
    head = _read_head(row for row in rows if not is_blank(row[1]))
    shape = Shape([cells for _, cells in head if not isinstance(cells, Comment)], delimiter, codes)
    report = Report()
    named, start = find_header(head, shape, header, wanted, report)
    preamble = [line(cells) for number, cells in head if number < start]
    top = [row for row in head if row[0] >= start]
    data = [cells for _, cells in top if not isinstance(cells, Comment) and shape.has_data(cells)]
    row_names = named is not None and has_row_names(named, data, shape, report)
    if named is None:
        width = shape.length if shape.spaced else max(shape.length, _usual_width(data))
        names = known_names(preamble, width) or [str(j + 1) for j in range(width)]
    else:
        cells = [""] * row_names + [" ".join(cell.split()) for cell in named[1]]
        names = [name or ("" if j == 0 else str(j + 1)) for j, name in enumerate(cells)]
    body = _Body(shape, start, len(names), shape.spaced or row_names, report)
    columns, numbers = body.collect(chain(top, rows))
    report.warn()
    return Grid(names, columns, numbers, named is not None, preamble)


def _read_head(rows: Iterator[Row]) -> list[Row]:
    """Return the first rows, with enough of the data however long the preamble is."""
    head, with_numbers, cells = [], 0, 0
    for row in islice(rows, 20 * _HEAD_ROWS):
        head.append(row)
        with_numbers += not isinstance(row[1], Comment) and any(map(is_value, row[1]))
        cells += len(row[1])
        if with_numbers == _HEAD_ROWS or (with_numbers >= 10 and cells > _HEAD_CELLS):
            break
    if not head:
        raise InputError("the file is empty")
    if not with_numbers:
        raise InputError(
            f"the file has no rows of numbers; its last row read is {show(head[-1])}. Separate "
            "plain numbers, without units, by commas, semicolons, tabs or spaces"
        )
    return head


def _usual_width(data: list[list[str]]) -> int:
    widths = Counter(map(used, data))
    return max(widths, key=lambda width: (widths[width], width), default=0)


@dataclass(frozen=True)
class _Body:
    """The rows from the first row of data on."""

    shape: Shape
    first: int  # the first row's number
    width: int
    strict: bool  # a short row cannot be taken to end in empty cells
    report: Report

    def collect(self, rows: Iterator[Row]) -> tuple[list[str], np.ndarray]:
        """Return the cells of each column, and the number of each row."""
        pieces: list[list[str]] = [[] for _ in range(self.width)]
        numbers = array("q")
        # One comparison passes the rows that begin with a number, or with a label if all do.
        end = "~" if self.shape.labelled else ":"
        rows = (
            row
            for row in rows
            if (type(row[1]) is list and row[1] and "+" <= row[1][0] < end) or self._keeps(row)
        )
        batch = list(islice(rows, _BATCH_ROWS + _FOOTER_ROWS))
        while batch:
            following = list(islice(rows, _BATCH_ROWS))
            if following:
                batch, following = batch[:-_FOOTER_ROWS], batch[-_FOOTER_ROWS:] + following
            else:
                self._drop_footer(batch)
            cells = [row[1] if len(row[1]) == self.width else self._fit(row) for row in batch]
            for piece, column in zip(pieces, zip(*cells, strict=True), strict=True):
                piece.append("\n".join(column))
            numbers.extend([row[0] for row in batch])
            batch = following
        limits.require_within("the number of rows", len(numbers), limits.TABLE_ROWS)
        if not numbers:
            raise InputError("the file has no rows of numbers below its header")
        return ["\n".join(piece) for piece in pieces], np.array(numbers)

    def _keeps(self, row: Row) -> bool:
        cells = row[1]
        if isinstance(cells, Comment):
            report_comment(row, self.shape, self.report)
            return False
        if not cells or cells[0] < "A":
            # A spreadsheet keeps a text file's comments as cells.
            return not (is_blank(cells) or (cells[0].startswith("# ") and used(cells) == 1))
        if self.shape.labelled or not _SUMMARY.fullmatch(cells[0]):
            return True
        report_note(row, self.shape, self.report)
        return False

    def _fit(self, row: Row) -> list[str]:
        """Return a row with too many cells or too few at the table's width, or refuse it."""
        cells, shape = row[1], self.shape
        if shape.spaced and len(cells) > self.width:
            cells = self._with_flags_joined(cells)
            if len(cells) < len(row[1]):
                self.report.add(row, "has a flag, which is read as part of the number beside it")
            extra = cells[self.width :]
            remark = extra and shape.kind(extra[0]) is Kind.WORD and not re.search(r"\d", extra[0])
            if remark and shape.has_data(cells) and not shape.has_misfit(cells):
                self.report.add(row, f"is used without the remark {line(extra)[:40]!r}")
                return cells[: self.width]
        # Where only remarks can be left off, it is known which cells a short row lacks.
        remarks = shape.spaced and len(cells) == shape.numeric[-1] + 1 == shape.last_number + 1
        gap = self.strict and len(cells) < self.width and not (remarks and shape.conforms(cells))
        if gap or used(cells) > self.width:
            advice = (
                "write NA for a missing value, and quote text that holds spaces"
                if shape.spaced
                else "name every column, and quote any cell that holds the separator"
            )
            if row[0] == self.first and len(cells) > self.width:
                advice += "; if no row names the columns, give --header no"
            raise InputError(
                f"{show(row)} has {len(row[1])} cells, but {self.width} are expected; {advice}"
            )
        return (cells + [""] * self.width)[: self.width]

    def _with_flags_joined(self, cells: list[str]) -> list[str]:
        """Return the cells with ``1.2 e`` and ``< 0.1`` each as one, while there are too many."""
        joined, spare = cells[:1], len(cells) - self.width
        flags = self.shape.flags if self.width <= self.shape.unflagged else []
        numeric = [j - sum(k < j for k in flags) for j in self.shape.numeric]
        for cell in cells[1:]:
            last = len(joined) - 1
            between_numbers = last + 1 in numeric or last + 1 == self.width
            flag = FLAG_BEFORE.fullmatch(joined[-1]) or (
                between_numbers
                and _FLAG_AFTER.fullmatch(cell)
                and not FLAG_BEFORE.fullmatch(cell)
                and self.shape.kind(cell) is not Kind.MISSING
                and self.shape.kind(joined[-1]) is Kind.NUMBER
            )
            if spare and flag and last in numeric:
                joined[-1] += f" {cell}"
                spare -= 1
            else:
                joined.append(cell)
        return joined

    def _drop_footer(self, rows: list[Row]) -> None:
        """Remove totals and notes from the end."""
        end = len(rows)
        while end > 1 and self._is_footer(rows[end - 1], rows[end - 2]):
            end -= 1
        for row in rows[end:]:
            report_note(row, self.shape, self.report)
        del rows[end:]
        shape, last = self.shape, rows[-1][1]
        word = shape.kind(last[0]) is Kind.WORD and not any(shape.dates_fit(last))
        if word and not shape.labelled and shape.values(last) > 1:
            self.report.add(rows[-1], "is used as data; if it sums up the others, delete it")

    def _is_footer(self, row: Row, previous: Row) -> bool:
        (number, cells), shape = row, self.shape
        first = filled(cells)[0] if filled(cells) else ""
        if re.search(r"[^\d\s]:(?!\S)", first) or _SUMMARY.fullmatch(first):
            return True
        kind = shape.kind(first)
        if kind is not Kind.WORD and not (kind is Kind.DOUBTFUL and len(cells) != self.width):
            return False
        if shape.has_data(cells):
            return shape.spaced and len(cells) != self.width and not shape.resembles(cells)
        apart = number > previous[0] + 1 or len(filled(cells)) == 1
        return len(cells) != self.width or (apart and Kind.WORD in shape.kinds(cells))
