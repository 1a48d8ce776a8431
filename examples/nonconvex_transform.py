"""Two positively dependent copulas whose A_C is not convex (Sabbagh 2019, chapter 4)."""

import polypick as pp

diagonal = pp.BivariateCopula.from_diagonal("t^2")
mixture = pp.BivariateCopula.mixture(["gumbel(3)", "independence"], ["1/2", "1/2"])

for copula in (diagonal, mixture):
    result = pp.transform(copula, at="1/3,1/2", digits=12)
    print(copula)
    print("  PQD:", copula.pqd())
    print("  SI:", copula.si())
    print("  A(1/3), A(1/2):", *result.values)
    print("  convex:", result.convexity)
