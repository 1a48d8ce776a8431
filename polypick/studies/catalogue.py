"""Running a built-in study by its name, or a TOML file by its path."""

import os
from contextlib import nullcontext
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any

from polypick.algebra.numbers import whole_number
from polypick.plots.figures import drawing
from polypick.progress import Listener
from polypick.storage import FilePath
from polypick.studies import builtin
from polypick.studies.journal import holding
from polypick.studies.keys import require_known
from polypick.studies.reports import Run, StudyReport
from polypick.studies.result import StudyResult
from polypick.studies.study import Study, check_workers
from polypick.studies.tables import write_csv

__all__ = ["Run", "StudyReport", "list_studies", "study"]

_QUICK_REPLICATIONS = 20


def list_studies() -> dict[str, str]:
    """Return a line about each built-in study, by the name that ``study`` takes.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.list_studies()["marcon-table-4-7"]
    'Marcon (2016), Table 4.7: the time of one projected estimate, by dimension and degree.'
    """
    return {name: (_module(name).__doc__ or "").partition("\n")[0] for name in _names()}


def study(
    name: FilePath,
    out: FilePath | None = None,
    *,
    quick: bool = False,
    replications: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Listener | None = None,
) -> StudyResult | StudyReport:
    r"""Return the result of a TOML file's study, or the report of a built-in one.

    Parameters
    ----------
    name : str or path
        A TOML file, or one of the names in ``list_studies()``.
    out : str or path, optional
        A folder for the results, tables and figures. A second run resumes from it.
    quick : bool
        Run a built-in study's small version, or at most 20 replications of a file's.
    replications, seed : int, optional
        These replace the study's own.
    workers : int, optional
        The number of processes; by default one for each core.
    scheduler : str, optional
        The address of a Dask scheduler to run on instead.
    progress : callable, optional
        Called after each replicate with the number done, the total and a text.

    Returns
    -------
    StudyResult or StudyReport
        The second for a built-in study.

    Examples
    --------
    >>> import polypick as pp
    >>> import pathlib, tempfile
    >>> lines = ["sizes = [30]", 'models.weak = "logistic(0.8)"', 'methods.cfg = "estimate"']
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "weak.toml")
    ...     _ = path.write_text("\n".join(lines))
    ...     pp.study(path, replications=3, workers=1).get("mise").replications
    3
    """
    check_workers(workers, scheduler)
    changes: dict[str, Any] = {}
    if replications is not None:
        changes["replications"] = whole_number(replications, "replications", 1)
    if seed is not None:
        changes["seed"] = whole_number(seed, "seed")
    how: dict[str, Any] = {"workers": workers, "scheduler": scheduler, "progress": progress}
    name = os.fspath(name)
    if name not in _names() and (Path(name).suffix or os.path.isfile(name)):  # noqa: PTH113
        own = Study.from_toml(name)
        if quick:
            changes.setdefault("replications", min(own.replications, _QUICK_REPLICATIONS))
        return replace(own, **changes).run(out, **how)
    require_known([name], [*_names(), "a .toml file"], "study")
    module = _module(name)
    found = module.studies(quick) if hasattr(module, "studies") else {}
    parts = {"main": found} if isinstance(found, Study) else found
    report = getattr(module, "report", None)
    place: Any = TemporaryDirectory() if out is None else nullcontext(out)
    with place as folder, holding(Path(folder)):
        results = {
            part: replace(each, **changes).run(
                out and Path(out, part), figures=report is None, **how
            )
            for part, each in parts.items()
        }
        with drawing():
            tables = (report and report(Run(results, Path(folder), quick, seed or 0))) or {}
        for title, table in tables.items():
            write_csv(Path(folder, f"{title}.csv"), table)
    return StudyReport(name, results, tables)


def _names() -> list[str]:
    modules = (module.name for module in iter_modules(builtin.__path__))
    return sorted(name.replace("_", "-") for name in modules if not name.startswith("_"))


def _module(name: str) -> ModuleType:
    return import_module(f"{builtin.__name__}.{name.replace('-', '_')}")
