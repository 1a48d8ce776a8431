"""Errors that name the key of a specification at which they arose."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from numbers import Real
from typing import Any

from polypick.errors import InputError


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
