"""Standard output and standard error, which may be closed, full or in a narrow encoding."""

import io
import os
import sys
from contextlib import suppress
from typing import TextIO

from polypick.results import visible

_STANDARD_ERROR = 2


def prepare_streams() -> None:
    """Make both streams exist and take any text. Files and pipes get UTF-8."""
    # A closed descriptor would go to the next file opened, and a study's workers would lack it.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= _STANDARD_ERROR:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    # Opened for reading, the stand-in fails on the first write, as the closed stream should.
    sys.stdout = sys.stdout or _text(os.open(os.devnull, os.O_RDONLY))
    sys.stderr = sys.stderr or _text(os.open(os.devnull, os.O_WRONLY))
    if isinstance(getattr(sys.stdout, "buffer", None), io.RawIOBase):
        # Under PYTHONUNBUFFERED, the rest of a write that a pipe cuts short is lost in silence.
        sys.stdout = _text(os.dup(sys.stdout.fileno()))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def say(line: str) -> None:
    """Print a line on standard error. Losing it must not lose the answer."""
    try:
        # One write, so that a line of progress from its thread cannot split it.
        print(f"{visible(line)}\n", end="", file=sys.stderr, flush=True)
    except OSError:
        abandon(sys.stderr)


def abandon(stream: TextIO) -> None:
    """Drop what a failed stream still holds, or Python would fail again when it exits."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _text(descriptor: int) -> TextIO:
    return os.fdopen(descriptor, "w", encoding=getattr(sys.stdout, "encoding", "utf-8"))
