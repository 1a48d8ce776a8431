"""The examples in the README and the docs run, and print what they show."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
BLOCK = re.compile(r"^```(pycon|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def name_of(page):
    return page.relative_to(ROOT).as_posix().removeprefix("docs/")


@pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")
@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_examples(page, cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, namespace, page.name, str(page), 0)
            report = []
            runner = doctest.DocTestRunner(verbose=False, optionflags=FLAGS)
            runner.run(test, out=report.append, clear_globs=False)
            assert not report, "".join(report)
            namespace = test.globs
            continue
        for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            line, _, shown = example.partition("\n")
            program, *arguments = shlex.split(line, comments=True)
            assert program == "polypick", f"use a sh block for: {line}"
            run = cli(*arguments)
            printed = run.err if shown.startswith("error:") else run.out
            assert (run.status == 2) == shown.startswith("error:"), f"{line}\n{run.err}"
            matches = doctest.OutputChecker().check_output(shown, printed, FLAGS)
            assert not shown.strip() or matches, f"{line}\n{printed}"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([\w./-]+\.\w+)(?:#[\w-]*)?\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_source_files_that_a_page_names_exist(page):
    pattern = r"(?<![\w/])(?:polypick|proofs|benchmarks|examples|tests|docs)/[\w/-]+\.py\b"
    named = re.findall(pattern, page.read_text(encoding="utf-8"))
    assert [
        p for p in named if not (ROOT / p).exists() and not (ROOT / "polypick" / p).exists()
    ] == []
