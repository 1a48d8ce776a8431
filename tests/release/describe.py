"""What a program can rely on, as plain data that a later version is compared with."""

import contextlib
import hashlib
import importlib
import inspect
import io
import json
import shlex
import types
import warnings
from collections.abc import Mapping
from functools import cache

import typer

import polypick as pp
from polypick.cli import main
from polypick.cli.app import build_app
from tests.release.uses import SETUP

# The manual names these paths, besides what `import polypick` gives.
MODULES = ["errors", "storage", "proofs.claims", "proofs.report", "studies.catalogue"]
HOOKS = {"_value", "_slope", "_curvature", "_numbers", "_symbols", "_repr_html_", "_repr_latex_"}
SPECIAL = """
    call len iter getitem contains float array neg add radd sub rsub mul rmul truediv pow lt le
""".split()  # noqa: SIM905


def is_ours(kind):
    return getattr(kind, "__module__", "").startswith("polypick")


def public_names():
    """Yield the dotted path of each public function, class and constant."""
    for module in (pp, pp.families, pp.multivariate):
        prefix = module.__name__.replace(".models", "")
        yield from (f"{prefix}:{name}" for name in module.__all__)
    yield from (f"polypick.models.families:{name}" for name in ("Family", "Parameter"))
    for path in MODULES:
        module = importlib.import_module(f"polypick.{path}")
        for name, value in vars(module).items():
            is_own = getattr(value, "__module__", None) == module.__name__
            if name[0] != "_" and (is_own or name in getattr(module, "__all__", ())):
                yield f"{module.__name__}:{name}"
    yield "polypick.cli:main"


def resolve(name):
    path, attribute = name.split(":")
    part = path.removeprefix("polypick.")
    module = getattr(pp, part) if part in pp.__all__ else importlib.import_module(path)
    return getattr(module, attribute)


def signature(function):
    """Return each public parameter as [name, kind, default], or None if there is no telling."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in found
        if p.name != "self" and not p.name.startswith("_")
    ]


def members(thing):
    """Return the public members of a class or an instance, with the signatures of methods."""
    kind = thing if inspect.isclass(thing) else type(thing)
    own = {name for base in kind.__mro__ if is_ours(base) for name in vars(base)}
    own |= set(getattr(kind, "__dataclass_fields__", ())) | set(getattr(thing, "__dict__", ()))
    wanted = HOOKS | {f"__{name}__" for name in SPECIAL}
    return {
        name: signature(value) if inspect.isroutine(value := getattr(kind, name, None)) else None
        for name in sorted(own)
        if name[0] != "_" or name in wanted
    }


def describe_name(value):
    if isinstance(value, Mapping):
        return {"keys": list(value)}
    described = {"signature": signature(value)} if callable(value) else {}
    if inspect.isclass(value):
        bases = [b.__name__ for b in value.__mro__[1:] if b.__module__ == "builtins"]
        bases += [b.__name__ for b in value.__mro__[1:] if getattr(pp, b.__name__, None) is b]
        described |= {"bases": bases, "members": members(value)}
    return described


@cache
def _namespace():
    exec(SETUP, namespace := {})
    return namespace


def evaluate(expression):
    """Return the value of one of the calls in `uses`."""
    with warnings.catch_warnings(action="ignore", category=pp.PolypickWarning):
        return eval(expression, _namespace())


def parts(value, path="result", depth=0):
    """Yield the objects of ours that a result's attributes lead to, each with its expression."""
    if depth > 5:
        return
    if is_ours(type(value)):
        yield path, value
        for name, parameters in members(value).items():
            if parameters is None:
                with contextlib.suppress(pp.PolypickError, AttributeError):
                    yield from parts(getattr(value, name), f"{path}.{name}", depth + 1)
    elif isinstance(value, (list, tuple)) and value:
        yield from parts(value[0], f"{path}[0]", depth + 1)
    elif isinstance(value, (dict, types.MappingProxyType)) and value:
        key = next(iter(value))
        yield from parts(value[key], f"{path}[{key!r}]", depth + 1)


def flags():
    """Return each command's arguments and flags, with what a caller can tell of them."""
    return {
        name: {
            flag if flag[0] == "-" else f"argument {position + 1}": {
                "required": option.required,
                "takes a value": not getattr(option, "is_flag", False),
                "repeats": option.multiple or option.nargs < 0,
                "default": None if option.default in (None, ()) else str(option.default),
            }
            for position, option in enumerate(command.params)
            for flag in option.opts
        }
        for name, command in typer.main.get_command(build_app()).commands.items()
    }


def key_paths(value, path=""):
    """Return the path and the type of everything in a JSON value. A null may become anything."""
    found = {path}
    if value is not None:
        found.add(f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}")
    if isinstance(value, dict):
        return found.union(*(key_paths(x, f"{path}.{key}") for key, x in value.items()))
    if isinstance(value, list):
        return found.union(*(key_paths(x, f"{path}[]") for x in value))
    return found


def run(command):
    """Return the exit status of a command under --json, and the paths of what it prints."""
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
        status = main([*shlex.split(command), "--json"])
    return status, key_paths(json.loads(out.getvalue()))


def contents(path):
    """Return what a stored file gives when it is opened."""
    stored_format = json.loads(path.read_text(encoding="utf-8"))["format"]
    if stored_format == "polypick-certificate":
        return {"valid": pp.recheck(path).valid, "statement": pp.recheck(path).statement}
    if stored_format == "polypick-study":
        result = pp.load_study(path)
        rows = [[getattr(row, key) for key in _ROW] for row in result.rows]
        digest = hashlib.sha256(json.dumps(rows).encode()).hexdigest()
        return {"rows": digest, "failed": result.failed, "specification": result.specification}
    model = pp.load(path)
    points = [[0.2, 0.3, 0.5], [0.6, 0.4, 0]] if getattr(model, "dim", 2) == 3 else [0.2, 0.7]
    margins = model.margins if isinstance(model, pp.JointModel) else ()
    return {
        "values": [float(model(point)) for point in points]
        + [x for F in margins for x in (F.location, F.scale, F.shape)],
        "columns": list(getattr(model, "columns", None) or ()),
    }


_ROW = "model n rounding method versus measure point value error replications".split()  # noqa: SIM905
