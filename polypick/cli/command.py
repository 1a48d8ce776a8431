"""What every command has: ``--json``, an `Output`, and options that come in groups."""

import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Annotated, Any, get_type_hints

import typer

from polypick.cli.output import reporting

_JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def answering(body: Callable[..., None]) -> Callable[..., None]:
    """Return the function that Typer calls, from one whose first argument is the `Output`.

    An argument that is a dataclass stands for its fields, each of which is an option.
    """
    hints = get_type_hints(body, include_extras=True)
    groups = {name: kind for name, kind in hints.items() if is_dataclass(kind)}
    _, *own = inspect.signature(body).parameters.values()
    flat: list[inspect.Parameter] = []
    for each in own:
        if each.name in groups:
            flat += inspect.signature(hints[each.name]).parameters.values()
        else:
            flat.append(each.replace(annotation=hints[each.name]))
    flat.append(inspect.Parameter("as_json", own[0].kind, default=False, annotation=_JsonFlag))
    signature = inspect.Signature(flat)

    def command(*values: Any, **named: Any) -> None:
        bound = signature.bind(*values, **named)
        bound.apply_defaults()
        given = bound.arguments
        with reporting(given.pop("as_json")) as output:
            for name, kind in groups.items():
                given[name] = hints[name](*(given.pop(field.name) for field in fields(kind)))
            body(output, **given)

    command.__doc__, command.__annotations__ = body.__doc__, {p.name: p.annotation for p in flat}
    vars(command)["__signature__"] = signature
    return command
