"""The irreducible factors of a long polynomial, which most often has only one."""

from itertools import count, islice

from flint import fmpz, fmpz_poly, nmod_poly

from polypick import progress
from polypick.algebra import interruptible

_PRIMES, _LEAST_PRIME = 24, 1 << 20


def irreducible_factors(polynomial: fmpz_poly) -> list[tuple[fmpz_poly, int]]:
    """Return the primitive factors that are not constant, each with its multiplicity."""
    if polynomial.degree() < 1:
        return []
    if _shown_irreducible(polynomial):
        content = polynomial.content()
        return [(polynomial // (content if polynomial.leading_coefficient() > 0 else -content), 1)]
    bits = polynomial.degree() * polynomial.height_bits()
    return list(interruptible.call(bits, polynomial, "factor")[1])


def _shown_irreducible(polynomial: fmpz_poly) -> bool:
    """Return True if no proper degree is a sum of factors' degrees modulo each of some primes.

    FLINT gives up on this test after three primes, and then lifts the factors at great cost.
    """
    lead, possible = polynomial.leading_coefficient(), (1 << polynomial.degree()) - 2
    primes = (p for p in count(_LEAST_PRIME) if fmpz(p).is_prime() and lead % p)
    for prime in progress.counted(list(islice(primes, _PRIMES)), "factors modulo primes"):
        sums = 1
        for factor, multiplicity in nmod_poly(polynomial, prime).factor()[1]:
            for _ in range(multiplicity):
                sums |= sums << factor.degree()
        if not (possible := possible & sums):
            return True
    return False
