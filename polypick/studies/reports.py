"""What a built-in study is given once its parts have run, and what is made of its tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from polypick.results import Result
from polypick.studies.result import StudyResult

Table = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Run:
    """What a built-in study's ``report`` function is given, once its parts have run.

    Attributes
    ----------
    results : dict of StudyResult
        By the name of the part. A lone study's is under "main".
    folder : pathlib.Path
        Where to draw figures.
    quick : bool
        Whether this is the small version.
    seed : int
        The seed for any further draws.

    Examples
    --------
    >>> import polypick as pp
    >>> from pathlib import Path
    >>> from polypick.studies.catalogue import Run
    >>> def report(run):
    ...     return {"errors": [["MISE"], [f"{run.results['main'].get('mise').value:.1f}"]]}
    >>> study = pp.Study({"weak": "logistic(0.8)"}, [30], {"cfg": "estimate"}, replications=3)
    >>> report(Run({"main": study.run(workers=1)}, Path(), quick=True, seed=0))
    {'errors': [['MISE'], ['0.0']]}
    """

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
    """The results of each part of a built-in study, and its own tables.

    Attributes
    ----------
    name : str
        The name of the study.
    results : dict of StudyResult
        By the name of the part. A lone study's is under "main".
    tables : dict
        By title, each a list of rows of text with the header first.

    Examples
    --------
    >>> import polypick as pp
    >>> report = pp.study("marcon-table-4-6", quick=True, replications=1, workers=1)
    >>> list(report.results), report.tables["table-4.6-mise-times-10000"][0][:3]
    (['main'], ['Model', 'Projection', 'Q = 10'])
    """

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
