"""Settings that belong to the whole process: warning filters, BLAS threads, Matplotlib's style.

Threads change them in turn. Code that holds the precision lock must not take this one.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock, get_ident
from typing import Any

from polypick.errors import PolypickWarning

TURN = RLock()


@contextmanager
def captured_warnings() -> Iterator[list[str]]:
    """Yield a list that takes this thread's polypick warnings, whatever the caller's filters."""
    caught: list[str] = []
    with TURN, warnings.catch_warnings():
        thread, show = get_ident(), warnings.showwarning

        def route(message: Warning | str, *details: Any, **more: Any) -> None:
            if get_ident() == thread:
                caught.append(str(message))
            else:
                show(message, *details, **more)

        warnings.simplefilter("ignore")
        warnings.simplefilter("always", PolypickWarning)
        warnings.showwarning = route
        yield caught
