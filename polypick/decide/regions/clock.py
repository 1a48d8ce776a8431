"""The time budget of a region."""

import subprocess
import time
from typing import Any

from polypick.algebra import interruptible
from polypick.certificates.check.cells.decomposition import Watch
from polypick.certificates.check.cells.points import Poly
from polypick.errors import InputError, UndecidedError

# The most that the system lets a process be waited for is not far above this.
_LONGEST_WAIT = 10**6


class Clock(Watch):
    """Raises `UndecidedError` once so many seconds of CPU time are spent."""

    def __init__(
        self, seconds: float, what: str = "the region", remedy: str = "give a value to a parameter"
    ) -> None:
        if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds > 0:
            raise InputError(f"the time must be a positive number of seconds, not {seconds!r:.40}")
        self._seconds, self._deadline = seconds, time.thread_time() + seconds
        self._what, self._remedy = what, remedy

    def __call__(self) -> None:
        if time.thread_time() > self._deadline:
            raise self._spent()

    def run(self, bits: int, p: Poly, method: str, *arguments: object) -> Any:
        """Take a long step in a child process, which is stopped when the time is up."""
        self()
        start, left = time.monotonic(), min(self._deadline - time.thread_time(), _LONGEST_WAIT)
        try:
            found = interruptible.call(bits, p, method, *arguments, seconds=left)
        except subprocess.TimeoutExpired:
            raise self._spent() from None
        if bits > interruptible.LONG_BITS:
            self._deadline -= time.monotonic() - start
        return found

    def _spent(self) -> UndecidedError:
        return UndecidedError(
            f"{self._what} is undecided after {self._seconds:g} s of CPU time; allow more with "
            f"--seconds (seconds= in Python), or {self._remedy}"
        )
