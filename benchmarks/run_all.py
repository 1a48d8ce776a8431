"""Run each speed benchmark in its own process, and write the table of docs/evidence/benchmarks.md.

A benchmark is a script in this folder with a function `run`. The exit status is 1 if one fails.
"""

import argparse
import ast
import multiprocessing
import os
import platform
import sys
import traceback
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from importlib import import_module, metadata
from pathlib import Path

import harness
from page import Row, read_rows, write_rows
from r_peer import r_versions

from polypick.errors import PolypickError
from polypick.storage import require_writable

FOLDER = Path(__file__).resolve().parent
PAGE = FOLDER.parent / "docs" / "evidence" / "benchmarks.md"
OPTIONAL = ("quadprog", "piqp")
PACKAGES = ("NumPy", "SciPy", "SymPy", "python-flint", *OPTIONAL)
UNTIMED = ("calibration",)  # statistical experiments that also call their entry point `run`


def benchmark_names() -> list[str]:
    """Return the scripts that define `run`, without importing any: a baseline may be missing."""
    return [
        path.stem
        for path in sorted(FOLDER.glob("*.py"))
        if path.stem not in UNTIMED
        for node in ast.parse(path.read_bytes(), path).body
        if isinstance(node, ast.FunctionDef) and node.name == "run"
    ]


def processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text(encoding="utf-8").splitlines():
            if line.startswith("model name"):
                return " ".join(line.partition(":")[2].split())
    return platform.processor() or platform.machine()


def describe_setup(note: str) -> str:
    """Return the hardware and the versions, on one line."""
    versions = [f"Python {platform.python_version()}"]
    for name in PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions.append(f"{name} {metadata.version(name)}")
    hardware = f"{processor()}, {os.cpu_count()} cores, {platform.system()}"
    return f"{hardware}; {', '.join([*versions, *r_versions()])}. {note}".strip()


def measure(name: str) -> tuple[list[harness.Comparison], bool]:
    """Return a benchmark's comparisons, and whether it had all its baselines."""
    try:
        comparisons = import_module(name).run()
    except ModuleNotFoundError as error:
        if error.name not in OPTIONAL:
            raise
        harness.skip(f'{error.name}: install it with pip install ".[benchmarks]"')
        comparisons = []
    finally:
        # This process would wait minutes at its exit for the idle workers that joblib keeps.
        for worker in multiprocessing.active_children():
            worker.terminate()
    return comparisons, not harness.skipped


def refresh(name: str, setup: str, page: Path) -> None:
    """Run one benchmark and put its rows on the page at once, so an interruption loses little."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        comparisons, is_complete = pool.submit(measure, name).result()
    harness.report(comparisons)
    new = [Row(c.row(), name, setup, not isinstance(c, harness.Cost)) for c in comparisons]
    rows = read_rows(page)
    kept = []
    if not is_complete:
        measured = {row.key for row in new}
        kept = [row for row in rows if row.script == name and row.key not in measured]
        print(f"{name}.py lacked a baseline; old rows kept: {len(kept)}.", file=sys.stderr)
    write_rows(page, [*(row for row in rows if row.script != name), *new, *kept])


def main() -> int:
    names = benchmark_names()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--only",
        action="extend",
        nargs="+",
        type=lambda name: Path(name).stem,
        choices=names,
        metavar="NAME",
        help=f"refresh these rows and keep the rest: {', '.join(names)}",
    )
    parser.add_argument("--note", default="", help="a sentence to add to the setup")
    parser.add_argument("--page", type=Path, default=PAGE, help="the page that holds the table")
    options = parser.parse_args()
    try:
        require_writable(options.page)
        read_rows(options.page)
    except PolypickError as error:
        parser.error(str(error))
    setup, failed = describe_setup(options.note), []
    for name in options.only or names:
        print(f"\n{name}.py", flush=True)
        try:
            refresh(name, setup, options.page)
        except (Exception, SystemExit):  # one broken benchmark must not cost the others their run
            traceback.print_exc()
            failed.append(name)
    rows = read_rows(options.page)
    if not options.only:
        rows = [row for row in rows if row.script in names]
        write_rows(options.page, rows)
    missed = [row.cells for row in rows if row.is_missed]
    print(f"\n{options.page} has {len(rows)} rows; missed targets: {len(missed)}.")
    if missed:
        print(*missed, sep="\n")
    for name in failed:
        print(f"{name}.py failed, and keeps its old rows.", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
