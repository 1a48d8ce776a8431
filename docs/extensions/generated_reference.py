"""Writes the reference from the code, as Sphinx reads it.

A page asks with a line of its own: ``<!-- commands -->``, or ``<!-- python: TOPIC -->``.
"""

import inspect
import pkgutil
import re
from collections.abc import Callable, Iterator
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

import polypick
from polypick.cli import commands
from polypick.cli.help import entries, usage

if TYPE_CHECKING:
    from sphinx.application import Sphinx

# The modules whose public names each page shows. The longest match wins.
TOPICS = {
    "verdicts": "checking decide models.counterexamples",
    "algebra": "algebra formulas decide.bounds decide.spaces decide.spectral",
    "proofs": "certificates rechecking proofs",
    "models": "models",
    "families": "models.families",
    "multivariate": "models.multivariate",
    "data": "data models.gev",
    "fitting": "fitting",
    "inference": "estimation resampling hypotheses bayesian",
    "risk": "risks",
    "plots": "plots studies.figures",
    "studies": "studies",
    "general": "",
}
_TOPIC_OF = {module: topic for topic, modules in TOPICS.items() for module in modules.split()}

# Public under their own paths, besides what `import polypick` gives.
PATHS = ["errors", "storage", "proofs.claims", "proofs.report", "studies.catalogue"]


def command_functions() -> dict[str, Callable[..., None]]:
    """Return the function of each command, by name."""
    names = sorted(found.name for found in pkgutil.iter_modules(commands.__path__))
    return {name: import_module(f"{commands.__name__}.{name}").command for name in names}


def commands_text() -> str:
    """Return a table of the commands, and a section of Markdown for each."""
    table, lines = ["| Command | Does |", "|---|---|"], []
    for name, function in command_functions().items():
        paragraphs = [_prose(text) for text in (inspect.getdoc(function) or "").split("\n\n")]
        table.append(f"| [`{name}`](#{name}) | {paragraphs[0]} |")
        lines += [
            f"## {name}\n",
            f"```text\n{' '.join(['polypick', name, '[OPTIONS]', *usage(function)])}\n```\n",
            *(f"{text}\n" for text in paragraphs),
        ]
        for entry in entries(function):
            default = f" Default: `{entry.default}`." * bool(entry.default)
            required = " Required." * (entry.is_required and entry.is_option)
            lines.append(f"`{entry.shown}`\n: {_prose(entry.meaning)}{default}{required}\n")
    return "\n".join([*table, "", *lines])


def _prose(text: str) -> str:
    """Return help text as Markdown, with its flags as code."""
    pieces = re.split(r"(`+[^`]+`+|(?<![\w-])--[a-z][\w-]*)", " ".join(text.split()))
    pieces[::2] = [re.sub(r"([*<$\\])", r"\\\1", piece) for piece in pieces[::2]]
    pieces[1::2] = [f"`{piece.strip('`')}`" for piece in pieces[1::2]]
    return "".join(pieces)


def _exported(module: ModuleType, path: str) -> Iterator[tuple[str, str, object, str]]:
    for name in module.__all__:
        value = getattr(module, name)
        if inspect.ismodule(value):
            yield from _exported(value, f"{path}.{name}")
        else:
            home = getattr(value, "__module__", "")
            yield path, name, value, home if home.startswith("polypick") else module.__name__


def public_names() -> dict[str, dict[str, object]]:
    """Return each topic's public objects by their paths, with the functions first."""
    found = list(_exported(polypick, "polypick"))
    exported = {id(value) for _, _, value, _ in found}
    for module in (import_module(f"polypick.{path}") for path in PATHS):
        found += [
            (module.__name__, name, value, module.__name__)
            for name, value in vars(module).items()
            if getattr(value, "__module__", None) == module.__name__
            and not name.startswith("_")
            and id(value) not in exported
        ]
    found.sort(key=lambda each: (each[0], not inspect.isroutine(each[2]), each[1].casefold()))
    topics: dict[str, dict[str, object]] = {topic: {} for topic in TOPICS}
    for path, name, value, home in found:
        topics[_topic(home.removeprefix("polypick."))][f"{path}.{name}"] = value
    return topics


def _topic(module: str) -> str:
    while module and module not in _TOPIC_OF:
        module = module.rpartition(".")[0]
    return _TOPIC_OF.get(module, "general")


def python_text(topic: str) -> str:
    """Return a table of a topic's names, and then each one's docstring."""
    topics = public_names()
    listed = {value for names in topics.values() for value in names.values() if callable(value)}
    lines = [".. autosummary::", "   :nosignatures:", ""]
    lines += [f"   ~{path}" for path, value in topics[topic].items() if callable(value)]
    for path, value in topics[topic].items():
        if inspect.isclass(value):
            # A member stands once: under the first class that has an entry, and inherits it.
            bases = [b for b in value.__mro__[1:] if b in listed or "polypick" not in b.__module__]
            lines += ["", f".. autoclass:: {path}", "   :members:"]
            lines += [f"   :inherited-members: {', '.join(base.__name__ for base in bases)}"]
            if shown := [f":class:`~{_path(b, topics)}`" for b in bases if b in listed]:
                lines += ["", f"   It also has the members of {shown[0]}."]
        elif callable(value):
            lines += ["", f".. autofunction:: {path}"]
        else:
            keys = ", ".join(f"``{key}``" for key in value) if isinstance(value, dict) else ""
            lines += [
                "",
                f".. py:data:: {path}",
                "",
                f"   A dict with the keys {keys}." * bool(keys),
            ]
    return "\n".join(["````{eval-rst}", *lines, "````"])


def _path(kind: type, topics: dict[str, dict[str, object]]) -> str:
    return next(path for names in topics.values() for path, x in names.items() if x is kind)


def expand(text: str) -> str:
    """Return a page with its generated parts in place."""
    text = re.sub(r"(?m)^<!-- commands -->$", lambda _: commands_text(), text)
    return re.sub(r"(?m)^<!-- python: (\w+) -->$", lambda found: python_text(found[1]), text)


def setup(app: "Sphinx") -> dict[str, bool]:
    def read(app: "Sphinx", name: str, source: list[str]) -> None:
        source[0] = expand(source[0])

    app.connect("source-read", read)
    return {"parallel_read_safe": True}
