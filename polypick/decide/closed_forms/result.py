"""The answer of `check` for a closed form, with its witness and its certificate."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import arb

from polypick.algebra.enclosure import Enclosure
from polypick.algebra.numbers import exact, to_text
from polypick.certificates.certificate import Certificate
from polypick.certificates.check.checker import FORMAT, VERSION
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.terms import Term, term_json, written
from polypick.decide.witness import Witness
from polypick.errors import InputError, UndecidedError
from polypick.formulas import formula_row
from polypick.results import Decision, Proof, witness_json

if TYPE_CHECKING:
    from polypick.certificates.check.closed_form.proof import Fails, Holds

_POLYNOMIAL_KEYS = "degree", "m", "bernstein", "submodel_degree", "gap_zero"
_DIGITS = 20


@dataclass(frozen=True, repr=False)
class ClosedFormResult(Decision[Witness]):
    """Whether a closed form is a Pickands function, for all parameters that meet the conditions.

    `check` returns it for anything in t that is not one polynomial. It is true for a yes and false
    for a no, and both are proved. If it is undecided, testing its truth raises `UndecidedError`.

    Attributes
    ----------
    formula : str
        The formula as it was read.
    pickands : bool or None
        The verdict; None if it is undecided.
    given : str or None
        The conditions on the parameters, as they were read.
    parameters : tuple of str
        The names of the parameters.
    witness : Witness or None
        For a no, the parameters and the place at which a condition fails.
    reason : str or None
        If it is undecided, why.
    interval : Enclosure or None
        If it is undecided, the interval of t on which the search stopped.
    dim : int
        The number of variables, which is 2.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.check("1 - sin(pi t)/pi")
    ClosedFormResult(pickands=True)
    >>> result = pp.check("(t^r + (1-t)^r)^(1/r)", given="r > 0")
    >>> result.pickands, result.witness.parameters["r"] < 1
    (False, True)
    """

    formula: str
    pickands: bool | None
    given: str | None = None
    parameters: tuple[str, ...] = ()
    witness: Witness | None = None
    reason: str | None = None
    interval: Enclosure | None = None
    dim: int = 2
    _certify: Callable[[], Proof] | None = field(default=None, kw_only=True, compare=False)

    def certificate(self) -> Certificate:
        """Return a proof of the verdict that `recheck` can confirm.

        Raises
        ------
        UndecidedError
            If the verdict is undecided.

        Examples
        --------
        >>> import polypick as pp
        >>> print(pp.check("max(t, 1-t, 3/4)").certificate().recheck().statement)
        A(t) = max(t, 1 - t, 3/4) is a Pickands function.
        """
        if self._certify is None:
            raise UndecidedError(f"there is no verdict to certify: {self.reason}")
        made = self._certify()
        assert isinstance(made, Certificate)
        return made

    def to_dict(self) -> dict[str, Any]:
        return {
            "pickands": self.pickands,
            "formula": self.formula,
            "given": self.given,
            "dim": self.dim,
            **dict.fromkeys(_POLYNOMIAL_KEYS),
            "witness": witness_json(self.witness),
            "reason": self.reason,
            "interval": self.interval and self.interval.to_dict(),
        }

    _denial = "Not a Pickands function"

    @property
    def _holds(self) -> bool | None:
        return self.pickands

    def _reason(self) -> str:
        return self.reason or "A(0) = A(1) = 1, A′(0) ≥ -1, A′(1) ≤ 1, and A is convex"

    def _affirmation(self) -> str:
        whenever = f" for all {', '.join(self.parameters)}" * bool(self.parameters)
        return f"A Pickands function{whenever}{' as given' * bool(self.given)} (proved)."

    def _rows(self) -> list[tuple[str, str]]:
        rows = [formula_row(self.formula)]
        rows += [("given", self.given)] if self.given else []
        return rows + ([("left open", f"t in {self.interval}")] if self.interval else [])

    def __repr__(self) -> str:
        return f"ClosedFormResult(pickands={self.pickands})"


def certificate_of(claim: Holds | Fails) -> Certificate:
    """Return a proof in the format of docs/methods/certificates.md."""
    from polypick.certificates.check.closed_form.proof import Holds

    proof: dict[str, object]
    if isinstance(claim, Holds):
        verdict, proof = "yes", {"parameters": claim.parameters, "cases": claim.cases}
    else:
        verdict, proof = "no", {"parameters": claim.values, "witness": claim.witness}
    return Certificate(
        {
            "format": FORMAT,
            "version": VERSION,
            "kind": "closed-form",
            "formula": term_json(claim.A),
            "claim": {"verdict": verdict, "given": term_json(claim.given)},
            "proof": _as_json(proof | {"lemmas": claim.table}),
        }
    )


def _as_json(x: object) -> object:
    if isinstance(x, dict):
        return {key: _as_json(value) for key, value in x.items()}
    if isinstance(x, tuple):
        return list(map(_as_json, x))
    return term_json(x) if isinstance(x, Fraction) else str(x)


def witness_of(claim: Fails) -> Witness:
    """Return the witness that a proof of failure holds."""
    from polypick.certificates.check.closed_form.balls import working
    from polypick.certificates.check.closed_form.proof import Fault
    from polypick.decide.closed_forms.points import enclosed

    found, parameters = claim.fault(), {name: _number(x) for name, x in claim.values.items()}
    where = ", ".join(f"{name} = {_shown(x)}" for name, x in claim.values.items())
    opening = f"for {where}, " * bool(where)
    if isinstance(found, Fault):
        value: Any = found.value
        value = value * math.inf if isinstance(value, int) and value else _number(value)
        return Witness(
            "kink" if found.condition == "steep" else found.condition,
            _number(found.t),
            None if found.condition == "undefined" else value,
            parameters=parameters,
            _sentence=opening + found.sentence(_shown),
        )
    condition, bits, *points = claim.witness
    # The proof's precision shows the sign, but perhaps no digit.
    found = replace(claim, witness=(condition, bits + 128, *points)).fault()
    t, value, extra = points[len(points) // 2], None, 0
    with suppress(Unproved):
        exactly = enclosed(found)
        # Outward rounding must not hide how A passes a bound.
        slack = min(abs(exactly.low - x) for x in (1, t, 1 - t)) if condition == "bound" else 1
        extra = int(1 / slack).bit_length() // 3 if slack else 0
        value = exactly.rounded(_DIGITS + extra) if exactly.width else exactly.low
    with working(bits + 128):
        size = f"≈ {_approximately(arb(found), 6 + extra)}"
    if isinstance(value, Fraction) and len(text := to_text(value)) <= 60 + extra:
        size = f"= {text}"
    sentence = {
        "bound": f"A({to_text(t)}) {size}, but it must lie in [{to_text(max(t, 1 - t))}, 1]",
        "convexity": f"A″({to_text(t)}) {size} is negative, so A is not convex",
        "chord": f"at t = {to_text(t)}, A lies above its chord from {to_text(points[0])} to "
        f"{to_text(points[-1])}, so it is not convex",
    }[condition]
    three = tuple(points) if condition == "chord" else ()
    return Witness(
        condition, t, value, parameters=parameters, points=three, _sentence=opening + sentence
    )


def _ball(term: Term) -> arb:
    """Return a ball around a constant that has many digits, unless it is 0 in disguise."""
    from polypick.certificates.check.closed_form.balls import value, working
    from polypick.certificates.check.closed_form.signs import Prover

    with suppress(Unproved):
        term = (prover := Prover((), {})).term(prover.build(term))
    found = arb("nan")
    for bits in 256, 2048, 2**15:
        with suppress(Unproved), working(bits):
            if (found := arb(value(term))).rel_accuracy_bits() > 4 * _DIGITS:
                break
    return found


def _number(term: Term | int) -> Any:
    """Return a constant exactly if it is algebraic, else enclosed, or None if it is too large."""
    from polypick.decide.closed_forms.points import enclosed
    from polypick.decide.closed_forms.rational import is_rational
    from polypick.formulas.term_sympy import term_to_sympy

    if isinstance(term, Fraction | int):
        return Fraction(term)
    if is_rational(term):
        with suppress(InputError):
            return exact(term_to_sympy(term))
    with suppress(Unproved):
        return enclosed(_ball(term)).rounded(_DIGITS)
    return None


def _approximately(x: arb, digits: int) -> str:
    """Return up to so many digits, and none that the ball leaves in doubt."""
    return "0" if x.contains(0) else str(x.str(digits, radius=False))


def _shown(term: Term) -> str:
    if isinstance(term, Fraction):
        return to_text(term)
    near = _approximately(x := _ball(term), 8)
    if near.lstrip("-") == "1.0000000":
        # What matters is by how much it misses.
        whole = Fraction(1 if x > 0 else -1)
        miss = _approximately(_ball(("+", term, -whole)), 3)
        near = f"{whole} + {miss}".replace("+ -", "- ")
    is_short = len(text := written(term)) <= 60 and "zero(" not in text
    return f"{text} (≈ {near})" if is_short else f"{near} (rounded)"
