"""Writes the reference from the code, as Sphinx reads it.

A page asks with a line of its own: ``<!-- commands -->``, or ``<!-- python: TOPIC -->``.
"""

import inspect
import pkgutil
import re
from collections.abc import Callable, Iterator, Mapping
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

import polypick
from polypick.cli import commands
from polypick.cli.help import entries, usage
from polypick.results import Result

if TYPE_CHECKING:
    from sphinx.application import Sphinx

# The modules whose public names each page shows. The longest match wins.
TOPICS = {
    "verdicts": "checking proving decide models.counterexamples",
    "algebra": "algebra formulas decide.bounds decide.spaces decide.spectral",
    "proofs": "certificates rechecking proofs",
    "models": "models",
    "families": "models.families",
    "multivariate": "models.multivariate",
    "data": "data models.gev models.gpd models.trend",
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
        listed = getattr(module, "__all__", ())
        found += [
            (module.__name__, name, value, module.__name__)
            for name, value in vars(module).items()
            if (name in listed or getattr(value, "__module__", None) == module.__name__)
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
    classes = {
        value: path
        for names in topics.values()
        for path, value in names.items()
        if inspect.isclass(value) and path.endswith(f".{value.__name__}")
    }
    lines = [".. autosummary::", "   :nosignatures:", ""]
    lines += [f"   ~{path}" for path, value in topics[topic].items() if callable(value)]
    for path, value in topics[topic].items():
        if inspect.isclass(value) and classes[value] != path:
            lines += ["", f".. py:class:: {path}", "", f"   The same as :class:`{classes[value]}`."]
        elif inspect.isclass(value):
            lines += ["", *_class_entry(value, classes)]
        elif isinstance(value, Mapping):
            keys = ", ".join(f"``{key}``" for key in value)
            lines += ["", f".. py:data:: {path}", "", f"   A dict with the keys {keys}."]
        else:
            lines += ["", f".. {'autofunction' if callable(value) else 'autodata'}:: {path}"]
    return "\n".join(["````{eval-rst}", *lines, "````"])


def _class_entry(kind: type, paths: dict[type, str]) -> Iterator[str]:
    """Yield a class's entry. A member stands once, unless a subclass describes it afresh."""
    yield f".. autoclass:: {paths[kind]}{_constructor(kind)}"
    yield "   :members:"
    elsewhere = [b for b in kind.__mro__[1:] if b in paths or "polypick" not in b.__module__]
    yield f"   :inherited-members: {', '.join(base.__name__ for base in elsewhere)}"
    if base := next((base for base in elsewhere if base in paths), None):
        names = [*dir(base), *inspect.get_annotations(base)]
        repeated = [name for name in names if not _has_own_docstring(kind, name)]
        yield f"   :exclude-members: {', '.join(repeated)}"
        if not issubclass(kind, Exception):
            yield f"\n   It also has the members of :class:`~{paths[base]}`."


def _constructor(kind: type) -> str:
    """Return the public parameters, or none for a result, which users do not build."""
    is_built = "Parameters\n" in (kind.__doc__ or "") or not issubclass(kind, Result)
    if not is_built:
        return "()"
    if not inspect.isfunction(kind.__init__):
        return ""
    _, *parameters = inspect.signature(kind.__init__).parameters.values()
    public = [p.replace(annotation=p.empty) for p in parameters if not p.name.startswith("_")]
    return str(inspect.Signature(public))


def _has_own_docstring(kind: type, name: str) -> bool:
    member = vars(kind).get(name)
    return hasattr(member, "__get__") and bool(member.__doc__)


def expand(text: str) -> str:
    """Return a page with its generated parts in place."""
    text = re.sub(r"(?m)^<!-- commands -->$", lambda _: commands_text(), text)
    return re.sub(r"(?m)^<!-- python: (\w+) -->$", lambda found: python_text(found[1]), text)


def setup(app: "Sphinx") -> dict[str, bool]:
    from docutils import nodes

    def read(app: "Sphinx", name: str, source: list[str]) -> None:
        source[0] = expand(source[0])

    def keep_colon(app: "Sphinx", what: str, *details: Any) -> None:
        # Napoleon takes whatever precedes a property's first colon for its type.
        if what in ("attribute", "property") and (lines := details[-1]):
            lines[0] = f": {lines[0]}"

    def set_dashes(app: "Sphinx", tree: nodes.document) -> None:
        # Napoleon's separator counts on smart quotes, which are off.
        for text in list(tree.findall(nodes.Text)):
            if " -- " in text and isinstance(text.parent, nodes.paragraph):
                text.parent.replace(text, nodes.Text(text.replace(" -- ", " – ")))

    app.connect("source-read", read)
    app.connect("autodoc-process-docstring", keep_colon, priority=100)
    app.connect("doctree-read", set_dashes)
    return {"parallel_read_safe": True}
