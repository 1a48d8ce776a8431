"""``polypick check``."""

from contextlib import suppress
from typing import Annotated

import typer

from polypick.cli.certificate_files import (
    CertificateFiles,
    CertificateOption,
    CoqOption,
    LatexOption,
)
from polypick.cli.command import answering
from polypick.cli.destinations import require_separate
from polypick.cli.formula_input import SETTINGS as SETTINGS
from polypick.cli.formula_input import (
    BernsteinFlag,
    DimOption,
    FormulaArgument,
    GivenOption,
    formula_text,
)
from polypick.cli.options import OutOption
from polypick.cli.output import Output
from polypick.errors import InputError
from polypick.limits import SEARCH_SECONDS


@answering
def command(
    output: Output,
    formula: FormulaArgument,
    given: GivenOption = None,
    bernstein: BernsteinFlag = False,
    dim: DimOption = None,
    seconds: Annotated[
        float,
        typer.Option(metavar="S", help="The CPU time to search for, before it is undecided."),
    ] = SEARCH_SECONDS,
    certificate: CertificateOption = None,
    latex: LatexOption = None,
    coq: CoqOption = None,
    out: OutOption = None,
) -> None:
    """Decide exactly whether a formula is a Pickands function.

    FORMULA is any closed form in t, a family such as "galambos(2)" or "galambos", or a polynomial
    in w1, ..., wd. A yes for a polynomial gives the least degree of a submodel that holds it. A no
    gives a point where a condition fails, and exit status 1. Undecided has exit status 3.
    After a yes, --out saves the model, for sample, risk and the rest.
    """
    from polypick.checking import check
    from polypick.formulas.simplex import from_coefficients, highest_index

    files = CertificateFiles(certificate, latex, coq)
    require_separate([], [certificate, latex, coq, out])
    if out is not None and given is not None:
        raise InputError("--out saves one model, so drop --given and put numbers in the formula")
    text = formula_text(formula)
    source = from_coefficients(text, dim) if bernstein else text
    if (latex is not None or coq is not None) and (dim or highest_index(source)) > 2:
        raise InputError("--latex and --coq are for two variables; --certificate would work")
    if coq is not None:
        _require_coq(source, given, dim)
    result = check(source, given=given, dim=dim, seconds=seconds)
    if out is not None and result.pickands:
        _save(result, source, out)
        output.note(f"wrote {out}")
    elif out is not None:
        output.warn(f"no model is proved, so {out} was not written")
    files.finish(result, output)


def _require_coq(source: object, given: str | None, dim: int | None) -> None:
    """Refuse a closed form with no Coq export before its search. Other faults are for `check`."""
    from polypick.formulas.simplex import in_any_dimension

    with suppress(InputError):
        if given is None:
            in_any_dimension(source, dim)
            return
    from polypick.certificates.export.coq.formulas import require_scope
    from polypick.models.stated import stated

    try:
        A, conditions, _ = stated(source, given, warn=False)
    except InputError:
        return
    require_scope(A, conditions)


def _save(result: object, source: object, path: str) -> None:
    from polypick.decide.simplex.result import SimplexCheckResult
    from polypick.models.files.saving import save
    from polypick.models.multivariate import SimplexPickands
    from polypick.models.reading import as_model
    from polypick.models.stated import named_model

    if isinstance(result, SimplexCheckResult):
        save(SimplexPickands(result.polynomial), path)
    else:
        save(named_model(source) or as_model(result), path)
