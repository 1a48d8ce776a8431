"""A certificate in memory."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from polypick.caching import cached_property
from polypick.certificates.check.checker import KINDS, RecheckResult, read_and_recheck
from polypick.errors import InputError
from polypick.storage import FilePath, write_document


@dataclass(frozen=True, init=False, repr=False)
class Certificate:
    """A verdict with its proof, which a small checker confirms without any search.

    An exact result gives one through its ``certificate()``. It cannot be altered, and it is
    rechecked before it is saved or exported, so no file that it writes holds a failing proof.

    Parameters
    ----------
    document : dict
        The certificate's JSON object, which is copied. To check a file, use `recheck`.

    Raises
    ------
    InputError
        If `document` is not a JSON object. A wrong proof raises nothing until it is written.

    Examples
    --------
    >>> import polypick as pp
    >>> certificate = pp.lorentz_degree("1 - 3t + 3t^2").certificate()
    >>> print(certificate.recheck())
    Valid certificate. h(t) = 1 - 3*t + 3*t^2 has Lorentz degree 3.
    >>> "Lorentz degree $3$" in certificate.to_latex()
    True
    """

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
        """Return the statement that the certificate proves, or the step at which it fails."""
        return self._result

    def save(self, path: FilePath) -> None:
        """Write the certificate as JSON, for `recheck` to read.

        Parameters
        ----------
        path : str or path
            The file, which is replaced only once all of it is written.

        Raises
        ------
        InputError
            If the proof fails, or the file cannot be written.
        """
        write_document(path, self._valid_document())

    def to_latex(self) -> str:
        """Return a LaTeX document with the statement and its proof, whose body suits a paper.

        Raises
        ------
        InputError
            If the proof fails, or its kind has no LaTeX export.
        """
        return self._export("LaTeX")

    def to_coq(self) -> str:
        """Return a Coq file that states the question and proves its answer.

        The file needs only Coq's standard library, and admits nothing.

        Raises
        ------
        InputError
            If the proof fails, or its kind or its formula has no Coq export.
        """
        return self._export("Coq")

    def _export(self, language: str) -> str:
        require_export(self.document.get("kind"), language)
        document = self._valid_document()
        kind = KINDS[document["kind"]]
        return getattr(kind, language.lower())(kind.read(document))

    def _valid_document(self) -> dict[str, Any]:
        if not self._result.valid:
            raise InputError(
                f"the certificate fails at step {self._result.step}: {self._result.reason}"
            )
        return self.document

    def __repr__(self) -> str:
        return f"Certificate(kind={self.document.get('kind')!r})"


def require_export(name: object, language: str) -> None:
    """Refuse a known kind that has no export to "LaTeX" or "Coq", and say why."""
    able = [kind.name for kind in KINDS.values() if getattr(kind, language.lower())]
    if isinstance(name, str) and name in KINDS and name not in able:
        why = KINDS[name].why_not
        raise InputError(
            f"a certificate of kind {name} has no {language} export{f', since {why}' * bool(why)}; "
            f"one of kind {' or '.join(able)} would work"
        )
