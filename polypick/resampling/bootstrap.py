"""The one driver of every bootstrap."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import ceil
from numbers import Real

import numpy as np

from polypick import limits
from polypick.algebra.numbers import whole_number
from polypick.arrays import Floats, Seed
from polypick.errors import InputError, PolypickError, PolypickWarning
from polypick.progress import Listener
from polypick.resampling.schemes import METHODS, Design, Model

RESAMPLES = 999
_MOST_RESAMPLES = 100_000

Statistic = Callable[[Floats], Floats | float]
"""A function of a resample's values. It fails by a `PolypickError` or a numerical error."""


@dataclass(frozen=True)
class Resampling:
    """The settings of a bootstrap."""

    resamples: int
    level: float = 0.95
    method: str = "parametric"
    rng: Seed = 0
    progress: Listener | None = None

    def draws(
        self, design: Design, model: Model | None, statistic: Statistic
    ) -> tuple[Floats, dict[str, int]]:
        """Return `replicate` of the resamples, warning of failures and refusing too many."""
        count, level = self.resamples, self.level
        resamples = design.resamples(model, count, self.method, self.rng)
        draws, failures = replicate(resamples, statistic, count, self.progress)
        if failures:
            message = (
                f"{count - len(draws):,} of {count:,} resamples could not be fitted "
                f"(most often: {next(iter(failures))})"
            )
            if len(draws) < (least := fewest_resamples(level)):
                raise InputError(f"{message}, and a level of {level} needs {least:,} that can")
            warnings.warn(
                f"{message}; the limits rest on the others, and may be too narrow",
                PolypickWarning,
                stacklevel=3,
            )
        return draws, failures


def read_resampling(
    resamples: int | None,
    level: float,
    method: str = "parametric",
    rng: Seed = 0,
    progress: Listener | None = None,
) -> Resampling | None:
    """Return the settings, or None for no resamples, refusing any that could give no interval."""
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"the bootstrap must be one of {', '.join(METHODS)}, not {method!r:.40}")
    check_level(level)
    if resamples is None:
        return None
    if (count := check_resamples(resamples)) < (least := fewest_resamples(float(level))):
        raise InputError(f"a level of {level} needs at least {least:,} resamples, not {count:,}")
    return Resampling(count, float(level), method, rng, progress)


def check_resamples(resamples: object) -> int:
    """Return the number of resamples, refusing one that is not from 1 to the limit."""
    count = whole_number(resamples, "the number of resamples", 1)
    limits.require_within("the number of resamples", count, _MOST_RESAMPLES)
    return count


def check_level(level: float) -> None:
    """Refuse a level that no interval has."""
    if not isinstance(level, Real) or not 0 < level < 1 or float(level) == 1:
        raise InputError(f"the level must lie between 0 and 1, as 0.95 does, not {level!r:.40}")


def replicate(
    resamples: Iterable[Floats], statistic: Statistic, total: int, progress: Listener | None
) -> tuple[Floats, dict[str, int]]:
    """Return a row of statistics for each resample that has them, and the causes of the rest."""
    draws = []
    failures: Counter[str] = Counter()
    for done, rows in enumerate(resamples, 1):
        try:
            if (rows == rows[0]).all(axis=0).any():
                raise InputError("a column of the resample is constant")
            values = statistic(rows)
            if not np.isfinite(values).all():
                raise FloatingPointError("an estimate is not finite")
            draws.append(values)
        except (PolypickError, ArithmeticError, np.linalg.LinAlgError) as error:
            failures[str(error) or type(error).__name__] += 1
        if progress:
            progress(done, total, "")
    return np.array(draws), dict(failures.most_common())


def fewest_resamples(level: float) -> int:
    """Return the least number of draws that has equal-tailed limits at this level."""
    return ceil((1 + level - 1e-10) / (1 - level))
