"""`check` on closed forms: the share of published ones that it decides, and the cost of a quotient.

The forms are published families, some in several parameterisations, and standard constructions on
them. Run alone, this lists each with its verdict, and exits with 1 if one is wrong.
"""

# ruff: noqa: E501

import random
import sys
from fractions import Fraction

from harness import Comparison, Cost, best_time, report, timed

import polypick as pp

UNIT = "0 <= p <= 1 and 0 <= q <= 1"
WEIGHTS = "0 < p <= 1 and 0 < q <= 1"
NORM = "(t^r + (1-t)^r)^(1/r)"
STUDENT = "student(sqrt((n+1)/(1-r^2)) ((({0})/({1}))^(1/n) - r), n+1)"

# The name, A, the conditions, and whether A is a Pickands function whenever they hold.
PUBLISHED = [
    ("complete dependence", "max(t, 1-t)", None, True),
    ("logistic, in r", NORM, "r >= 1", True),
    ("logistic, in α", "(t^(1/a) + (1-t)^(1/a))^a", "0 < a <= 1", True),
    ("logistic, past its range", NORM, "r > 0", False),
    ("asymmetric logistic", "(1-p)(1-t) + (1-q)t + ((p(1-t))^r + (q t)^r)^(1/r)", f"{UNIT} and r >= 1", True),
    ("Tawn's type 1", "(1-p)(1-t) + ((p(1-t))^r + t^r)^(1/r)", "0 <= p <= 1 and r >= 1", True),
    ("Tawn's type 2", "(1-q)t + ((1-t)^r + (q t)^r)^(1/r)", "0 <= q <= 1 and r >= 1", True),
    ("Tajvidi's generalised logistic", "(t^p + (1-t)^p + k (t(1-t))^(p/2))^(1/p)", "p >= 2 and 0 < k <= 2(p-1)", True),
    ("logistic mixed with independence", f"1 - p + p {NORM}", "0 <= p <= 1 and r >= 1", True),
    ("Galambos", "1 - (t^(-d) + (1-t)^(-d))^(-1/d)", "d > 0", True),
    ("Galambos, as a quotient", "1 - t(1-t)/(t^d + (1-t)^d)^(1/d)", "d > 0", True),
    ("asymmetric Galambos", "1 - ((p(1-t))^(-d) + (q t)^(-d))^(-1/d)", f"{WEIGHTS} and d > 0", True),
    ("BB5", "(t^r + (1-t)^r - (t^(-r d) + (1-t)^(-r d))^(-1/d))^(1/r)", "r >= 1 and d > 0", True),
    ("Hüsler–Reiss, in λ", "(1-t) Phi(a + log((1-t)/t)/(2a)) + t Phi(a + log(t/(1-t))/(2a))", "a > 0", True),
    ("Hüsler–Reiss, in 1/λ", "(1-t) Phi(1/r + (r/2) log((1-t)/t)) + t Phi(1/r - (r/2) log((1-t)/t))", "r > 0", True),
    ("Smith's storms", "(1-t) Phi(a/2 + log((1-t)/t)/a) + t Phi(a/2 + log(t/(1-t))/a)", "a > 0", True),
    ("Schlather", "(1 + sqrt(1 - 2(r+1) t(1-t)))/2", "-1 <= r <= 1", True),
    ("Schlather, with random sets", "1 - (p/2)(1 - sqrt(1 - 2(r+1) t(1-t)))", "-1 <= r <= 1 and 0 <= p <= 1", True),
    ("extremal t", f"t {STUDENT.format('t', '1-t')} + (1-t) {STUDENT.format('1-t', 't')}", "n > 0 and -1 < r < 1", True),
    ("Coles and Tawn's Dirichlet", "(1-t)(1 - betainc(a t/(a t + b(1-t)), a+1, b)) + t betainc(a t/(a t + b(1-t)), a, b+1)", "a > 0 and b > 0", True),
    ("mixed", "1 - a t + a t^2", "0 <= a <= 1", True),
    ("asymmetric mixed", "1 - (a+b)t + a t^2 + b t^3", "a >= 0 and a + 3b >= 0 and a + b <= 1 and a + 2b <= 1", True),
    ("Klüppelberg and May's quartic, as printed", "1 - (a+b+c)t + a t^2 + b t^3 + c t^4", "a >= 0 and a + 3b + 6c >= 0 and a + b + c <= 1 and a + 2b + 3c <= 1", False),
    ("Guillotte and Perron's quartic", "1 - a t(1-t)(1 - b t(1-t))", "0 <= a <= 1 and -1 <= b <= 2", True),
    ("one power", "1 - a t + a t^n", "n >= 2 and a >= 0 and a(n-1) <= 1", True),
    ("Cuadras–Augé", "1 - p min(t, 1-t)", "0 <= p <= 1", True),
    ("Marshall–Olkin", "max(1 - p t, 1 - q(1-t))", UNIT, True),
    ("Tiago de Oliveira's biextremal", "max(t, 1 - p t)", "0 <= p <= 1", True),
    ("natural model", "max(t, 1-t, c)", "1/2 <= c <= 1", True),
    ("natural model, asymmetric", "max(1-t, t, a(1-t) + b t)", "0 <= a <= 1 and 0 <= b <= 1", True),
    ("max-linear, three factors", "max(a t, b(1-t)) + max(c t, (1-b)(1-t)) + (1-a-c) t", "a >= 0 and c >= 0 and a + c <= 1 and 0 <= b <= 1", True),
    ("Khoudraji's device on the mixed model", "1 - a p q t(1-t)/(p(1-t) + q t)", f"{WEIGHTS} and 0 <= a <= 1", True),
    ("Khoudraji's device on Schlather's", "(1-p)(1-t) + (1-q)t + (p(1-t) + q t + sqrt((p(1-t))^2 + (q t)^2 - 2r p q t(1-t)))/2", f"{WEIGHTS} and -1 < r < 1", True),
    ("Khoudraji's device on Hüsler–Reiss", "(1-p)(1-t) + p(1-t) Phi(a + log(p(1-t)/t)/(2a)) + t Phi(a + log(t/(p(1-t)))/(2a))", "0 < p <= 1 and a > 0", True),
    ("circular spectral density", "1 - t(1-t)/sqrt(t^2 + (1-t)^2)", None, True),
    ("two logistics, mixed", f"p {NORM} + (1-p)(t^s + (1-t)^s)^(1/s)", "r >= 1 and s >= 1 and 0 <= p <= 1", True),
    ("beta spectral density, 1/2 and 1/2", "1 - t + (2/pi)((2t-1) asin(sqrt(t)) + sqrt(t(1-t)))", None, True),
    ("beta spectral density, 2 and 2", "1 - t + 2t^3 - t^4", None, True),
    ("FGM's Pickands transform", "(4 + 2t(1-t))/(4 + (2+3a) t(1-t))", "0 <= a <= 1", True),
    ("FGM's CFG transform", "(2/(2 + t(1-t)))^a", "0 <= a <= 1", True),
    ("FGM's transform, negative dependence", "(2/(2 + t(1-t)))^a", "-1 <= a <= 1", False),
    ("quadratic spline", "spline([0, 1/3, 2/3, 1], [1, 0.85, 0.7, 0.87, 1], 2)", None, True),
]  # fmt: skip


def quotient(degree: int) -> tuple[str, str]:
    """Return a rational Pickands function, and a polynomial one of its numerator's degree."""
    rng = random.Random(degree)

    def polynomial(k: int) -> pp.Bernstein:
        h = [Fraction(rng.randint(1, 99), 200) for _ in range(k - 1)]
        return pp.PolynomialPickands.from_h(h).polynomial

    # The mean of a polynomial and of 1 - t(1-t)/(1+t), over one denominator.
    top = (polynomial(degree - 1) * pp.as_polynomial("1+t") + pp.as_polynomial("1+t^2")) / 2
    return f"({pp.format_polynomial(top)})/(1+t)", pp.format_polynomial(polynomial(degree))


def dense_quotient(degree: int) -> tuple[str, str]:
    """Return the same, with a denominator of half the degree."""
    rng = random.Random(degree)
    bottom = pp.Bernstein(
        [Fraction(10**4 * degree**2 + rng.randint(0, 99)) for _ in range(degree // 2 + 1)]
    )
    top = bottom - pp.as_polynomial(f"{10**4 * degree**2} t(1-t)(1 + t^{degree - 2}/{degree**2})/2")
    return f"({pp.format_polynomial(top)})/({pp.format_polynomial(bottom)})", quotient(degree)[1]


def run() -> list[Comparison]:
    costs: list[Comparison] = []
    for make, kind in (quotient, "linear"), (dense_quotient, "half-degree"):
        for degree in (10, 100):
            rational, plain = make(degree)
            assert pp.check(rational) and pp.check(plain)
            ours, reference = (best_time(lambda x=x: pp.check(x), 9) for x in (rational, plain))
            job = f"`check`, rational, numerator of degree {degree}, {kind} denominator"
            costs.append(
                Cost(job, "`check` of a polynomial of that degree", reference, ours, 1 / 3)
            )
    return costs


def main() -> int:
    found = []
    for name, formula, given, is_valid in PUBLISHED:
        result, seconds = timed(pp.check, formula, given=given)
        found.append(None if result.pickands is None else result.pickands == is_valid)
        mark = {None: "undecided", True: "right", False: "WRONG"}[found[-1]]
        print(f"{mark:9} {seconds:5.2f} s  {name}", flush=True)
    print(f"\nDecided {len(found) - found.count(None)} of {len(found)}; the target is 95%.\n")
    report(run())
    return int(False in found)


if __name__ == "__main__":
    sys.exit(main())
