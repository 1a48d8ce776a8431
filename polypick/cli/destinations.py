"""Checks on the files that a command will write, made before any work is done."""

from collections.abc import Sequence
from pathlib import Path

from polypick.errors import InputError


def require_separate(sources: Sequence[str | None], destinations: Sequence[str | None]) -> None:
    """Refuse a destination that cannot be written, or that would overwrite an input or another."""
    from polypick.storage import require_writable

    taken = {Path(source).resolve(): "an input" for source in sources if source}
    for destination in destinations:
        if destination is not None:
            require_writable(destination)
            place = Path(destination).resolve()
            if place in taken:
                raise InputError(f"cannot write {destination}: it is also {taken[place]}")
            taken[place] = "another output"
