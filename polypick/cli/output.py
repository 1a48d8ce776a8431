"""What a command prints, and its exit status."""

import json
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any, NoReturn

import typer

from polypick.cli.status import Status, is_interruption
from polypick.errors import PolypickError, PolypickWarning, UndecidedError
from polypick.results import Result

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


class Output:
    """Sends the answer to standard output, and notes and warnings to standard error."""

    def __init__(self, as_json: bool) -> None:
        self.as_json = as_json
        self.warnings: list[str] = []

    def note(self, message: str) -> None:
        """Say something that needs no attention, such as which columns were read."""
        print(message, file=sys.stderr)

    def saved(self, what: str, path: str) -> None:
        """Say that a file was written."""
        self.note(f"saved {what} to {path}")

    def warn(self, message: str) -> None:
        """Print a warning once, and keep it for the JSON key ``warnings``."""
        if message not in self.warnings:
            self.warnings.append(message)
            print(f"warning: {message}", file=sys.stderr)

    def finish(self, result: Result, status: Status = Status.DONE, **extra_keys: Any) -> NoReturn:
        """Print the result and end the command."""
        if self.as_json:
            self.print_json(result.to_dict() | extra_keys)
        else:
            print(result)
        raise typer.Exit(status)

    def fail(self, message: str) -> None:
        """Print an error; under ``--json`` it is the one object on standard output too."""
        print(f"error: {message}", file=sys.stderr)
        if self.as_json:
            self.print_json({"error": message})

    def print_json(self, keys: dict[str, Any]) -> None:
        """Print the command's one JSON object."""
        print(json.dumps(keys | {"warnings": self.warnings}, allow_nan=False))


@contextmanager
def reporting(as_json: bool) -> Iterator[Output]:
    """Run a command's body, turning the library's warnings and errors into messages."""
    output = Output(as_json)
    with warnings.catch_warnings():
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
