"""The result of fitting a polynomial model."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, SupportsFloat

from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.enclosure import Enclosure
from polypick.algebra.numbers import Exact, to_text
from polypick.caching import cached_property
from polypick.data.observations import LEAST_ROWS
from polypick.decide.lukacs.fejer_riesz import theta_enclosures
from polypick.fitting.exact.result import ExactMaximum
from polypick.fitting.polynomials.selection import Candidate, describe_choice, passed_over
from polypick.fitting.precise.result import Refinement
from polypick.fitting.result import Fit
from polypick.fitting.simpler import SimplerFamily, simpler_family
from polypick.models.pickands import PolynomialPickands
from polypick.resampling.estimator import VALID_CURVE

_IN_GAP = {
    True: "yes, proved: the h of {} touches zero inside (0, 1), so no submodel holds it",
    False: "no, proved: {} is in the submodel of some degree",
    None: "undecided: {} could not be located",
}


@dataclass(frozen=True, kw_only=True)
class PolynomialFit(Fit):
    """A fitted polynomial, whose rational coefficients have passed the exact check.

    It has all the attributes of a ``Fit``, and these.

    Attributes
    ----------
    candidates : tuple
        The degrees that were compared, with their scores; empty if the degree was given.
    criterion : str or None
        What chose among them.
    refinement : object or None
        With ``digits``, the proved local maximum, its active constraints and their multipliers.
    exact : object or None
        With ``exact``, the global maximiser: its ``active`` constraints, and whether it is
        ``unique``. The model ``pickands`` is a rational one within 10⁻³⁰ of it.

    Examples
    --------
    >>> import polypick as pp
    >>> draws = pp.families.Logistic(0.7).copula.rvs(200, rng=0)
    >>> fit = pp.fit(draws[:30], 3, digits=20)
    >>> fit.degree, fit.loglik_enclosure.width < 1e-20
    (3, True)
    """

    pickands: PolynomialPickands = field(repr=False)
    candidates: tuple[Candidate, ...] = field(default=(), repr=False)
    criterion: str | None = field(default=None, repr=False)
    refinement: Refinement | None = field(default=None, repr=False)
    exact: ExactMaximum | None = field(default=None, repr=False)
    _kind: str = field(repr=False)
    _has_theta: bool = field(repr=False)

    @property
    def degree(self) -> int:
        """The degree of A."""
        return self.pickands.degree

    @property
    def m(self) -> int:
        """The degree of h = A″."""
        return self.pickands.m

    @property
    def bernstein(self) -> tuple[Exact, ...]:
        """The exact Bernstein coefficients of A."""
        return self.pickands.bernstein

    @property
    def parameter_count(self) -> int:
        """The number of coefficients of h."""
        return self.degree - 1

    @property
    def loglik_enclosure(self) -> Enclosure | None:
        """With ``digits`` or ``exact``, an interval around the model's value and the maximum."""
        proof = self.exact or self.refinement
        return proof.loglik_enclosure if proof else None

    @property
    def exact_h(self) -> tuple[Fraction | AlgebraicNumber, ...] | None:
        """With ``exact``, the Bernstein coefficients of the global maximiser's h."""
        return self.exact.h if self.exact else None

    @property
    def critical_points(self) -> int | None:
        """With ``exact``, how many complex solutions the score equations have, if finitely many."""
        return self.exact.critical_points if self.exact else None

    def to_latex(self) -> str:
        from polypick.fitting.exact.latex import to_latex

        return to_latex(self.exact) if self.exact else super().to_latex()

    @property
    def in_gap(self) -> bool | None:
        """Whether the true maximiser is in the gap, and so in no submodel; None if unproved.

        With ``prove_global`` that is the global maximiser, and with only ``digits`` the local one.
        """
        if not self._has_gap:
            return False
        if self.global_bound:
            verdicts = {maximiser.in_gap for maximiser in self.global_bound.maximisers}
            return verdicts.pop() if len(verdicts) == 1 else None
        return self.refinement.in_gap if self.refinement else None

    @property
    def _has_gap(self) -> bool:
        # Up to degree 3 the two models are the same (Proposition 4.2).
        return self._has_theta and self.degree > 3

    @cached_property
    def theta(self) -> tuple[Enclosure, ...] | None:
        """For the full model, enclosures of the θ of Theorem 3.6; None for the submodel."""
        digits = self.refinement.digits if self.refinement else 15
        return theta_enclosures(self.pickands.h, digits) if self._has_theta else None

    @cached_property
    def simpler_family(self) -> SimplerFamily | None:
        """The best of the logistic, Galambos and Hüsler–Reiss families, if it scores as well.

        It has the ``model``, the ``criterion`` (BIC if that chose the degree, and otherwise AIC),
        and how far it is ``ahead``. The families are fitted on first use, with this fit's margins.
        """
        if self.n < LEAST_ROWS:
            return None
        rows, criterion = self._observations.exponentials, self.criterion
        return simpler_family(
            rows, self.parameter_count, self.loglik, "bic" if criterion == "bic" else "aic"
        )

    def to_dict(self) -> dict[str, Any]:
        A = self.pickands
        keys = super().to_dict() | {
            "m": self.m,
            "bernstein": [to_text(c) for c in self.bernstein],
            "h": [to_text(c) for c in A.h.coefficients],
            "theta": self.theta and [value.to_dict() for value in self.theta],
            "tau1": to_text(A.tau1()),
            "tau2": to_text(A.tau2()),
            "criterion": self.criterion,
            "degree_rule": dict(self._choice_rows()).get("degree rule"),
            "passed_over": [candidate.degree for candidate in self._passed_over()],
            "candidates": [candidate.to_dict() for candidate in self.candidates],
            "simpler_family": self.simpler_family and self.simpler_family._asdict(),
        }
        keys |= self.exact.to_dict() if self.exact else {}
        return keys | (self.refinement.to_dict() if self.refinement else {})

    def _headline(self) -> str:
        return f"{self._kind} of degree {self.degree} (m = {self.m}), fitted by maximum likelihood."

    def _passed_over(self) -> list[Candidate]:
        return passed_over(self.candidates, self.degree, self.criterion) if self.criterion else []

    def _choice_rows(self) -> list[tuple[str, str]]:
        if self.criterion is None:
            return []
        lines = describe_choice(self.candidates, self.degree, self.criterion)
        return list(zip(("degree rule", "passed over"), lines, strict=False))

    def _scope_rows(self) -> list[tuple[str, str]]:
        family = self.simpler_family
        simpler = [family.row(self.estimation == "joint")] if family else []
        return [VALID_CURVE, *super()._scope_rows(), *simpler, *self._choice_rows()]

    def _proof_rows(self) -> list[tuple[str, str]]:
        proof = self.exact or self.refinement
        rows = [*(proof.rows() if proof else []), *super()._proof_rows()]
        whose = "global" if self.global_bound else "local"
        verdict = _IN_GAP[self.in_gap].format(f"the {whose} maximiser")
        return [*rows, ("in the gap", verdict)] if rows and self._has_gap else rows

    def _model_rows(self) -> list[tuple[str, str]]:
        theta = [("theta", _decimals(self.theta))] if self.theta else []
        return [("Bernstein coefficients", _decimals(self.bernstein)), *theta]

    def _table(self) -> list[list[str]]:
        body = [
            [
                str(c.degree),
                str(c.degree - 2),
                f"{c.loglik:.4f}",
                f"{c.aic:.2f}",
                f"{c.bic:.2f}",
                *([] if c.cv is None else [f"{c.cv:.4f}"]),
                "<- chosen" if c.degree == self.degree else "at its bound" * c.at_bound,
            ]
            for c in self.candidates
        ]
        held_out = ["held out"] if self.criterion == "cv" else []
        return (
            [["degree", "m", "log-likelihood", "AIC", "BIC", *held_out, ""], *body] if body else []
        )


def _decimals(values: Iterable[SupportsFloat]) -> str:
    return ", ".join(f"{float(value):.6g}" for value in values)
