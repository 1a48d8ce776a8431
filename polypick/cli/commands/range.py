"""``polypick range``."""

from fractions import Fraction
from typing import Annotated

import typer

from polypick.cli.certificate_files import CertificateFiles, CertificateOption, LatexOption
from polypick.cli.command import answering
from polypick.cli.destinations import require_separate
from polypick.cli.formula_input import SETTINGS as SETTINGS
from polypick.cli.formula_input import refuse_unknown_option
from polypick.cli.options import HypothesesOption, PlotOption, SecondsOption
from polypick.cli.output import Output
from polypick.errors import InputError
from polypick.limits import STATEMENT_SECONDS

_SIZE, _DIGITS = (6, 4.8), 15


@answering
def command(
    output: Output,
    functional: Annotated[
        str,
        typer.Argument(
            metavar="EXPRESSION",
            callback=refuse_unknown_option,
            help='In the functionals of prove, such as "tau2 - tau1"; or A, with --at.',
        ),
    ],
    degree: Annotated[
        str | None,
        typer.Option(metavar="K", help="The degree of A; with --against, several, as in 4,6,10."),
    ] = None,
    model: Annotated[
        str,
        typer.Option(
            metavar="submodel|full|all", help="Polynomials of a degree, or all functions."
        ),
    ] = "submodel",
    at: Annotated[
        str | None, typer.Option(metavar="T", help="For A: a rational point of [0, 1].")
    ] = None,
    digits: Annotated[
        int, typer.Option(metavar="N", help="Decimal places of an enclosure.")
    ] = _DIGITS,
    given: HypothesesOption = None,
    seconds: SecondsOption = STATEMENT_SECONDS,
    certificate: CertificateOption = None,
    latex: LatexOption = None,
    against: Annotated[
        str | None,
        typer.Option(metavar="EXPRESSION", help="Find the region that the two attain together."),
    ] = None,
    out: Annotated[
        str | None, typer.Option(metavar="F", help="Save the function at one end as a model.")
    ] = None,
    end: Annotated[
        str | None,
        typer.Option(
            metavar="low|high", help="The end for --out; by default high, unless A = 1 gives it."
        ),
    ] = None,
    plot: PlotOption = None,
) -> None:
    """Find the least and greatest value of an expression in functionals of A.

    Each end is exact where that can be proved, and otherwise a proved enclosure. It comes with the
    function that attains it. With --against, find the pairs of values that two linear expressions
    take together.
    """
    from polypick.proving.ranges import functional_range

    files = CertificateFiles(certificate, latex)
    require_separate([], [certificate, latex, out], plot)
    degrees = _degrees(degree)
    if end not in (None, "low", "high"):
        raise InputError(f"--end is low or high, not {end!r:.40}")
    if end is not None and out is None:
        raise InputError("--end says which function --out saves; give that too")
    if against is not None:
        from polypick.plots.statements import plot_attainable
        from polypick.proving.attainable import attainable_region

        others = {"--at": at, "--certificate": certificate, "--latex": latex, "--out": out}
        others["--digits"] = None if digits == _DIGITS else str(digits)
        if flags := [flag for flag, value in others.items() if value is not None]:
            raise InputError(f"--against does not go with {', '.join(flags)}")
        region = attainable_region(
            against, functional, degrees, model, given=given, seconds=seconds
        )
        output.plot(plot, _SIZE, lambda ax: plot_attainable(region, ax=ax))
        output.finish(region)
    if degrees[1:]:
        raise InputError("several degrees need --against; a range takes one")
    found = functional_range(
        functional,
        degrees[0] if degrees else None,
        model,
        at=at,
        digits=digits,
        given=given,
        seconds=seconds,
    )
    files.write(found.certificate, output)
    if out is not None:
        from polypick.models.files.saving import save

        is_high = found.function_high(Fraction(1, 2)) != 1 if end is None else end == "high"
        way, A, value, attained = (
            ("greatest", found.function_high, found.exact_high, found.attained_high)
            if is_high
            else ("least", found.function_low, found.exact_low, found.attained_low)
        )
        what = f"a function {'at' if attained and value is not None else 'near'} the {way} value"
        output.save(what, out, lambda path: save(A, path))
    if plot is not None:
        from polypick.plots.statements import plot_range

        output.plot(plot, _SIZE, lambda ax: plot_range(found, ax=ax))
    output.finish(found)


def _degrees(text: str | None) -> list[int]:
    try:
        return [] if text is None else list(map(int, text.split(",")))
    except ValueError:
        raise InputError(
            f"--degree takes whole numbers, as in 4 or 4,6, not {text!r:.40}"
        ) from None
