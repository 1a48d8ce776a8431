"""The reference page is current, and the links between the pages are whole."""

import re

import pytest

from docs.write_reference import DOCS, command_functions, reference


def read(page):
    return (DOCS / page).read_text(encoding="utf-8")


def test_the_page_is_current():
    assert read("reference.md") == reference(), "run: python docs/write_reference.py"


@pytest.mark.parametrize("name", command_functions())
def test_a_command_lists_the_flags_of_its_help(name, cli):
    flags = r"(?<![\w-])--?[a-z][\w-]*"
    section = re.search(rf"^### `polypick {name}\b.*?^##", reference(), re.M | re.S)[0]
    listed = re.findall(flags, " ".join(re.findall(r"^\| `(-.*?)`", section, re.M)))
    entries = re.findall(r"^  (-.*?)(?:  |$)", cli(name, "--help").out, re.M)
    assert {*listed, "--help"} == set(re.findall(flags, " ".join(entries)))


def test_the_overview_has_every_command():
    overview = read("command-line.md")
    assert [name for name in command_functions() if f"| `{name}` |" not in overview] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links_to_sections_find_their_headings():
    broken = [
        f"{page.name}: {target}#{anchor}"
        for page in DOCS.rglob("*.md")
        for target, anchor in re.findall(r"\]\(([\w./-]*)#([\w-]+)\)", read(page))
        if anchor not in anchors(page.parent / (target or page.name))
    ]
    assert broken == []
