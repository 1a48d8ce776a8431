"""``polypick prove``."""

from functools import partial
from typing import Annotated

import typer

from polypick.cli.certificate_files import CertificateFiles, CertificateOption, LatexOption
from polypick.cli.command import answering
from polypick.cli.destinations import require_separate
from polypick.cli.formula_input import SETTINGS as SETTINGS
from polypick.cli.formula_input import formula_text, refuse_unknown_option
from polypick.cli.options import DegreeOption, HypothesesOption, PlotOption, SecondsOption
from polypick.cli.output import Output
from polypick.errors import InputError, UndecidedError
from polypick.limits import STATEMENT_SECONDS


@answering
def command(
    output: Output,
    statement: Annotated[
        str,
        typer.Argument(
            metavar="STATEMENT",
            callback=refuse_unknown_option,
            help='An inequality in quotes, such as "tau1 <= tau2"; - reads standard input.',
        ),
    ],
    model: Annotated[
        str,
        typer.Option(
            metavar="all|full|submodel", help="All functions, or polynomials of a degree."
        ),
    ] = "all",
    degree: DegreeOption = None,
    given: HypothesesOption = None,
    seconds: SecondsOption = STATEMENT_SECONDS,
    certificate: CertificateOption = None,
    latex: LatexOption = None,
    out: Annotated[
        str | None, typer.Option(metavar="F", help="Save the counterexample as a model.")
    ] = None,
    plot: PlotOption = None,
) -> None:
    """Prove or refute an inequality between functionals of A.

    STATEMENT compares polynomials in A(1/3), A'(0), h(1/2), tau1, tau2, integral(t^2 A), kendall
    and spearman. A no gives an exact counterexample, and exit status 1. Undecided has status 3.
    --plot draws the counterexample, or else the function that comes nearest to being one.
    """
    from polypick.proving.statements import prove

    files = CertificateFiles(certificate, latex)
    require_separate([], [certificate, latex, out], plot)
    result = prove(formula_text(statement), model, degree, given=given, seconds=seconds)
    if (A := result.counterexample) is not None:
        from polypick.models.files.saving import save

        output.save("the counterexample", out, lambda path: save(A, path))
    elif out is not None:
        output.warn(f"there is no counterexample, so {out} was not written")
    if plot is not None:
        from polypick.plots.statements import draw_example
        from polypick.proving.tightest import tightest

        try:
            found = tightest(result, seconds)
        except (InputError, UndecidedError) as error:
            output.warn(f"{plot} was not written: {error}")
        else:
            output.plot(plot, (6, 4.8), partial(draw_example, result, *found))
    files.finish(result, output)
