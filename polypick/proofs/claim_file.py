"""A user's TOML file of claims. It is data: its texts go only to the readers of formulas."""

import inspect
import os
import re
import shlex
import unicodedata
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from polypick.errors import InputError, PolypickWarning
from polypick.limits import checked_seconds
from polypick.proofs.claim_result import ClaimResult, decide
from polypick.proofs.claims import Claim, Scope
from polypick.proofs.questions import KINDS
from polypick.results import visible
from polypick.settings import captured_warnings
from polypick.storage import FilePath
from polypick.studies.keys import at_key, read_toml, require_known

_COMMON = "id", "statement", "expect", "corrected_by"
# These say what is claimed of a command's answer, and so are no options of the command.
_NO_OPTIONS = "claimed", "lorentz_degree"
# What TOML makes of \beta, \frac, \right or \tau between double quotes.
_LOST_BACKSLASH = re.compile(r"[\b\f\r][a-z]|\t(?:au|heta|imes|frac|ext|ilde|o\b)|\neq\b")


@dataclass(frozen=True, kw_only=True)
class Entry(Claim):
    """A claim from a file. Its author says which verdict to expect, and rates no erratum."""

    expect: str
    question: str
    command: str
    place: str

    def __post_init__(self) -> None:
        pass

    @property
    def expected(self) -> str:
        return self.expect

    def result(self) -> ClaimResult:
        """Return the verdict. An error or a warning names the entry."""
        with at_key(self.place), captured_warnings() as caught:
            found = decide(self, Scope(), refusals=InputError)
        for message in dict.fromkeys(caught):
            warnings.warn(f"{self.place}: {message}", PolypickWarning, stacklevel=3)
        return replace(found, question=self.question, command=self.command)


class ClaimFile(NamedTuple):
    title: str
    entries: list[Entry]


def read_claims(path: FilePath, wanted: Sequence[str] = ()) -> ClaimFile:
    """Return the entries with these ids or prefixes, or all; every entry must be readable."""
    keys = read_toml(path, Decimal)
    with at_key(os.fspath(path)):
        tables = keys.get("claim")
        if {*keys} & {*KINDS} or not isinstance(tables, list | None):
            raise InputError("start each claim with a line [[claim]], in double brackets")
        require_known(keys, ["title", "claim"])
        if not tables:
            raise InputError("there is no claim; start each with a line [[claim]]")
        with at_key("title"):
            title = _line(keys.get("title", Path(path).name))
    entries: dict[str, Entry] = {}
    for number, table in enumerate(tables, 1):
        entry = _entry(table, number, os.fspath(path))
        if entries.setdefault(entry.id.casefold(), entry) is not entry:
            raise InputError(f"{entry.place}: an earlier claim has this id; give each its own")
    for entry in entries.values():
        if (other := entry.corrected_by) and entries.get(other.casefold(), entry) is entry:
            raise InputError(f"{entry.place}: corrected_by: no other claim has the id {other!r}")
    chosen: dict[str, Entry] = {}
    for word in wanted:
        key = word.casefold()
        if not (ids := [key] if key in entries else [x for x in entries if x.startswith(key)]):
            with at_key(os.fspath(path)):
                require_known([word], (entry.id for entry in entries.values()), "claim")
        chosen |= {id: entries[id] for id in ids}
    return ClaimFile(title, list((chosen or entries).values()))


def _entry(table: object, number: int, path: str) -> Entry:
    place = f"{path}, claim {number}"
    if not isinstance(table, dict):
        raise InputError(f"{place}: start each claim with a line [[claim]], and give it keys")
    with at_key(f"{place}: id"):
        id = _line(table.get("id", f"claim-{number}"))
    place += f" ({id})" * ("id" in table)
    with at_key(place), captured_warnings():  # The warnings come again when the claim is checked.
        kind, keys = _keys(table)
        formula, common = keys.pop(kind), {key: keys.pop(key, None) for key in _COMMON}
        expect = common["expect"] or "holds"
        if common["corrected_by"] and expect == "holds":
            raise InputError('corrected_by is for a claim with expect = "refuted"')
        sentence, check, options = KINDS[kind](formula, **keys)
    return Entry(
        id,
        common["statement"] or sentence,
        check,
        corrected_by=common["corrected_by"],
        expect=expect,
        question=sentence,
        command=_command(kind, formula, {**keys, **options}),
        place=place,
    )


def _keys(table: dict[str, object]) -> tuple[str, dict[str, Any]]:
    """Return the kind of question, and the entry's values in the types that it takes."""
    kinds = [kind for kind in KINDS if kind in table]
    if len(kinds) != 1:
        require_known((key.replace("-", "_") for key in table), _TYPES)
        has = f"it has {' and '.join(kinds)}, so a line [[claim]] may be missing" * bool(kinds)
        raise InputError(f"give one of {', '.join(KINDS)}; {has or 'it has none'}")
    [kind], keys = kinds, {}
    _, *options = inspect.signature(KINDS[kind]).parameters
    for written, value in table.items():
        key = written.replace("-", "_")
        # As on the command line.
        key = "submodel" if (kind, key) == ("region", "degree") else key
        require_known([key], [kind, *options, *_COMMON], f"{kind} key")
        if key in keys:
            raise InputError(f"{written} repeats the key {key}")
        with at_key(written):
            keys[key] = _TYPES[key](value)
    if isinstance(table[kind], list) and not keys.get("bernstein"):
        raise InputError(f"{kind}: a list is for coefficients, with bernstein = true")
    return kind, keys


def _command(kind: str, formula: str, options: dict[str, object]) -> str:
    """Return the command that answers the question alone, and can write its certificate."""
    words = ["polypick", kind, formula]
    for key, value in options.items():
        if key not in _NO_OPTIONS and value is not False:
            words += [f"--{key.replace('_', '-')}", *[str(value)] * (value is not True)]
    return shlex.join(words)


def _text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | Decimal):
        raise InputError(f"give text in quotes, not {_shown(value)}")
    if _LOST_BACKSLASH.search(text := str(value)):
        raise InputError("a backslash in double quotes is an escape; put LaTeX in 'single quotes'")
    if not text.strip():
        raise InputError("the text is empty")
    return text.strip()


def _line(value: object) -> str:
    return visible(" ".join(_text(value).split()))


def _word(value: object) -> str:
    return unicodedata.normalize("NFKC", _line(value)).casefold()


def _listed(value: object) -> str:
    return ",".join(map(_text, value)) if isinstance(value, list) and value else _text(value)


def _flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"give true or false, without quotes, not {_shown(value)}")
    return value


def _whole(value: object, otherwise: str = "") -> int:
    # JSON reports a Lorentz degree as text.
    if not re.fullmatch("[0-9]{1,4000}", str(value)):
        raise InputError(f"give a whole number{otherwise}, not {_shown(value)}")
    return int(str(value))


def _lorentz_degree(value: object) -> int | str:
    return "none" if str(value).casefold() == "none" else _whole(value, ' or "none"')


def _seconds(value: object) -> float:
    with suppress(ValueError):
        value = float(str(value))
    return checked_seconds(value)


def _verdict(value: object) -> str:
    if isinstance(value, bool):
        return "holds" if value else "refuted"
    require_known([word := _word(value)], ["holds", "refuted"], "expected verdict")
    return word


def _shown(value: object) -> str:
    return f"{value!r:.40}" if isinstance(value, str) else f"{value!s:.40}"


_TYPES: dict[str, Callable[[object], object]] = {
    **dict.fromkeys(["check", "region", "lorentz", "param", "on"], _listed),
    **dict.fromkeys(["id", "statement", "corrected_by"], _line),
    **dict.fromkeys(["model", "claimed"], _word),
    **dict.fromkeys(["prove", "given", "compare"], _text),
    **dict.fromkeys(["bernstein", "nonnegative", "of_pickands"], _flag),
    **dict.fromkeys(["dim", "degree", "submodel"], _whole),
    "lorentz_degree": _lorentz_degree,
    "seconds": _seconds,
    "expect": _verdict,
}
