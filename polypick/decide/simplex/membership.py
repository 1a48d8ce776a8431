"""Whether a polynomial on the simplex is the Pickands function of a distribution.

It is one exactly when it is 1 at the vertices and (−1)^(r−1) ∂_S ℓ ≥ 0 for each set S of r ≥ 1
variables, where ℓ(x) = |x| A(x/|x|) (Ressel 2013).
"""

from __future__ import annotations

import time
from collections import deque
from fractions import Fraction

from polypick.algebra.numbers import to_fraction
from polypick.algebra.simplex import SimplexPolynomial, numerators
from polypick.decide.simplex.constraints import (
    Subset,
    satisfies_sign_conditions,
    signed_derivatives,
    vertex_positions,
)
from polypick.decide.simplex.positivity import Nonnegative, Steps, settle
from polypick.decide.simplex.result import SimplexCheckResult, SimplexWitness, derivative_block
from polypick.limits import SEARCH_SECONDS

__all__ = ["check_simplex", "satisfies_sign_conditions"]


def check_simplex(p: SimplexPolynomial, *, seconds: float = SEARCH_SECONDS) -> SimplexCheckResult:
    """Return a proved yes, a no with an exact witness, or undecided after `seconds` of CPU time.

    >>> A = SimplexPolynomial.from_formula("1 - (w1 w2 + w1 w3 + w2 w3)")
    >>> check_simplex(A).pickands
    False
    """
    deadline = time.thread_time() + seconds
    A = p.reduce()
    for i, place in enumerate(vertex_positions(A.dim, A.degree)):
        if A.coefficients[place] != 1:
            vertex = tuple(Fraction(i == j) for j in range(A.dim))
            witness = SimplexWitness("vertex", vertex, A.coefficients[place])
            return SimplexCheckResult(A, False, witness)

    denominator = numerators(A)[1]
    derivatives = signed_derivatives(A)
    searches: deque[tuple[Subset, Steps]] = deque()
    proofs: dict[Subset, Nonnegative] = {}
    given_up: list[Subset] = []
    while time.thread_time() < deadline:
        # A new set takes its first step at once, which is where most witnesses are found.
        if (derivative := next(derivatives, None)) is not None:
            subset, values = derivative
            if values.min() >= 0:
                continue
            signed = SimplexPolynomial(A.dim, A.degree, [Fraction(v, denominator) for v in values])
            search = settle(signed.form)
        elif searches:
            subset, search = searches.popleft()
        else:
            break
        found = next(search, False)
        if found is None:
            searches.append((subset, search))
        elif isinstance(found, Nonnegative):
            proofs[subset] = found
        elif isinstance(found, tuple):
            t = tuple(map(to_fraction, found))
            witness = SimplexWitness("derivative", t, A.mixed_derivative(subset)(t), subset)
            return SimplexCheckResult(A, False, witness)
        else:
            given_up.append(subset)
    if given_up or searches or next(derivatives, None) is not None:
        left_open = sorted([*given_up, *(subset for subset, _ in searches)])
        return SimplexCheckResult(A, None, undecided=tuple(left_open))
    return SimplexCheckResult(
        A, True, _proofs=[derivative_block(*x) for x in sorted(proofs.items())]
    )
