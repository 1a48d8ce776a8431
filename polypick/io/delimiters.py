"""Rows of cells from delimited text."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeAlias

from polypick.errors import InputError
from polypick.io.decoding import find_encoding
from polypick.io.spelling import is_number, is_word

# The row's number as the user sees it, and its cells, which hold no line break.
Row: TypeAlias = tuple[int, list[str]]

WHITESPACE = " "
# "#N/A" and "#DIV/0!" are a spreadsheet's cells.
COMMENT = re.compile(r"\s*(?!#(?:N/A|NA\b|NV\b|[A-Z/0]+[!?]))(?:#+|%+|//)")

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
    text = lines()
    if b'"' in content:  # a quotation mark in a comment must not open a quoted cell
        text = (x.replace('"', "") if '"' in x and COMMENT.match(x) else x for x in text)
    return islice(_split(text, delimiter), 1 if declared else 0, None), delimiter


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
    with_numbers = sum(len(cells) > 1 and any(map(is_number, cells)) for cells in rows)
    words = [cell for cells in rows for cell in cells if is_word(cell)]
    leftovers = len(words) + len(re.findall(r"[,;|\t]", "".join(words)))
    return 4 * with_numbers <= len(rows), leftovers


def _split(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    return _split_whitespace(lines) if delimiter == WHITESPACE else _split_csv(lines, delimiter)


def _split_whitespace(lines: Iterable[str]) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        if "#" in line:
            line = _TRAILING_COMMENT.sub("", line)
        if '"' in line or not line.isascii():  # split() would break 1 234 at a no-break space
            yield number, [quoted or bare for quoted, bare in _WHITESPACE_CELL.findall(line)]
        else:
            yield number, line.split()


def _split_csv(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number:
                _require_closed_quotes(number, cells, delimiter)
            if reader.line_num > number or (cells and "\n" in cells[-1]):
                cells = [cell.replace("\n", " ") for cell in cells]
            yield number, cells
            number = reader.line_num + 1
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
