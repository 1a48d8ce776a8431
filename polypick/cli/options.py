"""The options that mean the same in several commands, and the readers of their values."""

from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Annotated

import typer

from polypick.errors import InputError

MarginsOption = Annotated[
    str,
    typer.Option(
        "--margins", metavar="ranks|uniform|frechet|gev", help="How the columns become uniform."
    ),
]
FitMarginsOption = Annotated[
    str,
    typer.Option(
        "--margins",
        metavar="ranks|uniform|frechet|gev|gpd",
        help="How the columns become uniform; gpd fits the values above thresholds.",
    ),
]
ThresholdOption = Annotated[
    str | None, typer.Option(metavar="A,B", help="For gpd, the thresholds in the data's units.")
]
QuantileOption = Annotated[
    str | None,
    typer.Option(metavar="Q", help="For gpd, the thresholds as a quantile, such as 0.95."),
]
FamilyGivenOption = Annotated[
    str | None,
    typer.Option(
        "--given",
        metavar="CONDITIONS",
        help='A formula\'s parameters, such as "0 < a <= 1"; by default its exact region.',
    ),
]
TrendOption = Annotated[
    str | None,
    typer.Option(metavar="COLUMN,COLUMN", help="Covariates in the GEV locations, such as year."),
]
WhenOption = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=VALUE", help="For a model with a trend, such as year=1992."),
]
JointFlag = Annotated[
    bool, typer.Option("--joint", help="Fit GEV or GPD margins together with the dependence.")
]
_SEED = typer.Option("--seed", min=0, metavar="N", help="The same seed gives the same result.")
BudgetOption = Annotated[
    int | None, typer.Option(metavar="N", help="The most relaxations for --global; by default 500.")
]
ToleranceOption = Annotated[
    str | None,
    typer.Option(metavar="E", help="The gap that --global must close: 1e-6, or down to 1e-30."),
]
SeedOption = Annotated[int, _SEED]
OptionalSeedOption = Annotated[int | None, _SEED]
_RESAMPLES = typer.Option("--resamples", metavar="N", help="The number of bootstrap resamples.")
ResamplesOption = Annotated[int, _RESAMPLES]
OptionalResamplesOption = Annotated[int | None, _RESAMPLES]
LevelOption = Annotated[
    float, typer.Option("--level", metavar="P", help="The nominal level of bands and intervals.")
]
PlotOption = Annotated[
    str | None, typer.Option("--plot", metavar="F", help="Draw the result (.png, .pdf, .svg).")
]
DegreeOption = Annotated[int | None, typer.Option("--degree", metavar="K", help="The degree of A.")]
HypothesesOption = Annotated[
    str | None,
    typer.Option("--given", metavar="CONDITIONS", help='Linear hypotheses, such as "tau1 = 1/2".'),
]
SecondsOption = Annotated[
    float, typer.Option("--seconds", metavar="S", help="The CPU time to search for.")
]
OutOption = Annotated[
    str | None, typer.Option("--out", metavar="F", help="Save the model as JSON.")
]


def read_degree(text: str) -> int | str:
    """Return ``--degree K|auto`` as a number if it is one; the library judges any other word."""
    try:
        return int(text)
    except ValueError:
        return text


def read_assignments(texts: Iterable[str], flag: str, example: str = "shape=0") -> dict[str, str]:
    """Return the values, still as text, of each NAME=VALUE given to `flag`."""
    found: dict[str, str] = {}
    for part in (part for text in texts for part in text.split(",")):
        name, _, value = map(str.strip, part.partition("="))
        if not (name and value):
            raise InputError(f"{flag} takes NAME=VALUE, such as {example}, not {part!r:.60}")
        if found.setdefault(name, value) != value:
            raise InputError(f"{flag} gives {name!r:.40} two different values")
    return found


def read_when(texts: Iterable[str] | None) -> dict[str, float] | None:
    """Return the values of the covariates that --when gives."""
    pairs = read_assignments(texts or (), "--when", "year=1992").items()
    return {name: float(read_numbers(text, "--when")[0]) for name, text in pairs} or None


def read_floats(text: str | None, flag: str, example: str) -> list[float] | None:
    """Return the numbers of an option that may be absent."""
    return None if text is None else [*map(float, read_numbers(text, flag, example=example))]


def read_budget(budget: int | None, prove_global: bool) -> int:
    """Return the budget of --global, refusing one without it."""
    from polypick.fitting.global_bound.proof import DEFAULT_BUDGET

    if budget is not None and not prove_global:
        raise InputError("--budget limits the search of --global; give that too, or neither")
    return DEFAULT_BUDGET if budget is None else budget


def read_numbers(
    text: str, flag: str, count: int | None = None, example: str = "10,100"
) -> list[Fraction]:
    """Return the comma-separated decimals given to `flag`, of which there must be `count`."""
    try:
        numbers = [Decimal(part) for part in text.replace("\N{MINUS SIGN}", "-").split(",")]
    except InvalidOperation:
        numbers = []
    readable = all(x.is_finite() and abs(x.adjusted()) < 300 for x in numbers)
    if not numbers or not readable or count not in (None, len(numbers)):
        wanted = "two finite numbers and a comma" if count == 2 else "finite numbers and commas"
        if count and count > 2:
            raise InputError(f"{flag} takes {count} {wanted} for this model, not {text!r:.60}")
        raise InputError(f"{flag} takes {wanted}, such as {example}, not {text!r:.60}")
    return [Fraction(x) for x in numbers]
