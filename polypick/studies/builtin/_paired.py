"""Each replicate's error curves, for what means cannot give: quantiles and paired differences."""

from contextlib import closing
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.studies.cells import unpack
from polypick.studies.journal import Journal
from polypick.studies.reports import Run
from polypick.studies.study import Study

MEASURES = ("mse", "variance", "squared bias")


@dataclass(frozen=True)
class Errors:
    """Each method's estimate less the truth at the points `t`, with a row for each sample."""

    t: Floats
    truth: Floats
    curves: dict[str, Floats]

    def integral(self, measure: str, method: str, versus: str | None = None) -> tuple[float, float]:
        """Return a measure's integral over t, less that of `versus`, and its standard error."""
        from scipy.integrate import trapezoid

        return _mean_and_error(trapezoid(self._terms(measure, method, versus), self.t))

    def clear_points(self, measure: str, method: str, versus: str) -> tuple[int, int]:
        """Return at how many inner points `method` is two standard errors below, and above."""
        mean, error = _mean_and_error(self._terms(measure, method, versus)[:, 1:-1])
        return int((mean < -2 * error).sum()), int((mean > 2 * error).sum())

    def _terms(self, measure: str, method: str, versus: str | None = None) -> Floats:
        """Return rows whose mean is the measure, and whose spread is its error to first order."""
        errors = self.curves[method]
        squares, centred = errors**2, (errors - errors.mean(axis=0)) ** 2
        terms = {"mse": squares, "variance": centred, "squared bias": squares - centred}[measure]
        return terms if versus is None else terms - self._terms(measure, versus)


def estimation_errors(run: Run, part: str, study: Study) -> dict[tuple[str, int], Errors]:
    """Return a part's errors by model and n, on the samples where every method succeeded."""
    specification, folder = run.results[part].specification, run.folder / part
    study = replace(study, **{key: specification[key] for key in ("replications", "seed")})
    if not folder.exists():
        # A run that saves nothing leaves no journal.
        study.run(folder, workers=1, figures=False)
    cells, found = study._cells(), {}
    stored: Any = Journal(folder, specification).replay(len(cells) * study.replications)
    with closing(stored):
        for cell in cells:
            whole = [
                [unpack(score["curves"]["error"]) for score in scores]
                for scores in islice(stored, study.replications)
                if not any("failure" in score for score in scores)
            ]
            curves = dict(zip(cell.methods, np.swapaxes(whole, 0, 1), strict=True))
            found[cell.model, cell.n] = Errors(cell.at, cell._pickands(cell.at), curves)
    return found


def _mean_and_error(terms: Floats) -> tuple[Any, Any]:
    return terms.mean(axis=0), terms.std(axis=0) / np.sqrt(len(terms) - 1 or np.nan)
