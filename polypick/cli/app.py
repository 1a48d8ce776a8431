"""Assembles the commands and runs one."""

import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from polypick import __version__
from polypick.cli import commands
from polypick.cli.output import Output
from polypick.cli.status import Status


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"polypick {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Exact answers about Pickands dependence functions, and valid fits of extreme-value copulas.

    Exit status: 0 done or holds, 1 the verdict is no, 2 bad input or past a limit, 3 undecided,
    130 interrupted.
    """


def build_app() -> typer.Typer:
    """Return the application with every module of `commands` registered."""
    # Plain help: loading Rich for it would double the start-up time.
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["--help"], "max_content_width": 100},
    )
    app.callback()(_root)
    for found in pkgutil.iter_modules(commands.__path__):
        module = import_module(f"{commands.__name__}.{found.name}")
        app.command(found.name, context_settings=getattr(module, "SETTINGS", None))(module.command)
    return app


def run(arguments: Sequence[str] | None) -> int:
    """Return the exit status of the command that the arguments name."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    # Help text has primes and Greek letters, which a narrow console encoding would choke on.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = build_app()(words or ["--help"], prog_name="polypick", standalone_mode=False)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has gone; stop Python from failing again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Status.BROKEN_PIPE
    except Exception as error:
        # Typer's usage errors have no public base class that is the same across its versions.
        if not hasattr(error, "format_message"):
            raise
        context = getattr(error, "ctx", None)
        usage = context.command_path if context else "polypick"
        Output("--json" in words).fail(f"{error.format_message()} (see '{usage} --help')")
        return Status.BAD_INPUT
    return int(status or 0)
