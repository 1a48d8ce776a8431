"""Blocks of the calendar: years from any month, seasons and months."""

import re
from dataclasses import dataclass

import numpy as np

from polypick.arrays import Indices
from polypick.data.tables.dates import Dates, month_name, month_named
from polypick.errors import InputError

Month = int | str


@dataclass(frozen=True)
class Calendar:
    """Each year's run of `length` months from `start`, as one block or as a block a month."""

    block: str
    start: int
    length: int

    @classmethod
    def read(
        cls, block: str, start: Month | None, season: str | tuple[Month, Month] | None
    ) -> "Calendar":
        """Return the calendar that a user's options name."""
        if block not in ("year", "month"):
            hint = "; a season is --season jun-aug, and a water year --start oct"
            raise InputError(f"--block must be year or month, not {block!r:.40}{hint}")
        if start is not None and (season is not None or block == "month"):
            raise InputError("--start begins a whole year; leave it out with a season or months")
        if season is None:
            return cls(block, 1 if start is None else _month(start, "--start"), 12)
        ends = list(season) if isinstance(season, tuple | list) else re.split("[-–:]", str(season))
        if len(ends) not in (1, 2):
            raise InputError(f"--season takes two months, such as dec-feb, not {season!r:.40}")
        first, last = _month(ends[0], "--season"), _month(ends[-1], "--season")
        return cls(block, first, (last - first) % 12 + 1)

    @property
    def months(self) -> int:
        """The length of a block."""
        return self.length if self.block == "year" else 1

    def blocks(self, first: np.datetime64, last: np.datetime64) -> Indices:
        """Return the first month, counted from 1970, of each block that meets this span."""
        low, high = np.array([first, last], "M8[M]").astype(np.intp)
        months = np.arange(low - self.months + 1, high + 1)
        into = (months + 1 - self.start) % 12
        return months[into == 0 if self.block == "year" else into < self.length]

    def bounds(self, blocks: Indices) -> tuple[Dates, Dates]:
        """Return the moment at which each block begins, and the one after its end."""
        begins = blocks.astype("M8[M]")
        return begins.astype("M8[s]"), (begins + self.months).astype("M8[s]")

    def names(self, blocks: Indices) -> Dates:
        """Return each block's month, or the year in which it ends."""
        ends = (blocks + self.months - 1).astype("M8[M]")
        return ends.astype("M8[Y]") if self.block == "year" else ends

    def __str__(self) -> str:
        last = self.start + self.length - 1
        span = f"{month_name(self.start)} to {month_name((last - 1) % 12 + 1)}"
        if self.length == 12 and (self.start == 1 or self.block == "month"):
            return f"calendar {self.block}s"
        if self.block == "month":
            return f"the months from {span}"
        return span + ", named by the year in which they end" * (last > 12)


def _month(given: object, flag: str) -> int:
    text = str(given).strip()
    month = int(text) if re.fullmatch(r"\d\d?", text) else month_named(text)
    if month is None or not 1 <= month <= 12:
        example = "dec-feb or 12-2" if flag == "--season" else "oct or 10"
        raise InputError(f"{flag}: {text!r:.40} is not a month; write it like {example}")
    return month
