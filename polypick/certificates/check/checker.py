"""The independent checker's way in: the file, its envelope, and what a kind is."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Generic, Protocol, TypeVar

from polypick import limits
from polypick.certificates.check.fields import Field, Rejected, require
from polypick.errors import InputError
from polypick.results import Result
from polypick.storage import FilePath, require_format

FORMAT = "polypick-certificate"
VERSION = 1


class Checkable(Protocol):
    """A proof: the claim and the blocks of a certificate, well formed but not yet checked."""

    def check(self) -> str:
        """Return the statement that is proved, or raise `Rejected`."""


P = TypeVar("P", bound=Checkable)


@dataclass(frozen=True, eq=False)
class Kind(Generic[P]):
    """A kind of certificate: how it is read into a proof, and how a checked proof is exported.

    `parse` gets the whole certificate, and must read every key but the envelope or raise
    `Rejected`. Only it and the proof's `check` are trusted. An export returns a file's text, and
    `why_not` gives the reason where one is missing.
    """

    name: str
    parse: Callable[[Field], P]
    latex: Callable[[P], str] | None = None
    coq: Callable[[P], str] | None = None
    why_not: str = ""

    def read(self, document: object) -> P:
        """Return the unchecked proof in a JSON object of this kind."""
        return self.parse(Field(document, "format"))


KINDS: dict[str, Kind[Any]] = {}


def register(kind: Kind[P]) -> None:
    """Make `recheck` and the exports know a kind. One that is known cannot be replaced."""
    if KINDS.setdefault(kind.name, kind) is not kind:
        raise InputError(f"a kind of certificate is already called {kind.name}")


@dataclass(frozen=True, repr=False)
class RecheckResult(Result):
    """The statement that a certificate proves, or the step at which it fails.

    It is true in an ``if`` only when the whole proof was checked. A failure refutes the proof,
    not the claim.

    Attributes
    ----------
    statement : str or None
        What is proved, in words; None if the certificate fails.
    step : str or None
        The place in the certificate that fails, such as ``proof.witness.value``.
    reason : str or None
        What is wrong there.

    Examples
    --------
    >>> import polypick as pp
    >>> document = pp.check("1 - 2t(1-t)").certificate().document
    >>> pp.recheck(document).valid
    True
    >>> document["proof"]["witness"]["value"] = "-3"
    >>> pp.recheck(document).step
    'proof.witness.value'
    """

    statement: str | None = None
    step: str | None = None
    reason: str | None = None

    @property
    def valid(self) -> bool:
        """Whether the certificate proves its claim; if not, the claim may still be true."""
        return self.statement is not None

    def __bool__(self) -> bool:
        return self.valid

    def to_dict(self) -> dict[str, Any]:
        """Return the object that ``polypick recheck --json`` prints."""
        return {"valid": self.valid} | asdict(self)

    def _headline(self) -> str:
        if self.valid:
            return f"Valid certificate. {self.statement}"
        return f"Invalid certificate, at step {self.step}: {self.reason}."

    def __repr__(self) -> str:
        return f"RecheckResult(valid={self.valid}, step={self.step!r})"


def read_and_recheck(
    certificate: FilePath | dict[str, Any], is_about: Callable[[Any], bool] | None = None
) -> tuple[Any, RecheckResult]:
    """Return the JSON value, which is None if the file holds none, and the verdict on it.

    `is_about` says whether the JSON object is about the function that the caller has in mind.
    """
    document: Any = None
    try:
        document = _read(certificate) if isinstance(certificate, str | os.PathLike) else certificate
        require(isinstance(document, dict), "format", "a JSON object is expected")
        Field(document.get("format"), "format").choice(FORMAT)
        version = document.get("version")
        require(type(version) is int and 0 < version < 10**9, "version", "1 is expected")
        require_format(document, FORMAT, VERSION, "the certificate")
        kind = KINDS[Field(document.get("kind"), "kind").choice(*KINDS)]
        if is_about is not None:
            subject = "formula" if "formula" in document else "polynomial"
            require(is_about(document), "formula", f"the certificate is about another {subject}")
        return document, RecheckResult(kind.read(document).check())
    except Rejected as rejection:
        return document, RecheckResult(None, rejection.step, rejection.reason)


def _read(path: FilePath) -> object:
    try:
        with Path(path).open("rb") as stream:
            content = stream.read(limits.CERTIFICATE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from error
    limits.require_within(
        f"the number of bytes read from {path}", len(content), limits.CERTIFICATE_BYTES
    )
    try:
        return json.loads(content, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise Rejected("json", f"the file is not complete JSON ({error})") from error


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    # With a repeated key, a reader could see one claim while another is checked.
    found = dict(pairs)
    require(len(found) == len(pairs), "json", "a key is repeated")
    return found
