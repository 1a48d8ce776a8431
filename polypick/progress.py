"""How long work says where it is, without a callback handed down through every call."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Listener = Callable[[int, int, str], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send this thread's reports to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report(done: int, total: int, what: str) -> None:
    """Tell the listener, if there is one, that `done` of `total` steps of `what` are done."""
    if listener := _listener.get():
        listener(done, total, what)


def counted(items: Collection[Item], what: str) -> Iterator[Item]:
    """Yield the items, reporting before each."""
    for done, item in enumerate(items):
        report(done, len(items), what)
        yield item
