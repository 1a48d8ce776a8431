"""Atomic writes, and the ``format`` and ``version`` envelope of every stored JSON file."""

import json
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from polypick.errors import InputError
from polypick.limits import DOCUMENT_BYTES, require_within

FilePath = str | os.PathLike[str]
JsonValue = dict[str, Any] | list[Any] | str | float | bool | None


def require_writable(path: FilePath) -> None:
    """Refuse a destination that cannot be written, so that no work is spent before finding out.

    Parameters
    ----------
    path : str or path
        The file to write.

    Raises
    ------
    InputError
        If it is a folder, its folder is missing, or permission is lacking.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from polypick.storage import require_writable
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "a.txt")
    ...     require_writable(path / "b.txt")
    Traceback (most recent call last):
    polypick.errors.InputError: cannot write ...: the folder ... does not exist
    """
    target = Path(path)
    try:
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            raise InputError(f"cannot write {path}: it is a folder; give a file name")
        if not target.parent.is_dir():
            raise InputError(f"cannot write {path}: the folder {target.parent} does not exist")
        # A rename would replace even a file that its owner has made read-only.
        if not os.access(target if target.exists() else target.parent, os.W_OK):
            raise InputError(f"cannot write {path}: permission denied; choose another place")
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error


@contextmanager
def atomic_writer(path: FilePath) -> Iterator[BinaryIO]:
    """Yield a stream whose bytes replace `path` only once all of them are written.

    An error or an interruption leaves the old file as it was. Links and the file's mode are kept;
    a pipe or a device is written to directly.

    Parameters
    ----------
    path : str or path
        The file to write.

    Raises
    ------
    InputError
        If the file cannot be written. It is then left as it was.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from polypick.storage import atomic_writer
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "a.txt")
    ...     with atomic_writer(path) as stream:
    ...         stream.write(b"new"), path.exists()
    ...     path.read_text()
    (3, False)
    'new'
    """
    require_writable(path)
    try:
        if Path(path).exists() and not Path(path).is_file():
            # Renaming over a pipe or a device would destroy it.
            with Path(path).open("wb") as stream:
                yield stream
            return
        target = Path(path).resolve()
        scratch = target.with_name(f".polypick-{secrets.token_hex(6)}.tmp")
        try:
            with scratch.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                scratch.chmod(target.stat().st_mode)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error


def write_text(path: FilePath, text: str) -> None:
    """Write UTF-8 text atomically.

    Parameters
    ----------
    path : str or path
        The file to write.
    text : str
        What it is to hold.

    Raises
    ------
    InputError
        If the file cannot be written. It is then left as it was.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from polypick.storage import write_text
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "a.txt")
    ...     write_text(path, "τ = 1/2")
    ...     path.read_text("utf-8")
    'τ = 1/2'
    """
    with atomic_writer(path) as stream:
        stream.write(text.encode(errors="backslashreplace"))


def write_document(path: FilePath, document: dict[str, Any]) -> None:
    """Write a JSON object atomically.

    Parameters
    ----------
    path : str or path
        The file to write.
    document : dict
        The object, which may hold no NaN and no infinity.

    Raises
    ------
    InputError
        If the file cannot be written. It is then left as it was.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from polypick.storage import read_json, write_document
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "a.json")
    ...     write_document(path, {"tau": "1/2"})
    ...     read_json(path)
    {'tau': '1/2'}
    """
    write_text(path, json.dumps(document, indent=1, allow_nan=False) + "\n")


def read_json(path: FilePath) -> JsonValue:
    """Return the JSON value in a file, or say why there is none.

    Parameters
    ----------
    path : str or path
        The file to read.

    Raises
    ------
    InputError
        If the file cannot be read, is too large, or is not complete JSON.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from polypick.storage import read_json, write_text
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "a.json")
    ...     write_text(path, "[1, 2]")
    ...     read_json(path)
    [1, 2]
    """
    try:
        require_within(f"the size of {path} in bytes", Path(path).stat().st_size, DOCUMENT_BYTES)
        content = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from error
    try:
        return json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not a complete JSON file: {error}") from error


def require_format(document: object, name: str, newest: int, source: FilePath) -> dict[str, Any]:
    """Return a stored JSON object, once its format and version are ones that can be read.

    Parameters
    ----------
    document : object
        A JSON value, as from `read_json`.
    name : str
        What its key ``format`` must hold.
    newest : int
        The highest ``version`` that can be read.
    source : str or path
        Where it came from, for the message.

    Raises
    ------
    InputError
        If it is no object, or has another format or a newer version.

    Examples
    --------
    >>> from polypick.storage import require_format
    >>> require_format({"format": "notes", "version": 1}, "notes", 2, "a.json")["version"]
    1
    """
    stored = document if isinstance(document, dict) else {}
    found = stored.get("format")
    if found != name:
        has = f"its format is {found!r:.60}" if found else 'it has no "format" key'
        raise InputError(f"{source} is not a {name} file: {has}")
    version = stored.get("version")
    if type(version) is not int or version < 1:
        raise InputError(f'{source}: "version" must be a whole number from 1 up')
    if version > newest:
        raise InputError(
            f"{source} has version {version} of the {name} format, and this polypick reads up to "
            f"version {newest}; upgrade polypick to open it"
        )
    return stored
