"""The exact set of values of the parameters for which a formula is a Pickands function."""

from __future__ import annotations

import math
import warnings
from contextlib import suppress

from polypick import limits
from polypick.algebra.numbers import whole_number
from polypick.certificates.check.cells.family import Family
from polypick.certificates.check.cells.space import Space
from polypick.certificates.check.terms import variables
from polypick.decide.regions.bounds import bounded_cells
from polypick.decide.regions.clock import Clock
from polypick.decide.regions.description import Classified, describe_cells
from polypick.decide.regions.family import NotPolynomialError, expand_family
from polypick.decide.regions.implication import last_coordinate
from polypick.decide.regions.joint import JointRegion
from polypick.decide.regions.line import pickands_intervals
from polypick.decide.regions.question import Question, read_source
from polypick.decide.regions.result import Interval as Interval
from polypick.decide.regions.result import Region as Region
from polypick.decide.regions.result import joined
from polypick.errors import PolypickWarning


def region(
    formula: object,
    param: object = None,
    submodel: int | None = None,
    *,
    nonnegative: bool = False,
    seconds: float | None = None,
) -> Region | JointRegion:
    """Return the values of up to three parameters for which a formula is a Pickands function.

    The set is exact, with its thin pieces, isolated points and irrational ends. Values that make
    a divisor zero for all t are left out. At any others, the formula is taken in lowest terms.

    Parameters
    ----------
    formula : str, sympy.Expr or list
        A rational function of t and the parameters, or a list of Bernstein coefficients that are
        rational functions of the parameters.
    param : str, sympy.Symbol or a list of them, optional
        The parameters, as in ``"a,b"``; by default the formula's symbols besides t.
    submodel : int, optional
        A degree. With it, the set is that for which the formula is in the submodel of this degree.
    nonnegative : bool, optional
        Ask instead for a function that is finite and nonnegative on [0, 1]; with `submodel`, for
        one whose Bernstein coefficients at that degree are nonnegative.
    seconds : float, optional
        The CPU time allowed. By default it is 60, and unlimited for a Pickands polynomial in one
        parameter.

    Returns
    -------
    Region or JointRegion
        For one parameter, disjoint intervals and points; for more, polynomial conditions.

    Raises
    ------
    InputError
        If the formula has another form, or more than three parameters.
    UndecidedError
        If the time runs out.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.region("1 - t(1-t)(1 - b t(1-t))"), pp.region("1 - a t(1-t)/(1 + t)")
    (Region(b in [-1, 2]), Region(a in [0, 1]))
    >>> pp.region("1 - (a+b)t + a t^2 + b t^3")
    JointRegion(a >= 0 and a + 3*b >= 0 and a + b <= 1 and a + 2*b <= 1)
    """
    least = 0 if nonnegative else 1
    degree = None if submodel is None else whole_number(submodel, "the submodel's degree", least)
    tick = Clock(limits.REGION_SECONDS if seconds is None else seconds)
    formulas, names, A, read = read_source(formula, param)
    question = Question(A, names, bool(nonnegative), degree)
    if absent := [name for name in names if name not in variables(A)]:
        message = f"the formula does not depend on {', '.join(absent)}"
        warnings.warn(message, PolypickWarning, stacklevel=2)
    if len(names) > 1:
        space, cells = _classified(question, tick)
        bounded = bounded_cells(cells, space)
        return JointRegion(names, degree, read, describe_cells(cells, space), bounded, question)
    found = None
    if not nonnegative:
        with suppress(NotPolynomialError):
            own = Clock(math.inf) if seconds is None else tick
            found = pickands_intervals(expand_family(formulas, names[0]), degree, own)
    found = intervals(question, tick) if found is None else found
    return Region(names[0], degree, found, read, _question=question)


def intervals(question: Question, tick: Clock) -> tuple[Interval, ...]:
    """Return the answer to any question about one parameter."""
    _, cells = _classified(question, tick)
    members, ends = [cells[0][1]], []
    for (cell, at), (_, after) in zip(cells[1::2], cells[2::2], strict=True):
        if not members[-1] == at == after:
            members += [at, after]
            ends.append(last_coordinate(cell.point))
    return joined(ends, members)


def _classified(question: Question, tick: Clock) -> tuple[Space, Classified]:
    """Return the parameters' space, and its cells in order, with their verdicts."""
    space = Space(question.names, [question.A], tick)
    family = Family(space, question.A, question.nonnegative, question.degree)
    cells: Classified = []
    for stack in space.decomposition.cells(lambda cell: family.needs(cell) is False):
        found = dict(family.verdicts(stack))
        cells += [(cell, found[cell]) for cell in stack]
    return space, cells
