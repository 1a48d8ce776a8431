"""The independent checker's way in: the file, its envelope, and the table of kinds."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from polypick import limits
from polypick.certificates.check import kinds, simplex
from polypick.certificates.check.fields import Rejected, choice, require
from polypick.errors import InputError
from polypick.results import Result
from polypick.storage import FilePath, require_format

FORMAT = "polypick-certificate"
VERSION = 1


def _check_likelihood(document: dict[str, Any]) -> str:
    # Imported here, so that the other kinds are checked without Arb being loaded at all.
    from polypick.certificates.check.likelihood_bound import check_likelihood

    return check_likelihood(document)


# A kind's check reads every key but the envelope, and returns its statement or raises Rejected.
KINDS: dict[str, Callable[[dict[str, Any]], str]] = {
    "pickands": kinds.check_pickands,
    "lorentz": kinds.check_lorentz,
    "nonnegative": kinds.check_sign,
    "likelihood": _check_likelihood,
    "simplex": simplex.check_simplex,
}


@dataclass(frozen=True, repr=False)
class RecheckResult(Result):
    """The statement that a certificate proves, or the step at which it fails."""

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
        return {
            "valid": self.valid,
            "statement": self.statement,
            "step": self.step,
            "reason": self.reason,
        }

    def _headline(self) -> str:
        if self.valid:
            return f"Valid certificate. {self.statement}"
        return f"Invalid certificate, at step {self.step}: {self.reason}."

    def __repr__(self) -> str:
        return f"RecheckResult(valid={self.valid}, step={self.step!r})"


def read_and_recheck(
    certificate: FilePath | dict[str, Any], expected: Callable[[Any], Any] | None = None
) -> tuple[Any, RecheckResult]:
    """Return the JSON value, which is None if the file holds none, and the verdict on it.

    `expected` takes the document, and returns what its key ``polynomial`` must hold.
    """
    document: Any = None
    try:
        document = _read(certificate) if isinstance(certificate, str | os.PathLike) else certificate
        require(isinstance(document, dict), "format", "a JSON object is expected")
        choice(document.get("format"), "format", FORMAT)
        version = document.get("version")
        require(type(version) is int and 0 < version < 10**9, "version", "1 is expected")
        require_format(document, FORMAT, VERSION, "the certificate")
        check = KINDS[choice(document.get("kind"), "kind", *KINDS)]
        if expected is not None:
            same = document.get("polynomial") == expected(document)
            require(same, "formula", "the certificate is about another polynomial")
        return document, RecheckResult(check(document))
    except Rejected as rejection:
        return document, RecheckResult(None, rejection.step, rejection.reason)


def _read(path: FilePath) -> Any:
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


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    # With a repeated key, a reader could see one claim while another is checked.
    found = dict(pairs)
    require(len(found) == len(pairs), "json", "a key is repeated")
    return found
