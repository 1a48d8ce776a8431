"""Profile-likelihood intervals and their curves."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import isfinite, log10
from typing import Any

from polypick.algebra.enclosure import Enclosure

_REMARKS = {"range": " (end of its range)", "edge": " (edge of the model)", "lost": " (not found)"}
Enclosures = tuple[Enclosure | None, Enclosure | None]


@dataclass(frozen=True)
class Profile:
    """The interval of one quantity, and the curve that it is read from."""

    estimate: float
    low: float
    high: float
    reasons: tuple[str, str]
    """Why each end is where it is: "cut-off", "range", "edge" or "lost"."""
    values: tuple[float, ...] = field(repr=False)
    drops: tuple[float, ...] = field(repr=False)
    """How far below the fit's log-likelihood the profile is at each of the values."""
    has_gap: bool = field(default=False, repr=False)
    enclosures: Enclosures | None = field(default=None, repr=False)
    """With `digits`, for each end at the cut-off, an interval proved to hold such a point."""

    def rows(self, name: str, level: float) -> Iterator[tuple[str, str]]:
        ends, width = (self.low, self.high), self.high - self.low
        # A location far from 0 needs more digits to show its interval.
        extra = log10(max(abs(self.estimate) / width, 1)) if 0 < width < float("inf") else 0
        texts = (
            f"{end:.{min(5 + int(extra), 17)}g}{_REMARKS.get(reason, '')}"
            for end, reason in zip(ends, self.reasons, strict=True)
        )
        yield f"{name}, {100 * level:g}% profile", " to ".join(texts)
        for side, enclosure in zip(("lower", "upper"), self.enclosures or (), strict=False):
            yield f"  {side} end", f"in {enclosure} (proved)" if enclosure else "not enclosed"


@dataclass(frozen=True)
class Profiles(Mapping[str, Profile]):
    """A fit's profiles by name."""

    _by_name: dict[str, Profile] = field(hash=False)
    level: float
    drop: float
    note: str

    def __getitem__(self, name: str) -> Profile:
        return self._by_name[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def to_dict(self) -> dict[str, Any]:
        """Return the keys that ``--profile`` adds."""
        enclosures = {
            name: [end and [*end.to_dict().values()] for end in x.enclosures]
            for name, x in self.items()
            if x.enclosures
        }
        return {
            "profile": {
                name: [end if isfinite(end) else None for end in (x.low, x.high)]
                for name, x in self.items()
            },
            "profile_level": self.level,
            "profile_note": self.note,
            "profile_ends": {name: list(x.reasons) for name, x in self.items()},
            "profile_curves": {
                name: {"values": list(x.values), "drops": list(x.drops)} for name, x in self.items()
            },
            **({"profile_enclosures": enclosures} if enclosures else {}),
        }

    def rows(self) -> list[tuple[str, str]]:
        """Return the lines that ``--profile`` adds."""
        own = [row for name, x in self.items() for row in x.rows(name, self.level)]
        return [*own, ("profile intervals", self.note)]
