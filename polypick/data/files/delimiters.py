"""Rows of cells from delimited text."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from polypick.data.files.decoding import find_encoding
from polypick.data.files.rows import TOP_ROWS, WHITESPACE, Comment, Quoted, Row
from polypick.data.files.shape import is_value
from polypick.data.files.spelling import is_number, is_word
from polypick.errors import InputError

# "#N/A" and "#DIV/0!" are a spreadsheet's cells.
COMMENT = re.compile(r"\s*+(?!#(?:N/A|NA\b|NV\b|[A-Z/0]+[!?]))(?:#+|%+|//)")

_DELIMITERS = ("\t", ";", "|", ",", WHITESPACE)  # in order of preference
_SAMPLE_LINES = 300
_SAMPLE_CHARACTERS = 200_000
_WHITESPACE_CELL = re.compile(r'"((?:[^"]|"")*+)"|([^ \t\n]+)')
_TRAILING_COMMENT = re.compile(r"(?<=\S)[ \t]+# .*")


def split_text(content: bytes) -> tuple[Iterator[Row], str]:
    """Return the rows of a text file, and the delimiter between their cells."""
    encoding = find_encoding(content)

    def lines() -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace")

    declared = re.fullmatch(r'"?sep=([^"\n])"?[,;\t ]*\n?', next(lines(), ""), re.IGNORECASE)
    delimiter = declared[1] if declared else _sniff(lines())
    marked = any(mark in content for mark in (b"#", b"%", b"//", b"/\0/"))
    rows = islice(_split(lines(), delimiter, comments=marked), 1 if declared else 0, None)
    if b'"' not in content:
        return rows, delimiter
    top = dict(enumerate(islice(lines(), TOP_ROWS), 1))
    return chain((_with_quotes(row, top) for row in islice(rows, TOP_ROWS)), rows), delimiter


def _with_quotes(row: Row, lines: dict[int, str]) -> Row:
    quoted = set(re.findall(r'"([^"]*)"', lines.get(row[0], "")))
    row[1][:] = [Quoted(cell) if cell in quoted else cell for cell in row[1]]
    return row


def _sniff(lines: Iterator[str]) -> str:
    sample, size = [], 0
    for line in islice((x for x in lines if re.search(r"\d", x)), _SAMPLE_LINES):
        if not COMMENT.match(line):
            sample.append(line[:10_000])
            if (size := size + len(sample[-1])) > _SAMPLE_CHARACTERS:
                break
    return min(_DELIMITERS, key=lambda delimiter: _misfit(sample, delimiter))


def _misfit(sample: list[str], delimiter: str) -> tuple[bool, int]:
    """A wrong delimiter yields no numbers, or leaves cells that hold the right one."""
    rows = [cells for line in sample for _, cells in _split([line], delimiter)]
    with_numbers = sum(len(cells) > 1 and any(map(is_value, cells)) for cells in rows)
    words = [cell for cells in rows for cell in cells if is_word(cell)]
    leftovers = len(words) + len(re.findall(r"[,;|\t]", "".join(words)))
    return 4 * with_numbers <= len(rows), leftovers


def _split(lines: Iterable[str], delimiter: str, *, comments: bool = True) -> Iterator[Row]:
    if delimiter == WHITESPACE:
        return _split_whitespace(lines, comments)
    return _split_csv(lines, delimiter, comments)


def _comment(line: str, delimiter: str) -> Comment | None:
    if not (mark := COMMENT.match(line)):
        return None
    text = line[mark.end() :].replace('"', "")
    return Comment(text.split() if delimiter == WHITESPACE else text.strip(" \n").split(delimiter))


def _split_whitespace(lines: Iterable[str], comments: bool) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        if comments and ("#" in line or line.lstrip() < "0"):
            if (comment := _comment(line, WHITESPACE)) is not None:
                yield number, comment
                continue
            line = _TRAILING_COMMENT.sub("", line)
        if '"' in line or not line.isascii():  # split() would break 1 234 at a no-break space
            yield number, [quoted or bare for quoted, bare in _WHITESPACE_CELL.findall(line)]
        else:
            yield number, line.split()


def _split_csv(lines: Iterable[str], delimiter: str, comments: bool) -> Iterator[Row]:
    held: list[Comment] = []

    def without_comments() -> Iterator[str]:
        # The csv module must not see a comment, whose quotation mark would open a cell.
        for line in lines:
            opens = line < "0" and line.lstrip()[:1] in "#%/" and reader.line_num < number
            if opens and (found := _comment(line, delimiter)) is not None:
                held.append(found)
                yield "\n"
            else:
                yield line

    source = without_comments() if comments else lines
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number or (cells and "\n" in cells[-1]):
                _require_closed_quotes(number, cells, delimiter)
                yield number, [cell.replace("\n", " ") for cell in cells]
                number = reader.line_num
            else:
                yield number, held.pop() if held else cells
            number += 1
    except csv.Error as error:
        raise InputError(
            f"row {number} has a cell too long to read; look for an unclosed quotation mark"
        ) from error


def _require_closed_quotes(number: int, cells: list[str], delimiter: str) -> None:
    """A quoted cell may span lines, but one that holds rows of numbers has swallowed them."""
    for cell in cells:
        for line in cell.split("\n")[1:]:
            if sum(map(is_number, line.split(delimiter))) >= 2:
                raise InputError(f'row {number} opens a quotation mark (") and does not close it')
