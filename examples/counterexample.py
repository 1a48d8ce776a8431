"""Find a polynomial that meets Klüppelberg and May's conditions, and is no Pickands function."""

import polypick as pp


def kluppelberg_may(A):
    """The four conditions on the coefficients of t², t³, …, given that A(0) = A(1) = 1."""
    a = dict(enumerate(A.power[2:], 2))
    return (
        A(0) == A(1) == 1
        and a.get(2, 0) >= 0
        and sum(a.values()) >= 0
        and 0 <= sum((k - 1) * a[k] for k in a) <= 1
        and sum(k * (k - 1) * a[k] for k in a) >= 0
    )


search = pp.find_counterexample(pp.check, assume=kluppelberg_may, model="polynomials")
print(search)
print(pp.check(search.counterexample))
