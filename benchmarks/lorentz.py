"""Lorentz degrees against degree elevation with `Fraction` coefficients."""

from fractions import Fraction
from itertools import pairwise

from harness import Comparison, best_time, report

from polypick.exact.bernstein import Bernstein
from polypick.exact.lorentz import lorentz_degree


def by_elevation(coefficients: list[Fraction]) -> int:
    """Return the Lorentz degree by raising the degree one step at a time."""
    c = coefficients
    while any(x < 0 for x in c):
        n = len(c)
        inner = [(j * a + (n - j) * b) / n for j, (a, b) in enumerate(pairwise(c), 1)]
        c = [c[0], *inner, c[-1]]
    return len(c) - 1


def run() -> list[Comparison]:
    beta = 2 - Fraction(1, 1000)
    h = [1 + beta, 1 - 2 * beta, 1 + beta]
    answers = set()
    ours = best_time(lambda: answers.add(lorentz_degree(Bernstein(h)).degree))
    baseline = best_time(lambda: answers.add(by_elevation(h)), repeats=1)
    (degree,) = answers
    return [Comparison(f"`lorentz`, r = {degree:,}", "elevating `Fraction`s", baseline, ours, 1000)]


if __name__ == "__main__":
    report(run())
