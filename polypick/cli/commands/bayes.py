"""``polypick bayes``."""

from typing import Annotated, cast

import typer

from polypick.cli.commands.risk import _numbers
from polypick.cli.destinations import require_separate
from polypick.cli.output import JsonFlag, Status, reporting
from polypick.cli.progress import progress_bar
from polypick.cli.table_input import (
    ColumnsOption,
    DecimalOption,
    FileArgument,
    SheetOption,
    read_input,
)

# The shell's status after Ctrl-C, with which every other command ends too.
_INTERRUPTED = cast(Status, 130)


def command(
    file: FileArgument,
    degree: Annotated[
        str, typer.Option(metavar="K|auto", help="The degree of A; auto makes it random.")
    ] = "auto",
    degree_prior: Annotated[
        str | None,
        typer.Option(metavar="PRIOR", help="poisson:MEAN or negative-binomial:MEAN,VARIANCE."),
    ] = None,
    algorithm: Annotated[
        str, typer.Option(metavar="default|6.1|6.2|6.3", help="The sampler; numbers are Marcon's.")
    ] = "default",
    chains: Annotated[int, typer.Option(metavar="N", help="The number of chains.")] = 4,
    draws: Annotated[
        int | None,
        typer.Option(metavar="N", help="Draws a chain; by default, until they have mixed."),
    ] = None,
    margins: Annotated[
        str, typer.Option(metavar="ranks|uniform|frechet|gev", help="What the columns hold.")
    ] = "ranks",
    level: Annotated[float, typer.Option(metavar="P", help="For credible intervals.")] = 0.95,
    at: Annotated[
        list[str] | None,
        typer.Option(
            metavar="X,Y",
            help="Predict exceedances of probabilities u,v, or with --margins gev of levels in "
            "the data's units. May be repeated.",
        ),
    ] = None,
    columns: ColumnsOption = None,
    sheet: SheetOption = None,
    decimal: DecimalOption = None,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="For the chains.")] = 0,
    plot: Annotated[
        str | None, typer.Option(metavar="F", help="Draw bands and traces (.png, .pdf, .svg).")
    ] = None,
    out: Annotated[
        str | None, typer.Option(metavar="F", help="Save the posterior mean as JSON.")
    ] = None,
    save_draws: Annotated[
        str | None, typer.Option(metavar="F", help="Save every draw as CSV.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Sample the posterior of a Pickands function, given two columns of maxima.

    The posterior mean has rational coefficients that pass the exact check. Ctrl-C stops the
    chains; the draws so far are still summarised and saved, and the exit status is 130.
    """
    with reporting(as_json) as output:
        from polypick.inference.bayesian.analysis import bayes
        from polypick.io.model_files import save
        from polypick.plots.figures import figure_format
        from polypick.plots.posterior import save_overview

        require_separate([file], [out, plot, save_draws])
        if plot is not None:
            figure_format(plot)
        points = [_numbers(text, "--at", 2) for text in at or ()]
        table = read_input(output, file, columns, sheet, decimal)
        with progress_bar("sampling") as progress:
            result = bayes(
                table,
                int(degree) if degree.isdecimal() and len(degree) < 100 else degree,
                degree_prior=degree_prior,
                algorithm=algorithm,
                chains=chains,
                draws=draws,
                margins=margins,
                level=level,
                at=points,
                rng=seed,
                progress=progress,
            )
        if out is not None:
            save(result, out)
            output.note(f"saved the posterior mean to {out}")
        if save_draws is not None:
            result.save_draws(save_draws)
            output.note(f"saved the draws to {save_draws}")
        if plot is not None:
            save_overview(result, plot)
            output.note(f"saved the plot to {plot}")
        output.finish(result, _INTERRUPTED if result.interrupted else Status.DONE)
