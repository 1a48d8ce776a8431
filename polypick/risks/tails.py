"""What a model with thresholds can answer. Below them it says nothing, and nor does `risk`."""

from collections.abc import Sequence
from math import ceil, log10, nan

from polypick.data.margins import Distributions
from polypick.data.tables.columns import label
from polypick.errors import InputError
from polypick.models.exceedance import CURVES
from polypick.models.gpd import GPD, tails_of
from polypick.risks.question import PERIODS, Key, Question
from polypick.risks.result import Quantity


def usual_periods(
    margins: Distributions, per_year: float, periods: Sequence[int] = PERIODS
) -> tuple[int, ...]:
    """Return the periods, times the least power of ten that takes them well past any thresholds."""
    rows = min(periods) * per_year
    power = max((ceil(log10(2 / (rows * F.rate))) for F in tails_of(margins)), default=0)
    return tuple(period * 10 ** max(power, 0) for period in periods)


def require_level(F: GPD, name: str, level: float) -> None:
    """Refuse a level below its threshold."""
    if level < F.threshold:
        raise InputError(
            f"the level {level:.10g} of {label(name)} is below its threshold {F.threshold:.10g}, "
            "where the model says nothing; ask for a higher one, or fit with a lower threshold"
        )


def require_covered(question: Question, tails: Sequence[GPD], columns: Sequence[str]) -> None:
    """Refuse a level or a return period below a threshold."""
    rate = question.per_year
    for j, (F, name) in enumerate(zip(tails, columns, strict=False)):
        require_level(F, name, question.levels[:, j].min(initial=F.threshold))
        is_low = question.exponentials[:, j].max(initial=0) > F.reach
        if is_low or any(period * rate * F.rate < 1 for period in question.periods):
            unit = f"years, at {rate:g} rows a year"
            if rate == 1:
                unit = "rows (for years give --per-year, such as 365.25 for daily rows)"
            raise InputError(
                f"a return period must be at least {1 / (rate * F.rate):.4g} {unit}: the level of "
                f"a shorter one is below the threshold of {label(name)}, where the model says "
                "nothing"
            )


def blank_uncovered(
    found: dict[Key, list[Quantity]], question: Question, tails: Sequence[GPD]
) -> None:
    """Make undefined the points of curves, and Kendall's events, that reach below a threshold."""
    (F, G), blank = tails, Quantity(nan)
    for i, either in enumerate(found["or"]):
        if either.estimate > min(F.rate, G.rate):
            found["kendall"][i] = blank
    for key in ((kind, period) for period in question.periods for kind in CURVES):
        rays = zip(found[key][::2], found[key][1::2], strict=True)
        low = [x.estimate <= F.threshold or y.estimate <= G.threshold for x, y in rays]
        if key[0] == "kendall" and any(low):
            low = [True] * len(low)
        found[key] = [blank if low[i // 2] else x for i, x in enumerate(found[key])]
