"""The member for which a statement fails, or comes nearest to failing."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from polypick.certificates.check.closed_form.functions import minus
from polypick.decide.closed_forms.points import Clock
from polypick.decide.statements.extremes import greatest
from polypick.decide.statements.linear import Stuck
from polypick.decide.statements.reading import Reader
from polypick.errors import InputError, UndecidedError
from polypick.proving.examples import Example
from polypick.proving.statements import StatementResult, prove

_DIGITS = 6


def tightest(result: StatementResult, seconds: float) -> tuple[str, Example]:
    """Return what the member is, as words that go before the statement, and the member."""
    if result.witness is not None:
        return "A counterexample to", result.witness
    if result.closest is not None:
        return "Undecided: the closest case found to", result.closest
    if result.holds is None:
        raise UndecidedError("the search found no closest case")
    reader = Reader(result.model, result.degree)
    relation: Any = reader.statement(result.statement)
    op, *sides = relation
    if op not in ("<", "<=", ">", ">="):
        raise InputError("the statement is true, and only a single inequality has a tightest case")
    subject, sides = reader.subject(result.given), sides if "<" in op else sides[::-1]
    if "=" in op:
        strict, names = subject.text(("<", *sides)), list(map(str, subject.named.values()))
        # A = 1 often gives equality, but any other function that does so shows more.
        for text in f"{strict} or tau1 <= 0", strict:
            with suppress(InputError):  # the further functional or case may pass a limit
                found = prove(
                    text, result.model, result.degree, given=result.given, seconds=seconds / 3
                ).witness
                if found is not None:
                    values = {name: x for name, x in found.values.items() if name in names}
                    return "A case of equality in", Example(found.function, values)
    try:
        end = greatest(subject, minus(*sides), _DIGITS, Clock(seconds / 3))
    except Stuck as stuck:
        raise UndecidedError(f"no tightest case was found: {stuck.reason}") from None
    words = "The tightest case of" if end.sharp and end.attained else "Near the tightest case of"
    return words, Example.of(subject, (end.sharp or end.near).member)
