"""The tables that a report adds to its result: tests, and return levels."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from polypick.arrays import Seed
from polypick.data.margins import Ranks
from polypick.data.observations import LEAST_ROWS
from polypick.data.tables.columns import label
from polypick.errors import PolypickError
from polypick.fitting.estimator import MaximumLikelihood
from polypick.fitting.result import Fit
from polypick.hypotheses import default, exchangeability, goodness_of_fit, independence
from polypick.hypotheses.result import TestResult
from polypick.resampling.estimator import Estimated, observations_of
from polypick.risks.result import Risk

_RESAMPLES, _QUICK_ROWS = 199, 2000
_SLOW = "slow here, so it needs --resamples or the command `test`"
_OF_ALL_ROWS = "the tests judge all the rows; judge a threshold fit by the plots below"
_SHORT = f"a test needs at least {LEAST_ROWS} rows"


def table_of_tests(result: Estimated, rng: Seed) -> Iterator[list[str]]:
    """Yield a header, and a row for each test of the ranks.

    A slow test is left out, unless the fit was resampled too.
    """
    given = observations_of(result)
    if given.margins.is_censored:
        yield ["hypothesis", "p", "method", "remarks"]
        yield ["the model of the tails", "not tested", "", _OF_ALL_ROWS]
        return
    ranks = Ranks().exponentials(table := given.margins.steady(given.table))
    sample = replace(given, table=table, margins=Ranks(), exponentials=ranks, values=ranks)
    is_patient = isinstance(result, Fit) and result.bands is not None
    is_short = sample.n <= _QUICK_ROWS
    tests: list[tuple[str, Callable[..., TestResult], bool]] = [
        ("an extreme-value copula", default.run, True),
        ("symmetry, A(t) = A(1 − t)", exchangeability.run, is_short),
        ("independence", independence.run, is_short),
    ]
    if isinstance(result, Fit) and isinstance(recipe := result.estimator, MaximumLikelihood):
        space = recipe.space.settled(result.pickands)
        run = partial(goodness_of_fit.of_space, space=space)
        held = ", as held" * bool(recipe.holds.within(space.parameter_names))
        tests.insert(1, (f"the model, {result.title}{held}", run, is_short and space.is_quick))
    yield ["hypothesis", "p", "method", "remarks"]
    for hypothesis, test, is_quick in tests:
        if sample.n < LEAST_ROWS or not (is_quick or is_patient):
            yield [hypothesis, "not tested", "", _SLOW if sample.n >= LEAST_ROWS else _SHORT]
            continue
        try:
            found = test(sample, resamples=_RESAMPLES, rng=rng)
        except PolypickError as error:
            yield [hypothesis, "not tested", "", str(error)]
        else:
            method = found.method + f", {found.resamples} resamples" * bool(found.resamples)
            yield [hypothesis, f"{found.p_value:.3g}", method, "; ".join(found.cautions)]


def table_of_levels(risks: Risk, periods: tuple[int, ...]) -> Iterator[list[str]]:
    """Yield a header, and a row for the point at which both margins have each period."""
    names = [*map(label, risks.columns)] if risks.units == "data" else []
    yield ["return period of each", *names, "return period of both", "of either"]
    for period, point in zip(periods, risks.points, strict=True):
        levels = [point.x.text(5), point.y.text(5)] if names else []
        yield [str(period), *levels, *(point.return_periods[k].text() for k in ("and", "or"))]
