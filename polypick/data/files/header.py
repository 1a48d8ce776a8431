"""Which row names the columns, and where the data begin.

The data begin at the first row that is plainly data, or at the rows just above it that resemble
data. The header is the last row of words above that, units aside. Of the other rows above, each
that could be data is reported.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import dropwhile

from polypick.data.files.rows import Comment, Quoted, Report, Row, filled, line, show, used
from polypick.data.files.shape import VALUES, Kind, Shape, are_counted, names_key
from polypick.data.files.spelling import rough_value
from polypick.data.tables.cells import is_missing
from polypick.data.tables.columns import names_counter, names_time, shorten
from polypick.errors import InputError

_SECTION = re.compile(r"\[[A-Za-z][\w ]*\]")
_HEADER_FLAG = "--header {0} (in Python, header={1})"
HEADER_YES, _HEADER_NO = _HEADER_FLAG.format("yes", True), _HEADER_FLAG.format("no", False)


def find_header(
    head: list[Row], shape: Shape, told: bool | None, wanted: Sequence[str], report: Report
) -> tuple[Row | None, int]:
    """Return the header, if there is one, and the number of the first row of data.

    `told` is the user's word on whether there is a header, and `wanted` the columns asked for.
    """
    plain = [row for row in head if not isinstance(row[1], Comment)]
    start = _first_like_data(plain, shape, told)
    header = None
    if told is not False:
        # A small number counts a column, and any other key must be in the header.
        names = {x.casefold() for x in wanted if not re.fullmatch(r"\d{1,3}", x)}
        above = [row for row in head if row[0] < plain[start][0]]
        header = _best_header(above, shape, told, names, report)
        if names and not (header and _holds(header, names)):
            for i, row in enumerate(plain[start:-1], start):
                if _holds(row, names) and (i == start or not shape.values(row[1])):
                    header, start, told = row, i + 1, False
                    break
    if told is not False and _is_header(plain[start:], header, shape, told, report):
        header, start = plain[start], start + 1
    while header and start < len(plain) - 1 and shape.is_units(plain[start][1]):
        start += 1

    above = [row for row in head if row[0] < plain[start][0] and row is not header]
    for row in above:
        if isinstance(row[1], Comment):
            report_comment(row, shape, report)
        elif row[0] > header[0] if header else row is plain[start - 1]:
            report_note(row, shape, report, title=header is None)
        elif _could_be_data(row[1], shape):
            report.add(row, "is left out, as it stands above the table")
    return header, plain[start][0]


def _could_be_data(cells: list[str], shape: Shape) -> bool:
    if len(cells) < 2 or not shape.values(cells) or shape.has_misfit(cells):
        return False
    return shape.conforms(cells) or shape.kind(filled(cells)[0]) in VALUES


def report_comment(row: Row, shape: Shape, report: Report) -> None:
    """Report a comment if, without its mark, it would be a row of data."""
    cells = row[1]
    if shape.spaced and len(cells) != shape.length:
        last = cells[-max(2, len(shape.numeric)) :]
        data = len(last) > 1 and all(shape.kind(cell) in VALUES for cell in last)
    else:
        data = len(cells) > 1 and bool(shape.values(cells)) and not shape.has_misfit(cells)
    if data:
        report.add(row, "is left out as a comment; if it is data, remove the mark that begins it")
    elif re.search(r"\d more rows", line(cells)):
        report.add(row, "says that the table is cut short")


def report_note(row: Row, shape: Shape, report: Report, *, title: bool = False) -> None:
    """Report a row next to the data, unless it is plainly units or prose."""
    cells, texts = row[1], filled(row[1])
    if shape.is_rule(cells) or (shape.is_units(cells) and not any(x[0].isdigit() for x in texts)):
        return
    words = [j for j, cell in enumerate(cells) if shape.kind(cell) is not Kind.MISSING]
    aligned = len(cells) == shape.length or not shape.spaced
    keyed = re.search(r":(?!\S)", line(cells[:1])) or (title and not all(shape.dates_fit(cells)))
    if re.search(r"omitted \d+ rows", line(cells)):
        report.add(row, "says that the table is cut short")
    elif shape.has_data(cells):
        report.add(row, "is left out as a total or a note")
    elif len(words) == 1 and words[0] in shape.numeric:
        # A phrase with no cell beside it is plainly a title or a note.
        if len(cells) > 1 or not (title or " " in texts[0]):
            word, column = shorten(cells[words[0]].strip()), words[0] + 1
            fate = f"is left out as a title or a note: it has only {word!r}, in column {column}"
            report.add(row, fate, quote=False)
    elif aligned and set(shape.numeric) <= set(words) and not keyed:
        report.add(row, "is left out as units or a note")


def _first_like_data(rows: list[Row], shape: Shape, told: bool | None) -> int:
    start = next((i for i, row in enumerate(rows) if shape.conforms(row[1])), None)
    if start is None:
        like = (i for i, row in enumerate(rows) if shape.values(row[1]) and shape.resembles(row[1]))
        start = next(like, len(rows) - 1)
    while start and shape.resembles(upper := rows[start - 1][1]):
        lower = rows[start][1]
        title = shape.has_misfit(upper) or len(filled(upper)) == 1
        may_be_names = names_time(lower[0]) or (title and _all_doubtful(lower, shape))
        if may_be_names and told is not False and not shape.conforms(upper):
            break
        start -= 1
    return start


def _all_doubtful(cells: list[str], shape: Shape) -> bool:
    """Return whether a row is like ``1h,24h`` or ``T,M``, which may be names or odd values."""
    kinds = shape.kinds(cells)
    return kinds.count(Kind.DOUBTFUL) > 1 and not shape.has_data(cells)


def _holds(row: Row, names: set[str]) -> bool:
    return names <= {" ".join(cell.split()).casefold() for cell in row[1]}


def _below_metadata(above: list[Row], shape: Shape) -> list[Row]:
    """Leave out sections such as ``[Details]``, and lists such as ``station,name,Thames``."""
    ends = [number for number, cells in above if _SECTION.fullmatch(line(cells))]
    if len(ends) < 2 and not shape.spaced:
        keyed = [row for row in above if len(filled(row[1][:3])) == 3]
        keyed = [row for row in keyed if not isinstance(row[1], Comment)]
        keys = Counter(cells[0] for _, cells in keyed)
        ends = [number for number, cells in keyed if keys[cells[0]] > 1]
        ends = ends if len(ends) > 4 else []
    return [row for row in above if len(ends) < 2 or row[0] > ends[-1]]


def _best_header(
    above: list[Row], shape: Shape, told: bool | None, names: set[str], report: Report
) -> Row | None:
    """Return the last row of words that spans the table, or the one above it if it gives units."""
    above = [row for row in _below_metadata(above, shape) if not shape.is_rule(row[1])]
    plain = [row for row in above if not isinstance(row[1], Comment)]
    # Only the last comments can be a header, and only if no plain one stands above them.
    taken = bool(plain) and shape.spans(plain[-1][1]) and len(plain[-1][1]) <= shape.length
    near = [] if taken and not shape.is_metadata(plain[-1][1]) else above[-3:]
    rows = [
        row
        for row in above
        if (not isinstance(row[1], Comment) or row in near) and _may_name(row[1], shape, told)
    ]
    if rows and plain[1:] and rows[-1] is plain[-1] and shape.is_units(plain[-1][1]):
        numbers = [cell for cell in filled(plain[-2][1]) if shape.kind(cell) in VALUES]
        if numbers and all(map(str.isdecimal, numbers)) and shape.spans(plain[-2][1]):
            rows.insert(-1, plain[-2])  # gauges' numbers above their units
    if names and (holding := [row for row in rows if _holds(row, names)]):
        return holding[-1]
    # Flags have no names, and R gives none to the column of row numbers.
    widths = {shape.unflagged, shape.length - shape.counted} - {shape.length}
    short = [row for row in rows if not shape.is_units(row[1])][-1:]
    full = any(len(row[1]) == shape.length for row in rows[-1:])
    if short and not full and len(short[0][1]) in widths and not shape.is_metadata(short[0][1]):
        return short[0]
    rows = [row for row in rows if shape.spans(row[1])] or rows
    others = [row for row in rows if not shape.is_metadata(row[1])]
    rows = rows if all(shape.is_units(row[1]) for row in others) else others
    rows = [row for row in rows if len(row[1]) == shape.length and shape.spaced] or rows
    place = {row[0]: i for i, row in enumerate(above)}
    while len(rows) > 1 and place[rows[-2][0]] + 1 == place[rows[-1][0]]:
        upper, lower = rows[-2][1], rows[-1][1]
        unnamed = is_missing(lower[0]) and not is_missing(upper[0]) and 0 not in shape.numeric
        if not (shape.is_units(lower) or _alike(lower) or unnamed):
            if rows[-2][0] + 1 == rows[-1][0] and _rivals(upper, lower):
                advice = "to take the names from there, give them with --columns"
                report.add(rows[-1], f"is read as the header, and not {show(rows[-2])}; {advice}")
            break
        rows.pop()
    if rows and not told and (doubt := _sign_of_data(rows[-1][1], shape)):
        report.add(rows[-1], f"is read as the header, though {doubt}; for data, give {_HEADER_NO}")
    return rows[-1] if rows else None


def _sign_of_data(cells: list[str], shape: Shape) -> str | None:
    if shape.is_units(cells):
        return None
    if _alike(cells):
        return "it repeats a word"
    # A letter, or a word with a digit, is a usual name: T, 24h.
    words = [
        x for j in shape.numeric for x in filled(cells[j : j + 1]) if re.fullmatch(r"\D\D+", x)
    ]
    marks = [x for x in words if shape.kind(x) is not Kind.WORD]
    if 2 * len(marks) >= len(shape.numeric):
        return f"{shorten(marks[0])!r} may stand for a value"
    return None


def _alike(cells: list[str]) -> bool:
    return len(cells) > 1 and cells[-1].strip() == cells[-2].strip() != ""


def _rivals(upper: list[str], lower: list[str]) -> bool:
    prose = isinstance(lower, Comment) or re.search(r"\d[ :-]|\w \w+ \w", "|".join(upper))
    return len(set(filled(upper))) == len(filled(lower)) and not prose


def _may_name(cells: list[str], shape: Shape, told: bool | None) -> bool:
    if len(filled(cells)) < min(2, shape.last + 1):
        return False
    if isinstance(cells, Comment):
        fits = shape.last < len(cells) <= shape.length or used(cells) in (
            shape.length,
            shape.unflagged,
        )
        return fits and (bool(told) or not any(shape.kind(cell) in VALUES for cell in cells))
    if shape.values(cells) or (shape.is_metadata(cells) and not shape.spans(cells)):
        return False
    return not shape.spaced or len(cells) in (*shape.lengths, shape.length - 1, shape.unflagged)


def _is_header(
    rows: list[Row], above: Row | None, shape: Shape, told: bool | None, report: Report
) -> bool:
    """Return whether the first row that resembles data holds names, such as gauges' numbers."""
    (_, cells), below = rows[0], list(dropwhile(shape.is_units, (row[1] for row in rows[1:])))
    if not below:
        return False
    if names_time(cells[0]) and not names_time(below[0][0]):
        if not told and re.search(r"\d[.,]\d", line(cells)):
            report.add(rows[0], f"is read as the header; for data, give {_HEADER_NO}")
        return True
    if not cells[0].strip() and not above and are_counted(below):
        return True  # pandas' ",0,1"
    named = above is not None and shape.spans(above[1]) and not shape.is_metadata(above[1])
    reason, oddity = _sign_of_names(cells, below, shape), _oddity(cells, below, shape)
    if told:
        return above is None or (not named and bool(reason or oddity)) or oddity == 2
    if reason and not named:
        report.add(rows[0], f"is read as the header, as {reason}; for data, give {_HEADER_NO}")
        return True
    if oddity == 2 and not named:
        raise InputError(
            f"{show(rows[0])} is unlike the rows below it, and may hold the columns' names; give "
            "--header yes if it does, and --header no if it is data (in Python, header=)"
        )
    if oddity > named:
        report.add(rows[0], f"is unlike the rest, but read as data; for names, give {HEADER_YES}")
    return False


def _sign_of_names(cells: list[str], below: list[list[str]], shape: Shape) -> str | None:
    def quoted(row: list[str]) -> bool:
        numbers = [cell for cell in row if shape.kind(cell) is Kind.NUMBER]
        return len(numbers) > 1 and all(isinstance(x, Quoted) and "," not in x for x in numbers)

    texts = filled(cells)
    if len(set(texts)) < len(texts):
        return None
    if _all_doubtful(cells, shape):
        return "it has no plain number"
    if quoted(cells) and not any(map(quoted, below)) and not re.search(r"\.\d", line(cells)):
        return "only there are numbers marked as text"
    heads = [
        bool(x.strip()) and (names_key(x) or names_counter(x)) for x in (cells[0], below[0][0])
    ]
    if heads == [True, False] and not re.search(r"\d[.,]\d", line(cells)):
        return "it begins with a heading"
    numbered = len(cells) > 1 and texts == [str(j) for j in range(len(cells))]
    if numbered and all(re.search(r"\d[.,]\d", line(row)) for row in below):
        return "it numbers the columns"
    return None


def _oddity(cells: list[str], below: list[list[str]], shape: Shape) -> int:
    """Return 1 if a row's whole numbers are out of place among the data, and 2 if grossly so."""
    own = {j: cells[j].strip() for j in shape.numeric if j < len(cells)}
    numbers = {j: cell for j, cell in own.items() if shape.kind(cell) is Kind.NUMBER}
    distinct = {cell for cell in numbers.values() if re.fullmatch(r"\d{1,15}", cell)}
    if len(distinct) < max(len(numbers), 2) or len(below) < 4:
        return 0
    signs = []
    for j, cell in numbers.items():
        texts = [row[j] for row in below if j < len(row) and shape.kind(row[j]) is Kind.NUMBER]
        values = [rough_value(text) for text in texts] or [float(cell)]
        low, high, value = min(values), max(values), float(cell)
        fractions = sum(not text.strip().isdecimal() for text in texts) / len(values)
        padded = cell[0] == "0" != cell and not any(re.match(r"\s*0\d", x) for x in texts)
        beyond = (value - high) / (high - low or abs(high) or 1)
        gross = padded or beyond > (3 if fractions > 0.5 else 10)
        signs.append((gross, fractions > 0.5, not low <= value <= high or fractions == 1))
    if not all(gross or fractions for gross, fractions, _ in signs):
        return 0
    if any(gross for gross, _, _ in signs) and all(outside for _, _, outside in signs):
        return 2
    return (1 + shape.has_misfit(cells)) * any(outside for _, _, outside in signs)


def has_row_names(header: Row, data: list[list[str]], shape: Shape, report: Report) -> bool:
    """Return whether the header is one name short because, as R writes it, rows have names."""
    names = header[1]
    if 2 * sum(len(cells) == len(names) + 1 for cells in data) <= len(data):
        return False
    data = [cells for cells in data if len(cells) == len(names) + 1]
    firsts, lasts = [cells[0].strip() for cells in data], [cells[-1].strip() for cells in data]
    if len(set(firsts)) < len(firsts):
        return False
    counted = firsts == [str(k + 1) for k in range(len(firsts))]
    whole = all(first.isdecimal() for first in firsts)
    quoted = all(isinstance(cells[0], Quoted) for cells in data) and any(
        shape.kind(x) is Kind.NUMBER and not isinstance(x, Quoted) for row in data for x in row
    )
    if not any(lasts):  # or else the rows end in a separator
        return quoted and whole and not names_counter(names[0])
    if quoted or (counted and all(lasts)):
        return True
    # The extra cell could as well be the tail of an unquoted 3,806.
    if whole and shape.delimiter == "," and not counted:
        return False
    if not all(x.isdecimal() or shape.kind(x) not in (Kind.NUMBER, Kind.MISSING) for x in firsts):
        return False
    if all(lasts) and (len(set(lasts)) > 1 or len(names) in shape.numeric):
        return True
    # The last column may be remarks that have no name.
    if names_counter(names[0]) or (shape.spaced and whole):
        return False
    if not counted:
        report.add(header, "is one name short, so the first column is taken to name the rows")
    return True
