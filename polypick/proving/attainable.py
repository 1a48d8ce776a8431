"""The public `attainable_region`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import floor, log10
from typing import Any, NamedTuple

from polypick import limits
from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.numbers import to_text
from polypick.certificates.check.statements.functionals import NotLinear
from polypick.certificates.check.statements.linear import Constraint
from polypick.certificates.check.statements.numbers import ball
from polypick.certificates.check.statements.proof import Subject, cases
from polypick.certificates.check.terms import TRUE, Term
from polypick.decide.closed_forms.points import Clock, OutOfTime
from polypick.decide.statements.linear import Stuck, within
from polypick.decide.statements.outline import TOLERANCE, outline
from polypick.decide.statements.reading import Reader
from polypick.decide.statements.search import OUT_OF_TIME
from polypick.decide.statements.values import as_algebraic
from polypick.decide.witness import value_to_json
from polypick.errors import InputError, UndecidedError
from polypick.progress import counted
from polypick.results import Result

Coordinate = Fraction | AlgebraicNumber | float
Polygon = tuple[tuple[Coordinate, Coordinate], ...]
_LINE = 100


class Layer(NamedTuple):
    """What one model attains: a convex polygon for each case of the hypotheses that it meets."""

    model: str
    degree: int | None
    polygons: tuple[Polygon, ...]

    @property
    def exact(self) -> bool:
        return self.model == "submodel"

    @property
    def name(self) -> str:
        model = "full model" if self.model == "full" else "submodel"
        return "all functions" if self.model == "all" else f"{model} of degree {self.degree}"


@dataclass(frozen=True, repr=False)
class AttainableRegion(Result):
    """The pairs of values that two expressions take together, from `attainable_region`.

    Attributes
    ----------
    x, y : str
        The expressions, as they were read.
    given : str or None
        The hypotheses, as they were read.
    layers : tuple
        One for each degree, and then one for all functions if they all have these values. Each has
        a ``model``, a ``degree`` and ``polygons``, whose vertices (x, y) run counterclockwise. They
        are exact numbers if ``exact`` is true, as for the submodel, and otherwise floats.

    Examples
    --------
    >>> import polypick as pp
    >>> [layer.name for layer in pp.attainable_region("tau1", "tau2", 4).layers]
    ['submodel of degree 4', 'all functions']
    """

    x: str
    y: str
    given: str | None
    layers: tuple[Layer, ...]

    def to_dict(self) -> dict[str, Any]:
        layers = [
            layer._asdict()
            | {
                "exact": layer.exact,
                "tolerance": None if layer.exact else float(TOLERANCE),
                "polygons": [[list(map(_to_json, p)) for p in each] for each in layer.polygons],
            }
            for layer in self.layers
        ]
        return {"x": self.x, "y": self.y, "given": self.given, "layers": layers}

    def _headline(self) -> str:
        given = f" with {self.given}" * bool(self.given)
        return f"Attainable values of ({self.x}, {self.y}){given}, and their limits."

    def _rows(self) -> list[tuple[str, str]]:
        rows = [(x.name, "; ".join(map(_described, x.polygons)) or "none") for x in self.layers]
        how = f"from inside, to about {TOLERANCE} of the width and height, with no proof"
        return rows + [("outlines are found", how)] * any(
            x.polygons and not x.exact for x in self.layers
        )

    def __repr__(self) -> str:
        return f"AttainableRegion({self.x!r}, {self.y!r}, {[x.name for x in self.layers]})"


def _to_json(x: Coordinate) -> object:
    return x if isinstance(x, float) else value_to_json(x)


def in_floats(polygon: Polygon) -> list[list[float]]:
    """Return the vertices' x, and their y."""
    return [list(map(float, side)) for side in zip(*polygon, strict=True)]


def _described(polygon: Polygon) -> str:
    exact = [to_text(c) for point in polygon for c in point if not isinstance(c, float)]
    points = ", ".join(map("({}, {})".format, exact[::2], exact[1::2]))
    if 0 < len(points) <= _LINE and "Root" not in points:
        return f"exactly the {('point', 'segment', 'polygon')[min(len(polygon), 3) - 1]} {points}"
    kind = f"an exact polygon with {len(polygon)} vertices" if exact else "a numerical outline"
    return f"{kind}, which spans about {' × '.join(map(_span, in_floats(polygon)))}"


def _span(values: list[float]) -> str:
    low, high = min(values), max(values)
    places = 3 - floor(log10(high - low or abs(high) or 1))
    return f"[{round(low, places) + 0:.15g}, {round(high, places) + 0:.15g}]"


def attainable_region(
    x: str,
    y: str,
    degree: int | Sequence[int] | None = None,
    model: str = "submodel",
    *,
    given: str | None = None,
    seconds: float = limits.STATEMENT_SECONDS,
) -> AttainableRegion:
    """Return the pairs of values that two linear expressions take over a model, with their limits.

    The submodel's polygon is exact. Any other region is outlined from inside, by the values of
    members, until the search finds none beyond an edge by 1/2000 of the width and the height.

    Parameters
    ----------
    x, y : str
        Linear expressions in the functionals of `prove`, such as ``"tau2 - tau1"``.
    degree : int or sequence of int, optional
        The degrees of A to compare, for the submodel and the full model.
    model : {"submodel", "full", "all"}
        The polytope, all polynomial Pickands functions of at most this degree, or all functions.
    given : str, optional
        Linear hypotheses on the functionals, such as ``"A(1/4) = A(3/4)"``.
    seconds : float
        The CPU time that the search may take.

    Returns
    -------
    AttainableRegion
        A layer for each degree, and one for all functions. `plot_attainable` draws them.

    Raises
    ------
    InputError
        If an expression is not linear in A, or no function meets the hypotheses.
    UndecidedError
        If the time runs out.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.attainable_region("tau1", "tau2", 3).layers[0].polygons
    (((Fraction(0, 1), Fraction(0, 1)), (Fraction(1, 2), Fraction(2, 3))),)
    """
    is_several = isinstance(degree, Sequence) and not isinstance(degree, str)
    degrees: Any = (degree or [None]) if is_several else [degree]
    limits.require_within("the number of degrees", len(degrees), limits.ATTAINABLE_DEGREES)
    clock, questions = Clock(limits.checked_seconds(seconds)), {}
    for reader in (Reader(model, k) for k in degrees):
        terms = reader.expression(x), reader.expression(y)
        questions[reader.degree] = subject = reader.subject(given)
    if not any(f.needs_density for f in subject.named.values()):
        questions[None] = Subject("all", None, subject.named, subject.given)
    try:
        layers = [_layer(each, terms, clock) for each in counted(questions.values(), "regions")]
    except NotLinear:
        raise InputError(
            "a region needs two expressions that are linear in A, with rational or algebraic "
            'numbers, such as "tau1" and "tau2 - A(1/3)"; kendall and spearman are not linear'
        ) from None
    except (OutOfTime, Stuck) as error:
        reason = error.reason if isinstance(error, Stuck) else OUT_OF_TIME
        raise UndecidedError(f"the region is undecided: {reason}") from None
    if not any(layer.polygons for layer in layers):
        raise InputError(f"there is no {subject.members}")
    conditions = None if subject.given == TRUE else subject.text(subject.given)
    return AttainableRegion(subject.text(terms[0]), subject.text(terms[1]), conditions, (*layers,))


def _layer(subject: Subject, terms: Sequence[Term], clock: Clock) -> Layer:
    convert = as_algebraic if subject.model == "submodel" else lambda c: float(ball(c, 53))
    polygons, bound = [], 10**limits.ATTAINABLE_DIGITS
    for case in cases(subject.given):
        if search := within(subject, case, clock, terms):
            rows = [subject.setting.row(Constraint(x), search.known.radicals) for x in terms]
            points = outline(search, *rows)
            if any(not -bound < c < bound for point in points for c in point):
                raise InputError(
                    f"a region's values must be below 10^{limits.ATTAINABLE_DIGITS} in size; "
                    "scale the expression down"
                )
            polygons.append(tuple((convert(a), convert(b)) for a, b in points))
    return Layer(subject.model, subject.degree, tuple(polygons))
