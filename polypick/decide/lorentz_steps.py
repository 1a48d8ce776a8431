"""The Lorentz degree as a step function of one parameter."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from polypick import limits
from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.numbers import to_text, whole_number
from polypick.certificates.certificate import Certificate
from polypick.certificates.check.blocks import Span
from polypick.certificates.check.cells.steps import NO_DEGREE, Answer, Steps, StepsQuestion
from polypick.certificates.check.checker import FORMAT, VERSION
from polypick.certificates.check.terms import term_json, variables
from polypick.decide.regions.clock import Clock
from polypick.decide.regions.implication import last_coordinate
from polypick.decide.regions.question import read_in_any_variable
from polypick.decide.regions.result import Region, joined, root_rows
from polypick.decide.subject import asked, read_interval
from polypick.errors import PolypickWarning
from polypick.formulas import formula_row
from polypick.results import Result

UP_TO = 20


@dataclass(frozen=True, repr=False)
class LorentzSteps(Result):
    """The Lorentz degree of a polynomial at every real value of a parameter.

    `lorentz_steps` returns it. Each value is in exactly one of its regions.

    Attributes
    ----------
    steps : dict of int to Region
        For each degree up to `up_to` that occurs, in rising order, the values that have it.
    above : Region
        Where the degree is finite, and above `up_to`.
    infinite : Region
        Where the polynomial is nonnegative, but has a zero inside the interval and so no degree.
    negative : Region
        Where it has a negative value on the interval.
    undefined : Region
        Where a divisor in the formula is zero.
    breakpoints : tuple of Fraction or AlgebraicNumber
        The ends of all these regions, in rising order.
    formula : str
        The formula as it was read, before any derivative is taken.

    Examples
    --------
    >>> import polypick as pp
    >>> found = pp.lorentz_steps("(t - 1/2)^2 + e", "e", up_to=5)
    >>> found.steps[3], found.above, found.infinite
    (Region(e in [1/12, 1/4)), Region(e in (0, 1/20)), Region(e in {0}))
    """

    steps: Mapping[int, Region] = field(hash=False)
    above: Region
    infinite: Region
    negative: Region
    undefined: Region
    breakpoints: tuple[Fraction | AlgebraicNumber, ...]
    formula: str = field(compare=False)
    _question: StepsQuestion = field(kw_only=True, compare=False)
    _answers: tuple[Answer, ...] = field(kw_only=True, compare=False)

    @property
    def param(self) -> str:
        """The parameter's name."""
        return self._question.param

    @property
    def up_to(self) -> int:
        """The highest degree that was looked for."""
        return self._question.up_to

    def certificate(self) -> Certificate:
        """Return a certificate of every step and region, for `recheck` and for LaTeX."""
        f, param, span, flag, up_to = self._question
        claim = asked(flag, span.variable, None if span.is_unit else span[1:]) | {
            "up_to": str(up_to),
            "breakpoints": list(map(_stated, self.breakpoints)),
            "degrees": list(map(str, self._answers)),
        }
        envelope = {"format": FORMAT, "version": VERSION, "kind": "lorentz-steps"}
        return Certificate(envelope | {"formula": term_json(f), "parameter": param, "claim": claim})

    def to_dict(self) -> dict[str, Any]:
        """Return the object that ``polypick lorentz --param B --json`` prints."""

        def listed(region: Region) -> list[dict[str, Any]]:
            return [interval.to_dict() for interval in region.intervals]

        span = self._question.span
        return {
            "formula": self.formula,
            "variable": span.variable,
            **({} if span.is_unit else {"on": list(map(to_text, span[1:]))}),
            "param": self.param,
            "up_to": self.up_to,
            "steps": [{"degree": m, "intervals": listed(x)} for m, x in self.steps.items()],
            **{name: listed(getattr(self, name)) for name in NO_DEGREE},
        }

    def _headline(self) -> str:
        return f"The Lorentz degree for every {self.param}, up to degree {self.up_to} (proved)."

    def _rows(self) -> list[tuple[str, str]]:
        span = self._question.span
        regions = {f"degree {m}": region for m, region in self.steps.items()} | {
            f"above {self.up_to}": self.above,
            "none: a zero inside": self.infinite,
            "none: negative": self.negative,
            "undefined": self.undefined,
        }
        return [
            formula_row(self.formula),
            *([] if span.is_unit else [("on", f"[{span.ends}]")]),
            *((name, f"{self.param} in {x._union()}") for name, x in regions.items() if x),
            *root_rows(self.breakpoints, self.param),
        ]

    def __repr__(self) -> str:
        return f"LorentzSteps(param={self.param!r}, up_to={self.up_to}, steps={len(self.steps)})"


def lorentz_steps(
    formula: object,
    param: object = None,
    up_to: int = UP_TO,
    *,
    of_pickands: bool = False,
    on: object = None,
    seconds: float = limits.REGION_SECONDS,
) -> LorentzSteps:
    """Return the Lorentz degree of a polynomial as a step function of a parameter.

    Every breakpoint is exact, and so is the degree at it. At each value the polynomial counts
    with its own degree, as in `lorentz_degree`; where it is zero, the answer is 0.

    Parameters
    ----------
    formula : str, sympy.Expr or list
        A polynomial in one variable, or a list of its Bernstein coefficients on [0, 1]. The
        coefficients are rational functions of the parameter, and may hold surds.
    param : str or sympy.Symbol, optional
        The parameter; by default the formula's one symbol besides t.
    up_to : int
        The highest degree to tell apart.
    of_pickands : bool
        Whether to take the second derivative first.
    on : pair of rationals or str, optional
        The interval of the Bernstein basis, in place of [0, 1].
    seconds : float
        The CPU time allowed.

    Returns
    -------
    LorentzSteps
        The values for each degree, and those where it is higher or there is none.

    Raises
    ------
    UndecidedError
        If the time runs out.

    Examples
    --------
    >>> import polypick as pp
    >>> found = pp.lorentz_steps("1 - t(1-t)(1 - b t(1-t))", "b", 3, of_pickands=True)
    >>> found.steps
    {0: Region(b in {0}), 2: Region(b in [-1, 0) ∪ (0, 1/2]), 3: Region(b in (1/2, 1])}
    """
    top = whole_number(up_to, "the highest degree", 0)
    tick = Clock(seconds, "the Lorentz degree", "lower --up-to (up_to=)")
    ends = read_interval(on) or ()
    f, variable, name, read = read_in_any_variable(formula, param)
    if name not in variables(f):
        warnings.warn(f"the formula does not depend on {name}", PolypickWarning, stacklevel=2)
    question = StepsQuestion(f, name, Span(variable, *ends), bool(of_pickands), top)
    steps = Steps(question, tick)
    h, t = steps.h, steps.space.decomposition.size
    if not (of_pickands or ends) and h.subs({t: 0}) == h.subs({t: 1}) == steps.D != h:
        message = (
            "the formula is 1 at both ends, like a Pickands function, and the answer is for it as "
            "typed; for its second derivative, add --of-pickands (of_pickands=True in Python)"
        )
        warnings.warn(message, PolypickWarning, stacklevel=2)
    points, answers = zip(*steps.line(), strict=True)
    cuts = []
    for point in points[1::2]:
        tick()
        cuts.append(last_coordinate(point))

    def where(answer: Answer) -> Region:
        return Region(name, None, joined(cuts, [x == answer for x in answers]), _is_derived=True)

    return LorentzSteps(
        {m: where(m) for m in sorted({x for x in answers if isinstance(x, int)})},
        **{word: where(word) for word in NO_DEGREE},
        breakpoints=tuple(cuts),
        formula=read,
        _question=question,
        _answers=answers,
    )


def _stated(x: Fraction | AlgebraicNumber) -> object:
    if isinstance(x, Fraction):
        return to_text(x)
    polynomial = list(map(to_text, x.polynomial.power))
    return {"polynomial": polynomial, "low": to_text(x.low), "high": to_text(x.high)}
