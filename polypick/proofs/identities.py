"""Identities and inequalities with symbolic indices: proved, refuted at a point, or undecided.

A statement ranges over all that its symbols' SymPy assumptions allow. `where` narrows the range by
writing symbols in terms of others: ``{m: k + n}`` says m ≥ k if n is a nonnegative symbol, and
``{t: x / (1 + x)}`` says 0 < t < 1 if x is positive. The substitutions are simultaneous.
"""

from collections.abc import Iterator, Mapping
from itertools import islice, product

import sympy
from sympy import Expr, Rational, binomial, factorial, gamma
from sympy.core.assumptions import check_assumptions

from polypick.algebra.algebraic import sign
from polypick.algebra.numbers import exact
from polypick.errors import UndecidedError
from polypick.proofs.claims import Refuted

Where = Mapping[Expr, Expr | int] | None

_WHOLE = (1, 0, 2, 3, 4, -1, 5, 7, 12, 40)
_REAL = ("1/2", "1/3", 1, 2, 0, -1, "-1/3", "3/4", 5, "1/10", -4, 50, "1/100")
_POINTS_TRIED = 400


def require_identity(left: Expr | int, right: Expr | int, where: Where = None) -> None:
    """Prove that two sums of hypergeometric terms are equal wherever both are defined.

    Terms are made of rational functions, `binomial`, `factorial`, `gamma` and symbolic powers of
    nonzero bases; any other function is an unknown of its own. A binomial is 0 outside its range,
    and its top must be provably nonnegative, since only there is it a ratio of gamma functions.

    >>> m, k = sympy.symbols("m k", integer=True, nonnegative=True)
    >>> require_identity(k * binomial(m + 1, k), (m + 1) * binomial(m, k - 1))
    >>> require_identity(binomial(m, k), binomial(m, k + 1))
    Traceback (most recent call last):
    polypick.proofs.claims.Refuted: at k = 1, m = 1, the two sides are 1 and 0
    """
    left, right = _expression(left), _expression(right)
    difference = _substituted(left - right, where)
    tops = {b.args[0] for side in (left, right) for b in side.atoms(binomial)}
    doubtful = [top for top in tops if not _has_sign(_substituted(top, where), strict=False)]
    if not doubtful and _vanishes(difference):
        return
    for place, (a, b) in _values((left, right), where):
        if sign(exact(a - b)) != 0:
            raise Refuted(f"{place}the two sides are {a} and {b}")
    reason = f"{doubtful[0]} may be negative in a binomial" if doubtful else "it does not cancel"
    raise UndecidedError(f"cannot tell whether {left} = {right}: {reason}")


def require_nonnegative(value: Expr | int, where: Where = None) -> None:
    """Prove that a rational function is ≥ 0, and that its reduced denominator is never 0.

    After `where`, it must have coefficients of one sign in nonnegative symbols, as a whole or
    factor by factor; squared factors may be anything real.

    >>> m, k, n = sympy.symbols("m k n", integer=True, nonnegative=True)
    >>> require_nonnegative(1 - k / (m + 1), {m: k + n})
    """
    _require_sign(_expression(value), where, strict=False)


def require_positive(value: Expr | int, where: Where = None) -> None:
    """Prove that a rational function is > 0, in the way of `require_nonnegative`."""
    _require_sign(_expression(value), where, strict=True)


def _require_sign(value: Expr, where: Where, strict: bool) -> None:
    if _has_sign(_substituted(value, where), strict):
        return
    wanted = "positive" if strict else "nonnegative"
    for place, (a,) in _values((value,), where):
        if sign(exact(a)) < int(strict):
            raise Refuted(f"{place}{value} is {a}, which is not {wanted}")
    raise UndecidedError(f"cannot tell whether {value} is {wanted}: try another substitution")


def _expression(value: object) -> Expr:
    expression = sympy.sympify(value, strict=True)
    if expression.has(sympy.Float, sympy.nan, sympy.zoo):
        raise UndecidedError(f"{expression} holds a float or an undefined value")
    return expression


def _substituted(value: Expr, where: Where) -> Expr:
    pairs = {symbol: _expression(image) for symbol, image in (where or {}).items()}
    return _expression(value.subs(pairs, simultaneous=True))


def _vanishes(value: Expr) -> bool:
    """Return whether the value is 0 whatever its gamma functions and symbolic powers are."""
    unknowns: dict[tuple[Expr, ...], Expr] = {}

    def unknown(*key: Expr) -> Expr:
        return unknowns.setdefault(key, sympy.Dummy())

    def shifted_gamma(argument: Expr) -> Expr:
        argument = sympy.expand(argument)
        if argument.is_number:
            return gamma(argument)
        shift = sympy.floor(argument.as_coeff_Add()[0])
        return unknown(argument - shift) * sympy.rf(argument - shift, shift)

    def split_power(base: Expr, exponent: Expr) -> Expr:
        result = sympy.S.One
        for term in sympy.Add.make_args(sympy.expand(exponent)):
            times, index = term.as_coeff_Mul()
            if index == 1:
                result *= base**times
            elif times.is_Integer and index.is_integer and base.is_rational_function():
                for factor, count in _factors(base):
                    result *= unknown(factor, index) ** (times * count)
            else:
                result *= unknown(sympy.cancel(base), index / times.q) ** times.p
        return result

    value = value.replace(binomial, lambda n, k: gamma(n + 1) / gamma(k + 1) / gamma(n - k + 1))
    value = value.replace(factorial, lambda n: gamma(n + 1))
    powers = [p for p in value.atoms(sympy.Pow) if not p.exp.is_Rational]
    value = value.xreplace({p: split_power(*p.args) for p in powers}).replace(gamma, shifted_gamma)
    top = sympy.expand(sympy.together(value).as_numer_denom()[0])
    signs = {symbol for key, symbol in unknowns.items() if key[0] == -1 and key[1].is_integer}
    squares_removed = {p: p.base ** (p.exp % 2) for p in top.atoms(sympy.Pow) if p.base in signs}
    return bool(top.xreplace(squares_removed) == 0)


def _factors(value: Expr) -> list[tuple[Expr, int]]:
    """Return the irreducible factors of a rational function, primes too, with their exponents."""
    constant, rest = sympy.factor(value).as_coeff_Mul()
    pairs = [] if rest == 1 else [factor.as_base_exp() for factor in sympy.Mul.make_args(rest)]
    factors = []
    for base, exponent in pairs:
        factor, count = (base, exponent) if exponent.is_Integer else (base**exponent, 1)
        if factor.could_extract_minus_sign():  # so that 1 − t and t − 1 are one factor
            factor, constant = -factor, constant * sympy.S.NegativeOne**count
        factors.append((factor, count))
    primes = sympy.factorrat(constant).items()
    return [(sympy.Integer(p), e) for p, e in primes if p != 1] + factors


def _has_sign(value: Expr, strict: bool) -> bool:
    top, bottom = sympy.together(value).as_numer_denom()
    if not strict and sympy.expand(top) == 0:
        return True
    return _polynomial_sign(top, strict) * _polynomial_sign(bottom, True) == 1


def _polynomial_sign(value: Expr, strict: bool) -> int:
    """Return the sign that a polynomial evidently keeps, or 0 if none is evident."""
    if whole := _coefficient_sign(value, strict):
        return whole
    result = 1
    for factor, count in _factors(value):
        is_square = count > 0 and count % 2 == 0 and factor.is_real and not strict
        result *= 1 if is_square else _coefficient_sign(factor, strict) ** abs(count)
    return result


def _coefficient_sign(value: Expr, strict: bool) -> int:
    terms = [term.as_coeff_Mul() for term in sympy.Add.make_args(sympy.expand(value))]
    signs = {int(sympy.sign(coefficient)) for coefficient, _ in terms}
    if len(signs) > 1 or not all(monomial.is_nonnegative for _, monomial in terms):
        return 0
    return signs.pop() if not strict or any(monomial.is_positive for _, monomial in terms) else 0


def _values(expressions: tuple[Expr, ...], where: Where) -> Iterator[tuple[str, list[Expr]]]:
    """Yield small points of the range, in words, with the expressions' algebraic values there."""
    named = sorted(sympy.Tuple(*expressions).free_symbols, key=str)
    images = sympy.Tuple(*(_substituted(symbol, where) for symbol in named))
    free = sorted(images.free_symbols, key=str)
    for choice in islice(_smallest_first([_candidates(symbol) for symbol in free]), _POINTS_TRIED):
        point = dict(zip(named, images.xreplace(dict(zip(free, choice, strict=True))), strict=True))
        if not all(value.is_finite for value in point.values()):
            continue
        values = [expression.xreplace(point) for expression in expressions]
        if all(value.is_number and value.is_algebraic and value.is_real for value in values):
            place = ", ".join(f"{symbol} = {value}" for symbol, value in point.items())
            yield (f"at {place}, " if place else ""), values


def _candidates(symbol: Expr) -> list[Expr]:
    values = map(Rational, _WHOLE if symbol.is_integer else _REAL)
    return [value for value in values if check_assumptions(value, against=symbol)]


def _smallest_first(lists: list[list[Expr]]) -> Iterator[list[Expr]]:
    for depth in range(max(map(len, lists), default=1)):
        for ranks in product(*(range(min(depth + 1, len(values))) for values in lists)):
            if max(ranks, default=0) == depth:
                yield [values[rank] for values, rank in zip(lists, ranks, strict=True)]
