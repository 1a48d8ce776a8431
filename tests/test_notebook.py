"""The tutorial's notebook runs, shows its results richly, and has the steps of its page."""

import ast
import doctest
import json
import re
from pathlib import Path

NOTEBOOK = Path(__file__).parents[1] / "docs" / "tutorials" / "exact-likelihood.ipynb"
CELLS = [
    cell
    for cell in json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]
    if cell["cell_type"] == "code"
]


def test_it_is_kept_without_outputs():
    assert [(cell["outputs"], cell["execution_count"]) for cell in CELLS] == [([], None)] * 4


def test_it_has_the_code_of_its_page():
    page = NOTEBOOK.with_suffix(".md").read_text(encoding="utf-8")
    code = "".join(example.source for example in doctest.DocTestParser().get_examples(page))
    unprinted = re.sub(r"^print\((.*)\)$", r"\1", code, flags=re.MULTILINE)
    cells = "\n".join("".join(cell["source"]) for cell in CELLS)
    assert ast.dump(ast.parse(cells)) == ast.dump(ast.parse(unprinted))


def test_its_cells_give_latex_and_tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace, shown = {}, []
    for cell in CELLS:
        *statements, last = "".join(cell["source"]).splitlines()
        exec("\n".join(statements), namespace)
        shown.append(eval(last, namespace))
    truth, fit, gain, recheck = shown
    assert r"\frac" in truth._repr_latex_()
    assert "<td>proved, to 50 decimal places" in fit._repr_html_()
    assert gain > 0.1
    assert "Valid certificate" in recheck._repr_html_()
