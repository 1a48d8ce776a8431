"""Every public name says what it takes and has an example, and every docstring's examples run."""

import ast
import doctest
import inspect
import re
import shutil
from importlib import import_module
from pathlib import Path

import pytest

from tests.release.describe import is_ours, public_names, resolve, signature

ROOT = Path(__file__).parents[1]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): source
    for path in sorted((ROOT / "polypick").rglob("*.py"))
    if ">>>" in (source := path.read_text(encoding="utf-8"))
}
PUBLIC = {value: name for name in public_names() if callable(value := resolve(name))}


def docstrings(source):
    """Yield the line and text of each docstring. doctest's own finder misses those of fields."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Expr(ast.Constant(str(text))):
                yield node.lineno, text


@pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")
@pytest.mark.parametrize("name", SOURCES)
def test_examples(name, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    module, report = import_module(name), []
    runner = doctest.DocTestRunner(verbose=False, optionflags=FLAGS)
    for line, text in docstrings(SOURCES[name]):
        # An example for users must run as it stands, without its module's names.
        known = {} if ">>> import polypick" in text else dict(vars(module))
        test = doctest.DocTestParser().get_doctest(text, known, name, module.__file__, line - 1)
        runner.run(test, out=report.append)
    assert runner.tries
    assert not report, "".join(report)


def section(text, titles):
    """Return the text of the numpydoc sections with those titles."""
    pattern = rf"^(?:{titles})\n-+\n(.*?)(?=^\w[\w ]*\n-+\n|\Z)"
    return "".join(re.findall(pattern, text, re.MULTILINE | re.DOTALL))


def undescribed(function, text):
    """Return the parameters that have no entry of their own, under Parameters or Attributes."""
    entries = re.findall(r"^[^\s:][^:\n]*", section(text, "Parameters|Attributes"), re.MULTILINE)
    described = set(re.findall(r"\w+", " ".join(entries)))
    # A family's constructor takes *values, but its parameters have names.
    names = [parameter.name for parameter in getattr(function, "PARAMETERS", ())]
    names = names or [name for name, _, _ in signature(function) or ()]
    return [name for name in names if name not in described]


def is_ours_to_describe(kind):
    """Whether a class's constructor is our own, and not that of a built-in such as Exception."""
    return is_ours(next(b for b in kind.__mro__ if {"__init__", "__new__"} & set(vars(b))))


def faults(value):
    text = inspect.cleandoc(value.__doc__ or "")
    if ">>>" not in section(text, "Examples"):
        yield "no example"
    for base in getattr(value, "__mro__", ())[1:]:
        if base in PUBLIC:
            text += f"\nAttributes\n---\n{section(inspect.getdoc(base), 'Attributes')}"
    if not inspect.isclass(value) or is_ours_to_describe(value):
        yield from (f"no entry for {name}" for name in undescribed(value, text))
    for name, method in methods(value):
        if not (text := inspect.getdoc(method)):
            yield f"{name} has no docstring"
        yield from (f"{name} has no entry for {p}" for p in undescribed(method, text or ""))


def methods(value):
    """Yield a class's public methods, less those that it inherits from another public class."""
    for name in dir(value) if inspect.isclass(value) else ():
        owner = next((base for base in value.__mro__ if name in vars(base)), None)
        if name[0] != "_" and is_ours(owner) and (owner is value or owner not in PUBLIC):
            method = getattr(value, name)
            if inspect.isfunction(method) or inspect.ismethod(method):
                yield name, method


@pytest.mark.parametrize("value", PUBLIC, ids=PUBLIC.get)
def test_a_public_name_has_an_example_and_describes_its_parameters(value):
    assert list(faults(value)) == []


def test_a_poor_docstring_is_noticed():
    def scale(x, *rest, factor=2):
        """Return x times the factor.

        Parameters
        ----------
        x, *rest : float
            Numbers, of which factor is none.
        """

    assert list(faults(scale)) == ["no example", "no entry for factor"]
