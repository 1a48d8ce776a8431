"""The results of a study, and their files."""

import json
from collections import Counter
from dataclasses import dataclass, field
from math import isfinite
from typing import Any, NamedTuple

import numpy as np

from polypick.arrays import Floats
from polypick.caching import cached_property
from polypick.errors import InputError
from polypick.results import Result
from polypick.storage import FilePath, read_json, require_format, write_text
from polypick.studies.tables import write_csv

FORMAT, VERSION = "polypick-study", 1


class Row(NamedTuple):
    """One figure. With `versus` it is a paired difference, and with `point` part of a curve."""

    model: str
    n: int
    rounding: float
    method: str
    versus: str | None
    measure: str
    point: float | tuple[float, ...] | None
    value: float
    error: float | None
    replications: int


class Failure(NamedTuple):
    """The number of replicates on which a method failed for one cause."""

    model: str
    n: int
    rounding: float
    method: str
    cause: str
    replications: int


class Curve(NamedTuple):
    """A measure at each point, with its Monte Carlo errors."""

    points: Floats
    values: Floats
    errors: Floats


@dataclass(frozen=True)
class StudyResult(Result):
    """Simulated figures, each with its Monte Carlo standard error.

    Attributes
    ----------
    specification : dict
        The study, as JSON data.
    rows : tuple of named tuples
        The figures, each with its ``model``, ``n``, ``rounding``, ``method``, ``measure``,
        ``value``, ``error`` and ``replications``. One with ``versus`` is a paired difference, and
        one with ``point`` is part of a curve.
    failures : tuple of named tuples
        For each model, size, rounding and method, the ``replications`` that failed by ``cause``.

    Examples
    --------
    >>> import polypick as pp
    >>> study = pp.Study({"weak": "logistic(0.8)"}, [30], {"cfg": "estimate"}, replications=3)
    >>> result = study.run(workers=1)
    >>> result.get("mise", method="cfg").replications, result.curve("bias").values.shape
    (3, (101,))
    """

    specification: dict[str, Any] = field(repr=False)
    rows: tuple[Row, ...] = field(repr=False)
    failures: tuple[Failure, ...]

    @property
    def failed(self) -> int:
        """The number of times that a method gave no result."""
        return sum(failure.replications for failure in self.failures)

    def get(self, measure: str, *, versus: str | None = None, **where: Any) -> Row:
        """Return the one row of a measure, with its ``value`` and its ``error``.

        Parameters
        ----------
        measure : str
            Such as "mise" or "rejection".
        versus : str, optional
            Another method, for the paired difference: ``method`` less that one.
        **where
            The ``model``, ``n``, ``rounding`` and ``method``. Leave out any that has one value.

        Raises
        ------
        InputError
            Unless exactly one row matches.
        """
        if versus is None:
            return self._only(measure, False, where | {"versus": None})[0]
        if self._find(measure, False, where | {"versus": versus}):
            return self._only(measure, False, where | {"versus": versus})[0]
        swapped = where | {"method": versus, "versus": where.get("method", "")}
        row = self._only(measure, False, swapped)[0]
        return row._replace(method=where["method"], versus=versus, value=-row.value)

    def curve(self, measure: str, **where: Any) -> Curve:
        """Return a measure at each point, as the arrays ``points``, ``values`` and ``errors``.

        Parameters
        ----------
        measure : str
            "bias", "variance", "mse", or a coverage such as "pointwise_coverage".
        **where
            The ``model``, ``n``, ``rounding`` and ``method``. Leave out any that has one value.
        """
        columns = zip(*(row[6:9] for row in self._only(measure, True, where)), strict=True)
        return Curve(*(np.array(column, dtype=float) for column in columns))

    @cached_property
    def _groups(self) -> dict[tuple[str, bool], list[list[Row]]]:
        groups: dict[tuple[str, bool], dict[tuple[Any, ...], list[Row]]] = {}
        for row in self.rows:
            kind = groups.setdefault((row.measure, row.point is not None), {})
            kind.setdefault(row[:5], []).append(row)
        return {key: list(kind.values()) for key, kind in groups.items()}

    def _find(self, measure: str, is_curve: bool, where: dict[str, Any]) -> list[list[Row]]:
        if unknown := set(where) - set(Row._fields[:5]):
            raise InputError(f"choose by model, n, rounding and method, not by {min(unknown)}")
        return [
            rows
            for rows in self._groups.get((measure, is_curve), [])
            if all(getattr(rows[0], key) == value for key, value in where.items())
        ]

    def _only(self, measure: str, is_curve: bool, where: dict[str, Any]) -> list[Row]:
        if len(found := self._find(measure, is_curve, where)) == 1:
            return found[0]
        if found:
            raise InputError(
                f"{len(found)} results match; say which model, n, rounding and method you mean"
            )
        measures = ", ".join(name for name, kind in self._groups if kind == is_curve) or "none"
        raise InputError(f"there is no {measure!r:.40} at {where}; the measures are {measures}")

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "version": VERSION,
            "specification": self.specification,
            "rows": [row._asdict() for row in self.rows],
            "failures": [failure._asdict() for failure in self.failures],
        }

    def save(self, path: FilePath) -> None:
        """Write the JSON file that ``load_study`` reads.

        Parameters
        ----------
        path : str or path
            The file, which is replaced atomically.
        """
        # One row a line; indenting every key is several times slower.
        text = json.dumps(self.to_dict(), allow_nan=False)
        write_text(path, text.replace('}, {"model": ', '},\n{"model": ') + "\n")

    def to_csv(self, path: FilePath) -> None:
        """Write one line for each row. The weights of a point are joined by colons.

        Parameters
        ----------
        path : str or path
            The file, which is replaced atomically.
        """
        rows = (
            [":".join(map(repr, cell)) if isinstance(cell, tuple) else cell for cell in row]
            for row in self.rows
        )
        write_csv(path, [Row._fields, *rows])

    def _headline(self) -> str:
        count, seed = self.specification["replications"], self.specification["seed"]
        size = f"{count:,} replication{'s' * (count != 1)}"
        return f"Simulated with {size} and seed {seed}; {self.failed:,} failed."

    def _rows(self) -> list[tuple[str, str]]:
        causes: Counter[str] = Counter()
        for failure in self.failures:
            causes[f"{failure.method}: {failure.cause}"] += failure.replications
        return [(f"{count:,} failed", cause) for cause, count in causes.most_common(10)]

    def _table(self) -> list[list[str]]:
        table = [["model", "n", "rounding", "method", "measure", "value", "error"]]
        for row in self.rows:
            is_quiet = row.measure in ("failed", "warned") and not row.value
            if row.point is None and row.versus is None and not is_quiet:
                error = "-" if row.error is None else f"{row.error:.2g}"
                place = [row.model, str(row.n), f"{row.rounding:g}", row.method]
                table.append([*place, row.measure, f"{row.value:.4g}", error])
        if not any(row.rounding for row in self.rows):
            return [line[:2] + line[3:] for line in table]
        return table


def load_study(path: FilePath) -> StudyResult:
    """Return the results in a study's ``results.json``, after checking their form.

    Parameters
    ----------
    path : str or path
        A file that ``Study.run`` or ``StudyResult.save`` wrote.

    Returns
    -------
    StudyResult

    Raises
    ------
    InputError
        If the file is of another kind, of a newer version, or damaged.

    Examples
    --------
    >>> import polypick as pp
    >>> import tempfile
    >>> study = pp.Study({"weak": "logistic(0.8)"}, [30], {"cfg": "estimate"}, replications=3)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     result = study.run(folder, workers=1, figures=False)
    ...     pp.load_study(f"{folder}/results.json") == result
    True
    """
    document = require_format(read_json(path), FORMAT, VERSION, path)
    specification = document.get("specification")
    if not isinstance(specification, dict) or not all(
        type(specification.get(key)) is int for key in ("replications", "seed")
    ):
        raise InputError(f'{path}: "specification" must hold "replications" and "seed"')
    rows = _read_records(document, "rows", Row, path)
    return StudyResult(specification, rows, _read_records(document, "failures", Failure, path))


def _read_records(document: dict[str, Any], key: str, kind: Any, path: FilePath) -> tuple[Any, ...]:
    if not isinstance(entries := document.get(key), list):
        raise InputError(f'{path}: "{key}" must be a list')
    for index, entry in enumerate(entries):
        for name in kind._fields:
            if not isinstance(entry, dict) or name not in entry or not _fits(name, entry[name]):
                raise InputError(f'{path}: entry {index + 1} of "{key}" has no sound "{name}"')
    return tuple(
        kind(*(tuple(x) if isinstance(x := entry[name], list) else x for name in kind._fields))
        for entry in entries
    )


def _fits(name: str, value: Any) -> bool:
    if value is None:
        return name in ("versus", "point", "error")
    if name in ("n", "replications"):
        return type(value) is int and value > 0
    if name == "point" and isinstance(value, list):
        return all(_fits("value", weight) for weight in value)
    if name in ("rounding", "point", "value", "error"):
        return type(value) is int or (type(value) is float and isfinite(value))
    return isinstance(value, str)
