"""benchmarks/run_all.py, on a copy whose benchmarks are made up and time nothing."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

BENCHMARKS = Path(__file__).parents[1] / "benchmarks"
MARKERS = "<!-- begin: written by benchmarks/run_all.py -->\n<!-- end -->"


@pytest.fixture
def folder(tmp_path):
    for name in ("run_all", "page", "harness", "r_peer"):
        shutil.copy(BENCHMARKS / f"{name}.py", tmp_path)
    return tmp_path


def add(folder, name, body):
    imports = "from harness import Comparison as C, Cost\nfrom r_peer import r_seconds\n"
    (folder / f"{name}.py").write_text(f"{imports}def run():\n    {body}\n", encoding="utf-8")


def run_all(folder, *arguments):
    page = folder / "page.md"
    done = subprocess.run(
        [sys.executable, "-B", folder / "run_all.py", "--page", page, *arguments],
        env=os.environ | {"POLYPICK_RSCRIPT": str(folder / "no-such-program")},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    return done, page.read_text(encoding="utf-8")


def test_rows_that_are_not_measured_again_keep_their_figures_and_setup(folder):
    (folder / "page.md").write_text(f"Above.\n{MARKERS}\nBelow.\n", encoding="utf-8")
    add(folder, "a", "return [C('plain', 'x', 4, 1, 2), C('in R', 'x', 1, 1, 2)]")
    add(folder, "b", "return [C('second', 'x', 5, 1, 2)]")
    done, page = run_all(folder)
    assert done.returncode == 0 and "missed targets: 1" in done.stdout
    assert page.startswith("Above.\n") and page.endswith("\nBelow.\n")
    assert "2 of 3 targets" in page

    (folder / "page.md").write_text(page.replace("Setup 1: ", "Setup 1: Old "), encoding="utf-8")
    add(folder, "a", "r_seconds('evd', '', []); return [C('plain', 'x', 7, 1, 2)]")
    add(folder, "b", "return []")
    add(folder, "c", "raise ModuleNotFoundError(name='quadprog')")
    add(folder, "d", "raise SystemExit('broken')")
    done, page = run_all(folder, "--only", "d", "a", "c")
    assert done.returncode == 1
    assert all(said in done.stderr for said in ("Skipped R", "Skipped quadprog", "d.py failed"))
    assert "4.00×" not in page and "Setup 2: Old" in page
    assert "| 7.00× | 2× | yes | `a.py` | 1 |" in page
    assert "| 1.00× | 2× | **no** | `a.py` | 2 |" in page
    assert "| 5.00× | 2× | yes | `b.py` | 2 |" in page


def test_only_outside_baselines_count_and_each_job_counts_once(folder):
    (folder / "page.md").write_text(MARKERS, encoding="utf-8")
    add(
        folder,
        "a",
        "return [C('lost', 'slow', 90, 1, 2), C('lost', 'best; missed 1', 1, 2), "
        "C('won', 'stopped', 3, 1, 5, True), C('even', 'x', 1.1, 1), Cost('own', 'us', 50, 1, 2)]",
    )
    done, page = run_all(folder)
    speedups, costs = page.split("## Costs")
    assert "3 jobs, polypick is faster in 1, slower in 1, and within a factor of 1.25 in 1" in page
    assert "1 of 2 targets" in speedups and "1 of 1 targets" in costs
    assert "| own |" in costs and "| own |" not in speedups
    assert "| 0.50× | none | – |" in speedups
    assert "| > 3,000.00 | 1,000.00 | > 3.00× | 5× | not shown |" in speedups
    assert "missed targets: 1" in done.stdout

    add(folder, "a", "r_seconds('evd', '', []); return [C('lost', 'best; missed 2', 1, 2)]")
    speedups, costs = run_all(folder, "--only", "a")[1].split("## Costs")
    assert "| lost | slow |" in speedups and "| own |" in costs
    assert "missed 2" in speedups and "missed 1" not in speedups


def test_a_page_without_markers_is_refused_before_anything_runs(folder):
    (folder / "page.md").write_text("Prose.\n", encoding="utf-8")
    add(folder, "a", "print('ran'); return []")
    done, page = run_all(folder)
    assert (done.returncode, done.stdout, page) == (2, "", "Prose.\n")
    assert "needs the line" in done.stderr
