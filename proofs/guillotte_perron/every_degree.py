"""What the proofs of the sections share: the basis with symbolic indices, and a generic A."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from sympy import Function, Integer, Symbol, Tuple, binomial, symbols

from polypick.algebra.bernstein import Bernstein
from polypick.proofs.claims import Refuted, Scope
from polypick.proofs.identities import require_identity, require_nonnegative

Formula = Callable[..., Any]
CALCULUS = "the fundamental theorem of calculus"
TERMWISE = (
    "the step from an identity at one index, for 0 < t < 1, to sums over all indices on [0, 1]"
)

t, w = symbols("t w", real=True)
m, n, i, j, k = symbols("m n i j k", integer=True, nonnegative=True)
_x, _y = symbols("x y", nonnegative=True)
_W_BELOW_T = {w: _x / (1 + _x + _y), t: (_x + _y) / (1 + _x + _y)}
_W_ABOVE_T = {t: _x / (1 + _x + _y), w: (_x + _y) / (1 + _x + _y)}


def b(index: Any, degree: Any) -> Any:
    """Return the Bernstein polynomial b_{index,degree}(t); it is 0 for an index out of range."""
    return binomial(degree, index) * t**index * (1 - t) ** (degree - index)


def kernel(t: Any, w: Any) -> tuple[Any, Any]:
    """Return the two terms whose maximum is the kernel of (1.2), and minimum that of (3.2)."""
    return (1 - t) * w, t * (1 - w)


def smaller(pair: tuple[Any, Any], where: dict[Any, Any]) -> Any:
    """Return the term that is proved to be the smaller on the whole range `where`."""
    gap = (pair[1] - pair[0]).subs(where, simultaneous=True)
    low, high = pair if gap.subs(dict.fromkeys(gap.free_symbols, 1)) >= 0 else pair[::-1]
    require_nonnegative(high - low, where)
    return low


def value(point: Any) -> Any:
    """Return A(point) for a generic A with A(0) = A(1) = 1."""
    return Integer(1) if point in (0, 1) else Symbol(f"A({point})", positive=True)


def slope(point: Any) -> Any:
    """Return A′(point) for the generic A."""
    return Symbol(f"A′({point})", real=True)


def against_h(weight: Any, low: Any, high: Any) -> Any:
    """Return the integral of weight(w) A″(w) for the generic A and a weight linear in w."""
    A = Function("A")(w)
    rate = weight.diff(w)
    require_identity((weight * A.diff(w) - rate * A).diff(w), weight * A.diff(w, 2))
    start, end = (weight.subs(w, x) * slope(x) - rate * value(x) for x in (low, high))
    return end - start


def minimum_against_h(pair: tuple[Any, Any]) -> Any:
    """Return the integral over [0, 1] of min(pair) A″, for terms that cross at w = t."""
    return against_h(smaller(pair, _W_BELOW_T), 0, t) + against_h(smaller(pair, _W_ABOVE_T), t, 1)


def library_bound(scope: Scope) -> int:
    """Return the degree up to which a formula is also compared with the library."""
    return scope.bound(8)


def and_library(argument: str, scope: Scope) -> str:
    """Return the argument, with how far the library was compared."""
    return f"{argument}; the library agrees for m ≤ {library_bound(scope)}"


def unit(index: int, degree: int) -> Bernstein:
    """Return the library's b_{index,degree}."""
    return Bernstein(int(place == index) for place in range(degree + 1))


def basis(scope: Scope, least: int = 0) -> Iterator[tuple[Any, Any, Bernstein]]:
    """Yield each index, degree and basis polynomial, on which a linear map is compared."""
    for degree in range(least, library_bound(scope) + 1):
        for index in range(degree + 1):
            yield Integer(index), Integer(degree), unit(index, degree)


def require_same(what: str, found: Iterable[Any], stated: Iterable[Any]) -> None:
    """Refute the statement unless two lists of numbers are equal."""
    left, right = Tuple(*found), Tuple(*stated)
    if left != right:
        raise Refuted(f"{what}: {left}, where the statement gives {right}")
