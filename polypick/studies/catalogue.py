"""Running a built-in study by its name, or a TOML file by its path."""

import os
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any

from polypick.algebra.numbers import whole_number
from polypick.plots.figures import drawing
from polypick.progress import Listener
from polypick.results import Result
from polypick.storage import FilePath
from polypick.studies import builtin
from polypick.studies.journal import holding
from polypick.studies.keys import require_known
from polypick.studies.result import StudyResult
from polypick.studies.study import Study, check_workers
from polypick.studies.tables import write_csv

_QUICK_REPLICATIONS = 20
Table = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Run:
    """What a built-in study's ``report`` is given. A lone study's result is under "main"."""

    results: dict[str, StudyResult]
    folder: Path
    quick: bool
    seed: int


@dataclass(frozen=True)
class _Titled(Result):
    title: str
    table: Table

    def to_dict(self) -> dict[str, Any]:
        return {self.title: self._table()}

    def _headline(self) -> str:
        return self.title

    def _table(self) -> list[list[str]]:
        return [list(map(str, row)) for row in self.table]


@dataclass(frozen=True)
class StudyReport(Result):
    """The results of each part of a built-in study, and its own tables."""

    name: str
    results: dict[str, StudyResult]
    tables: dict[str, Table]

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "results": {part: result.to_dict() for part, result in self.results.items()},
            "tables": {name: _Titled(name, table)._table() for name, table in self.tables.items()},
        }

    def _headline(self) -> str:
        return f"The study {self.name}."

    def _rows(self) -> list[tuple[str, str]]:
        return [
            row
            for part, result in self.results.items()
            for row in [(part, result._headline()), *result._rows()]
        ]

    def _sections(self) -> list[Result]:
        tables = self.tables or {part: result._table() for part, result in self.results.items()}
        return [_Titled(*entry) for entry in tables.items()]

    def __str__(self) -> str:
        return "\n\n".join([super().__str__(), *map(str, self._sections())])

    def _repr_html_(self) -> str:
        return super()._repr_html_() + "".join(part._repr_html_() for part in self._sections())


def list_studies() -> dict[str, str]:
    """Return a line about each built-in study, by its name."""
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
    """Return the result of a TOML file's study, or the report of a built-in one.

    `replications` and `seed` replace the study's own. The other arguments are as in `Study.run`.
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
