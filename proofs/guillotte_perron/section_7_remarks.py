"""Section 7: the power basis, and the signs of P and Q."""

from sympy import Integer, symbols

from polypick.algebra.bernstein import Bernstein
from polypick.decide.spaces import h_from_lukacs
from polypick.decide.spectral import pickands_from_h
from polypick.proofs.claims import Evidence, Scope, claim, partial, proved, require
from polypick.proofs.identities import require_identity

from .every_degree import Formula, and_library, k, library_bound, require_same, t
from .section_3_3_lukacs import lukacs_form

P, Q = symbols("P Q", real=True)


@claim(
    "GP-Sec-7-power",
    "For h = Σ η(k) tᵏ, A = Σ α(k) tᵏ has α(0) = 1, α(1) = -Σ η(k)/((k+1)(k+2)) and "
    "α(k) = η(k-2)/(k(k-1)) for k ≥ 2; and A′(1) = Σ η(k)/(k+2).",
    leans_on=("linearity, from h = tᵏ to every polynomial", "A″ and the two end values fix A"),
)
def power_basis(
    scope: Scope,
    linear: Formula = lambda k: -1 / ((k + 1) * (k + 2)),
    higher: Formula = lambda k: 1 / (k * (k - 1)),
    end_slope: Formula = lambda k: 1 / (k + 2),
) -> Evidence:
    A = 1 + linear(k) * t + higher(k + 2) * t ** (k + 2)
    require_identity(A.diff(t, 2), t**k)
    for end in (0, 1):
        require_identity(A.subs(t, end), 1)
    require_identity(A.diff(t).subs(t, 1), end_slope(k))
    for power in map(Integer, range(library_bound(scope) + 1)):
        found = pickands_from_h(Bernstein.from_power([0] * power + [1])).power
        stated = [1, linear(power), *[0] * power, higher(power + 2)]
        require_same(f"A for h = t^{power}", found, stated)
    return partial(and_library("for h = tᵏ, with k a symbol", scope))


@claim("GP-Sec-7-signs", "The four couples (±P, ±Q) give the same h.")
def signs(scope: Scope, couples: Formula = lambda P, Q: ((-P, Q), (P, -Q), (-P, -Q))) -> Evidence:
    for couple in couples(1, 0):
        h = h_from_lukacs(couple[:1], couple[1:])
        require(
            h == h_from_lukacs([1], [0]),
            f"for m = 1, (P, Q) = (1, 0) gives h = t, but {couple} gives {h.to_sympy()}",
        )
    for couple in couples(P, Q):
        for parity in (0, 1):
            require_identity(lukacs_form(parity, *couple), lukacs_form(parity, P, Q))
    return proved("for generic P and Q, with m even and with m odd")


signs_printed = signs.as_printed(
    "GP-Sec-7-signs-printed",
    "The couples (P, Q), (-P, Q), (Q, -P) and (-P, -Q) give the same h.",
    couples=lambda P, Q: ((-P, Q), (Q, -P), (-P, -Q)),
).rated(
    "typographical",
    "The other three couples show that (P, -Q) is meant, and a scan hardly swaps two letters.",
)
