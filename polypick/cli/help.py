"""A command's help, written from its annotations: Typer's own changes with every version."""

import inspect
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, get_type_hints

from typer.core import TyperCommand
from typer.models import ArgumentInfo


class Entry(NamedTuple):
    """An argument or an option."""

    shown: str
    meaning: str
    is_required: bool
    default: str

    @property
    def is_option(self) -> bool:
        return self.shown.startswith("-")


def entries(command: Callable[..., None]) -> Iterator[Entry]:
    """Yield the arguments and options of a command's function."""
    hints = get_type_hints(command, include_extras=True)
    for name, parameter in inspect.signature(command).parameters.items():
        hint, default = hints[name], parameter.default
        (info,) = hint.__metadata__
        if isinstance(info, ArgumentInfo):
            shown = info.metavar or name.upper()
        else:
            # Inside Annotated, Typer keeps an option's first flag under the name `default`.
            flags = [x for x in (info.default, *(info.param_decls or ())) if isinstance(x, str)]
            shown = ", ".join(flags or ["--" + name.replace("_", "-")])
            if hint.__origin__ is not bool:
                shown += f" {info.metavar or '|'.join(hint.__origin__)}"
        is_required = default is parameter.empty
        is_shown = not (is_required or default is None or isinstance(default, bool))
        yield Entry(shown, info.help or "", is_required, str(default) if is_shown else "")


def usage(command: Callable[..., None]) -> list[str]:
    """Return a command's arguments, the optional ones in brackets."""
    return [
        entry.shown if entry.is_required or entry.shown.startswith("[") else f"[{entry.shown}]"
        for entry in entries(command)
        if not entry.is_option
    ]


class Command(TyperCommand):
    """A command with that help."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        function = inspect.unwrap(ctx.command.callback)
        formatter.write_usage(ctx.command_path, " ".join(["[OPTIONS]", *usage(function)]))
        self.format_help_text(ctx, formatter)
        found = [*entries(function), Entry("--help", "Show this message.", False, "")]
        for title, is_option in (("Arguments", False), ("Options", True)):
            with formatter.section(title):
                formatter.write_dl([_row(each) for each in found if each.is_option == is_option])


def _row(entry: Entry) -> tuple[str, str]:
    if entry.is_option and entry.is_required:
        return entry.shown, f"{entry.meaning} Required."
    return entry.shown, entry.meaning + f" Default: {entry.default}." * bool(entry.default)
