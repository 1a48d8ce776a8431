"""The sheets of an ods file. Calamine would read an error as its stored 0, and fill every gap."""

import re
from dataclasses import dataclass, field
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from polypick import limits
from polypick.data.files.sheets import Sheet, cell_text, close_gaps, column_letters
from polypick.errors import LimitError

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}"
    for part in ("office", "table", "text", "style")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_REPEATED_ROWS, _REPEATED_COLUMNS = (f"{_TABLE}number-{x}-repeated" for x in ("rows", "columns"))
_PARAGRAPH, _NUMBER = f"{_TEXT}p", f"{_OFFICE}value"
_SPACES = (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
_ERROR = re.compile(r"#[A-Z][A-Z/0]*[!?]|#N/A|#NV|(?:Err|Fehler):\d+")
_MOST_COLUMNS = 16_384


@dataclass
class _Cells:
    rows: list[tuple[range, dict[int, str]]] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    next_row: int = 1


class OdsBook:
    """An ods file's content, held as the cells that are not empty."""

    def __init__(self, content: IO[bytes]) -> None:
        self._sheets: dict[str, _Cells] = {}
        self.visible: list[str] = []
        hidden_styles, cells = set(), _Cells()
        row, table, style = f"{_TABLE}table-row", f"{_TABLE}table", f"{_STYLE}style"
        for _, element in iterparse(content):
            if element.tag == row:
                _add_row(element, cells)
                element.clear()
            elif element.tag == table:
                name = element.get(f"{_TABLE}name", "")
                self._sheets[name], cells = cells, _Cells()
                if element.get(f"{_TABLE}style-name") not in hidden_styles:
                    self.visible.append(name)
            elif element.tag == style and any(
                x.get(f"{_TABLE}display") == "false" for x in element
            ):
                hidden_styles.add(element.get(f"{_STYLE}name", ""))
        self.names = list(self._sheets)

    def sheet(self, name: str) -> Sheet:
        """Return the sheet of this name."""
        rows = self._sheets[name].rows
        height = sum(len(numbers) for numbers, _ in rows)
        count = sum(len(numbers) * len(cells) for numbers, cells in rows)
        limits.require_within("the number of rows", height, limits.TABLE_ROWS)
        limits.require_within("the number of cells", count, limits.TABLE_BYTES // 10)
        places = close_gaps({j for _, cells in rows for j in cells}, height, count)
        at = {place: column for column, place in places.items()}
        columns = [at.get(place, -1) for place in range(max(at, default=-1) + 1)]
        filled = (
            (number, [cells.get(j, "") for j in columns])
            for numbers, cells in rows
            for number in numbers
        )
        return Sheet(filled, height, self._sheets[name].errors)


def _add_row(row: Element, sheet: _Cells) -> None:
    number, column, cells = sheet.next_row, 0, {}
    sheet.next_row += max(1, int(row.get(_REPEATED_ROWS, 1)))
    for cell in row:
        if cell.tag not in _CELLS:
            continue
        end = column + int(cell.get(_REPEATED_COLUMNS, 1))
        if (value := _value(cell)) != "":
            if end > _MOST_COLUMNS:
                raise LimitError(f"row {number} is past the limit of {_MOST_COLUMNS:,} columns")
            text = "" if value is None else cell_text(value, number)
            for j in range(column, end):
                cells[j] = text
                if value is None:
                    sheet.errors.append(f"{column_letters(j)}{number}")
        column = end
    if cells:
        sheet.rows.append((range(number, sheet.next_row), cells))


def _value(cell: Element) -> float | str | None:
    """Return a cell's number or text, and None for an error."""
    text = " ".join([_text(x) for x in cell if x.tag == _PARAGRAPH])
    if cell.get(_CALC_TYPE) == "error" or _ERROR.fullmatch(text):
        return None
    if (number := cell.get(_NUMBER)) is not None:
        return float(number)
    for kind in ("date", "time", "boolean"):
        if value := cell.get(f"{_OFFICE}{kind}-value"):
            return value
    return cell.get(f"{_OFFICE}string-value") or text


def _text(element: Element) -> str:
    text = " " if element.tag in _SPACES else element.text or ""
    for child in element:
        text += _text(child) + (child.tail or "")
    return text
