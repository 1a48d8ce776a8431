"""A Monte Carlo study: its specification, and running it."""

import tomllib
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, nullcontext
from dataclasses import KW_ONLY, InitVar, dataclass, fields
from itertools import product
from pathlib import Path
from typing import Any

from polypick import __version__, limits
from polypick.algebra.numbers import whole_number
from polypick.data.observations import LEAST_ROWS
from polypick.errors import InputError, PolypickWarning
from polypick.progress import Listener, report
from polypick.storage import FilePath
from polypick.studies.cells import Cell
from polypick.studies.figures import save_figures
from polypick.studies.functions import describe
from polypick.studies.journal import Journal, decode, holding
from polypick.studies.keys import at_key, distinct, is_between, labelled, require_known
from polypick.studies.methods import Method, read_method
from polypick.studies.points import quadrature
from polypick.studies.result import Failure, Row, StudyResult
from polypick.studies.summary import CellSummary
from polypick.studies.truths import read_truth
from polypick.studies.workers import compute

_MOST_REPLICATIONS = 10_000_000
_MOST_WORKERS = 1_024


@dataclass(frozen=True, eq=False)
class Study:
    """True models × sample sizes × roundings × methods × replications.

    All methods see the same samples. Files and modules named as text are looked for in `folder`.

    >>> study = Study({"gumbel": "logistic(0.5)"}, [50], {"cfg": "estimate"}, replications=20)
    >>> study.run(workers=1).get("mise").value < 0.002
    True
    """

    models: Mapping[str, Any]
    sizes: Sequence[int]
    methods: Mapping[str, Any]
    replications: int = 1000
    _: KW_ONLY
    seed: int = 0
    rounding: Sequence[float] = (0.0,)
    significance: float = 0.05
    points: Any = None
    curves: bool = True
    folder: InitVar[FilePath] = "."

    def __post_init__(self, folder: FilePath) -> None:
        def keep(key: str, value: Any) -> None:
            object.__setattr__(self, key, value)

        for key, read in (("models", read_truth), ("methods", read_method)):
            with at_key(key):
                entries = labelled(getattr(self, key))
            for label, entry in entries.items():
                with at_key(f"{key}.{label}"):
                    entries[label] = read(entry, Path(folder))
            keep(key, entries)
        with at_key("sizes"):
            keep("sizes", tuple(whole_number(n, "a size", 1) for n in distinct(self.sizes)))
            limits.require_within("a size", max(self.sizes), limits.TABLE_ROWS)
        with at_key("rounding"):
            keep("rounding", tuple(_number(x, "a step", 1e9) for x in distinct(self.rounding)))
        keep("replications", whole_number(self.replications, "replications", 1))
        limits.require_within("replications", self.replications, _MOST_REPLICATIONS)
        keep("seed", whole_number(self.seed, "seed"))
        keep("significance", _number(self.significance, "significance", 1))
        if not isinstance(self.curves, bool):
            raise InputError(f"curves must be true or false, not {self.curves!r:.40}")
        for label, method in self.methods.items():
            with at_key(f"methods.{label}"):
                self._require_runnable(method)
        with at_key("points"):
            self._cells()

    def _require_runnable(self, method: Method) -> None:
        """Refuse a method that is sure to fail on every sample of some cell."""
        with at_key("only_models"):
            require_known(method.only_models, self.models, "model")
        if not all(n in self.sizes for n in method.only_sizes):
            raise InputError(f"only_sizes: choose from the sizes {list(self.sizes)}")
        least = min(method.only_sizes or self.sizes)
        if isinstance(method.call, str) and least < LEAST_ROWS:
            raise InputError(
                f"{method.call} needs at least {LEAST_ROWS} rows, so it would fail on every sample "
                f"of size {least}; raise the sizes, or list the others in only_sizes"
            )
        for model in method.only_models or self.models:
            truth = self.models[model]
            if method.call in ("fit", "test") and truth.dim > 2:
                raise InputError(
                    f"{method.call} takes two variables, and the model {model} has {truth.dim}; "
                    "list the others in only_models"
                )
            if method.needs_truth and truth.pickands is None:
                raise InputError(
                    f"the model {model} has no true A to estimate; list the others in "
                    "only_models, or give its sampler a truth"
                )

    @classmethod
    def from_toml(cls, path: FilePath) -> "Study":
        """Return the study in a TOML file, whose keys are this class's arguments."""
        try:
            size = Path(path).stat().st_size
            limits.require_within(f"the size of {path} in bytes", size, limits.FORMULA_BYTES)
            keys = tomllib.loads(Path(path).read_text(encoding="utf-8-sig"))
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from error
        except (tomllib.TOMLDecodeError, UnicodeError, RecursionError) as error:
            raise InputError(f"{path} is not a TOML file: {error}") from error
        with at_key(str(path)):
            require_known(keys, (field.name for field in fields(cls)))
            for key in ("models", "sizes", "methods"):
                if key not in keys:
                    raise InputError(f"the key {key} is missing; plain keys go above every [table]")
            return cls(**keys, folder=Path(path).parent)

    def run(
        self,
        out: FilePath | None = None,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
        figures: bool = True,
        progress: Listener | None = None,
    ) -> StudyResult:
        """Return the results, computed on all cores, on `workers` of them, or by a `scheduler`.

        With the folder `out`, replicates are saved as they finish, and a second run resumes.
        """
        check_workers(workers, scheduler)
        specification = {"polypick": __version__} | {
            field.name: describe(getattr(self, field.name)) for field in fields(self)
        }
        with nullcontext() if out is None else holding(Path(out)):
            journal = None if out is None else Journal(Path(out), specification)
            rows: list[Row] = []
            failures: list[Failure] = []
            for summary in self._summaries(journal, workers, scheduler, progress):
                rows += summary.rows()
                failures += summary.failures()
            result = StudyResult(specification, tuple(rows), tuple(failures))
            if out is not None:
                result.save(Path(out, "results.json"))
                result.to_csv(Path(out, "results.csv"))
                if figures:
                    save_figures(result, Path(out))
        if failures:
            worst = max(failures, key=lambda failure: failure.replications)
            warnings.warn(
                f"a method failed {result.failed:,} times, and those replicates are left out of "
                f"its figures; most often {worst.method}: {worst.cause}",
                PolypickWarning,
                stacklevel=2,
            )
        return result

    def _cells(self) -> list[Cell]:
        dims = {truth.dim for truth in self.models.values()}
        rules = {dim: quadrature(self.points, dim) for dim in dims}
        shared = {key: getattr(self, key) for key in ("seed", "significance", "curves")}
        return [
            Cell(model, n, step, truth, methods, rules[truth.dim][0], rules[truth.dim][1], **shared)
            for (model, truth), n, step in product(self.models.items(), self.sizes, self.rounding)
            if (methods := {k: m for k, m in self.methods.items() if m.applies_to(model, n)})
        ]

    def _summaries(
        self,
        journal: Journal | None,
        workers: int | None,
        scheduler: str | None,
        progress: Listener | None,
    ) -> Iterator[CellSummary]:
        """Yield each cell once it is whole, from stored replicates and then from new ones."""
        cells = self._cells()
        total, done = len(cells) * self.replications, 0

        def replicates() -> Any:
            if journal is not None:
                yield from journal.replay(total)
            with closing(compute(cells, self.replications, done, workers, scheduler)) as batches:
                for lines in batches:
                    if journal is not None:
                        journal.append(lines)
                    yield from (decode(done, line) for line in lines)

        report(0, total, "starting the replicates")
        with closing(replicates()) as stream:
            for scores in stream:
                if done % self.replications == 0:
                    summary = CellSummary(cells[done // self.replications])
                summary.add(scores)
                done += 1
                if progress is not None:
                    progress(done, total, f"n = {summary.cell.n}")
                if summary.count == self.replications:
                    yield summary


def check_workers(workers: int | None, scheduler: str | None) -> None:
    """Refuse a number of workers that cannot be used."""
    if workers is not None:
        limits.require_within("workers", whole_number(workers, "workers", 1), _MOST_WORKERS)
        if scheduler is not None:
            raise InputError("a scheduler has its own workers; give it or a number, not both")


def _number(value: Any, name: str, most: float) -> float:
    if not is_between(value, 0, most):
        raise InputError(f"{name} must be a number from 0 to {most:g}, not {value!r:.40}")
    return float(value)
