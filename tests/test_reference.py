"""The reference has every command, flag, JSON key and public name."""

import json
import re
from pathlib import Path

import pytest

from docs.extensions import generated_reference as generated
from tests.release.describe import public_names, resolve

REFERENCE = Path(__file__).parents[1] / "docs" / "reference"


def read(page):
    return (REFERENCE / page).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", generated.command_functions())
def test_a_command_lists_the_flags_of_its_help(name, cli):
    flags = r"(?<![\w-])--?[a-z][\w-]*"
    page = generated.expand(read("commands.md"))
    section = re.search(rf"^## {name}\n.*?(?=^## |\Z)", page, re.M | re.S)[0]
    listed = re.findall(flags, " ".join(re.findall(r"^`(-.*?)`$", section, re.M)))
    entries = re.findall(r"^  (-.*?)(?:  |$)", cli(name, "--help").out, re.M)
    assert {*listed, "--help"} == set(re.findall(flags, " ".join(entries)))


def test_every_public_name_is_on_a_page():
    topics = generated.public_names()
    assert [t for t in topics if f"<!-- python: {t} -->" not in read(f"python/{t}.md")] == []
    shown = {id(value) for names in topics.values() for value in names.values()}
    missing = [name for name in public_names() if id(resolve(name)) not in shown]
    assert set(missing) <= {"polypick:families", "polypick:multivariate", "polypick.cli:main"}


@pytest.mark.parametrize("name", generated.command_functions())
def test_a_command_has_its_released_json_keys_on_the_page(name):
    shared, *sections = read("json.md").split("\n## ")[2:]
    (section,) = [text for text in sections if text.startswith(f"{name}\n")]
    keys = {
        re.match(r"\.(\w+)", path)[1]
        for record in Path(__file__).parent.glob("release/*/commands.json")
        for command, found in json.loads(record.read_text(encoding="utf-8")).items()
        for path in found["keys"]
        if command.split()[0] == name and path.startswith(".")
    }
    assert keys - set(re.findall(r"`(\w+)`", shared + section)) == set()
