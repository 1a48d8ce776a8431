"""Running replicates in batches: here, on this machine's cores, or on a Dask cluster."""

import os
import sys
import threading
import time
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from functools import cache, lru_cache
from itertools import islice
from typing import Any, NamedTuple

import cloudpickle
from threadpoolctl import ThreadpoolController

from polypick.errors import InputError, UndecidedError
from polypick.settings import TURN, captured_warnings
from polypick.studies.cells import Cell
from polypick.studies.journal import encode

_BATCH_SECONDS = 0.2
_LARGEST_BATCH = 200
# No worker gets further than this many batches ahead of the journal.
_BATCHES_AHEAD = 100
_CONNECT_SECONDS = 5
_LOST = "a worker was lost, perhaps for lack of memory; run again to resume from what was saved"
_PYTHON = "{}.{}".format(*sys.version_info)


class _Batch(NamedTuple):
    cell: Cell | bytes
    offset: int
    replicates: range
    python: str


class _Done(NamedTuple):
    offset: int
    lines: list[bytes]
    seconds: float


def compute(
    cells: Sequence[Cell], replications: int, start: int, workers: int | None, scheduler: str | None
) -> Generator[list[bytes], None, None]:
    """Yield the journal's lines from position `start` on, in order, a batch at a time."""
    from joblib import cpu_count

    workers = min(workers or cpu_count(), len(cells) * replications - start)
    is_here = workers == 1 and scheduler is None
    sizes: dict[int, int] = {}

    def batches() -> Iterator[_Batch]:
        for number in range(start // replications, len(cells)):
            cell, offset = (
                cells[number] if is_here else _sendable(cells[number]),
                number * replications,
            )
            first = max(start - offset, 0)
            while first < replications:
                last = min(first + sizes.get(offset, 1), replications)
                yield _Batch(cell, offset, range(first, last), _PYTHON)
                first = last

    if not workers:
        return
    if scheduler is not None:
        finished = _on_cluster(batches(), scheduler)
    else:
        finished = (_run(each) for each in batches()) if is_here else _on_cores(batches(), workers)
    try:
        for offset, lines, seconds in finished:
            fitting = int(_BATCH_SECONDS * len(lines) / max(seconds, 1e-6))
            sizes[offset] = min(max(fitting, 1), _LARGEST_BATCH)
            yield lines
    finally:
        # After an error, joblib would advise on the batches that it has to cancel.
        with captured_warnings():
            finished.close()


def _on_cores(batches: Iterator[_Batch], workers: int) -> Generator[_Done, None, None]:
    from joblib import Parallel, delayed, parallel_config

    with parallel_config("loky", inner_max_num_threads=1):
        parallel = Parallel(workers, return_as="generator", batch_size=1, max_nbytes=None)
    try:
        for first in batches:
            ahead = (
                each
                for part in ([first], islice(batches, _BATCHES_AHEAD * workers))
                for each in part
            )
            yield from parallel(delayed(_run)(each, os.getpid()) for each in ahead)
    except BrokenExecutor as error:
        raise UndecidedError(_LOST) from error


def _on_cluster(batches: Iterator[_Batch], address: str) -> Generator[_Done, None, None]:
    from concurrent.futures import CancelledError

    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise InputError("a scheduler needs Dask: pip install 'polypick[cluster]'") from error
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address!r:.80}; start one, or check the address"
        ) from error
    pending: deque[Any] = deque()
    try:
        while True:
            room = 4 * max(len(client.nthreads()), 1) - len(pending)
            pending += (
                client.submit(_run, each, pure=False) for each in islice(batches, max(room, 0))
            )
            if not pending:
                return
            for _ in range(max(len(pending) // 4, 1)):
                yield pending.popleft().result()
    except KilledWorker as error:
        raise UndecidedError(_LOST) from error
    except (OSError, CancelledError) as error:
        raise UndecidedError("the scheduler was lost; run again to resume") from error
    finally:
        client.close()


def _sendable(cell: Cell) -> bytes:
    try:
        return cloudpickle.dumps(cell)
    except Exception as error:
        raise InputError(
            f"a function of the study cannot be sent to a worker ({error}); use one worker"
        ) from error


@lru_cache(maxsize=2)
def _received(cell: bytes, python: str) -> Cell:
    """Return a cell, kept between batches so that its sampler and true values are made once."""
    # A function that cannot be imported travels as bytecode, which crashes another Python.
    if python != _PYTHON and b"_make_function" in cell:
        raise InputError(
            f"a worker runs Python {_PYTHON}, and cannot run the study's own functions from "
            f"Python {python}; start the workers with Python {python}"
        )
    try:
        return cloudpickle.loads(cell)
    except (ImportError, AttributeError) as error:
        raise InputError(f"a worker cannot load the study ({error}); install that there") from error


def _run(batch: _Batch, parent: int | None = None) -> _Done:
    if parent == os.getppid():
        _end_with(parent)
    with TURN:
        cell = _received(batch.cell, batch.python) if isinstance(batch.cell, bytes) else batch.cell
        # The number of threads changes the order of sums, and so the last digits.
        with _thread_pools().limit(limits=1):
            start = time.perf_counter()
            scores = cell.replicates(batch.replicates)
    lines = [encode(i, each) for i, each in enumerate(scores, batch.offset + batch.replicates[0])]
    return _Done(batch.offset, lines, time.perf_counter() - start)


@cache
def _thread_pools() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401  (SciPy has a BLAS of its own, seen only once loaded)

    return ThreadpoolController()


@cache
def _end_with(parent: int) -> None:
    """End this worker if the run is killed; joblib would leave it behind."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
