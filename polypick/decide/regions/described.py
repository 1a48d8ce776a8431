"""What regions in any number of parameters share: conditions, a comparison and a certificate."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from polypick import limits
from polypick.certificates.certificate import Certificate
from polypick.certificates.check.terms import Term
from polypick.certificates.export.conditions import chained
from polypick.decide.regions.implication import ParameterWitness, differences, plainest
from polypick.decide.regions.question import Question
from polypick.errors import InputError
from polypick.formulas import formula_row
from polypick.formulas.conditions import read_conditions
from polypick.results import Result, witness_json


class Described(Result):
    """The base of `Region` and `JointRegion`."""

    if TYPE_CHECKING:

        @property
        def params(self) -> tuple[str, ...]: ...
        @property
        def submodel(self) -> int | None: ...
        @property
        def formula(self) -> str | None: ...
        @property
        def _question(self) -> Question | None: ...
        @property
        def _term(self) -> Term: ...

    @property
    def conditions(self) -> str:
        """The region as polynomial conditions, in text that `compare` and ``given=`` read."""
        return chained(self._term)

    def compare(
        self, conditions: object, *, seconds: float = limits.REGION_SECONDS
    ) -> RegionComparison:
        """Return whether conditions, such as a paper's, are sufficient and are necessary.

        Parameters
        ----------
        conditions : str or SymPy condition
            Polynomial relations in the parameters, joined by ``and`` and ``or``.
        seconds : float, optional
            The CPU time allowed.

        Raises
        ------
        UndecidedError
            If the time runs out.

        Examples
        --------
        >>> import polypick as pp
        >>> found = pp.region("1 - a t(1-t)").compare("0 < a <= 1")
        >>> found.sufficient, found.necessary, found.witness.parameters
        (True, False, {'a': Fraction(0, 1)})
        """
        names, quality = self.params, self._quality[0].lower() + self._quality[1:]
        given = read_conditions(conditions, names)
        extra, missed = differences(given, self._term, names, seconds)
        return RegionComparison(
            self,
            chained(given),
            plainest(extra, names, f"the conditions hold, but the formula is not {quality}"),
            plainest(missed, names, f"the formula is {quality}, but the conditions fail"),
        )

    def certificate(self) -> Certificate:
        """Return a certificate of the region, for `recheck` and for LaTeX.

        Raises
        ------
        InputError
            If the region was made from others, and so answers no one question.
        """
        if self._question is None:
            raise InputError("a set made from regions has no certificate; each of those has one")
        return self._question.certificate(self._term)

    def to_dict(self) -> dict[str, Any]:
        """Return the object that ``polypick region --json`` prints."""
        return {
            "formula": self.formula,
            "param": ",".join(self.params),
            "submodel": self.submodel,
            "nonnegative": self._question is not None and self._question.nonnegative,
            "conditions": self.conditions,
        }

    @property
    def _quality(self) -> str:
        words = (self._question or Question("t", self.params, degree=self.submodel)).quality
        return words[0].upper() + words[1:]

    def _values(self, point: object) -> list[object]:
        """Return the values of the parameters, in order, from a mapping of names or symbols."""
        named = {str(k): x for k, x in point.items()} if isinstance(point, Mapping) else {}
        if set(named) != set(self.params):
            example = ", ".join(f'"{name}": 1' for name in self.params)
            raise InputError(f"give a value to each parameter and no other, as in {{{example}}}")
        return [named[name] for name in self.params]


@dataclass(frozen=True, repr=False)
class RegionComparison(Result):
    """Whether given conditions describe a region. It is true if they do so exactly.

    Attributes
    ----------
    region : Region or JointRegion
        The true region.
    given : str
        The conditions, as they were read.
    extra, missed : object or None
        A point that meets the conditions outside the region, and a point of the region that fails
        them; None where there is none. Its ``parameters`` maps each name to an exact number.

    Examples
    --------
    >>> import polypick as pp
    >>> found = pp.region("1 - a t(1-t)").compare("a >= 0")
    >>> bool(found), found.necessary, found.extra.parameters
    (False, True, {'a': Fraction(2, 1)})
    """

    region: Described
    given: str
    extra: ParameterWitness | None
    missed: ParameterWitness | None

    @property
    def sufficient(self) -> bool:
        """Whether every point that meets the conditions is in the region."""
        return self.extra is None

    @property
    def necessary(self) -> bool:
        """Whether every point of the region meets the conditions."""
        return self.missed is None

    @property
    def witness(self) -> ParameterWitness | None:
        """`extra` if there is one, and otherwise `missed`."""
        return self.extra or self.missed

    def __bool__(self) -> bool:
        return self.witness is None

    def to_dict(self) -> dict[str, Any]:
        """Return the object that ``polypick region --compare --json`` prints."""
        points = {"witness": self.witness, "extra": self.extra, "missed": self.missed}
        verdicts = {"given": self.given, "sufficient": self.sufficient, "necessary": self.necessary}
        return self.region.to_dict() | verdicts | {k: witness_json(x) for k, x in points.items()}

    def _headline(self) -> str:
        verdict = [
            ["neither necessary nor sufficient", "sufficient, but not necessary"],
            ["necessary, but not sufficient", "necessary and sufficient"],
        ][self.necessary][self.sufficient]
        return f"The conditions are {verdict} (proved)."

    def _rows(self) -> list[tuple[str, str]]:
        formula = self.region.formula
        return [
            *([] if formula is None else [formula_row(formula)]),
            ("given", self.given),
            ("true region", self.region.conditions),
            *(("witness", str(x)) for x in (self.extra, self.missed) if x is not None),
        ]

    def __repr__(self) -> str:
        return f"RegionComparison(sufficient={self.sufficient}, necessary={self.necessary})"
