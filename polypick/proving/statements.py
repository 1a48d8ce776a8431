"""The public `prove`."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from polypick.certificates.certificate import Certificate
from polypick.certificates.check.terms import TRUE, term_json
from polypick.decide.closed_forms.points import Clock
from polypick.decide.statements import documents
from polypick.decide.statements.linear import Met, Stuck
from polypick.decide.statements.reading import Reader
from polypick.decide.statements.search import hypotheses, settled
from polypick.errors import UndecidedError
from polypick.limits import STATEMENT_SECONDS, checked_seconds
from polypick.proving.examples import Example
from polypick.results import Decision

if TYPE_CHECKING:
    from polypick.models.pickands import PolynomialPickands
    from polypick.models.piecewise import PiecewiseLinearPickands


@dataclass(frozen=True, repr=False)
class StatementResult(Decision[Example]):
    """The answer of `prove`. It is true for a yes and false for a no.

    Attributes
    ----------
    statement : str
        The statement, as it was read.
    given : str or None
        The hypotheses, as they were read.
    model : {"all", "full", "submodel"}
        The functions that it is about.
    degree : int or None
        Their degree, unless the model is ``"all"``.
    holds : bool or None
        The answer; None if it is undecided.
    witness : object or None
        For a no, the counterexample as ``function``, with the ``values`` of the functionals.
    closest : object or None
        If it is undecided, the function that came nearest to failing, in the same form.

    Examples
    --------
    >>> import polypick as pp
    >>> result = pp.prove("tau2 - tau1 <= 1/5")
    >>> result.holds, result.witness.values
    (False, {'tau2': Fraction(8, 9), 'tau1': Fraction(2, 3)})
    """

    statement: str
    given: str | None
    model: str
    degree: int | None
    holds: bool | None
    witness: Example | None = None
    closest: Example | None = None
    _why: str = ""
    _members: str = ""
    _certificate: Certificate | None = field(default=None, compare=False)

    _denial = "False"

    @property
    def counterexample(self) -> PolynomialPickands | PiecewiseLinearPickands | None:
        """For a no, a member of the model that meets the hypotheses and fails the statement."""
        return None if self.witness is None else self.witness.function

    def certificate(self) -> Certificate:
        """Return a proof of the yes or the no, which `recheck` confirms without the search.

        Raises
        ------
        UndecidedError
            If the statement is undecided.
        """
        if self._certificate is None:
            raise UndecidedError(f"there is no verdict to certify: {self._why}")
        return self._certificate

    def to_dict(self) -> dict[str, Any]:
        return {
            "statement": self.statement,
            "given": self.given,
            "model": self.model,
            "degree": self.degree,
            "holds": self.holds,
            "evidence": self.verdict.evidence,
            "reason": self.verdict.reason,
            "counterexample": self.witness and self.witness.to_dict(),
            "closest": self.closest and self.closest.to_dict(),
        }

    @property
    def _holds(self) -> bool | None:
        return self.holds

    def _reason(self) -> str:
        return self._why

    def _affirmation(self) -> str:
        return f"True for every {self._members} (proved)."

    def _headline(self) -> str:
        if self.holds is False:
            return f"False for some {self._members} (proved)."
        return super()._headline()

    def _rows(self) -> list[tuple[str, str]]:
        examples = ("counterexample", self.witness), ("closest case", self.closest)
        return [("read as", self.statement), *((name, str(x)) for name, x in examples if x)]

    def __repr__(self) -> str:
        return f"StatementResult({self.statement!r}, holds={self.holds})"


def prove(
    statement: str,
    model: str = "all",
    degree: int | None = None,
    *,
    given: str | None = None,
    seconds: float = STATEMENT_SECONDS,
) -> StatementResult:
    """Return whether an inequality between functionals of A holds for every member of a model.

    A yes has a proof, and a no an exact counterexample. Over all functions and over the submodel,
    linear statements in algebraic numbers are always decided, and so are upper bounds by a concave
    polynomial of one rational linear functional, unless only a hypothesis on another functional
    makes them sharp. For the rest, a proof by boxes needs some slack, and a local search looks for
    a counterexample.

    Parameters
    ----------
    statement : str
        Relations, joined by ``and`` or ``or``, between polynomials in ``A(1/3)``, ``A'(0)``,
        ``h(1/2)``, ``tau1``, ``tau2``, ``integral(t^2 A)``, ``kendall`` and ``spearman``.
    model : {"all", "full", "submodel"}
        All Pickands functions, the polynomial ones of at most this degree, or their polytope.
    degree : int, optional
        The degree of A, for the full model and the submodel.
    given : str, optional
        Linear hypotheses on the same functionals, such as ``"tau1 = 1/2"``.
    seconds : float
        The CPU time that the search may take.

    Returns
    -------
    StatementResult
        The answer, with its ``counterexample`` or its ``certificate()``.

    Raises
    ------
    InputError
        If a text cannot be read, or no member meets the hypotheses.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.prove("tau1 <= tau2").holds, pp.prove("tau2 <= 3/4", given="tau1 = 1/2").holds
    (True, True)
    >>> pp.prove("A(1/4) - A(3/4) < 1/6").counterexample
    PiecewiseLinearPickands(['0', '3/4', '1'], ['1', '3/4', '1'])
    """
    reader, clock = Reader(model, degree), Clock(checked_seconds(seconds))
    term = reader.statement(statement)
    subject = reader.subject(given)
    conditions = None if subject.given == TRUE else subject.text(subject.given)
    question = subject.text(term), conditions, subject.model, subject.degree
    try:
        hypotheses(subject, clock)
        found = settled(subject, term, clock)
    except Stuck as stuck:
        closest = None if stuck.closest is None else Example.of(subject, stuck.closest)
        return StatementResult(*question, None, None, closest, stuck.reason)
    proof: documents.Block
    if isinstance(found, Met):
        witness, proof = (
            Example.of(subject, found),
            {"counterexample": documents.member_block(found)},
        )
    else:
        witness, proof = None, {"cases": found}
    claim = {"verdict": "no" if witness else "yes", "statement": term_json(term)}
    certificate = documents.certificate("statement", subject, claim, proof)
    why = "no member meets the hypotheses and fails the statement"
    return StatementResult(*question, not witness, witness, None, why, subject.members, certificate)
