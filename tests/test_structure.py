"""The rules of the layout that import-linter cannot hold."""

import ast
import inspect
import re
from collections import defaultdict
from pathlib import Path

import pytest

import polypick as pp
from tests.release import describe

SOURCE = Path(pp.__file__).parent
# These belong to SymPy, Python and Jupyter.
PROTOCOLS = {"_settings", "_asdict", "_replace", "_fields", "_make", "_repr_html_", "_repr_latex_"}


def packages():
    """Return the syntax tree of each module, by the package that it is in."""
    found = defaultdict(dict)
    for path in sorted(SOURCE.rglob("*.py")):
        place = path.relative_to(SOURCE)
        found[place.parts[0]][place] = ast.parse(path.read_text(encoding="utf-8"))
    return found


def defined(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(getattr(node, "ctx", None), ast.Store):
            yield getattr(node, "attr", None) or getattr(node, "id", None)


def borrowed(tree):
    """Yield each private name that is read from another object, or imported, with its line."""
    for node in ast.walk(tree):
        match node:
            case ast.Attribute(value=ast.Name("self" | "cls") | ast.Call(ast.Name("super"))):
                continue
            case ast.Attribute(attr=name) | ast.alias(name=name):
                pass
            case ast.Call(ast.Name("getattr" | "hasattr"), [_, ast.Constant(str(name)), *_]):
                pass
            case _:
                continue
        if re.match("_[a-z]", name) and name not in PROTOCOLS:
            yield name, node.lineno


def test_no_module_reads_another_packages_private_fields():
    trees = packages()
    own = {
        name: {x for tree in found.values() for x in defined(tree)} for name, found in trees.items()
    }
    ours = set().union(*own.values())
    assert [
        f"{place}:{line} {name}"
        for package, found in trees.items()
        for place, tree in found.items()
        for name, line in borrowed(tree)
        if name in ours - own[package]
    ] == []


def public_functions():
    for name in describe.public_names():
        value = describe.resolve(name)
        if not inspect.isclass(value):
            yield name, value
            continue
        for member in describe.members(value):
            found = inspect.getattr_static(value, member, None)
            for wrapper in ("fget", "func", "__func__"):
                found = getattr(found, wrapper, found)
            if not member.startswith("_") or member == "__call__":
                yield f"{name}.{member}", found


def test_no_public_function_returns_any():
    returns = {
        name: str(getattr(function, "__annotations__", {}).get("return"))
        for name, function in public_functions()
    }
    assert [name for name, kind in returns.items() if kind in ("Any", "typing.Any")] == []


@pytest.mark.parametrize("name", sorted(pp.__all__))
def test_no_package_hides_a_public_name(name):
    # Importing polypick.risk would replace the function pp.risk.
    assert not (SOURCE / name).is_dir()
    assert not (SOURCE / f"{name}.py").exists()
