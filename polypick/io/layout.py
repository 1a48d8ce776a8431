"""Where the header and the data stand among titles, comments, units and footers."""

import re
import warnings
from array import array
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from polypick import limits
from polypick.errors import InputError, PolypickWarning
from polypick.inference.tables.cells import is_missing
from polypick.inference.tables.columns import names_time, shorten
from polypick.io.delimiters import COMMENT, WHITESPACE, Row
from polypick.io.spelling import is_number, is_word

_HEAD_ROWS = 300
_HEAD_CELLS = 30_000
_FOOTER_ROWS = 50
_BATCH_ROWS = 200  # larger batches wake the garbage collector, which doubles the time
_UNIT = re.compile(
    r"[(\[<].*[)\]>]|[-=_:+ ]*|\S*[/%°²³^$€£]\S*|\d+[sdn]|units?:?|[kcm]?m|ft|in|k?cfs|k?g|s|h"
    r"|yr|yyyy\S*|k?pa|hpa|usd|eur|met(er|re)s|feet|years|deg ?[cf]?",
    re.IGNORECASE,
)
_SUMMARY = re.compile(
    r"(grand |sub)?totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|count|sd|std|stdev"
    r"|summe|gesamt|mittelwert|moyenne|somme",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Grid:
    """The data's cells, a string per column with a cell on each line: a tenth of lists' memory."""

    names: list[str]
    columns: list[str]
    rows: np.ndarray


@dataclass(frozen=True)
class _Shape:
    width: int
    numeric: list[int]  # the columns that hold numbers near the top
    spaced: bool  # separated by whitespace, where an empty cell leaves no trace
    strict: bool  # a short row cannot be taken to end in empty cells


def find_grid(rows: Iterator[Row], delimiter: str | None = None) -> Grid:
    """Return the named columns of data among `rows`; a workbook has no `delimiter`."""
    spaced = delimiter == WHITESPACE
    head = _read_head(row for row in rows if not _is_blank(row[1]))
    plain = [row for row in head if not _is_comment(row[1])]
    numeric = _numeric_columns(plain)
    start = _first_data_row(plain, numeric)
    above = [row for row in head if row[0] < plain[start][0]]
    names, row_names = _names(above, plain[start:], numeric, delimiter)
    shape = _Shape(len(names), numeric, spaced, strict=spaced or row_names)
    return _collect(chain(plain[start:], rows), names, shape)


def _read_head(rows: Iterator[Row]) -> list[Row]:
    """Return the first rows, with enough of the data however long the preamble is."""
    head, with_numbers, cells = [], 0, 0
    for row in islice(rows, 20 * _HEAD_ROWS):
        head.append(row)
        with_numbers += not _is_comment(row[1]) and any(map(is_number, row[1]))
        cells += len(row[1])
        if with_numbers == _HEAD_ROWS or (with_numbers >= 10 and cells > _HEAD_CELLS):
            break
    if not head:
        raise InputError("the file is empty")
    if not with_numbers:
        raise InputError(
            f"the file has no rows of numbers; its last row read is {_show(head[-1])}. Separate "
            "plain numbers, without units, by commas, semicolons, tabs or spaces"
        )
    return head


def _is_blank(cells: list[str]) -> bool:
    return not "".join(cells).strip(" \t\u00a0\x1a")


def _is_comment(cells: list[str]) -> bool:
    return COMMENT.match(cells[0]) is not None


def _show(row: Row) -> str:
    return f"row {row[0]} ({shorten(' '.join(' '.join(row[1]).split()))!r})"


def _numeric_columns(rows: list[Row]) -> list[int]:
    numbers: Counter[int] = Counter()
    words: Counter[int] = Counter()
    for _, cells in rows:
        if found := [j for j, cell in enumerate(cells) if is_number(cell)]:
            numbers.update(found)
            words.update(j for j, cell in enumerate(cells) if is_word(cell))
    # A number in a title does not make a column.
    least = max(numbers.values()) / 20
    return sorted(j for j, n in numbers.items() if n >= max(words[j], least)) or sorted(numbers)


def _count(cells: list[str], numeric: list[int]) -> tuple[int, int]:
    """Return how many numbers and how many words a row has in the numeric columns."""
    chosen = [cells[j] for j in numeric if j < len(cells)]
    return sum(map(is_number, chosen)), sum(map(is_word, chosen))


def _first_data_row(rows: list[Row], numeric: list[int]) -> int:
    """Find the first clean row, then go back over those with gaps or stray words."""
    counts = [_count(cells, numeric) for _, cells in rows]
    numbered = [i for i in range(len(rows) - 1) if _is_numbered_header(rows, i, first=i == 0)]
    data = [i for i, (numbers, _) in enumerate(counts) if numbers and i not in numbered]
    data = data or [len(rows) - 1]
    clean = (i for i in data if counts[i][0] >= min(2, len(numeric)) and not counts[i][1])
    start = next(clean, data[0])
    while start > 0 and start - 1 not in numbered:
        cells, (numbers, words) = rows[start - 1][1], counts[start - 1]
        if not "".join(cells).strip("-–— "):  # a rule, or "no unit" in every column
            break
        # Names and units have no numbers, and a title has nothing after its first cell.
        marked = any(cell.strip().upper() == "NA" for cell in cells[1:]) and words < 2
        if not (numbers or marked or (not words and len(cells) > max(numeric))):
            break
        if words and not marked and len(cells) <= max(numeric):
            break
        start -= 1
    return start


def _is_numbered_header(rows: list[Row], i: int, *, first: bool) -> bool:
    """Columns named by numbers: "year,4073,4079", or pandas' ",0,1" and "0,1"."""
    cells = [cell.strip() for cell in rows[i][1]]
    if names_time(cells[0]):
        return not names_time(rows[i + 1][1][0]) or not any(map(is_number, rows[i + 1][1]))
    if not first:
        return False
    below = [row[1] for row in rows[1:]]
    if cells == [str(j) for j in range(len(cells))] and len(cells) > 1:
        return all(re.search(r"\d[.,]\d", " ".join(row)) for row in below)
    indexed = [row[0].strip() for row in below]
    return not cells[0] and any(
        indexed == [str(k + origin) for k in range(len(below))] for origin in (0, 1)
    )


def _used(cells: list[str]) -> int:
    """Return the number of cells, leaving out empty ones at the end."""
    return max((j + 1 for j, cell in enumerate(cells) if cell.strip()), default=0)


def _names(
    above: list[Row], data: list[Row], numeric: list[int], delimiter: str | None
) -> tuple[list[str], bool]:
    """Return a name for each column, and whether the first holds R's unnamed row names."""
    spaced = delimiter == WHITESPACE
    widths = Counter(len(cells) if spaced else _used(cells) for _, cells in data)
    width = max(widths, key=lambda w: (widths[w], w))
    header = _header(above, numeric, widths if spaced else None)
    for row in [row for row in above if row[0] > header[0]] if header else above[-1:]:
        is_title = header is None and len(row[1]) == 1
        if not (is_title or _is_comment(row[1]) or _UNIT.fullmatch("".join(row[1]).strip())):
            _warn_of_lone_word(row, numeric)
    if header is None:
        width = max(width, Counter(len(cells) for _, cells in data).most_common(1)[0][0])
        return [str(j + 1) for j in range(width)], False

    cells = [" ".join(cell.split()) for cell in header[1]]
    if len(cells) >= width:
        return [name or ("" if j == 0 else str(j + 1)) for j, name in enumerate(cells)], False
    if len(cells) == width - 1 and _are_row_names([row[1][0].strip() for row in data], delimiter):
        return ["", *cells], True
    row = next(row for row in data if _used(row[1]) == width)
    raise _ragged(row, len(cells), spaced)


def _warn_of_lone_word(row: Row, numeric: list[int]) -> None:
    """Say that a row is left out, if it could be a row of data with one stray word."""
    number, cells = row
    words = [(j, cell.strip()) for j, cell in enumerate(cells) if is_word(cell)]
    if len(words) != 1 or words[0][0] not in numeric:
        return
    j, word = words[0]
    # A phrase with no cell beside it is plainly a title or a note.
    if len(cells) > 1 or len(word.split()) == 1:
        warnings.warn(
            f"row {number} is left out as a title or a note: it has only {shorten(word)!r}, "
            f"in column {j + 1}",
            PolypickWarning,
            stacklevel=2,
        )


def _are_row_names(cells: list[str], delimiter: str | None) -> bool:
    if delimiter == "," and all(cell.isdecimal() for cell in cells):
        # The extra cell could as well be the tail of an unquoted 3,806.
        return cells == [str(k + 1) for k in range(len(cells))]
    return len(set(cells)) == len(cells) and all(x.isdecimal() or is_word(x) for x in cells)


def _header(above: list[Row], numeric: list[int], widths: Counter[int] | None) -> Row | None:
    """Return the last row above the data that names the most columns and is not their units."""

    least = min(2, max(numeric) + 1)

    def merit(row: Row) -> tuple[int, bool, int]:
        filled = [cell.strip() for cell in row[1] if cell.strip()]
        units = all(_UNIT.fullmatch(cell) for cell in filled if not names_time(cell))
        named = min(len(filled), len(numeric))
        return named, not units and len(set(filled)) == len(filled), row[0]

    def fitting(rows: list[Row]) -> list[Row]:
        rows = [row for row in rows if sum(bool(cell.strip()) for cell in row[1]) >= least]
        if widths is None:
            return rows
        usual = widths.most_common(1)[0][0]
        return [row for row in rows if len(row[1]) in widths or len(row[1]) == usual - 1]

    if candidates := fitting([row for row in above if not _is_comment(row[1])]):
        return max(candidates, key=merit)
    # NumPy writes the header as a comment.
    for number, cells in [row for row in above if _is_comment(row[1])][-1:]:
        first = COMMENT.sub("", cells[0], count=1).strip()
        cells = [first, *cells[1:]] if first or widths is None else cells[1:]
        if len(cells) == max(numeric) + 1 and not any(map(is_number, cells)):
            return number, cells
    return None


def _ragged(row: Row, width: int, spaced: bool) -> InputError:
    advice = (
        "write NA for a missing value, and quote text that holds spaces"
        if spaced
        else "name every column, and quote any cell that holds the separator"
    )
    return InputError(f"{_show(row)} has {len(row[1])} cells, but {width} are expected; {advice}")


def _collect(rows: Iterator[Row], names: list[str], shape: _Shape) -> Grid:
    pieces: list[list[str]] = [[] for _ in names]
    numbers = array("q")
    # Blank rows and comments sort before "0", so one comparison passes most rows of data.
    rows = (
        row
        for row in rows
        if (row[1] and "0" <= row[1][0] < "~") or not (_is_blank(row[1]) or _is_comment(row[1]))
    )
    batch = list(islice(rows, _BATCH_ROWS + _FOOTER_ROWS))
    while batch:
        following = list(islice(rows, _BATCH_ROWS))
        if following:
            batch, following = batch[:-_FOOTER_ROWS], batch[-_FOOTER_ROWS:] + following
        else:
            _drop_footer(batch, shape)
        cells = [row[1] if len(row[1]) == shape.width else _fit(row, shape) for row in batch]
        for piece, column in zip(pieces, zip(*cells, strict=True), strict=True):
            piece.append("\n".join(column))
        numbers.extend([row[0] for row in batch])
        batch = following
    limits.require_within("the number of rows", len(numbers), limits.TABLE_ROWS)
    return Grid(names, ["\n".join(piece) for piece in pieces], np.array(numbers))


def _fit(row: Row, shape: _Shape) -> list[str]:
    cells = row[1]
    if _used(cells) > shape.width or (shape.strict and len(cells) < shape.width):
        raise _ragged(row, shape.width, shape.spaced)
    return (cells + [""] * shape.width)[: shape.width]


def _drop_footer(rows: list[Row], shape: _Shape) -> None:
    """Remove notes and totals from the end, aloud if they hold numbers or a lone word."""
    while len(rows) > 1:
        number, cells = rows[-1]
        j, first = next(((j, c.strip()) for j, c in enumerate(cells) if c.strip()), (0, ""))
        numbers, words = _count(cells, shape.numeric)
        misplaced = shape.spaced and j in shape.numeric and len(cells) != shape.width
        apart = number > rows[-2][0] + 1
        alone = _used(cells) == j + 1
        note = not numbers and (len(cells) != shape.width or bool(words and (alone or apart)))
        labelled = re.search(r"[^\d\s]:(?!\S)", first) or _SUMMARY.fullmatch(first)
        if is_missing(first) or is_number(first) or not (labelled or misplaced or note):
            return
        if numbers:
            message = f"{_show(rows[-1])} is left out as a total or a note"
            warnings.warn(message, PolypickWarning, stacklevel=2)
        else:
            _warn_of_lone_word(rows[-1], shape.numeric)
        rows.pop()
