"""One HTML page for a fit or a posterior, which needs no other file and runs no script."""

from __future__ import annotations

import re
from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from io import BytesIO
from typing import TYPE_CHECKING

import numpy as np

from polypick import __version__
from polypick.arrays import Seed
from polypick.bayesian.posterior import Posterior
from polypick.data.series.order import time_order
from polypick.errors import InputError
from polypick.fitting.result import Fit
from polypick.models.trend import shown_when
from polypick.plots.dependence import draw_evidence, plot_a_plot, plot_pickands, plot_spectral
from polypick.plots.distribution import plot_density, plot_qq
from polypick.plots.figures import drawing, new_figure
from polypick.plots.posterior import plot_posterior, plot_trace
from polypick.plots.profiles import draw_profile
from polypick.plots.report_tables import table_of_levels, table_of_tests
from polypick.plots.return_levels import bivariate_risk, plot_return_levels
from polypick.plots.thresholds import can_draw_thresholds, plot_thresholds
from polypick.resampling.estimator import observations_of, untested_fit
from polypick.results import escape, html_table
from polypick.risks.result import Risk
from polypick.risks.tails import usual_periods
from polypick.storage import FilePath, atomic_writer, require_writable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_Plot = tuple[str, str, Callable[..., object]]
_PERIODS = (10, 50, 100)
# The page has a table of tests, in place of the result's line that points to one.
_UNTESTED = re.compile(f"<tr><th>{untested_fit('')[0]}</th>.*?</tr>")
_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff;
       max-width: 68rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h2 { margin-top: 2rem; border-bottom: 1px solid #ccc }
table { border-collapse: collapse; margin: 1rem 0; font-variant-numeric: tabular-nums }
th, td { text-align: left; vertical-align: top; padding: .15rem 1.2rem .15rem 0;
         overflow-wrap: break-word }
section { overflow-x: auto }
.warnings { background: #fff6dd; border-left: 4px solid #d99a00; padding: .6rem 1rem .6rem 2rem }
.plots { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(26rem, 100%), 1fr));
         gap: 1.5rem }
figure { margin: 0; break-inside: avoid }
img { width: 100% }
figcaption { font-size: .9rem; color: #444 }
"""


def write_report(
    result: Fit | Posterior,
    path: FilePath,
    warnings: Iterable[str] = (),
    *,
    command: str | None = None,
    rng: Seed = 0,
) -> None:
    """Write an HTML page with a fit or a posterior, its tests, return levels and plots.

    The page needs no other file and runs no script. The risks have the intervals that `risk` gives
    by default; or if the fit has bootstrap bands, intervals at their level and number of resamples.
    Slow tests are run only for such a fit. With a trend, the risks are those of the last row.

    Parameters
    ----------
    result : Fit or Posterior
        What ``fit`` or ``bayes`` returned.
    path : str or path
        The file, which is replaced atomically.
    warnings : iterable of str
        Messages to show at the top, such as those that the fit gave. Those of a trend, serial
        dependence or daily dates are always shown.
    command : str, optional
        What made the result, to show beside polypick's version.
    rng : int or numpy.random.Generator, optional
        The seed of the tests and the intervals.

    Examples
    --------
    >>> import polypick as pp
    >>> import pathlib, tempfile
    >>> data = pp.families.Logistic(0.7).copula.rvs(50, rng=0)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "fit.html")
    ...     pp.write_report(pp.fit(data, degree=3), path)
    ...     path.read_text(encoding="utf-8").count("<figure>")
    5
    """
    if not isinstance(result, Fit | Posterior):
        raise InputError(f"a report needs the result of fit or bayes, not {result!r:.40}")
    require_writable(path)
    if isinstance(result, Posterior):
        kind, resamples, level = "Posterior", None, result.level
    else:
        kind, bands = "Fit", result.bands
        resamples, level = (bands.resamples, bands.level) if bands else (None, 0.95)
    when = _latest(result)
    per_year, timing = _rows_a_year(result)
    periods = usual_periods(result.margins, per_year, _PERIODS)
    risks = bivariate_risk(result, resamples, level, periods, rng, when, per_year)
    curves = replace(risks, points=())
    units = "" if risks.units == "data" else " Levels in the data's units need GEV margins."
    if when:
        units = f" The levels are those of the last row, {escape(shown_when(when))}."
    steady = ", with the trend taken out" * bool(when)
    origin = f", with <code>{escape(command)}</code>" if command else ""
    title = escape(" and ".join(result.columns))
    items = "".join(
        f"<li>{escape(text)}</li>" for text in dict.fromkeys([*warnings, *result.data_cautions])
    )
    page = [
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}: polypick {kind.lower()}</title><style>{_STYLE}</style></head>",
        f"<body><h1>{title}</h1><p>Made by polypick {__version__}{origin}.</p>",
        f'<h2>Warnings</h2><ul class="warnings">{items}</ul>' if items else "",
        f"<h2>{kind}</h2><section>{_UNTESTED.sub('', result._repr_html_())}</section>",
        f"<h2>Tests</h2><p>Each uses the ranks{steady}. A small p speaks against the hypothesis;",
        "a large one does not confirm it, least of all in a short record.</p>",
        f"<section>{html_table(table_of_tests(result, rng))}</section>",
        '<h2>Plots</h2><div class="plots">',
        *(_figure(*plot) for plot in _plots(result, curves)),
        _thresholds(result),
        f"</div><h2>Return levels</h2><p>{timing}{units}</p>",
        f"<section>{html_table(table_of_levels(risks, periods))}",
        f"{curves._repr_html_()}</section></body></html>\n",
    ]
    with atomic_writer(path) as stream:
        stream.write("\n".join(page).encode(errors="replace"))


def _latest(result: Fit | Posterior) -> dict[str, float] | None:
    """Return the covariates of a trend in the last row."""
    sample = observations_of(result)
    if not sample.margins.covariates or sample.table.covariates is None:
        return None
    order = time_order(sample.table)
    # Only complete rows keep their dates, so the others count where the file is in order.
    rows = sample.values[:, 2:] if isinstance(order, slice) else sample.table.covariates.values
    row = rows[order][-1]
    return dict(zip(sample.margins.covariates, row.tolist(), strict=True))


def _rows_a_year(result: Fit | Posterior) -> tuple[float, str]:
    """Return their number, and a sentence that says so."""
    sample = observations_of(result)
    if (blocks := result.blocks_per_year) > 1:
        return blocks, f"By the dates, a year is taken to have {blocks} rows."
    if sample.margins.is_of_blocks:
        return 1, "Each row of the data is taken to be a year."
    dates = sample.table.dates
    if dates is None or not (days := np.ptp(dates.astype("M8[D]").astype(int))) >= 365:
        return 1, "The periods count rows; for years use <code>risk --per-year</code>."
    # Short gaps are missing rows and long ones are other seasons, and no rule tells them apart.
    count = float(f"{365.25 * (sample.n - 1) / days:.5g}")
    return count, (
        f"By the dates, a year has {count:g} complete rows on average. If some are missing, the "
        "periods are too long; give the full number to <code>risk --per-year</code>."
    )


@drawing()
def _thresholds(result: Fit | Posterior) -> str:
    if not (isinstance(result, Fit) and can_draw_thresholds(result)):
        return ""
    caption = "The dashed lines are the fit's. Each curve should have settled by then."
    return f"</div><div>{_embedded(plot_thresholds(result), 'Thresholds', caption)}"


def _plots(result: Fit | Posterior, risks: Risk) -> Iterator[_Plot]:
    """Yield the title, the caption and the drawing function of each plot that applies."""
    yield (
        "Pickands function",
        "The fit, beside raw nonparametric estimates. The top edge is independence, and the V is "
        f"complete dependence; t is the weight of {result.columns[1]}.",
        partial(_beside_estimates, result),
    )
    is_whole = not observations_of(result).margins.is_censored
    if is_whole:
        yield (
            "A-plot",
            "Under an extreme-value copula the points gather around the curve, though in a small "
            "sample they tend to lie below it.",
            partial(plot_a_plot, result),
        )
    yield (
        "Spectral measure",
        "Mass at 0 and 1 stands for extremes of one variable alone. The total is 2.",
        partial(plot_spectral, result),
    )
    if result.pickands.has_density and is_whole:
        yield (
            "Density",
            "Each contour holds the share of the fitted distribution that it is marked with.",
            partial(plot_density, result),
        )
    yield from _fit_plots(result) if isinstance(result, Fit) else _posterior_plots(result)
    yield (
        "Return levels",
        "Once in the period, on average, both levels on an “and” curve are exceeded in the same "
        f"{'year' if is_whole else 'row'}, or at least one level on an “or” curve."
        + " Each row is taken to be a year."
        * is_whole,
        partial(plot_return_levels, risks, observations=result),
    )


def _fit_plots(result: Fit) -> Iterator[_Plot]:
    for j, name in enumerate(result.columns if result.margins else ()):
        yield (
            f"QQ plot of {name}",
            "The observed values against the fitted margin, with 95% limits for each point.",
            partial(plot_qq, result, j + 1),
        )
    for name in result.profiles or ():
        assert result.profiles
        yield (
            f"Profile of {name}",
            "The interval holds the values at which the curve is above the dashed line.",
            partial(draw_profile, result.profiles, name),
        )


def _posterior_plots(result: Posterior) -> Iterator[_Plot]:
    yield (
        "Degree",
        "The share of the draws at each degree of A.",
        partial(plot_posterior, result, "degree"),
    )
    yield (
        "Chains",
        "The draws of A(1/2). Chains that have mixed overlap, and do not drift.",
        partial(plot_trace, result),
    )


def _beside_estimates(result: Fit | Posterior, *, ax: Axes) -> None:
    if isinstance(result, Posterior):
        plot_posterior(result, ax=ax)
        draw_evidence(ax, result)
    elif observations_of(result).margins.is_censored:
        draw_evidence(plot_pickands(result, ax=ax), result)
    else:
        plot_pickands(result, rivals=("cfg", "pickands", "madogram"), ax=ax)


@drawing()
def _figure(title: str, caption: str, draw: Callable[..., object]) -> str:
    figure = new_figure(5.6, 4.4)
    draw(ax=figure.subplots())
    return _embedded(figure, title, caption)


def _embedded(figure: Figure, title: str, caption: str) -> str:
    figure.savefig(image := BytesIO(), format="png", dpi=160)
    source = f"data:image/png;base64,{b64encode(image.getvalue()).decode()}"
    return (
        f'<figure><img alt="{escape(title)}" src="{source}">'
        f"<figcaption><strong>{escape(title)}.</strong> {escape(caption)}</figcaption></figure>"
    )
