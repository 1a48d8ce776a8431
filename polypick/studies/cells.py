"""One cell of a study's grid: drawing a replicate, and scoring each method on it."""

from base64 import b64decode, b64encode
from collections.abc import Mapping
from dataclasses import dataclass
from hashlib import sha256
from math import isfinite
from numbers import Real
from typing import Any

import numpy as np

from polypick.arrays import Floats, Mask
from polypick.caching import cached_property
from polypick.errors import InputError, PolypickError
from polypick.estimation.result import BaseEstimate, final_curve_of
from polypick.limits import FIT_DEGREE
from polypick.models import hooks
from polypick.models.pickands import Pickands, PolynomialPickands
from polypick.numerics.bernstein import bernstein_basis
from polypick.resampling.bands import GRID, MEASURES, BootstrapLimits
from polypick.settings import captured_warnings
from polypick.studies.methods import Method
from polypick.studies.truths import Truth

Score = dict[str, Any]
"""Either ``failure``, a cause, or ``numbers`` and packed ``curves``, each by its name."""

_BANDS = ("pointwise", "simultaneous", "coefficientwise")
# Rounding must not put a true value outside a band that ends exactly on it.
_SLACK = 1e-12
_LARGEST = 1e30
_NUMBERS = (float, np.bool_, Real)


def unpack(curve: str) -> Floats:
    """Return the values of a curve in a score."""
    return np.frombuffer(b64decode(curve), "<f4").astype(float)


def _pack(curve: Floats) -> str:
    return b64encode(curve.astype("<f4").tobytes()).decode()


def _stream(label: str) -> int:
    return int.from_bytes(sha256(label.encode()).digest()[:8])


@dataclass(frozen=True)
class Cell:
    """A true model, a sample size and a rounding, with all that a worker needs for them."""

    model: str
    n: int
    rounding: float
    truth: Truth
    methods: dict[str, Method]
    at: Floats
    weights: Floats
    seed: int
    significance: float
    curves: bool

    def replicates(self, indices: range) -> list[list[Score]]:
        """Return each method's score on each sample. No replicate depends on another."""
        stream = _stream(f"{self.seed} {self.n} {self.model}")
        # One kind of work at a time keeps the processor's caches warm.
        samples = {index: self._draw([stream, index]) for index in indices}
        columns = [
            [
                {"failure": rows}
                if isinstance(rows, str)
                else self._attempt(method, rows.copy(), [stream, index, own])
                for index, rows in samples.items()
            ]
            for own, method in zip(map(_stream, self.methods), self.methods.values(), strict=True)
        ]
        return list(map(list, zip(*columns, strict=True)))

    def _draw(self, seed: list[int]) -> Floats | str:
        """Return a sample, or why there is none."""
        try:
            with captured_warnings():
                return self.truth.draw(self.n, np.random.default_rng(seed), self.rounding)
        except MemoryError:
            raise
        except Exception as error:
            return f"no sample: {_cause(error)}"

    def _attempt(self, method: Method, rows: Floats, seed: list[int]) -> Score:
        # The caller's filters must not decide what counts as a failure.
        with captured_warnings() as caught:
            try:
                result = method.run(rows, self.truth.has_units, self.at, seed)
                numbers, curves = self._score(result)
            except MemoryError:
                raise
            except Exception as error:
                return {"failure": _cause(error)}
        packed = {name: _pack(curve) for name, curve in curves.items()} if self.curves else {}
        return {"numbers": numbers | {"warned": float(bool(caught))}, "curves": packed}

    def _score(self, result: object) -> tuple[dict[str, float], dict[str, Floats]]:
        parts = _parts(result)
        numbers: dict[str, Any] = {}
        curves: dict[str, Any] = {}
        if (estimate := parts.pop("A", None)) is not None:
            curves["error"] = error = self._values(estimate, "estimate") - self._true_values
            numbers |= {"mise": self.weights @ error**2, "max_error": np.abs(error).max()}
        if "p_value" in parts:
            if not 0 <= (p_value := parts.pop("p_value")) <= 1:
                raise InputError("the p-value is not between 0 and 1")
            numbers["rejection"] = p_value <= self.significance
        bands = parts.pop("bands", None)
        for name, (low, high) in self._bands(bands, parts.pop("band", None)).items():
            curves[f"{name}_coverage"] = inside = (low <= _SLACK) & (high >= -_SLACK)
            numbers[f"{name}_coverage"] = inside[self._inner].mean()
            numbers[f"{name}_whole_coverage"] = inside.all()
            numbers[f"{name}_width"] = (high - low)[self._inner].mean()
        for name, (_, low, high) in bands.intervals.items() if bands else ():
            if (value := self._true_measures.get(name)) is not None:
                numbers[f"{name}_coverage"] = low - _SLACK <= value <= high + _SLACK
        for name, value in (numbers := numbers | parts).items():
            is_number = isinstance(value, _NUMBERS) and isfinite(value)
            if not isinstance(name, str) or not is_number or abs(float(value)) > _LARGEST:
                raise InputError(f"the result {name!r:.40} is no finite number named by text")
        return {name: float(value) for name, value in numbers.items()}, curves

    def _values(self, curve: Any, what: str) -> Floats:
        if isinstance(curve, Pickands) and self.at.ndim == 1:
            return self._model_values(curve)
        values = np.asarray(curve(self.at.copy()) if callable(curve) else curve, dtype=float)
        if values.shape != (len(self.at),):
            raise InputError(f"the {what} has shape {values.shape}, not ({len(self.at)},)")
        if not (np.abs(values) < _LARGEST).all():
            raise InputError(f"the {what} is not finite")
        return values

    def _model_values(self, A: Pickands) -> Floats:
        """Return A at the points, without the set-up that a model makes for repeated use."""
        if not isinstance(A, PolynomialPickands) or A.degree > FIT_DEGREE:
            return hooks.value(A, self.at, 1 - self.at)
        coefficients = [float(c) for c in A.bernstein]
        if (count := len(coefficients)) not in self._bases:
            self._bases[count] = bernstein_basis(self.at, count - 1)
        return self._bases[count] @ coefficients

    @cached_property
    def _bases(self) -> dict[int, Floats]:
        return {}

    def _bands(self, bands: Any, own: Any) -> dict[str, list[Floats]]:
        """Return the limits of each band, less the true A."""
        found = {}
        if own is not None:
            found["band"] = [self._values(limit, "band") - self._true_values for limit in own]
        for name in _BANDS:
            if (band := getattr(bands, name, None)) is not None:
                found[name] = [
                    np.interp(self.at, GRID, limit - self._true_on_grid)
                    if self.at.ndim == 1
                    else self._values(limit, "band") - self._true_values
                    for limit in band
                ]
        return found

    @property
    def _pickands(self) -> Any:
        if self.truth.pickands is None:
            raise InputError("the model has no true A to compare an estimate with")
        return self.truth.pickands

    @cached_property
    def _true_values(self) -> Floats:
        return self._values(self._pickands, "true A")

    @cached_property
    def _true_on_grid(self) -> Floats:
        return self._pickands(GRID)

    @cached_property
    def _true_measures(self) -> dict[str, float]:
        if self.at.ndim == 2:
            return {"extremal_coefficient": float(self._pickands.extremal_coefficient())}
        return {name: float(measure.of(self._pickands)) for name, measure in MEASURES.items()}

    @cached_property
    def _inner(self) -> Mask:
        """Which points are no vertex, where every band holds the truth."""
        return (self.at.max(axis=1) if self.at.ndim == 2 else np.maximum(self.at, 1 - self.at)) < 1


def _parts(result: object) -> dict[str, Any]:
    """Return any method's result in the form of a dict that a user's function may return."""
    if isinstance(result, Mapping):
        parts = dict(result)
        return (_parts(parts.pop("A")) if "A" in parts else {}) | parts
    if hasattr(result, "p_value"):
        return {"p_value": result.p_value}
    if isinstance(result, _NUMBERS):
        return {"value": result}
    curve = getattr(result, "pickands", None)
    if curve := final_curve_of(result) if isinstance(result, BaseEstimate) else curve:
        bands = getattr(result, "bands", None)
        return {"A": curve, "bands": bands if isinstance(bands, BootstrapLimits) else None}
    if result is None:
        raise InputError("the function returned None")
    return {"A": result}


def _cause(error: Exception) -> str:
    kind = "" if isinstance(error, PolypickError) else f"{type(error).__name__}: "
    return " ".join(f"{kind}{error}".split())[:200]
