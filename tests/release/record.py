"""Pins a release: ``python -P -m tests.release.record COMMIT``, with that commit's code first on
``PYTHONPATH`` and this repository second. A pinned release is never recorded again.
"""

import contextlib
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

import polypick as pp
from tests.release import describe, uses


def results():
    """Return the members of each class that a call leads to, at the first place where it does."""
    seen, found = set(), {}
    for call in uses.RESULTS:
        result = describe.evaluate(call)
        found[call] = entry = {"members": {}}
        for path, part in describe.parts(result):
            if type(part) not in seen:
                seen.add(type(part))
                entry["members"][path] = describe.members(part)
        if hasattr(result, "to_dict"):
            entry["keys"] = fewest(describe.key_paths(json.loads(json.dumps(result.to_dict()))))
    return found


def fewest(paths):
    """Leave out the bare paths that a typed one implies."""
    return sorted(paths - {path.rpartition(": ")[0] for path in paths})


def write(path, pinned):
    # One innermost list or object a line keeps the files short enough to read.
    text = json.dumps(pinned, indent=1, ensure_ascii=False)
    text = re.sub(r"\[\n[^\[\]{}]*?\n *\](?=,?\n)", lambda m: re.sub(r"\n *", " ", m[0]), text)
    path.write_text(text + "\n", encoding="utf-8")


def record(folder):
    folder.mkdir()
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        shutil.copytree(Path(pp.__file__).parents[1] / "examples", "examples")
        stored = Path("stored")
        stored.mkdir()
        runs = {command: describe.run(command) for command in uses.COMMANDS}
        for name, call in uses.MODELS.items():
            pp.save(describe.evaluate(call), stored / f"model-{name}.json")
        (stored / "study/results.json").rename(stored / "study.json")
        shutil.rmtree(stored / "study")
        names = {n: describe.describe_name(describe.resolve(n)) for n in describe.public_names()}
        write(folder / "names.json", names)
        write(folder / "results.json", results())
        write(folder / "flags.json", describe.flags())
        write(
            folder / "commands.json",
            {line: {"status": s, "keys": fewest(keys)} for line, (s, keys) in runs.items()},
        )
        write(
            folder / "stored.json", {p.name: describe.contents(p) for p in sorted(stored.iterdir())}
        )
        shutil.copytree(stored, folder / "stored")


if __name__ == "__main__":
    record(Path(__file__).resolve().parent / sys.argv[1])
