"""Rewrites reference.md from the code: ``python docs/write_reference.py``.

Annotations are left out, as their wording changes between versions.
"""

import inspect
import pkgutil
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import polypick
from polypick.cli import commands
from polypick.cli.help import entries, usage
from polypick.storage import write_text

DOCS = Path(__file__).parent

# The page of each command, and of the public names under each module. The longest match wins.
PAGES = {
    "architecture": "",
    "command-line": "errors",
    "formulas": "exact.formula",
    "check": "check exact.checking exact.membership exact.witness exact.algebraic",
    "lorentz": "lorentz exact.lorentz",
    "lukacs": "lukacs exact.lukacs exact.enclosure",
    "region": "region exact.region exact.region_result",
    "ranges": "range exact.ranges",
    "polynomials": "exact.bernstein exact.approximation exact.spaces exact.spectral",
    "simplex": "exact.simplex",
    "counterexamples": "models.counterexamples",
    "certificates": "recheck certificates inference.rechecking",
    "verify": "verify proofs",
    "transform": "transform models.transform",
    "models": "models.pickands models.polynomial models.piecewise models.copula io.model_files",
    "families": "models.families",
    "multivariate-models": "models.multivariate",
    "data-files": "io.tables",
    "margins": "models.gev models.joint inference.parametric.gev inference.margins",
    "fit": "fit inference.fitting inference.fit_result",
    "compare": "compare inference.comparison",
    "likelihood": "inference.theory",
    "estimate": "estimate inference.nonparametric plots.estimates",
    "multivariate": "io.locations plots.multivariate",
    "tests": "test inference.hypotheses plots.hypotheses",
    "risk": "risk inference.risk",
    "simulation": "sample exact.angular inference.simulation",
    "bayes": "bayes inference.bayesian plots.posterior",
    "plots": "plots",
    "study": "study studies",
}
_PAGE_OF = {source: page for page, sources in PAGES.items() for source in sources.split()}

_OPENING = """\
# Reference

Every [command](#commands) with its options, and every public name in [Python](#python). A name
that is not listed here may change. `python docs/write_reference.py` writes this page from the code.
"""


def page_of(source: str) -> str:
    """Return the page that describes a command or a module."""
    parts = source.removeprefix("polypick.").split(".")
    for length in range(len(parts), 0, -1):
        if page := _PAGE_OF.get(".".join(parts[:length])):
            return page
    return "architecture"


def command_functions() -> dict[str, Any]:
    """Return the function of each command, by name."""
    names = sorted(found.name for found in pkgutil.iter_modules(commands.__path__))
    return {name: import_module(f"{commands.__name__}.{name}").command for name in names}


def public_names(module: Any = polypick, prefix: str = "pp") -> Iterator[tuple[str, Any, str]]:
    """Yield each public name, its value, and the module that it comes from."""
    for name in sorted(module.__all__, key=lambda name: (name.casefold(), name)):
        value = getattr(module, name)
        if inspect.ismodule(value):
            yield from public_names(value, f"{prefix}.{name}")
        else:
            yield f"{prefix}.{name}", value, getattr(value, "__module__", module.__name__)


def _link(page: str) -> str:
    with (DOCS / f"{page}.md").open(encoding="utf-8") as lines:
        return f"[{next(lines).removeprefix('# ').strip()}]({page}.md)"


def _prose(text: str) -> str:
    pieces = " ".join(text.replace("``", "`").split()).split("`")
    pieces[::2] = [re.sub(r"([*<])", r"\\\1", piece) for piece in pieces[::2]]
    return "`".join(pieces)


def _summary(value: Any) -> str:
    return _prose(value.__doc__.strip().splitlines()[0])


def _row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def _command(name: str, function: Any) -> list[str]:
    rows = []
    for shown, meaning, is_required, default in entries(function):
        given = "required" if is_required else default and f"`{default}`"
        rows.append(_row(f"`{shown}`", given, _prose(meaning)))
    return [
        f"### `{' '.join(['polypick', name, *usage(function)])}`\n",
        f"{_summary(function)} See {_link(page_of(name))}.\n",
        "| Argument or option | Default | Meaning |\n|---|---|---|",
        *rows,
        "",
    ]


def _signature(value: Any) -> str:
    """Return the parameters with their defaults, or nothing for a class that is never called."""
    if inspect.isclass(value):
        if inspect.isabstract(value) or not inspect.isfunction(value.__init__):
            return ""
        if hasattr(value, "PARAMETERS"):
            return f"({', '.join(parameter.name for parameter in value.PARAMETERS)})"
    signature = inspect.signature(value)
    public = [p for p in signature.parameters.values() if not p.name.startswith("_")]
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in public]))


def _name(name: str, value: Any) -> str:
    if isinstance(value, dict):
        return _row(f"`{name}`", f"A dict with the keys {', '.join(f'`{k}`' for k in value)}.")
    return _row(f"`{name}{_signature(value)}`", _summary(value))


def reference() -> str:
    """Return the page."""
    lines = [_OPENING, "## Commands\n"]
    for name, function in command_functions().items():
        lines += _command(name, function)
    lines.append("## Python\n\nAfter `import polypick as pp`. Each heading leads to its page.\n")
    rows: dict[str, list[str]] = {page: [] for page in PAGES}
    for name, value, module in public_names():
        rows[page_of(module)].append(_name(name, value))
    for page, listed in rows.items():
        lines += [f"### {_link(page)}\n", "| Name | Meaning |\n|---|---|", *listed, ""]
    return "\n".join(lines)


if __name__ == "__main__":
    write_text(DOCS / "reference.md", reference())
