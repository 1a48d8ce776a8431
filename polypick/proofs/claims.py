"""How a claim is written: a function that returns its evidence, or raises `Refuted`.

The parts of the statement that could be wrong are the function's keyword arguments. An erratum is
then the same check with the printed formula, and a test can alter any statement to see it fail.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from polypick.errors import InputError

Kind = Literal["proved", "partial", "bounded", "examples", "numerical", "simulation"]
Rating = Literal["substantive", "typographical", "possible-misreading"]
RATINGS: dict[str, str] = {
    "substantive": "substantive",
    "typographical": "typographical",
    "possible-misreading": "possibly our misreading or the scan's",
}
"""Each rating in words. Only the first two attribute a slip to the authors."""


@dataclass(frozen=True)
class Evidence:
    """How a verdict on a claim is known.

    Attributes
    ----------
    kind : str
        One of ``proved``, ``partial``, ``bounded``, ``examples``, ``numerical`` and
        ``simulation``. Only the first is a proof.
    detail : str
        The argument, the bound, the examples or the tolerance.

    Examples
    --------
    >>> from polypick.proofs.claims import bounded
    >>> bounded("degrees up to 12")
    Evidence(kind='bounded', detail='degrees up to 12')
    """

    kind: Kind
    detail: str


def proved(argument: str) -> Evidence:
    """Return evidence for every case of the whole statement: the check is the whole argument.

    Parameters
    ----------
    argument : str
        The argument that the check carried out.

    Examples
    --------
    >>> from polypick.proofs.claims import proved
    >>> proved("an identity in m and k").kind
    'proved'
    """
    return Evidence("proved", argument)


def partial(checked: str) -> Evidence:
    """Return evidence from key steps. The claim's `leans_on` must say what is left unchecked.

    Parameters
    ----------
    checked : str
        The steps that were checked.

    Examples
    --------
    >>> from polypick.proofs.claims import partial
    >>> partial("the step of the induction").kind
    'partial'
    """
    return Evidence("partial", checked)


def bounded(bound: str) -> Evidence:
    """Return evidence for every case up to a bound, in exact arithmetic.

    Parameters
    ----------
    bound : str
        The cases that were covered.

    Examples
    --------
    >>> from polypick.proofs.claims import bounded
    >>> bounded("degrees up to 12").kind
    'bounded'
    """
    return Evidence("bounded", bound)


def examples(which: str) -> Evidence:
    """Return evidence from exact examples.

    Parameters
    ----------
    which : str
        The examples that were tried.

    Examples
    --------
    >>> from polypick.proofs.claims import examples
    >>> examples("three quartics").kind
    'examples'
    """
    return Evidence("examples", which)


def numerical(tolerance: str) -> Evidence:
    """Return evidence from floating-point computation.

    Parameters
    ----------
    tolerance : str
        What was compared, and how closely it agreed.

    Examples
    --------
    >>> from polypick.proofs.claims import numerical
    >>> numerical("quadrature, to 1e-10").kind
    'numerical'
    """
    return Evidence("numerical", tolerance)


def simulation(design: str) -> Evidence:
    """Return evidence from seeded random draws.

    Parameters
    ----------
    design : str
        The draws, and what was measured on them.

    Examples
    --------
    >>> from polypick.proofs.claims import simulation
    >>> simulation("1,000 samples of 50 pairs").kind
    'simulation'
    """
    return Evidence("simulation", design)


class Refuted(Exception):
    """The statement is false. A check raises this, usually through `require`.

    Parameters
    ----------
    witness : str
        The case in which the statement fails.
    kind : str
        How the witness is known; by default, from exact examples.

    Attributes
    ----------
    evidence : Evidence
        The kind and the witness.

    Examples
    --------
    >>> from polypick.proofs.claims import Refuted
    >>> Refuted("at m = 3 the sum is 2").evidence.detail
    'at m = 3 the sum is 2'
    """

    def __init__(self, witness: str, kind: Kind = "examples") -> None:
        super().__init__(witness)
        self.evidence = Evidence(kind, witness)


def require(condition: object, witness: str, kind: Kind = "examples") -> None:
    """Refute the statement, with this witness, unless `condition` holds.

    Parameters
    ----------
    condition : bool
        What the statement implies.
    witness : str
        The case that is being tried.
    kind : str
        How the witness is known; by default, from exact examples.

    Raises
    ------
    Refuted
        If the condition is false.

    Examples
    --------
    >>> from polypick.proofs.claims import require
    >>> require(2**3 > 3**2, "at m = 3")
    Traceback (most recent call last):
    polypick.proofs.claims.Refuted: at m = 3
    """
    if not condition:
        raise Refuted(witness, kind)


@dataclass(frozen=True)
class Scope:
    """How far the user wants the checks pushed. Every check gets one as its first argument.

    Attributes
    ----------
    up_to : int or None
        The degree asked for, which can only raise a check's own bound.

    Examples
    --------
    >>> from polypick.proofs.claims import Scope
    >>> Scope().bound(8), Scope(3).bound(8), Scope(12).bound(8)
    (8, 8, 12)
    """

    up_to: int | None = None

    def bound(self, default: int) -> int:
        """Return the highest degree that a bounded check should reach.

        Parameters
        ----------
        default : int
            The check's own bound.
        """
        return default if self.up_to is None else max(self.up_to, default)


@dataclass(frozen=True)
class Claim:
    """A statement from a paper, and the check that tests it. The decorator `claim` makes one.

    Attributes
    ----------
    id, statement : str
        The claim's name, and what it says.
    check : callable
        Takes a `Scope`, and returns `Evidence` or raises `Refuted`.
    leans_on : tuple of str
        What the check assumes: known theorems, other claims, and steps argued only in
        prose.
    corrected_by : str or None
        For an erratum, the id of the claim that gives the right form.
    arguments : dict
        The keyword arguments that the check is given.
    erratum : str or None
        For an erratum, whose slip it is; ``possible-misreading`` (ours or the scan's) until
        rated.
    doubt : str or None
        For an erratum, why we are or are not sure that the paper meant what we refute.
    same_slip_as : str or None
        For an erratum that repeats another, the other's id, so that the slip is counted
        once.
    witness_leans_on : tuple of str
        What a refutation assumes. Most witnesses are computed outright, and need nothing.

    Examples
    --------
    >>> import polypick as pp
    >>> from polypick.proofs.claims import Scope
    >>> pp.list_claims("GP-Ex-2").claims[0].run(Scope()).kind
    'proved'
    """

    id: str
    statement: str
    check: Callable[..., Evidence]
    leans_on: tuple[str, ...] = ()
    corrected_by: str | None = None
    arguments: dict[str, Any] = field(default_factory=dict)
    erratum: Rating | None = None
    doubt: str | None = None
    same_slip_as: str | None = None
    witness_leans_on: tuple[str, ...] = ()
    _theorems: tuple[str, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        rating = None if self.corrected_by is None else self.erratum or "possible-misreading"
        object.__setattr__(self, "erratum", rating)

    @property
    def theorems(self) -> tuple[str, ...]:
        """The Coq theorems that together prove the whole statement, if there are any."""
        return self._theorems

    @property
    def expected(self) -> str:
        """The verdict that the audit of the paper reached."""
        return "holds" if self.corrected_by is None else "refuted"

    def assumptions(self, verdict: str) -> tuple[str, ...]:
        """Return what this verdict rests on: a witness does not need what the proof would.

        Parameters
        ----------
        verdict : {"holds", "refuted", "undecided"}
            What the check found.
        """
        return {"holds": self.leans_on, "refuted": self.witness_leans_on}.get(verdict, ())

    def run(self, scope: Scope, **altered: Any) -> Evidence:
        """Return the evidence that the statement holds, or raise `Refuted`.

        A proof that assumes anything is partial. Weaker evidence keeps its own kind. Coq
        theorems count only for the statement as it stands, with nothing altered.

        Parameters
        ----------
        scope : Scope
            How far to push a bounded check.
        **altered
            Parts of the statement to replace, by the names of the check's keyword arguments.
        """
        evidence = self.check(scope, **(self.arguments | altered))
        if self._theorems and not altered:
            return proved(f"a proof in Coq. Beside it, this run checked: {evidence.detail}")
        if evidence.kind == "partial" and not self.leans_on:
            raise InputError(f"{self.id} is partial, so its leans_on must say what it assumes")
        return partial(evidence.detail) if evidence.kind == "proved" and self.leans_on else evidence

    def as_printed(
        self, id: str, statement: str, *, witness_leans_on: tuple[str, ...] = (), **printed: Any
    ) -> "Claim":
        """Return the erratum that this check refutes when given the paper's own formula.

        Parameters
        ----------
        id, statement : str
            The erratum's name, and what the paper says.
        witness_leans_on : tuple of str
            What the refutation assumes.
        **printed
            The parts of the statement as printed, by the names of the check's keyword
            arguments.
        """
        erratum = Claim(id, statement, self.check, self.leans_on, self.id, printed)
        return replace(erratum, witness_leans_on=witness_leans_on)

    def rated(self, erratum: Rating, doubt: str, *, same_slip_as: str | None = None) -> "Claim":
        """Return this erratum with its rating, and a sentence that gives the reason for it.

        Parameters
        ----------
        erratum : {"substantive", "typographical", "possible-misreading"}
            The rating. Only the first two attribute a slip to the authors.
        doubt : str
            Why we are or are not sure that the paper meant it.
        same_slip_as : str, optional
            The id of an erratum that this one repeats.
        """
        if self.corrected_by is None:
            raise InputError(f"{self.id} is no erratum, so it cannot be rated")
        if erratum not in RATINGS:
            raise InputError(f"rate an erratum as one of {', '.join(RATINGS)}, not {erratum!r}")
        return replace(self, erratum=erratum, doubt=doubt, same_slip_as=same_slip_as)


def claim(
    id: str, statement: str, *, leans_on: tuple[str, ...] = (), corrected_by: str | None = None
) -> Callable[[Callable[..., Evidence]], Claim]:
    """Return a decorator that makes a claim of a check. `verify` finds it in its module.

    Parameters
    ----------
    id, statement : str
        The claim's name, and what it says.
    leans_on : tuple of str
        What the check assumes. With any, a proof is reported as partial.
    corrected_by : str, optional
        For an erratum, the id of the claim that gives the right form.

    Examples
    --------
    >>> from polypick.proofs.claims import Scope, bounded, claim, require
    >>> @claim("XX-1", "2ᵐ > m for every m.")
    ... def powers(scope, base=2):
    ...     for m in range(scope.bound(8) + 1):
    ...         require(base**m > m, f"at m = {m}")
    ...     return bounded(f"m up to {m}")
    >>> powers.run(Scope()).detail
    'm up to 8'
    >>> powers.run(Scope(), base=1)
    Traceback (most recent call last):
    polypick.proofs.claims.Refuted: at m = 1
    """
    witness = leans_on if corrected_by else ()
    return lambda check: Claim(
        id, statement, check, leans_on, corrected_by, witness_leans_on=witness
    )
