"""The --certificate, --latex and --coq options that the exact commands share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, NoReturn

import typer

from polypick.cli.destinations import require_separate
from polypick.cli.formula_input import formula_text
from polypick.cli.output import Output
from polypick.cli.status import Status
from polypick.results import Decision, Proof, Refutation

CertificateOption = Annotated[
    str | None, typer.Option("--certificate", metavar="F", help="Write a proof for recheck.")
]
LatexOption = Annotated[
    str | None, typer.Option("--latex", metavar="F", help="Write the proof in LaTeX.")
]
CoqOption = Annotated[str | None, typer.Option("--coq", metavar="F", help="Write a Coq proof.")]


@dataclass(frozen=True)
class CertificateFiles:
    """The files asked for. One that cannot be written is refused before any work is done."""

    certificate: str | None = None
    latex: str | None = None
    coq: str | None = None
    sources: tuple[str | None, ...] = ()

    def __post_init__(self) -> None:
        require_separate(self.sources, [self.certificate, self.latex, self.coq])

    @property
    def _paths(self) -> list[str]:
        return [path for path in (self.certificate, self.latex, self.coq) if path is not None]

    @property
    def wanted(self) -> bool:
        """Whether any file is asked for."""
        return bool(self._paths)

    def require_kind(self, kind: object) -> None:
        """Refuse, before the work, an export that this kind of certificate does not have."""
        from polypick.certificates.certificate import require_export

        for path, language in [(self.latex, "LaTeX"), (self.coq, "Coq")]:
            if path is not None:
                require_export(kind, language)

    def read_formula(self, formula: str, bernstein: bool, dim: int | None = None) -> object:
        """Return the text or the list's polynomial, which must be rational if a file is wanted."""
        from polypick.formulas.simplex import from_coefficients, in_weights

        text = formula_text(formula)
        source = from_coefficients(text, dim) if bernstein else text
        if self.wanted and in_weights(source, dim) is None:
            from polypick.decide.certify import rational_polynomial

            rational_polynomial(source)
        return source

    def finish(self, result: Decision[Refutation], output: Output) -> NoReturn:
        """Write the files, print the result, and end the command with its verdict's status."""
        verdict = result.verdict
        if verdict.holds is not None:
            self.write(verdict.certificate, output)
        elif self.wanted:
            paths = ", ".join(self._paths)
            output.warn(f"there is no verdict to certify, so {paths} was not written")
        output.finish(result, Status.of(verdict))

    def write(self, make: Callable[[], Proof], output: Output) -> None:
        """Write the files; an export that is refused leaves all of them as they were."""
        if not self.wanted:
            return
        from polypick.storage import write_text

        certificate = make()
        exports = [(self.latex, certificate.to_latex), (self.coq, certificate.to_coq)]
        texts = [(path, export()) for path, export in exports if path is not None]
        if self.certificate is not None:
            certificate.save(self.certificate)
        for path, text in texts:
            write_text(path, text)
        output.note(f"wrote {', '.join(self._paths)}")
