"""``polypick region``."""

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
from polypick.cli.formula_input import BernsteinFlag, FormulaArgument, formula_text
from polypick.cli.options import PlotOption
from polypick.cli.output import Output
from polypick.cli.status import Status
from polypick.errors import InputError
from polypick.limits import REGION_SECONDS


@answering
def command(
    output: Output,
    formula: FormulaArgument,
    param: Annotated[
        str | None,
        typer.Option(metavar="A,B,C", help="The parameters; by default the symbols besides t."),
    ] = None,
    submodel: Annotated[
        int | None,
        typer.Option(
            "--submodel", "--degree", metavar="K", help="Ask for the submodel of this degree."
        ),
    ] = None,
    bernstein: BernsteinFlag = False,
    nonnegative: Annotated[
        bool, typer.Option("--nonnegative", help="Ask for a nonnegative function on [0, 1].")
    ] = False,
    compare: Annotated[
        str | None,
        typer.Option(metavar="CONDITIONS", help="Are these conditions necessary and sufficient?"),
    ] = None,
    seconds: Annotated[
        float | None, typer.Option(metavar="S", help="The CPU time allowed; by default 60.")
    ] = None,
    plot: PlotOption = None,
    certificate: CertificateOption = None,
    latex: LatexOption = None,
    coq: CoqOption = None,
) -> None:
    """Find the values of up to three parameters that give a Pickands function.

    The set is exact: intervals for one parameter, and polynomial conditions for more. With
    --compare, the exit status is 1 unless the conditions are both necessary and sufficient. If
    the time runs out, it is 3.
    """
    from polypick.decide.regions.family import split_coefficients
    from polypick.decide.regions.question import parameters_of, read_source
    from polypick.decide.regions.region import region
    from polypick.formulas.conditions import read_conditions

    files = CertificateFiles(certificate, latex, coq)
    require_separate([], [certificate, latex, coq], plot)
    text = formula_text(formula)
    source = split_coefficients(text) if bernstein else text
    # A slip in an option should not show only after the work.
    if plot is not None and len(parameters_of(source, param)) != 2:
        raise InputError("--plot draws a region in two parameters")
    if compare is not None:
        read_conditions(compare, parameters_of(source, param))
    if coq is not None:
        from polypick.certificates.export.coq.regions import require_scope

        _, names, A, _ = read_source(source, param)
        require_scope(A, names, submodel)
    found = region(source, param, submodel, nonnegative=nonnegative, seconds=seconds)
    compared = (
        None if compare is None else found.compare(compare, seconds=seconds or REGION_SECONDS)
    )
    files.write(found.certificate, output)
    if plot is not None:
        from polypick.plots.figures import saved_axes
        from polypick.plots.regions import plot_region

        with saved_axes(plot, 5, 4.2) as ax:
            plot_region(found, ax=ax)
        output.note(f"wrote {plot}")
    if compared is None:
        output.finish(found)
    else:
        output.finish(compared, Status.DONE if compared else Status.NO)
