"""``polypick fit``."""

from functools import partial
from typing import Annotated

import typer

from polypick.cli.command import answering
from polypick.cli.destinations import require_separate
from polypick.cli.options import (
    BudgetOption,
    FamilyGivenOption,
    FitMarginsOption,
    JointFlag,
    LevelOption,
    OptionalResamplesOption,
    OutOption,
    PlotOption,
    QuantileOption,
    SeedOption,
    ThresholdOption,
    ToleranceOption,
    TrendOption,
    read_assignments,
    read_budget,
    read_degree,
    read_floats,
)
from polypick.cli.output import Output
from polypick.cli.reports import ReportOption, save_report
from polypick.cli.status import Status
from polypick.cli.table_input import AS_FOUND, FileArgument, TableOptions


@answering
def command(
    output: Output,
    file: FileArgument,
    model: Annotated[
        str,
        typer.Option(
            metavar="submodel|full|FAMILY|FORMULA",
            help="The polytope, every polynomial, a family such as logistic, or your own in t.",
        ),
    ] = "submodel",
    given: FamilyGivenOption = None,
    degree: Annotated[
        str, typer.Option(metavar="K|auto", help="The degree of A; auto chooses it.")
    ] = "auto",
    margins: FitMarginsOption = "ranks",
    threshold: ThresholdOption = None,
    quantile: QuantileOption = None,
    joint: JointFlag = False,
    trend: TrendOption = None,
    fix: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="Hold a parameter, such as shape=0; repeatable."),
    ] = None,
    share: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Tie a pair, such as shape or psi; repeatable."),
    ] = None,
    criterion: Annotated[
        str, typer.Option(metavar="aic|bic|cv", help="How --degree auto chooses.")
    ] = "aic",
    exact: Annotated[
        bool, typer.Option("--exact", help="Give the maximiser as algebraic numbers.")
    ] = False,
    digits: Annotated[
        int | None, typer.Option(metavar="N", help="Refine and prove the maximum to N decimals.")
    ] = None,
    prove_global: Annotated[
        bool, typer.Option("--global", help="Prove a bound over the whole model.")
    ] = False,
    budget: BudgetOption = None,
    tolerance: ToleranceOption = None,
    certificate: Annotated[
        str | None, typer.Option(metavar="F", help="Write the proof of --global, for recheck.")
    ] = None,
    latex: Annotated[
        str | None,
        typer.Option(metavar="F", help="Write the result of --exact, or else --global, in LaTeX."),
    ] = None,
    profile: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME,NAME",
            help="Profile intervals for parameters, extremal_coefficient or tail_dependence.",
        ),
    ] = None,
    resamples: OptionalResamplesOption = None,
    level: LevelOption = 0.95,
    bootstrap: Annotated[
        str, typer.Option(metavar="parametric|nonparametric", help="What is resampled.")
    ] = "parametric",
    reading: TableOptions = AS_FOUND,
    seed: SeedOption = 0,
    plot: PlotOption = None,
    out: OutOption = None,
    report: ReportOption = None,
) -> None:
    """Fit a Pickands function to two columns of maxima.

    The likelihood is maximised over Guillotte and Perron's submodel or full model, or over a
    family. A polynomial has rational coefficients that pass the exact check; --json and --out
    give them in full. A family comes with standard errors.

    A FORMULA, such as "1 - a t(1-t)/(1+t)", is first proved valid for all the parameters that
    --given allows.

    --model logistic also takes three or more columns, with --margins and --out.

    --margins gpd takes a raw series instead of maxima, and fits what lies above the thresholds.

    --resamples adds bootstrap bands and intervals. --plot draws A beside what the data show with
    no model, then h and any profiles.
    """
    from polypick.data.tables.columns import pair_needed
    from polypick.data.thresholds import read_thresholds
    from polypick.fitting.bound import checked_tolerance
    from polypick.fitting.estimator import MaximumLikelihood, exact_if, model_space, most_columns
    from polypick.fitting.fit import fit
    from polypick.fitting.result import Fit
    from polypick.models.files.saving import save
    from polypick.plots.dependence import plot_fit
    from polypick.storage import write_text

    wanted = read_degree(degree)
    levels = read_floats(threshold, "--threshold", "30,25")
    shares = read_floats(quantile, "--quantile", "0.95")
    prove_global = prove_global or certificate is not None or (latex is not None and not exact)
    budget = read_budget(budget, prove_global)
    # Options that do not go together are refused before any data are read.
    fixed = read_assignments(fix or (), "--fix")
    recipe = MaximumLikelihood(
        space=exact_if(exact, model_space(model, wanted, given), margins),
        margins=margins,
        thresholds=read_thresholds(levels, shares),
        joint=joint,
        trend=(trend,) if trend else (),
        digits=digits,
        budget=budget if prove_global else None,
        tolerance=checked_tolerance(tolerance, prove_global),
    )
    if not trend:  # the slopes are named after the file's columns
        recipe.holding(fixed, share).profiling(profile, level)
    require_separate([file], [out, certificate, latex, report], plot)
    dim = 2 if trend or recipe.thresholds else most_columns(recipe.space)
    table = reading.read(file, output, dim, covariates=trend)
    if len(table.names) > 2 and (plot, report) != (None, None):
        raise pair_needed("the plot or the report of a fit", table.names)
    result = fit(
        table,
        wanted,
        model=model,
        given=given,
        margins=margins,
        threshold=levels,
        quantile=shares,
        joint=joint,
        trend=None if table.covariates is None else table.covariates.names,
        fix=fixed,
        share=share or (),
        criterion=criterion,
        exact=exact,
        digits=digits,
        prove_global=prove_global,
        budget=budget,
        tolerance=tolerance,
        profile=profile or (),
        resamples=resamples,
        level=level,
        bootstrap=bootstrap,
        rng=seed,
        progress=output.progress("resampling"),
    )
    if not isinstance(result, Fit):
        output.save("the model", out, partial(save, result))
        output.finish(result)
    bound = result.global_bound
    if bound:
        output.save("the certificate", certificate, bound.certificate.save)
    if bound or exact:
        output.save("the LaTeX", latex, lambda path: write_text(path, result.to_latex()))
    output.save("the model", out, partial(save, result))
    output.save("the plot", plot, partial(plot_fit, result))
    save_report(output, result, report, seed)
    output.finish(result, Status.UNDECIDED if bound and not bound.closed else Status.DONE)
