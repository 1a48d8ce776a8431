"""How a command ends."""

from __future__ import annotations

from enum import IntEnum

from polypick.results import Refutation, Verdict


class Status(IntEnum):
    """The exit statuses. The last two are the shell's, for Ctrl-C and for a closed pipe."""

    DONE = 0
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERRUPTED = 130
    BROKEN_PIPE = 141

    @classmethod
    def of(cls, verdict: Verdict[Refutation]) -> Status:
        """Return the status of a command whose answer is this verdict."""
        return {True: cls.DONE, False: cls.NO, None: cls.UNDECIDED}[verdict.holds]


def is_interruption(error: BaseException | None) -> bool:
    """Return whether Ctrl-C is behind an error: a library that is loading wraps it in another."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None
