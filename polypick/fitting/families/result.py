"""The result of fitting a parametric family."""

from dataclasses import dataclass, field
from math import ceil, log10
from typing import Any

from polypick.algebra.enclosure import Enclosure
from polypick.data.holds import aside
from polypick.fitting.result import Fit
from polypick.resampling.estimator import untested_fit


@dataclass(frozen=True)
class FamilyDigits:
    """Enclosures that hold both a local maximum and the fitted member."""

    digits: int
    parameters: dict[str, Enclosure]
    loglik_enclosure: Enclosure
    active: dict[str, Enclosure]
    """Each condition that holds with equality, with its Lagrange multiplier."""
    is_maximum: bool
    """If false, the enclosures are only known to hold the fitted member."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "digits": self.digits,
            "parameter_enclosures": {name: _ends(x) for name, x in self.parameters.items()},
            "loglik_enclosure": _ends(self.loglik_enclosure),
            "loglik_evidence": "proved local maximum" if self.is_maximum else "value of the fit",
            "active_constraints": [
                {"name": name, "multiplier": _ends(x), "location": None}
                for name, x in self.active.items()
            ],
        }

    def rows(self) -> list[tuple[str, str]]:
        proved = f"proved, to {self.digits:,} decimal places; no other nearby"
        active = [f"{name}, multiplier {float(x):.10g}" for name, x in self.active.items()]
        return [
            ("local maximum", proved if self.is_maximum else "not proved"),
            ("  log-likelihood", f"in {self.loglik_enclosure}"),
            *((f"  {name}", f"in {x}") for name, x in self.parameters.items()),
            *(("  active", text) for text in active),
        ]


def _ends(enclosure: Enclosure) -> list[str]:
    return list(enclosure.to_dict().values())


@dataclass(frozen=True, kw_only=True)
class FamilyFit(Fit):
    """A fitted family, at a regular local maximum of its likelihood.

    It has all the attributes of a ``Fit``, and these.

    Attributes
    ----------
    parameters : dict
        The estimates by name, with any that were fixed.
    standard_errors : dict
        Asymptotic, allowing for how the margins were found; None where the theory gives none.
    standard_error_note : str
        How they were found, or why there are none.
    on_boundary : tuple of str
        The parameters that are at an end of their range or on a constraint, or that tend to an end.
    refinement : object or None
        With ``digits``, the proved local maximum, and its ``active`` constraints.

    Examples
    --------
    >>> import polypick as pp
    >>> draws = pp.families.Logistic(0.7).copula.rvs(200, rng=0)
    >>> fit = pp.fit(draws, model="logistic")
    >>> abs(fit.parameters["alpha"] - 0.7) < 3 * fit.standard_errors["alpha"]
    True
    """

    parameters: dict[str, float] = field(hash=False)
    standard_errors: dict[str, float | None] = field(repr=False, hash=False)
    standard_error_note: str = field(repr=False)
    on_boundary: tuple[str, ...] = field(repr=False)
    _validity: tuple[str, str] | None = field(repr=False)
    refinement: FamilyDigits | None = field(default=None, repr=False, hash=False)

    @property
    def parameter_enclosures(self) -> dict[str, Enclosure] | None:
        """With ``digits``, an interval for each parameter of the local maximum."""
        return self.refinement.parameters if self.refinement else None

    @property
    def loglik_enclosure(self) -> Enclosure | None:
        """With ``digits``, an interval that holds the model's value and the local maximum."""
        return self.refinement.loglik_enclosure if self.refinement else None

    @property
    def parameter_count(self) -> int:
        """The number of free parameters of A."""
        return len(self._holds.free([*self.parameters]))

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "parameters": dict(self.parameters),
            "standard_errors": dict(self.standard_errors),
            "standard_error_note": self.standard_error_note,
            "on_boundary": list(self.on_boundary),
            **(self.refinement.to_dict() if self.refinement else {}),
        }

    def _proof_rows(self) -> list[tuple[str, str]]:
        return [*(self.refinement.rows() if self.refinement else []), *super()._proof_rows()]

    def _headline(self) -> str:
        return f"The {self.model} family, fitted by maximum likelihood."

    def _scope_rows(self) -> list[tuple[str, str]]:
        if not self._validity:
            return super()._scope_rows()
        return [self._validity, untested_fit('use `test(data, "gof", model=...)` with the class')]

    def _model_rows(self) -> list[tuple[str, str]]:
        rows = []
        remarks = self._holds.remarks([*self.parameters])
        for (name, value), remark in zip(self.parameters.items(), remarks, strict=True):
            edge = "on the boundary" * (name in self.on_boundary)
            error = self.standard_errors[name]
            # The digits reach past the standard error, however far the value is from 0.
            digits = ceil(log10(max(abs(value) / error, 1e4))) + 2 if error else 6
            # A correlation a hair below 1 must not be shown as 1, which it cannot be.
            shown = f"{value:.{15 if 0 < abs(abs(value) - 1) < 1e-4 else min(digits, 15)}g}"
            rows.append((name, shown + aside(error, remark, edge)))
        return [*rows, ("standard errors", self.standard_error_note)]
