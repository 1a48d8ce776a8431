"""The user's own functions: finding one by name, and describing one so that a change shows."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from functools import partial
from hashlib import sha256
from importlib import import_module, util
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from polypick.errors import InputError
from polypick.models.multivariate import MultivariatePickands
from polypick.models.pickands import Pickands

# No dict: one is often a cache, which would differ from run to run.
_CONSTANTS = (int, float, str, tuple, list, np.ndarray, Pickands, MultivariatePickands)


def find_function(name: Any, folder: Path) -> Callable[..., Any]:
    """Return a callable, or the one that "module:function" names, looking in `folder` first."""
    if callable(name):
        return name
    module, _, function = str(name).partition(":")
    if not all(part.isidentifier() for part in (*module.split("."), function)):
        raise InputError(f'name a function as "module:function", not {name!r:.60}')
    file = folder / f"{module}.py"
    try:
        loaded = _run_file(file) if file.is_file() else import_module(module)
    except Exception as error:
        raise InputError(f"cannot import {module}: {type(error).__name__}: {error}") from error
    if not callable(found := getattr(loaded, function, None)):
        raise InputError(f"the module {module} has no function {function}")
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


def describe(value: Any, within: tuple[int, ...] = ()) -> Any:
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
            digest = sha256(repr(inner(_ingredients(value))).encode()).hexdigest()
            return f"{value.__qualname__} {digest[:16]}"
        case CodeType():
            return inner([value.co_code.hex(), value.co_consts, value.co_names])
        case type() if issubclass(value, Pickands):
            own = [
                vars(base) for base in value.__mro__ if not base.__module__.startswith("polypick.")
            ]
            kept = (FunctionType, *_CONSTANTS, dict)
            parts = [(k, x) for part in own[:-2] for k, x in part.items() if isinstance(x, kept)]
            named = [part for part in parts if not part[0].startswith("__")]
            return (
                f"{value.__name__} {sha256(repr(inner(sorted(named))).encode()).hexdigest()[:16]}"
            )
        case type() | ModuleType():
            return value.__name__
    return {type(value).__name__: inner(_state(value))}


def _state(value: Any) -> Any:
    if isinstance(value, Pickands):
        return value._arguments()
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


def _ingredients(function: FunctionType) -> list[Any]:
    """Return a function's code, with the constants and functions of its module that it names."""
    used = {
        name: value
        for name in sorted(_names(function.__code__))
        if isinstance(value := function.__globals__.get(name), _CONSTANTS)
        or (isinstance(value, FunctionType) and value.__module__ == function.__module__)
    }
    closure = [cell.cell_contents for cell in function.__closure__ or ()]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, closure, used]


def _names(code: CodeType) -> set[str]:
    nested = (_names(each) for each in code.co_consts if isinstance(each, CodeType))
    return set(code.co_names).union(*nested)
