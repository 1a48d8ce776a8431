"""The result of fitting a parametric family."""

from dataclasses import dataclass, field
from typing import Any

from polypick.data.observations import Observations
from polypick.fitting.families.errors import StandardErrors, on_boundary, standard_errors
from polypick.fitting.families.maximum import FamilyMaximum, maximise_family
from polypick.fitting.result import Fit


@dataclass(frozen=True, kw_only=True)
class FamilyFit(Fit):
    """A fitted family, at a regular local maximum of its likelihood."""

    parameters: dict[str, float] = field(hash=False)
    standard_errors: dict[str, float | None] = field(repr=False, hash=False)
    """Asymptotic, and None where the theory gives none."""
    standard_error_note: str = field(repr=False)
    """How the standard errors were found, or why there are none."""
    on_boundary: tuple[str, ...] = field(repr=False)
    """The parameters that are at an end of their range, or that tend to one."""

    @property
    def parameter_count(self) -> int:
        """The number of parameters of A."""
        return len(self.parameters)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "parameters": dict(self.parameters),
            "standard_errors": dict(self.standard_errors),
            "standard_error_note": self.standard_error_note,
            "on_boundary": list(self.on_boundary),
        }

    def _headline(self) -> str:
        return f"The {self.model} family, fitted by maximum likelihood."

    def _model_rows(self) -> list[tuple[str, str]]:
        rows = []
        for name, value in self.parameters.items():
            error = self.standard_errors[name]
            remark = " (on the boundary)" * (name in self.on_boundary)
            # A correlation a hair below 1 must not be shown as 1, which it cannot be.
            shown = f"{value:.{15 if 0 < abs(abs(value) - 1) < 1e-4 else 6}g}"
            rows.append((name, f"{shown}{remark if error is None else f' (s.e. {error:.3g})'}"))
        return [*rows, ("standard errors", self.standard_error_note)]


def fit_family(sample: Observations, model: str) -> FamilyFit:
    """Return the fit to a sample, raising an `UndecidedError` if it is degenerate."""
    best = maximise_family(sample.exponentials, model)
    best.require_regular()
    return describe_family(best, sample, standard_errors(best, sample))


def describe_family(best: FamilyMaximum, sample: Observations, errors: StandardErrors) -> FamilyFit:
    """Return the result for a regular maximum."""
    return FamilyFit(
        pickands=best.pickands,
        model=best.space.name,
        loglik=best.loglik,
        converged=best.converged,
        _sample=sample,
        parameters=best.parameters,
        standard_errors=errors.values,
        standard_error_note=errors.note,
        on_boundary=on_boundary(best, sample.exponentials),
    )
