"""One HTML page for a fit, which needs no other file and runs no script."""

from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from io import BytesIO

from polypick.fitting.result import Fit
from polypick.plots.dependence import plot_a_plot, plot_pickands, plot_spectral
from polypick.plots.distribution import plot_density, plot_qq
from polypick.plots.figures import drawing, new_figure, require_fit
from polypick.plots.profiles import draw_profile
from polypick.plots.return_levels import bivariate_risk, plot_return_levels
from polypick.resampling.estimator import observations_of
from polypick.results import escape
from polypick.risks.result import Risk
from polypick.storage import FilePath, atomic_writer, require_writable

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


def write_report(result: Fit, path: FilePath, warnings: Iterable[str] = ()) -> None:
    """Write an HTML page with a fit's table, its risks and the plots that apply.

    The page needs no other file and runs no script. If the fit has bootstrap bands, the risks get
    intervals at their level and number of resamples.

    Parameters
    ----------
    result : Fit
        What ``fit`` returned.
    path : str or path
        The file, which is replaced atomically.
    warnings : iterable of str
        Messages to show at the top, such as those that the fit gave.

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
    require_fit(result, "a report")
    require_writable(path)
    bands = result.bands
    risks = (
        bivariate_risk(result, bands.resamples, bands.level) if bands else bivariate_risk(result)
    )
    title = escape(" and ".join(result.columns))
    items = "".join(f"<li>{escape(text)}</li>" for text in dict.fromkeys(warnings))
    page = [
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}: polypick fit</title><style>{_STYLE}</style></head>",
        f"<body><h1>{title}</h1>",
        f'<h2>Warnings</h2><ul class="warnings">{items}</ul>' if items else "",
        f"<h2>Fit</h2><section>{result._repr_html_()}</section>",
        '<h2>Plots</h2><div class="plots">',
        *(_figure(*plot) for plot in _plots(result, risks)),
        f"</div><h2>Risk</h2><section>{risks._repr_html_()}</section></body></html>\n",
    ]
    with atomic_writer(path) as stream:
        stream.write("\n".join(page).encode(errors="replace"))


def _plots(result: Fit, risks: Risk) -> Iterator[tuple[str, str, Callable[..., object]]]:
    """Yield the title, the caption and the drawing function of each plot that applies."""
    yield (
        "Pickands function",
        "The fit, beside raw nonparametric estimates. The top edge is independence, and the V is "
        f"complete dependence; t is the weight of {result.columns[1]}.",
        partial(plot_pickands, result, rivals=("cfg", "pickands", "madogram")),
    )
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
    for name in result.profiles or ():
        assert result.profiles
        yield (
            f"Profile of {name}",
            "The interval holds the values at which the curve is above the dashed line.",
            partial(draw_profile, result.profiles, name),
        )
    if result.pickands.has_density:
        yield (
            "Density",
            "Each contour holds the share of the fitted distribution that it is marked with.",
            partial(plot_density, result),
        )
    for j, name in enumerate(result.columns if result.margins else ()):
        yield (
            f"QQ plot of {name}",
            "The observed values against the fitted GEV, with 95% limits for each point.",
            partial(plot_qq, result, j + 1),
        )
    yield (
        "Return levels",
        "Once in the period, on average, both levels on an “and” curve are exceeded in the same "
        "year, or at least one level on an “or” curve. Each row is taken to be a year.",
        partial(
            plot_return_levels, risks, observations_of(result).table if result.margins else None
        ),
    )


@drawing()
def _figure(title: str, caption: str, draw: Callable[..., object]) -> str:
    figure, image = new_figure(5.6, 4.4), BytesIO()
    draw(ax=figure.subplots())
    figure.savefig(image, format="png", dpi=160)
    source = f"data:image/png;base64,{b64encode(image.getvalue()).decode()}"
    return (
        f'<figure><img alt="{escape(title)}" src="{source}">'
        f"<figcaption><strong>{escape(title)}.</strong> {escape(caption)}</figcaption></figure>"
    )
