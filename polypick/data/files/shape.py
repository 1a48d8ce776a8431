"""What a file's rows of data look like, and how far another row resembles them."""

import re
from collections import Counter
from enum import Enum, auto

from polypick.data.files.rows import WHITESPACE, filled, line, used
from polypick.data.files.spelling import is_number
from polypick.data.tables.cells import is_doubtful, is_flagged, is_measurement, is_missing
from polypick.data.tables.codes import Codes
from polypick.data.tables.columns import names_time

_TIME_PART = re.compile(
    r"y{2,4}\S*|dd\S*|hh\S*|mm|yr|mo|dy|hr|mn|utc|gmt|lst|ts|units?:?|[-–—=_:+ ]*", re.IGNORECASE
)
_UNIT = re.compile(
    r"[(\[<]\D.*(?<=[)\]>])|[(\[<]?(?:(?:0[.,]0*1|10*|10\^\d+) )?"
    r"(?:[a-zµ]{1,6}(?:\^?[23]|[²³])? ?/ ?[a-z]{1,4}[2²]?|[a-z]{1,3}\^?[23³]?[ .][a-z]\^?-\d"
    r"|[%$€£]|[°º] ?[a-z]?|deg(?:rees?)?[ _]?[a-z]?|celsius|kelvin|percent|\w+/second"
    r"|(?-i:[kcm]?m)(?:\^?[23]|[²³])?"
    r"|m ?(?:a?od|asl)|ft|k?cfs|cms|cumecs?|m3s|kg|[kh]?pa|mb(?:ar)?|usd|eur|gbp|kts?|kn|knots|mph"
    r"|kph|nmi|(?:milli|centi)?met(?:er|re)s?|feet|inch(?:es)?|years|days|hours|sec(?:onds)?)[)\]>]?",
    re.IGNORECASE,
)
_UNIT_OR_NAME = re.compile(r"[ghsCFK]|in|[mµ]?[WV]|[kMG]Wh?|pp[mb]")
FLAG_BEFORE = re.compile(r"[<>≤≥~≈]=?|ca\.?")
_RULE = re.compile(r"[-–—=_:+ ]*")
_RDB_FORMAT = re.compile(r"\d*[sdn]( \d*[sdn])+", re.IGNORECASE)
_KEY = re.compile(
    r"(station|site|gauge|gage|river|source|title|location|place|position|coordinates|latitude"
    r"|longitude|elevation|altitude|period|author|created|exported)([ _](name|id|no\.?|number))?",
    re.IGNORECASE,
)


class Kind(Enum):
    """What a cell holds."""

    NUMBER = auto()
    FLAGGED = auto()  # <0.1, 18.7E
    DOUBTFUL = auto()  # T, 24h: an odd value, or a name
    MISSING = auto()
    WORD = auto()


VALUES = (Kind.NUMBER, Kind.FLAGGED)


def is_value(cell: str) -> bool:
    """Return whether `cell` is a number, perhaps with a flag or a unit."""
    return is_number(cell) or is_measurement(cell)


def are_counted(rows: list[list[str]]) -> bool:
    """Return whether the first column numbers the rows, from 0 or from 1."""
    firsts = [cells[0].strip() for cells in rows]
    return any(firsts == [str(k + origin) for k in range(len(rows))] for origin in (0, 1))


def names_key(cell: str) -> bool:
    """Return whether `cell` is a word such as ``Station``, which heads a column or a value."""
    return _KEY.fullmatch(cell.strip()) is not None


def _is_flag(word: str) -> bool:
    return not (re.search(r"\d", word) or _UNIT.fullmatch(word.strip("()[]")))


def _pattern(cell: str) -> str:
    """Return what dates, times or codes of one format have in common."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", cell.strip()[:40]))


class Shape:
    """The columns that hold numbers or dates near the top of a file."""

    def __init__(self, rows: list[list[str]], delimiter: str | None, codes: Codes) -> None:
        self.delimiter, self.spaced, self._codes = delimiter, delimiter == WHITESPACE, codes
        found = [(cells, [j for j, c in enumerate(cells) if is_value(c)]) for cells in rows]
        # Titles and metadata seldom have two numbers, and seldom the same number of cells.
        pairs = [row for row in found if len(row[1]) > 1]
        body = pairs if len(pairs) > 1 else [row for row in found if row[1]]
        lengths: Counter[int] = Counter()
        for cells, values in body:
            lengths[len(cells)] += len(values)
        self.length = max(lengths, key=lambda n: (lengths[n], n))
        self.lengths = {len(cells) for cells, _ in body}
        if self.spaced:
            body = [row for row in body if len(row[0]) == self.length]
        counts = Counter(j for _, values in body for j in values)
        words = [
            (j, cell)
            for cells, values in body
            for j in set(range(len(cells))).difference(values)
            if self.kind(cell := cells[j]) is Kind.WORD or re.search(r"\d", cell)
        ]
        against, least = Counter(j for j, _ in words), max(counts.values()) / 20
        stray = {j for j, n in counts.items() if n == 1 and j >= self.length}
        self.numeric = sorted(
            j for j in counts.keys() - stray if counts[j] >= max(against[j], least)
        )
        self.numeric = self.numeric or sorted(counts)
        most = max(counts[j] for j in self.numeric)
        self.last = max(j for j in self.numeric if 2 * counts[j] > most)
        self.counted = are_counted([cells for cells, _ in body])
        self.last_number = max(counts)
        dates = [(j, p) for j, cell in words if (p := _pattern(cell)).count("9") > 1]
        dated = Counter(j for j, _ in dates)
        self._dated = [j for j, n in dated.items() if 2 * n > len(body) and j not in self.numeric]
        self._dates = set(dates)
        self.labelled = 0 not in self.numeric and 0 not in self._dated  # rows begin with text
        labels = Counter(cell for j, cell in words if j == 0 and 0 not in self.numeric)
        self._labels = {cell for cell, n in labels.items() if 2 * n > len(body) > 1}
        # With spaces between cells, a flag in every row looks like a column.
        flags = Counter(j for cells, _ in body if self.spaced for j in self._flags(cells))
        self.flags = [j for j, n in flags.items() if 2 * n > len(body)]
        self.unflagged = self.length - len(self.flags)

    def _flags(self, cells: list[str]) -> set[int]:
        before = {j - 1 for j in self.numeric if j and FLAG_BEFORE.fullmatch(cells[j - 1])}
        after = {j + 1 for j in self.numeric if j + 1 < len(cells)}.difference(self.numeric)
        if self.counted or re.fullmatch(r"(1[89]|20)\d\d", cells[0]):
            after.discard(1)  # a word after a year or a row's number is a label
        return before | {j for j in after if _is_flag(cells[j])}

    def kind(self, cell: str) -> Kind:
        """Return what `cell` holds."""
        if is_missing(cell) or self._codes.match(cell):
            return Kind.MISSING
        if is_number(cell):
            return Kind.NUMBER
        if is_flagged(cell):
            return Kind.FLAGGED
        return Kind.DOUBTFUL if is_doubtful(cell) else Kind.WORD

    def kinds(self, cells: list[str]) -> list[Kind]:
        """Return what a row holds in the numeric columns that it reaches."""
        return [self.kind(cells[j]) for j in self.numeric if j < len(cells)]

    def values(self, cells: list[str]) -> int:
        """Return how many numbers, flagged or not, a row has in the numeric columns."""
        return sum(kind in VALUES for kind in self.kinds(cells))

    def dates_fit(self, cells: list[str]) -> list[bool]:
        """Return whether each cell in a column of dates is written as they are."""
        given = [j for j in self._dated if j < len(cells) and not is_missing(cells[j])]
        return [(j, _pattern(cells[j])) in self._dates for j in given]

    def has_misfit(self, cells: list[str]) -> bool:
        """Return whether a row has a word where the data have a number or a date."""
        return Kind.WORD in self.kinds(cells) or not all(self.dates_fit(cells))

    def conforms(self, cells: list[str]) -> bool:
        """Return whether a row is plainly data."""
        enough = self.values(cells) >= min(2, len(self.numeric))
        return enough and not self.has_misfit(cells) and self.resembles(cells)

    def has_data(self, cells: list[str]) -> bool:
        """Return whether any cell holds what its column holds: a value, a date or the label."""
        return bool(self.values(cells)) or any(self.dates_fit(cells)) or cells[0] in self._labels

    def resembles(self, cells: list[str]) -> bool:
        """Return whether a row is shaped like the data, however odd its cells are."""
        if self.is_units(cells) or self.is_metadata(cells):
            return False
        first = self.kind(cells[0])
        phrase = first is Kind.WORD or (first is Kind.DOUBTFUL and " " in cells[0].strip())
        if phrase and not (self.labelled or self.spans(cells) or any(self.dates_fit(cells))):
            return False  # a title, or a name and its value
        if self.spaced and len(cells) != self.length:
            words = sum(self.kind(cell) is Kind.WORD for cell in cells)
            spare = words - (self.length - len(self.numeric))
            if spare > len(cells) - words and first is Kind.WORD:
                return False  # a sentence
        if self.has_data(cells):
            return True
        return len(cells) > self.last and not self.has_misfit(cells)

    def is_metadata(self, cells: list[str]) -> bool:
        """Return whether a row is a key and its value, such as ``Station,Fox`` or ``Area:,340``."""
        first = cells[0].strip()
        if re.search(r"[^\d\s]:$", first):
            return True
        if not names_key(first):
            return False
        if self.values(cells):
            return not self.labelled or len(cells) <= self.last
        return len(filled(cells)) == 2

    def spans(self, cells: list[str]) -> bool:
        """Return whether a row reaches the last column that most rows have a number in."""
        return used(cells) > self.last

    def is_rule(self, cells: list[str]) -> bool:
        """Return whether a row is a line of dashes, or the column widths of an rdb file."""
        text = line(cells)
        widths = len(cells) > len(self.numeric) or "n" in text.lower()
        return bool(_RULE.fullmatch(text) or (widths and _RDB_FORMAT.fullmatch(text)))

    def is_units(self, cells: list[str]) -> bool:
        """Return whether a row is a rule, or gives units for at least half of its columns."""
        if self.is_rule(cells):
            return True
        texts = filled(cells)
        kinds = set(map(self.kind, texts))
        if kinds & set(VALUES) or kinds == {Kind.MISSING} or any(self.dates_fit(cells)):
            return False
        if any(self.kind(x) is Kind.DOUBTFUL and not re.search(r"\d|MM", x) for x in texts):
            return False
        others = [x for x in texts if not (_TIME_PART.fullmatch(x) or names_time(x))]
        units = [x for x in others if _UNIT.fullmatch(x) and not is_missing(x)]
        letters = [x for x in others if _UNIT_OR_NAME.fullmatch(x)]
        if units:
            return 2 * len(units + letters) >= len(others)
        return len(letters) == len(others)
