"""Lorentz degrees on the simplex against plain elevation, in FLINT's integers.

The baselines are given the form, assume that it has a Lorentz degree, and write no proof.
"""

from collections.abc import Callable

from flint import fmpz_mpoly
from harness import Comparison, Cost, best_time, report

from polypick.algebra.simplex import SimplexPolynomial
from polypick.certificates.check.simplex_lorentz.forms import core_of
from polypick.decide.lorentz import lorentz_degree

QUADRATIC = "w1^2 + w2^2 + w3^2 - (w1 w2 + w1 w3 + w2 w3) + 1/{}"
QUARTIC = "(w1^2 - 1/8)^2 + (w2 - w3^2)^2 + 1/{}"


def by_steps(form: fmpz_mpoly) -> int:
    """Multiply by Σ w. While a neighbour of the lowest term is negative, read no other term."""
    total, lowest = sum(form.context().gens()), None
    while True:
        if lowest is None or form[lowest] >= 0:
            values = form.coeffs()
            if (least := min(values)) >= 0:
                return int(form.total_degree())
            lowest = form.monomial(values.index(least))
        form *= total
        above = ((*lowest[:i], a + 1, *lowest[i + 1 :]) for i, a in enumerate(lowest))
        lowest = min(above, key=form.__getitem__)


def by_bisection(form: fmpz_mpoly) -> int:
    """Double the exponent of Σ w, and then bisect."""
    total, low, high = sum(form.context().gens()), -1, None
    while high is None or high - low > 1:
        exponent = 2 * low + 2 if high is None else (low + high) // 2
        if any(c < 0 for c in (form * total**exponent).coeffs()):
            low = exponent
        else:
            high = exponent
    return int(form.total_degree()) + high


def measure(family: str, small: int, large: int) -> list[Comparison]:
    formula, larger = family.format(small), family.format(large)
    p, degree = SimplexPolynomial.from_formula(formula), lorentz_degree(formula).degree
    form = core_of(p.form)[0]

    def baseline(method: Callable[[fmpz_mpoly], int]) -> float:
        answers = set()
        seconds = best_time(lambda: answers.add(method(form)), 3)
        assert answers == {degree}
        return seconds

    theirs = min(map(baseline, (by_steps, by_bisection)))
    ours, at_large = (best_time(lambda f=f: lorentz_degree(f), 50) for f in (formula, larger))
    job = f"`lorentz`, degree {p.degree} in 3 weights, r = "
    return [
        Comparison(f"{job}{degree}", "Integer elevation in FLINT", theirs, ours, 100),
        Cost(
            f"{job}{lorentz_degree(larger).degree:,}",
            f"The same at r = {degree}",
            ours,
            at_large,
            1 / 20,
        ),
    ]


def run() -> list[Comparison]:
    """Return rows for degrees near 300 and near 10⁶, of a quadratic and of a quartic."""
    return [*measure(QUADRATIC, 300, 10**6), *measure(QUARTIC, 475, 1_585_000)]


if __name__ == "__main__":
    report(run())
