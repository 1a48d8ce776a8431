"""Reading a TOML specification, with errors that name the key at which they arose."""

import io
import re
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from numbers import Real
from pathlib import Path
from typing import Any

from polypick.errors import InputError, LimitError
from polypick.limits import FORMULA_BYTES
from polypick.storage import FilePath

_REMEDIES = {
    r"\\": "put text with a backslash in 'single quotes'",
    "[“”‘’]": 'write "straight quotes"',
    r"[^\S \t]": "retype the line's spaces, since one is a no-break or other special space",
    "^```": "delete the lines of the code fence",
    r"^\s*[\w-]+\s*=\s*[^\s\"'[{]": "text and formulas go in quotes",
}


def read_toml(path: FilePath, decimal: Callable[[str], object] = float) -> dict[str, Any]:
    """Return the keys of a file, or say why there are none."""
    try:
        with Path(path).open("rb") as stream:
            content = stream.read(FORMULA_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    if len(content) > FORMULA_BYTES:
        raise LimitError(
            f"the size of {path} in bytes is past the limit of {FORMULA_BYTES:,}",
            limit=FORMULA_BYTES,
        )
    try:
        text = io.TextIOWrapper(io.BytesIO(content), "utf-8-sig").read()
    except UnicodeError as error:
        raise InputError(f"{path} is not a TOML file: it is not UTF-8; save it as UTF-8") from error
    try:
        return tomllib.loads(text, parse_float=decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(f"{path} is not a TOML file: {error}{_line_of(error, text)}") from error


def _line_of(error: Exception, text: str) -> str:
    """Return the line that an error is in, and the usual remedy."""
    number = re.search(r"at line (\d+)", str(error))
    line = text.split("\n")[int(number[1]) - 1] if number else ""
    hint = next((f"; {x}" for marks, x in _REMEDIES.items() if re.search(marks, line)), "")
    if "overwrite" in str(error):
        hint = "; a key is given twice in one table"
    return f"{hint}\n  {line.strip():.100}" * bool(line.strip())


@contextmanager
def at_key(key: str) -> Iterator[None]:
    """Put `key` before the message of any input error."""
    try:
        yield
    except InputError as error:
        error.args = (f"{key}: {error}",)
        raise


def require_known(given: Iterable[object], known: Iterable[str], what: str = "key") -> None:
    """Refuse the first name that is not among the known ones."""
    names = list(known)
    for name in given:
        if name not in names:
            close = get_close_matches(str(name)[:60], names, n=1)
            hint = f"did you mean {close[0]}? Choose" if close else "choose"
            raise InputError(f"there is no {what} {name!r:.60}; {hint} from {', '.join(names)}")


def labelled(entries: object) -> dict[str, Any]:
    """Return the entries of a table by their labels."""
    if not isinstance(entries, Mapping) or not entries:
        raise InputError(f"give a table with at least one labelled entry, not {entries!r:.40}")
    for label in entries:
        if not isinstance(label, str) or not label.strip() or not label.isprintable():
            raise InputError(f"a label must be printable text, not {label!r:.40}")
    return dict(entries)


def distinct(values: object) -> tuple[Any, ...]:
    """Return one value or a list of them as a tuple, refusing an empty list and repeats."""
    listed: tuple[Any, ...] = (values,)
    if isinstance(values, Iterable) and not isinstance(values, str | Mapping):
        listed = tuple(values)
    if not listed or any(listed.index(value) != i for i, value in enumerate(listed)):
        raise InputError(f"give one value or a list of different ones, not {values!r:.40}")
    return listed


def is_between(value: object, low: float, high: float) -> bool:
    """Return whether a value is a number from `low` to `high`."""
    return isinstance(value, Real) and not isinstance(value, bool) and low <= float(value) <= high
