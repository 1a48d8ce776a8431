"""A certificate in memory."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from polypick.caching import cached_property
from polypick.certificates.check.checker import RecheckResult, read_and_recheck
from polypick.errors import InputError
from polypick.storage import FilePath, write_document


@dataclass(frozen=True, init=False, repr=False)
class Certificate:
    """A verdict with its proof. It is rechecked before it is saved or exported."""

    # Held as text, so that no caller can alter what was checked.
    _json: str

    def __init__(self, document: dict[str, Any]) -> None:
        if not isinstance(document, dict):
            raise InputError("a certificate must be a JSON object; for a file, use recheck(path)")
        try:
            object.__setattr__(self, "_json", json.dumps(document, allow_nan=False))
        except (TypeError, ValueError, RecursionError) as error:
            raise InputError(f"a certificate must be a JSON object: {error}") from error

    @property
    def document(self) -> dict[str, Any]:
        """A copy of the JSON object."""
        return json.loads(self._json)

    @cached_property
    def _result(self) -> RecheckResult:
        return read_and_recheck(self.document)[1]

    def recheck(self) -> RecheckResult:
        """Return the independent checker's verdict."""
        return self._result

    def save(self, path: FilePath) -> None:
        """Write the certificate as JSON."""
        write_document(path, self._valid_document())

    def to_latex(self) -> str:
        """Return the statement and its proof in LaTeX."""
        from polypick.certificates.export.latex import to_latex

        return to_latex(self.document)

    def to_coq(self) -> str:
        """Return a Coq proof that the polynomial is, or is not, a Pickands function."""
        from polypick.certificates.export.coq import to_coq

        return to_coq(self.document)

    def _valid_document(self) -> dict[str, Any]:
        if not self._result.valid:
            raise InputError(
                f"the certificate fails at step {self._result.step}: {self._result.reason}"
            )
        return self.document

    def __repr__(self) -> str:
        return f"Certificate(kind={self.document.get('kind')!r})"
