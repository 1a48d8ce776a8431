"""Parameters that are held at a value, or tied to each other."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from polypick.algebra.numbers import exact, to_text
from polypick.errors import InputError


@dataclass(frozen=True)
class Holds:
    """The values of the fixed parameters, and the stems of tied pairs, such as "shape"."""

    fixed: tuple[tuple[str, Fraction], ...] = ()
    shared: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.fixed or self.shared)

    def within(self, names: Sequence[str]) -> "Holds":
        """Return the holds on these parameters."""
        fixed = tuple(pair for pair in self.fixed if pair[0] in names)
        return Holds(fixed, tuple(stem for stem in self.shared if pair_of(stem, names)))

    def sources(self, names: Sequence[str]) -> list[str | Fraction]:
        """Return for each parameter its fixed value, or the name of the free one that it equals."""
        tied = {name: stem for stem in self.shared for name in pair_of(stem, names)}
        sources: dict[str, str | Fraction] = {**tied, **dict(self.fixed)}
        return [sources.get(name, name) for name in names]

    def free(self, names: Sequence[str]) -> tuple[str, ...]:
        """Return the parameters that are left to estimate. A tied pair goes by its stem."""
        return tuple(dict.fromkeys(x for x in self.sources(names) if isinstance(x, str)))

    def remarks(self, names: Sequence[str]) -> list[str]:
        """Return "fixed", "shared" or nothing for each parameter."""
        pairs = zip(names, self.sources(names), strict=True)
        return [
            "" if x == name else "shared" if isinstance(x, str) else "fixed" for name, x in pairs
        ]

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON keys, from which `read_holds` gives these holds back."""
        fixed = {name: to_text(value) for name, value in self.fixed}
        return {"fixed": fixed, "shared": list(self.shared)} if self else {}


NO_HOLDS = Holds()


def aside(error: float | None, *remarks: str) -> str:
    """Return what follows an estimate in brackets, if anything does."""
    parts = [part for part in (*remarks, "" if error is None else f"s.e. {error:.3g}") if part]
    return f" ({', '.join(parts)})" if parts else ""


def pair_of(stem: str, names: Sequence[str]) -> tuple[str, ...]:
    """Return the two parameters that a stem such as "shape" or "psi" stands for, or none."""
    pairs = ((f"{stem}{mark}1", f"{stem}{mark}2") for mark in ("_", ""))
    return next((pair for pair in pairs if set(pair) <= set(names)), ())


def read_names(given: object, what: str) -> list[str]:
    """Return the distinct names in a text with commas, or in a list of such texts."""
    texts = [] if given is None else [*given] if isinstance(given, list | tuple | set) else [given]
    if not all(isinstance(text, str) for text in texts):
        raise InputError(f"{what} takes names of parameters, not {given!r:.40}")
    return list(dict.fromkeys(name.strip() for text in texts for name in str(text).split(",")))


def read_holds(fix: object, share: object, names: Sequence[str], hint: str = "") -> Holds:
    """Return the holds that a user asks for among `names`. The hint ends an unknown one's error."""
    if fix is not None and not isinstance(fix, Mapping):
        raise InputError(f'fix takes values by name, such as {{"shape": 0}}, not {fix!r:.40}')
    listed = f"the parameters are {', '.join(names)}" if names else "this fit has no named ones"
    fixed: dict[str, Fraction] = {}

    def hold(group: Iterable[str], value: Fraction) -> None:
        for name in group:
            if fixed.setdefault(name, value) != value:
                raise InputError(f"{name} is given two different values")

    for name, value in (fix or {}).items():
        if not (group := (name,) if name in names else pair_of(name, names)):
            raise InputError(f"there is no parameter {name!r:.40} to fix; {listed}{hint}")
        hold(group, _rational(name, value))
    shared = []
    for stem in read_names(share, "share"):
        if not (pair := pair_of(stem, names)):
            raise InputError(
                f"there is no pair {stem!r:.40} to share; a pair goes by its name without the 1 or "
                f"2, such as shape or psi, and {listed}{hint}"
            )
        if known := [fixed[name] for name in pair if name in fixed]:
            hold(pair, known[0])
        elif stem in names:
            raise InputError(f"the pair {stem} cannot be shared, as a parameter has that name too")
        else:
            shared.append(stem)
    return Holds(tuple((x, fixed[x]) for x in names if x in fixed), tuple(sorted(shared)))


def _rational(name: str, value: object) -> Fraction:
    try:
        number = exact(value)
    except InputError as error:
        raise InputError(f"the value of {name}: {error}") from None
    if not isinstance(number, Fraction) or (number and not 1e-300 <= abs(number) <= 1e300):
        raise InputError(
            f"{name} must be fixed at a decimal or a fraction, 0 or of a size from 1e-300 to "
            f"1e300, not {value!r:.40}"
        )
    return number
