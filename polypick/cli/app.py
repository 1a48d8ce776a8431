"""Assembles the commands and runs one."""

import errno
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from polypick import __version__
from polypick.cli import commands
from polypick.cli.help import Command
from polypick.cli.output import WORDS, Output
from polypick.cli.status import Status, is_interruption
from polypick.cli.streams import abandon, prepare_streams, say

_WRITE_FAULTS = (errno.EPIPE, errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EBADF, errno.EIO)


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
        settings = getattr(module, "SETTINGS", None)
        app.command(found.name, cls=Command, context_settings=settings)(module.command)
    return app


def run(arguments: Sequence[str] | None) -> int:
    """Return the exit status of the command that the arguments name."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    WORDS.set(tuple(words))
    prepare_streams()
    try:
        status = _invoke(words)
        sys.stdout.flush()
    except OSError as error:
        abandon(sys.stdout)
        if isinstance(error, BrokenPipeError):
            return Status.BROKEN_PIPE
        say(f"error: cannot write to standard output: {error.strerror or error}")
        return Status.BAD_INPUT
    return status


def _invoke(words: list[str]) -> int:
    # Typer's own `main` would end with status 1, our "no", on a closed pipe or an early EOF.
    program = typer.main.get_command(build_app())
    try:
        with program.make_context("polypick", [*words] or ["--help"]) as context:
            program.invoke(context)
    except typer.Exit as end:
        return end.exit_code
    except (Exception, SystemExit) as error:
        if is_interruption(error) or getattr(error, "errno", None) in _WRITE_FAULTS:
            raise
        Output("--json" in words).fail(_explained(error))
        return Status.BAD_INPUT
    return Status.DONE


def _explained(error: BaseException) -> str:
    # Typer's usage errors have no public base class that is the same across its versions.
    if hasattr(error, "format_message"):
        context = getattr(error, "ctx", None)
        usage = context.command_path if context else "polypick"
        return f"{error.format_message()} (see '{usage} --help')"
    if os.environ.get("POLYPICK_TRACEBACK"):
        raise error
    cause = " ".join(f"{type(error).__name__}: {error}".split())
    return f"no answer, for an unforeseen fault ({cause:.300}); POLYPICK_TRACEBACK=1 shows where"
