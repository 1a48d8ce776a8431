import gc
import json
import os
from dataclasses import dataclass
from pathlib import Path

# Test workers already fill the cores, and BLAS threads on top of them only slow small problems.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# A bug must fail its test, and not pass for a refusal of bad input.
os.environ["POLYPICK_TRACEBACK"] = "1"

import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers

# Hypothesis also draws the constants of the modules imported so far, which depend on what a worker
# ran before. Without them a seed gives the same examples in every run.
providers.is_local_module_file = lambda path: False
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_configure():
    # SymPy and the collected tests are many long-lived objects, slow to scan for cycles.
    gc.set_threshold(100_000)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture
def data_dir():
    return Path(__file__).parents[1] / "examples" / "data"


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run the command line in this process."""
    from polypick.cli import main

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Run(status, *capsys.readouterr())

    return run
