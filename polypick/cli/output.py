"""What a command prints, and its exit status."""

import json
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, NoReturn

import typer

from polypick.cli.progress import Monitor
from polypick.cli.status import Status, is_interruption
from polypick.cli.streams import say
from polypick.errors import PolypickError, PolypickWarning, UndecidedError
from polypick.progress import Listener
from polypick.results import Result

WORDS: ContextVar[tuple[str, ...]] = ContextVar("WORDS", default=())
"""What follows ``polypick`` on the command line that is running."""


class Output:
    """Sends the answer to standard output, and notes and warnings to standard error."""

    def __init__(self, as_json: bool) -> None:
        self.as_json = as_json
        self.warnings: list[str] = []
        self.monitor = Monitor()

    def progress(self, title: str) -> Listener:
        """Return the `progress` argument of a library call."""
        return partial(self.monitor.count, title)

    def note(self, message: str) -> None:
        """Say something that needs no attention, such as which columns were read."""
        say(message)

    def save(self, what: str, path: str | None, write: Callable[[str], object]) -> None:
        """Write a file if it was asked for, and say so."""
        if path is not None:
            write(path)
            self.note(f"saved {what} to {path}")

    def plot(
        self, path: str | None, size: tuple[float, float], draw: Callable[..., object]
    ) -> None:
        """Save what `draw` puts on its argument ``ax``, if a plot was asked for."""
        if path is not None:
            from polypick.plots.figures import saved_axes

            with saved_axes(path, *size) as ax:
                draw(ax=ax)
            self.note(f"saved the plot to {path}")

    def warn(self, message: str) -> None:
        """Print a warning once, and keep it for the JSON key ``warnings``."""
        if message not in self.warnings:
            self.warnings.append(message)
            say(f"warning: {message}")

    def finish(self, result: Result, status: Status = Status.DONE, **extra_keys: Any) -> NoReturn:
        """Print the result and end the command."""
        if self.as_json:
            self.print_json(result.to_dict() | extra_keys)
        else:
            text = str(result)
            self.monitor.close()
            print(text)
        raise typer.Exit(status)

    def fail(self, message: str) -> None:
        """Print an error; under ``--json`` it is the one object on standard output too."""
        self.monitor.close()
        say(f"error: {message}")
        if self.as_json:
            self.print_json({"error": message})

    def print_json(self, keys: dict[str, Any]) -> None:
        """Print the command's one JSON object."""
        self.monitor.close()
        print(json.dumps(keys | {"warnings": self.warnings}, allow_nan=False))


@contextmanager
def reporting(as_json: bool) -> Iterator[Output]:
    """Run a command's body, turning the library's warnings and errors into messages."""
    output = Output(as_json)
    with warnings.catch_warnings(), output.monitor.watching():
        warnings.simplefilter("always", PolypickWarning)
        warnings.showwarning = lambda message, *_, **__: output.warn(str(message))
        try:
            yield output
        except PolypickError as error:
            output.fail(str(error))
            undecided = isinstance(error, UndecidedError)
            raise typer.Exit(Status.UNDECIDED if undecided else Status.BAD_INPUT) from error
        except MemoryError as error:
            output.fail("out of memory; try a smaller request")
            raise typer.Exit(Status.BAD_INPUT) from error
        except typer.Exit:
            raise
        except BaseException as error:
            if not is_interruption(error):
                raise
            output.fail("interrupted")
            raise typer.Exit(Status.INTERRUPTED) from error
