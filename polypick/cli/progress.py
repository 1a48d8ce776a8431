"""Progress on standard error, for any command that runs for more than two seconds."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

from polypick.cli.streams import say
from polypick.progress import listening

_QUIET_SECONDS = 2.0
_TICK_SECONDS = 0.1
_STALE_SECONDS = 3.0


class Monitor:
    """Shows the latest report from a thread of its own, so work that reports nothing shows too."""

    def __init__(self) -> None:
        self._latest = (0, 0, "working")
        self._is_titled = False
        self._start, self._cpu_start = time.monotonic(), time.process_time()
        self._heard_at = self._cpu_start
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._show, daemon=True)

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Show the progress of the work done inside."""
        self._thread.start()
        with closing(self), listening(self._hear):
            yield

    def _hear(self, done: int, total: int, what: str) -> None:
        """Take a report from deep in the library, unless a loop around it is reporting."""
        if not self._is_titled:
            self._latest, self._heard_at = (done, total, what), time.process_time()

    def count(self, title: str, done: int, total: int, now: str = "") -> None:
        """Take a report from the command's own loop."""
        self._is_titled = done < total
        self._latest = (done, total, f"{title}, {now}" if now else title)

    def close(self) -> None:
        """Leave the screen to the answer."""
        self._stopped.set()
        if self._thread.is_alive():
            self._thread.join()

    def _show(self) -> None:
        # Waiting for the user's input, or for a busy machine to start the program, is no work.
        while not self._stopped.wait(_TICK_SECONDS * 5):
            is_working = self._latest[1] or time.process_time() - self._cpu_start > _QUIET_SECONDS
            if is_working and time.monotonic() - self._start > _QUIET_SECONDS:
                return self._draw_bar() if sys.stderr.isatty() else self._print_lines()
        return None

    def _state(self) -> tuple[int, int | None, str]:
        done, total, what = self._latest
        seconds = f"({time.monotonic() - self._start:,.0f} s)"
        # The library's loops do not say when they end, so an old count may be of finished work.
        is_stale = not self._is_titled and time.process_time() - self._heard_at > _STALE_SECONDS
        if done >= total or is_stale:
            return 0, None, f"working {seconds}"
        return done, total, f"{what}: {done:,} of {total:,} {seconds}"

    def _print_lines(self) -> None:
        while True:
            say(self._state()[2])
            # The lines thin out, so that a long run does not flood a log.
            if self._stopped.wait(max(_QUIET_SECONDS, (time.monotonic() - self._start) / 10)):
                return

    def _draw_bar(self) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn

        columns = BarColumn(), TextColumn("{task.description}", markup=False)
        console = Console(stderr=True)
        if not console.is_interactive:
            self._print_lines()
            return
        with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
            bar.add_task("", total=None)
            (task,) = bar.tasks
            while not self._stopped.wait(_TICK_SECONDS):
                task.completed, task.total, task.description = self._state()
