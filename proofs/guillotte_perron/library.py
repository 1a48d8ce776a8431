"""How a claim tests the functions of polypick that rest on it."""

from collections.abc import Callable, Sequence
from types import ModuleType
from typing import Any

from flint import fmpq_poly

import polypick
from polypick.algebra.bernstein import Bernstein
from polypick.proofs.claims import Refuted

from .reference import fractions

DEGREES = (*range(2, 11), 13, 20, 33)
"""The degrees of A that every test reaches; cheap tests go on to `HIGH_DEGREES`."""
HIGH_DEGREES = (*DEGREES, 64, 101)

LibraryTest = Callable[[], str]


def library_test(
    module: ModuleType, name: str, degrees: Sequence[int] = DEGREES
) -> Callable[[Callable[[Any, int], None]], LibraryTest]:
    """Return a decorator for a test that takes the function of this name, and a degree."""

    def decorate(test: Callable[[Any, int], None]) -> LibraryTest:
        def run() -> str:
            # Looked up at each run and in both places, so that the test gets what users get.
            own = getattr(module, name)
            for function in dict.fromkeys([own, getattr(polypick, name, own)]):
                for degree in degrees:
                    try:
                        test(function, degree)
                    except Refuted as failure:
                        fault = f"polypick's {name} is at fault, not the paper"
                        raise Refuted(f"{fault}: at degree {degree}, {failure}") from None
            return f"{name} ({len(degrees)} degrees up to {max(degrees)})"

        return run

    return decorate


def and_tests(argument: str, *tests: LibraryTest) -> str:
    """Run the tests, and return the argument with what they covered."""
    return f"{argument}; tested in polypick: {', '.join(test() for test in tests)}"


def bernstein(p: fmpq_poly) -> Bernstein:
    """Return a polynomial of the yardstick as polypick's type."""
    return Bernstein.from_power(fractions(p.coeffs()) or [0])


def require_equal(what: str, found: Any, right: Any) -> None:
    """Fail the test unless polypick found the right answer."""
    if found != right:
        raise Refuted(f"{what} is {found!s:.200}, but should be {right!s:.200}")
