"""What all results share: a JSON form, a table for the terminal and for Jupyter, and a verdict."""

from __future__ import annotations

import html
import os
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import singledispatch
from typing import Any, ClassVar, Generic, Literal, Protocol, TypeVar

from polypick.errors import InputError, UndecidedError

Evidence = Literal["proved", "numerical", "undecided"]

# Control characters break XML and drive terminals, and a lone surrogate has no encoding.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def visible(text: str) -> str:
    """Return the user's text with an escape for each character that cannot be shown."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def escape(text: str) -> str:
    """Return text for HTML."""
    return html.escape(visible(text))


class Result(ABC):
    """The base of the frozen result classes."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Return the object that the command prints under ``--json``."""

    @abstractmethod
    def _headline(self) -> str:
        """Return the answer in one sentence."""

    def _rows(self) -> list[tuple[str, str]]:
        """Return labelled details."""
        return []

    def _table(self) -> list[list[str]]:
        """Return a table to show below the details, header first."""
        return []

    def __str__(self) -> str:
        lines = [self._headline(), *_aligned(self._rows(), "<")]
        if table := self._table():
            lines += ["", *_aligned(table, ">")]
        return "\n".join(map(visible, lines))

    def _repr_html_(self) -> str:
        details = "".join(
            f"<tr><th>{escape(label)}</th><td>{escape(value)}</td></tr>"
            for label, value in self._rows()
        )
        page = f"<p><strong>{escape(self._headline())}</strong></p><table>{details}</table>"
        return page + (html_table(table) if (table := self._table()) else "")


class Refutation(Protocol):
    """What a witness offers: a JSON form, and as its `str` a sentence that says what fails."""

    def to_dict(self) -> dict[str, Any]: ...


class Proof(Protocol):
    """What a `Certificate` offers, for the modules that come before it."""

    def recheck(self) -> Result: ...
    def save(self, path: str | os.PathLike[str], /) -> object: ...
    def to_latex(self) -> str: ...
    def to_coq(self) -> str: ...


W = TypeVar("W", bound=Refutation)
W_co = TypeVar("W_co", bound=Refutation, covariant=True)


@dataclass(frozen=True)
class Verdict(Result, Generic[W_co]):
    """Yes, no or undecided, with how that is known.

    A verdict is true for a yes and false for a no. An undecided one is neither: testing its truth
    raises `UndecidedError`, so that it cannot pass for a no. A no is always proved.

    Attributes
    ----------
    holds : bool or None
        The answer; None if it is undecided.
    evidence : {"proved", "numerical", "undecided"}
        How the answer is known. A ``numerical`` yes means only that a search met no failure.
    reason : str
        The argument for a yes, what fails for a no, or what was left open.
    witness : object or None
        For a no, the exact place where a condition fails. Its ``str`` is a sentence, and its
        ``to_dict()`` a JSON object.

    Examples
    --------
    >>> import polypick as pp
    >>> verdict = pp.check("1 - t^3 + t^4").verdict
    >>> verdict.holds, verdict.evidence, verdict.witness.t
    (False, 'proved', Fraction(1, 3))
    >>> print(verdict)
    no, proved: A″(1/3) = -2/3 is negative, so A is not convex
    """

    holds: bool | None
    evidence: Evidence
    reason: str
    witness: W_co | None = None
    _certify: Callable[[], Proof] | None = field(default=None, compare=False, repr=False)

    @classmethod
    def proved(cls, reason: str) -> Verdict[W_co]:
        """Return the yes that an argument proves.

        Parameters
        ----------
        reason : str
            The argument, in a few words.
        """
        return cls(True, "proved", reason)

    @classmethod
    def numerical(cls, reason: str) -> Verdict[W_co]:
        """Return the yes of a search that met no failure, which proves nothing.

        Parameters
        ----------
        reason : str
            What was searched.
        """
        return cls(True, "numerical", reason)

    @staticmethod
    def refuted(witness: W) -> Verdict[W]:
        """Return the no that a witness proves.

        Parameters
        ----------
        witness : object
            Where a condition fails. Its ``str`` becomes the reason.
        """
        return Verdict(False, "proved", str(witness), witness)

    @classmethod
    def undecided(cls, reason: str) -> Verdict[W_co]:
        """Return the verdict that is neither yes nor no.

        Parameters
        ----------
        reason : str
            What was left open, and what might settle it.
        """
        return cls(None, "undecided", reason)

    def certificate(self) -> Proof:
        """Return a `Certificate` of the verdict, which `recheck` confirms without the search.

        Raises
        ------
        UndecidedError
            If the verdict is undecided.
        InputError
            If no certificate can state it, as for a copula's properties.
        """
        if self.holds is None:
            raise UndecidedError(f"there is no verdict to certify: {self.reason}")
        if self._certify is None:
            raise InputError(f"this verdict has no certificate; it is {self}")
        return self._certify()

    def to_dict(self) -> dict[str, Any]:
        """Return the verdict as it stands in JSON."""
        keys = {"holds": self.holds, "evidence": self.evidence, "reason": self.reason}
        return keys | {"witness": witness_json(self.witness)}

    def __bool__(self) -> bool:
        if self.holds is None:
            raise UndecidedError(f"the verdict is undecided, neither yes nor no: {self.reason}")
        return self.holds

    def _headline(self) -> str:
        if self.holds is None:
            return f"undecided: {self.reason}"
        return f"{'yes' if self.holds else 'no'}, {self.evidence}: {self.reason}"


class Decision(Result, Generic[W_co]):
    """The base of the results that answer yes, no or undecided, and are true or false with that."""

    witness: W_co | None
    _denial: ClassVar[str]
    """How the headline of a no begins."""

    @property
    def verdict(self) -> Verdict[W_co]:
        """The answer as a `Verdict`: yes, no or undecided, with its witness and certificate."""
        holds = self._holds
        reason = str(self.witness) if holds is False else self._reason()
        evidence: Evidence = "undecided" if holds is None else "proved"
        return Verdict(holds, evidence, reason, self.witness, self.certificate)

    @abstractmethod
    def certificate(self) -> Proof:
        """Return a proof of the verdict that `recheck` can confirm."""

    @property
    def _holds(self) -> bool | None:
        """The answer. A question that may stay undecided overrides this."""
        return self.witness is None

    @abstractmethod
    def _reason(self) -> str:
        """Return why the answer is yes, or why it is undecided."""

    @abstractmethod
    def _affirmation(self) -> str:
        """Return the headline of a yes."""

    def _headline(self) -> str:
        if self._holds:
            return self._affirmation()
        return f"{'Undecided' if self._holds is None else self._denial}: {self.verdict.reason}."

    def __bool__(self) -> bool:
        return bool(self.verdict) if self._holds is None else self._holds


def witness_json(witness: Refutation | None) -> dict[str, Any] | None:
    """Return the value of a result's JSON key ``witness``."""
    return None if witness is None else witness.to_dict()


def _aligned(rows: Sequence[Sequence[str]], side: str) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "".join(f"  {cell:{side}{width}}" for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in rows
    ]


def html_table(rows: Iterable[Sequence[str]]) -> str:
    """Return a table of text, whose first row is the header."""
    header, *body = rows
    return f"<table>{_html_row(header, 'th')}{''.join(_html_row(x, 'td') for x in body)}</table>"


def _html_row(cells: Sequence[str], tag: str) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"


@singledispatch
def stored_summary(result: Result) -> dict[str, Any]:
    """Return what a model file keeps of the result that gave the model."""
    return result.to_dict()
