"""Progress on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Away from a terminal, a line this often shows life without flooding a log.
_SECONDS_BETWEEN_LINES = 2.0


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int, str], None]]:
    """Yield a function to call with the number done, the total and what is being done now."""
    if not sys.stderr.isatty():
        last = time.monotonic()

        def print_line(done: int, total: int, now: str = "") -> None:
            nonlocal last
            if time.monotonic() - last >= _SECONDS_BETWEEN_LINES:
                last = time.monotonic()
                print(f"{title}: {done:,} of {total:,} {now}".rstrip(), file=sys.stderr)

        yield print_line
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress

    with Progress(
        title,
        BarColumn(),
        MofNCompleteColumn(),
        "{task.description}",
        console=Console(stderr=True),
        transient=True,
    ) as bar:
        task = bar.add_task("", total=None, visible=False)

        def move_bar(done: int, total: int, now: str = "") -> None:
            bar.update(task, completed=done, total=total, description=now, visible=True)

        yield move_bar
