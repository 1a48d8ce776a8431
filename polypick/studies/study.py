"""A Monte Carlo study: its specification, and running it."""

import warnings
from collections.abc import Generator, Iterator, Mapping, Sequence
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
from polypick.studies.keys import at_key, distinct, is_between, labelled, read_toml, require_known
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
    """A Monte Carlo study: true models × sample sizes × roundings × methods × replications.

    All methods see the same samples, and the results do not depend on the number of workers.
    The specification is checked when it is made, before any sample is drawn.

    Parameters
    ----------
    models : dict
        The true models by label. Each is a model, a formula, a family such as "logistic(0.5)", a
        saved model's file, a sampler ``f(n, rng)``, or a dict with the key "family" or "sampler".
        A family of your own is named as "module:Class".
    sizes : sequence of int
        The sample sizes.
    methods : dict
        The methods by label. Each is "fit", "estimate", "test", a function of the sample or its
        name as "module:function"; or a dict with one of these as "call", its options, and perhaps
        "only_models" and "only_sizes". The option "model" may be a ``Family`` class or its name as
        "module:Class".
    replications : int
        The number of samples for each model, size and rounding.
    seed : int
        The seed of every sample and method.
    rounding : sequence of float
        Steps to which the samples are rounded, to make ties: in a model's units if it has margins,
        and otherwise on the Gumbel scale. 0 leaves them as they are.
    significance : float
        The level at which a test rejects.
    points : int or array_like, optional
        Where estimates are compared with the truth, or at how many points. The default is 101, or
        512 on the simplex.
    curves : bool
        Whether to keep the bias, variance, MSE and coverage at each point.
    folder : str or path
        Where files and modules that are named as text are looked for.

    Raises
    ------
    InputError
        If an entry is unsound, or a method is sure to fail. The message names the key.

    Examples
    --------
    >>> import polypick as pp
    >>> study = pp.Study({"weak": "logistic(0.8)"}, [30], {"cfg": "estimate"}, replications=3)
    >>> study.run(workers=1).get("mise").value < 0.01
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
        def keep(key: str, value: object) -> None:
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
        """Return the study in a TOML file, whose keys are this class's arguments.

        Parameters
        ----------
        path : str or path
            The file. Modules and models that it names are looked for beside it.
        """
        keys = read_toml(path)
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
        """Return the results. A replicate on which a method fails is counted, and left out.

        Parameters
        ----------
        out : str or path, optional
            A folder in which replicates are saved as they finish, so that a second run resumes.
            It also gets ``results.json`` and ``results.csv``.
        workers : int, optional
            The number of processes; by default one for each core.
        scheduler : str, optional
            The address of a Dask scheduler to run on instead.
        figures : bool
            Whether ``out`` gets a figure of each measure.
        progress : callable, optional
            Called after each replicate with the number done, the total and a text.

        Raises
        ------
        InputError
            If the folder is in use, or holds a study with another specification.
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

        def replicates() -> Generator[Any, None, None]:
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
