"""``polypick sample``."""

from __future__ import annotations

import json
import os
import re
import secrets
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from polypick import limits
from polypick.cli.formula_input import BernsteinFlag, read_polynomial
from polypick.cli.output import JsonFlag, reporting
from polypick.errors import InputError
from polypick.storage import atomic_writer

if TYPE_CHECKING:
    from polypick.models.pickands import Pickands

_CHUNK_ROWS = 65_536
_FILE_NAME = re.compile(r"\.[A-Za-z]{2,}$|^[~/]|^\.\.?/")


def command(
    model: Annotated[
        str,
        typer.Argument(
            metavar="MODEL",
            show_default=False,
            help='A saved model, or a polynomial in t, in quotes, such as "1 - t(1-t)/2".',
        ),
    ],
    n: Annotated[int, typer.Option("-n", min=1, metavar="N", help="The number of rows.")],
    out: Annotated[
        Path | None, typer.Option(metavar="F", help="Write to this file, not to standard output.")
    ] = None,
    seed: Annotated[
        int | None, typer.Option(min=0, metavar="S", help="The same seed gives the same rows.")
    ] = None,
    bernstein: BernsteinFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Draw from a model's copula, as CSV with the uniform columns u and v."""
    with reporting(as_json) as output:
        limits.require_within("the number of rows", n, limits.TABLE_ROWS)
        seed = secrets.randbits(63) if seed is None else seed
        chunks = _draw(_read_model(model, bernstein, out), n, seed)
        summary = {"n": n, "seed": str(seed), "out": None if out is None else str(out)}
        if out is not None:
            with atomic_writer(out) as stream:
                stream.writelines(text.encode() for text in _as_csv(chunks))
            if as_json:
                output.print_json(summary)
            else:
                output.note(f"Wrote {n:,} {'row' if n == 1 else 'rows'} to {out} (seed {seed}).")
        elif as_json:
            sys.stdout.writelines(_as_json(chunks, summary | {"warnings": output.warnings}))
        else:
            sys.stdout.writelines(_as_csv(chunks))


def _read_model(text: str, bernstein: bool, out: Path | None) -> Pickands:
    from polypick.io.model_files import load
    from polypick.models.polynomial import PolynomialPickands

    # Unlike Path.exists, this does not fail on a formula too long to be a file's name.
    if not (os.path.exists(text) or _FILE_NAME.search(text)):  # noqa: PTH110
        return PolynomialPickands(read_polynomial(text, bernstein))
    model = load(text)
    if out is not None and os.path.exists(out) and out.samefile(text):  # noqa: PTH110
        raise InputError(f"--out would overwrite the model in {text}; give another name")
    return model


def _draw(model: Pickands, n: int, seed: int) -> Iterator[list[list[float]]]:
    from polypick.models.sampling import random_generator

    rng = random_generator(seed)
    for start in range(0, n, _CHUNK_ROWS):
        yield model.copula.rvs(min(_CHUNK_ROWS, n - start), rng=rng).tolist()


def _as_csv(chunks: Iterator[list[list[float]]]) -> Iterator[str]:
    yield "u,v\n"
    for rows in chunks:
        yield "".join([f"{u!r},{v!r}\n" for u, v in rows])


def _as_json(chunks: Iterator[list[list[float]]], keys: dict[str, Any]) -> Iterator[str]:
    """Yield one JSON object in pieces, so that its rows are never all in memory."""
    yield json.dumps(keys).removesuffix("}") + ', "rows": ['
    for index, rows in enumerate(chunks):
        yield (", " if index else "") + json.dumps(rows)[1:-1]
    yield "]}\n"
