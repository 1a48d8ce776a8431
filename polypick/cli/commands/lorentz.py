"""``polypick lorentz``."""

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
    OfPickandsFlag,
    formula_text,
)
from polypick.cli.options import PlotOption
from polypick.cli.output import Output
from polypick.errors import InputError
from polypick.limits import REGION_SECONDS, SEARCH_SECONDS


@answering
def command(
    output: Output,
    formula: FormulaArgument,
    bernstein: BernsteinFlag = False,
    of_pickands: OfPickandsFlag = False,
    on: Annotated[
        str | None, typer.Option("--on", metavar="LOW,HIGH", help="The interval; by default 0,1.")
    ] = None,
    param: Annotated[
        str | None,
        typer.Option(
            "--param", metavar="B", help="Give the degree for every value of this symbol."
        ),
    ] = None,
    up_to: Annotated[
        int | None,
        typer.Option("--up-to", metavar="K", help="The highest step to find; by default 20."),
    ] = None,
    dim: DimOption = None,
    seconds: Annotated[
        float | None,
        typer.Option(
            metavar="S", help="The CPU time allowed; by default 60, or 20 on the simplex."
        ),
    ] = None,
    plot: PlotOption = None,
    certificate: CertificateOption = None,
    latex: LatexOption = None,
    coq: CoqOption = None,
) -> None:
    """Find the least degree with no negative Bernstein coefficient.

    If there is none, give a negative value or a zero inside the interval, and exit status 1.
    In w1, ..., wd it is the degree on the simplex, which may be undecided, with exit status 3.

    With --param or --up-to, give the degree as a step function of a parameter, with exact
    breakpoints. The exit status is then 0, or 3 if the time runs out.
    """
    files = CertificateFiles(certificate, latex, coq)
    if param is not None or up_to is not None:
        from polypick.decide.lorentz_steps import UP_TO, lorentz_steps
        from polypick.decide.regions.family import split_coefficients

        if dim is not None:
            raise InputError("--param and --up-to are for one variable; drop --dim")
        files.require_kind("lorentz-steps")
        require_separate([], [certificate, latex], plot)
        text = formula_text(formula)
        steps = lorentz_steps(
            split_coefficients(text) if bernstein else text,
            param,
            UP_TO if up_to is None else up_to,
            of_pickands=of_pickands,
            on=on,
            seconds=REGION_SECONDS if seconds is None else seconds,
        )
        files.write(steps.certificate, output)
        if plot is not None:
            from polypick.plots.figures import saved_axes
            from polypick.plots.lorentz import plot_lorentz_steps

            with saved_axes(plot, 6.4, 4.2) as ax:
                plot_lorentz_steps(steps, ax=ax)
            output.note(f"wrote {plot}")
        output.finish(steps)
    if plot is not None:
        raise InputError("--plot is for a step function; add --param")
    from polypick.algebra.simplex import SimplexPolynomial
    from polypick.decide.lorentz import lorentz_degree
    from polypick.formulas.simplex import in_weights

    seconds = SEARCH_SECONDS if seconds is None else seconds
    try:
        polynomial = files.read_formula(formula, bernstein, dim)
        if coq is not None and isinstance(in_weights(polynomial, dim), SimplexPolynomial):
            files.require_kind("simplex-lorentz")
        result = lorentz_degree(
            polynomial, of_pickands=of_pickands, on=on, dim=dim, seconds=seconds
        )
    except InputError as error:
        cause, newline, excerpt = str(error).partition("\n")
        if cause.startswith("unknown symbol") and "in w1" not in cause:
            error.args = (f"{cause}, or name a parameter with --param{newline}{excerpt}",)
        raise
    files.finish(result, output)
