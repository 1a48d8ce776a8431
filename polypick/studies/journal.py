"""A study's folder: its lock, its specification, and the journal of finished replicates."""

import json
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from filelock import FileLock, Timeout

from polypick.errors import InputError
from polypick.storage import read_json, require_format, write_document
from polypick.studies.cells import Score

_FORMAT, _VERSION = "polypick-study-specification", 1
_SPECIFICATION, _JOURNAL = "specification.json", "journal.log"


def encode(position: int, scores: list[Score]) -> bytes:
    """Return a replicate as a line of the journal: a checksum, a space and JSON."""
    body = json.dumps([position, scores], separators=(",", ":"), allow_nan=False).encode()
    return b"%08x %s\n" % (zlib.crc32(body), body)


def decode(position: int, line: bytes) -> list[Score] | None:
    """Return the scores in a line, or None unless it is whole and in its place."""
    body = line[9:-1]
    if not line.endswith(b"\n") or line[:9] != b"%08x " % zlib.crc32(body) or not body:
        return None
    found, scores = json.loads(body)
    return scores if found == position else None


@contextmanager
def holding(folder: Path) -> Iterator[None]:
    """Make a folder and keep other runs out of it. The system lifts a killed run's lock."""
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(folder / ".lock", timeout=0))
        except Timeout:
            raise InputError(
                f"another run is using {folder}; wait for it, or choose another folder"
            ) from None
        except OSError as error:
            raise InputError(f"cannot use the folder {folder}: {error.strerror}") from error
        yield


class Journal:
    """The replicates finished so far, in the study's own order."""

    def __init__(self, folder: Path, specification: dict[str, Any]) -> None:
        self.path, stored = folder / _JOURNAL, folder / _SPECIFICATION
        if stored.exists():
            document = require_format(read_json(stored), _FORMAT, _VERSION, stored)
            if key := _changed_key(document.get("specification"), specification):
                raise InputError(
                    f"{folder} holds a study with another specification: {key} differs; "
                    "choose another folder, or delete that one"
                )
        elif taken := [*folder.glob(_JOURNAL), *folder.glob("results.*")]:
            raise InputError(
                f"{folder} holds {taken[0].name} but no {_SPECIFICATION}; choose another folder"
            )
        else:
            envelope = {"format": _FORMAT, "version": _VERSION}
            write_document(stored, envelope | {"specification": specification})

    def replay(self, total: int) -> Iterator[list[Score]]:
        """Yield the stored replicates, and cut the file at the first one that is damaged."""
        with self._open("a+b") as stream:
            stream.seek(0)
            size = 0
            for position, line in zip(range(total), stream, strict=False):
                if (scores := decode(position, line)) is None:
                    break
                size += len(line)
                yield scores
            stream.truncate(size)

    def append(self, lines: list[bytes]) -> None:
        """Add replicates to the file."""
        with self._open("ab") as stream:
            stream.writelines(lines)

    @contextmanager
    def _open(self, mode: str) -> Iterator[IO[bytes]]:
        try:
            with self.path.open(mode) as stream:
                yield stream
        except OSError as error:
            raise InputError(
                f"cannot write {self.path}: {error.strerror}; mend that, and run again to resume"
            ) from error


def _changed_key(old: object, new: dict[str, Any]) -> str | None:
    if not isinstance(old, dict):
        return "everything"
    for key in new | old:
        before, now = old.get(key), new.get(key)
        if key in ("models", "methods") and isinstance(before, dict) and isinstance(now, dict):
            if label := _changed_key(before, now):
                return f"{key}.{label}"
            if list(before) != list(now):
                return f"the order of {key}"
        elif before != now:
            return key
    return None
