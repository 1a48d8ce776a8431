"""The estimators and tests of a study, checked before any sample is drawn."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from inspect import Parameter, signature
from pathlib import Path
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.caching import cached_property
from polypick.data.margins import MARGINS
from polypick.errors import InputError
from polypick.estimation import estimate as estimation
from polypick.fitting import fit as fitting
from polypick.fitting.estimator import MaximumLikelihood, model_space
from polypick.hypotheses import testing
from polypick.hypotheses.default import DEFAULT_METHOD
from polypick.models.reading import is_typed
from polypick.resampling.bootstrap import check_resamples, read_resampling
from polypick.risks.simulation.draws import from_uniform
from polypick.studies.functions import find_family, find_function
from polypick.studies.keys import at_key, distinct, require_known

_CALLS: dict[str, Callable[..., Any]] = {
    "fit": fitting.fit,
    "estimate": estimation.estimate,
    "test": testing.test,
}
_FILTERS = ("only_models", "only_sizes")
_SUPPLIED = ("data", "rng", "at", "progress", "columns")


@dataclass(frozen=True)
class Method:
    """A function of a sample, with its options. An empty filter lets everything through."""

    call: str | Callable[..., Any]
    options: dict[str, Any]
    only_models: tuple[str, ...] = ()
    only_sizes: tuple[int, ...] = ()

    def applies_to(self, model: str, n: int) -> bool:
        """Return whether the method runs on the samples of this model and size."""
        return model in (self.only_models or [model]) and n in (self.only_sizes or [n])

    @property
    def needs_truth(self) -> bool:
        """Whether the result is known to be an estimate of A."""
        return self.call in ("fit", "estimate")

    @cached_property
    def _parameters(self) -> set[str]:
        return set() if isinstance(self.call, str) else set(_parameters(self.call))

    def run(self, rows: Floats, has_units: bool, at: Floats, seed: list[int]) -> object:
        """Return what the method gives for a sample."""
        if isinstance(self.call, str):
            if not has_units:
                rows = from_uniform(rows, MARGINS[self.options.get("margins", "ranks")])
            # Bands on the simplex exist only at the points asked for.
            wants_points = self.call == "estimate" and at.ndim == 2 and "resamples" in self.options
            points = {"at": at} if wants_points else {}
            return _CALLS[self.call](rows, rng=seed, **points, **self.options)
        supplied: dict[str, Any] = {"at": at.copy()} if "at" in self._parameters else {}
        if "rng" in self._parameters:
            supplied["rng"] = np.random.default_rng(seed)
        return self.call(rows, **supplied, **self.options)


def read_method(entry: object, folder: Path) -> Method:
    """Return the method of an entry of ``methods``. Modules are looked for in `folder` first."""
    if isinstance(entry, Method):
        return entry
    options: dict[str, Any] = dict(entry) if isinstance(entry, Mapping) else {"call": entry}
    if (call := options.pop("call", None)) is None:
        raise InputError('the key "call" is missing; give fit, estimate, test or module:function')
    filters = {}
    for key in _FILTERS:
        with at_key(key):
            filters[key] = distinct(options.pop(key)) if key in options else ()
    call = next((name for name, function in _CALLS.items() if function is call), call)
    if isinstance(call, str) and ":" not in call:
        require_known([call], [*_CALLS, "module:function"], "call")
        options = {key: value for key, value in options.items() if value is not None}
        if isinstance(model := options.get("model"), str) and ":" in model:
            with at_key("model"):
                options["model"] = find_family(model, folder)
        _check_options(call, options)
    else:
        with at_key("call"):
            call = find_function(call, folder)
        _check_arguments(call, options)
    return Method(call, options, **filters)


def _parameters(function: Callable[..., Any]) -> Mapping[str, Parameter]:
    try:
        return signature(function).parameters
    except ValueError:
        return {}


def _check_arguments(function: Callable[..., Any], options: dict[str, Any]) -> None:
    if names := _parameters(function):
        supplied = dict.fromkeys(name for name in ("rng", "at") if name in names)
        try:
            signature(function).bind(None, **supplied, **options)
        except TypeError as error:
            raise InputError(f"cannot call the function on a sample: {error}") from error


def _check_options(call: str, options: dict[str, Any]) -> None:
    defaults = {k: p.default for k, p in _parameters(_CALLS[call]).items() if k not in _SUPPLIED}
    require_known(options, [*defaults, *_FILTERS])
    given = defaults | options
    for key, value in options.items():
        if isinstance(defaults[key], bool) and not isinstance(value, bool):
            raise InputError(f"{key} must be true or false, not {value!r:.40}")
    with at_key("margins"):
        require_known([given["margins"]], MARGINS, "kind of margins")
    if call == "test":
        name = given["method"] or DEFAULT_METHOD
        require_known([name], testing.METHODS, "method")
        takes = {"method", *_parameters(testing.METHODS[name])}
        for key, value in options.items():
            if key not in takes and value != defaults[key] and (key, name) != ("margins", "gof"):
                raise InputError(f"the {name} test takes no {key}")
        check_resamples(given["resamples"])
        if given["given"] is not None or is_typed(given["model"]):
            model_space(given["model"] or "logistic", given=given["given"])
        return
    resamples = given["resamples"]
    if resamples is not None:
        read_resampling(resamples, given["level"], given["bootstrap"] or "parametric")
    if call == "fit":
        choices = {key: given[key] for key in ("margins", "joint", "criterion")}
        space = model_space(given["model"], given["degree"], given["given"])
        MaximumLikelihood(space=space, **choices)
    else:
        method, project, degree = given["method"], given["project"], given["degree"]
        estimation.check_request(
            method, project, degree, given["margins"], given["rank_divisor"], resamples is not None
        )
