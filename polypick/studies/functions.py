"""The user's functions and families: finding one by name, and describing it so that edits show."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from fractions import Fraction
from functools import partial
from hashlib import sha256
from importlib import import_module, util
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from polypick.errors import InputError
from polypick.models import hooks
from polypick.models.families import Family
from polypick.models.multivariate import MultivariatePickands
from polypick.models.pickands import Pickands
from polypick.storage import JsonValue

_MODELS = (Pickands, MultivariatePickands)
# No dict: one is often a cache, which would differ from run to run.
_CONSTANTS = (int, float, str, tuple, list, np.ndarray, Fraction, *_MODELS)
_WRAPPED = ("__wrapped__", "fget", "func")
_PYTHON_PREFIXES = ("__", "_abc_")


def find_function(name: object, folder: Path) -> Callable[..., Any]:
    """Return a callable, or the one that "module:function" names, looking in `folder` first."""
    return name if callable(name) else _find(name, folder, "function")


def find_family(name: str, folder: Path) -> type[Family]:
    """Return the family that "module:Class" names, looking in `folder` first."""
    found = _find(name, folder, "class")
    if not (isinstance(found, type) and issubclass(found, Family)):
        raise InputError(f"{name} is no subclass of polypick.families.Family")
    return found


def _find(name: object, folder: Path, what: str) -> Callable[..., Any]:
    module, _, attribute = str(name).partition(":")
    if not all(part.isidentifier() for part in (*module.split("."), attribute)):
        raise InputError(f'name a {what} as "module:{what}", not {name!r:.60}')
    file = folder / f"{module}.py"
    try:
        loaded = _run_file(file) if file.is_file() else import_module(module)
    except Exception as error:
        raise InputError(f"cannot import {module}: {type(error).__name__}: {error}") from error
    if not callable(found := getattr(loaded, attribute, None)):
        raise InputError(f"the module {module} has no {what} {attribute}")
    return found


def _run_file(file: Path) -> ModuleType:
    """Return a module that cannot be imported by name, so workers are sent its code."""
    name = f"_polypick_user_{file.stem}"
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(file)
    try:
        # No cached bytecode: it misses an edit made within the same second.
        exec(compile(util.decode_source(file.read_bytes()), file, "exec"), vars(module))
    finally:
        del sys.modules[name]
    return module


def describe(value: object, within: tuple[int, ...] = ()) -> JsonValue:
    """Return JSON data that are the same in every process, and differ if the value does."""
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, float):
        return float(value) if np.isfinite(value) else str(value)
    if id(value) in within:
        return "itself"
    inner = partial(describe, within=(*within, id(value)))
    match value:
        case Mapping():
            return {str(key): inner(entry) for key, entry in value.items()}
        case list() | tuple():
            return list(map(inner, value))
        case set() | frozenset():
            return sorted(map(inner, value), key=repr)
        case np.ndarray() | np.generic():
            return inner(value.tolist())
        case partial():
            return inner([value.func, value.args, value.keywords])
        case MethodType():
            return inner([value.__func__, value.__self__])
        case FunctionType():
            return f"{value.__qualname__} {_digest(inner(_ingredients(value)))}"
        case CodeType():
            return inner([value.co_code.hex(), value.co_consts, value.co_names])
        case type() if definitions := _definitions(value):
            return f"{value.__name__} {_digest(inner(definitions))}"
        case type() | ModuleType():
            return value.__name__
    return {str(inner(type(value))): inner(_state(value))}


def _digest(description: JsonValue) -> str:
    return sha256(repr(description).encode()).hexdigest()[:16]


def _definitions(kind: type) -> list[tuple[str, object]]:
    """Return the methods and constants that the user wrote for a class of models and its bases."""
    bases = kind.__mro__ if issubclass(kind, _MODELS) else ()
    found: list[tuple[str, object]] = []
    for base in bases:
        if base.__module__.partition(".")[0] in ("polypick", "abc", "builtins", "typing"):
            continue
        for name, value in sorted(vars(base).items()):
            # Class methods, static methods, caches and properties each wrap a function.
            if not callable(value):
                value = next((getattr(value, x) for x in _WRAPPED if hasattr(value, x)), value)
            is_constant = isinstance(value, _CONSTANTS) or hasattr(Family, name)
            if callable(value) or (is_constant and not name.startswith(_PYTHON_PREFIXES)):
                found.append((name, value))
    return found


def _state(value: object) -> object:
    if isinstance(value, Pickands):
        return hooks.arguments(value)
    if isinstance(value, MultivariatePickands):
        return value.parameters
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    if hasattr(value, "__wrapped__"):
        return value.__wrapped__
    if " at 0x" not in (text := repr(value)):
        return text
    call = type(value).__call__ if callable(value) else None
    return [getattr(value, "__dict__", None), call if isinstance(call, FunctionType) else None]


def _ingredients(function: FunctionType) -> list[object]:
    """Return a function's code, with what it names of its module's constants and code."""
    used = {
        name: value
        for name in sorted(_names(function.__code__))
        if isinstance(value := function.__globals__.get(name), _CONSTANTS)
        or (_is_code(value) and value.__module__ == function.__module__)
    }
    closure = [cell.cell_contents for cell in function.__closure__ or ()]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, closure, used]


def _is_code(value: object) -> bool:
    return isinstance(value, FunctionType) or (
        isinstance(value, type) and issubclass(value, _MODELS)
    )


def _names(code: CodeType) -> set[str]:
    nested = (_names(each) for each in code.co_consts if isinstance(each, CodeType))
    return set(code.co_names).union(*nested)
