"""Programs written against a release keep working, and the files that it stored open whole."""

import contextlib
import json
import pickle
import shutil
from pathlib import Path

import pytest

import polypick as pp
from tests.release import describe

HERE = Path(__file__).parent
# The pinned claim has a whole proof, so its list of assumptions has no item to show this type.
ASSUMPTION = ".claims[].leans_on[]: str"


def pinned(name):
    """Return the cases in one file of every release, as (release's folder, key, value)."""
    return [
        pytest.param(path.parent, key, value, id=f"{path.parent.name} {key}")
        for path in sorted(HERE.glob(f"*/{name}.json"))
        for key, value in json.loads(path.read_text(encoding="utf-8")).items()
    ]


@pytest.fixture(scope="module", autouse=True)
def workplace(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    shutil.copytree(HERE.parents[1] / "examples", folder / "examples")
    with contextlib.chdir(folder):
        yield


def breaks(old, new):
    """Return the ways in which a call that suited the `old` signature fails with the `new`."""
    if old is None:
        return []
    if new is None:
        return ["it cannot be called"]
    found = []
    now = {name: (index, kind, default) for index, (name, kind, default) in enumerate(new)}
    for index, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR"):
            found += [] if any(p[1] == kind for p in new) else [f"*{name} is gone"]
        elif name not in now:
            found.append(f"{name} is gone")
        elif kind != "KEYWORD_ONLY" and now[name][:2] != (index, kind):
            found.append(f"{name} has moved")
        elif default not in (None, now[name][2]):
            found.append(f"{name} has another default")
    released = {name for name, _, _ in old}
    return found + [
        f"{name} is newly required"
        for name, kind, default in new
        if name not in released and default is None and not kind.startswith("VAR")
    ]


def broken_members(old, thing):
    new = describe.members(thing)
    gone = [f"{name} is gone" for name in old if name not in new]
    return gone + [
        f"{name}: {b}" for name in old.keys() & new for b in breaks(old[name], new[name])
    ]


@pytest.mark.parametrize(
    ("changed", "fault"),
    [
        (lambda a, b=1, d=0, *, c=2, e=3: None, None),
        (lambda a, *, c=2: None, "b is gone"),
        (lambda a, d=0, b=1, *, c=2: None, "b has moved"),
        (lambda a, *, b=1, c=2: None, "b has moved"),
        (lambda a, b=1, *, c=3: None, "c has another default"),
        (lambda a, b, *, c=2: None, "b has another default"),
        (lambda a, b=1, *, c=2, d: None, "d is newly required"),
    ],
)
def test_the_comparison_notices_a_break(changed, fault):
    old = describe.signature(lambda a, b=1, *, c=2: None)
    assert breaks(old, describe.signature(changed)) == ([fault] if fault else [])


@pytest.mark.parametrize(("release", "name", "old"), pinned("names"))
def test_public_names(release, name, old):
    value = describe.resolve(name)
    new = describe.describe_name(value)
    assert breaks(old.get("signature"), new.get("signature")) == []
    assert set(old.get("keys", ())) <= set(new.get("keys", ()))
    assert set(old.get("bases", ())) <= set(new.get("bases", ()))
    assert broken_members(old.get("members", {}), value) == []


@pytest.mark.parametrize(("release", "call", "old"), pinned("results"))
def test_results_keep_their_members_also_when_pickled(release, call, old):
    original = describe.evaluate(call)
    # Reading the members first fills the caches, which must pickle too.
    list(describe.parts(original))
    for result in (original, pickle.loads(pickle.dumps(original))):
        for path, members in old["members"].items():
            assert broken_members(members, eval(path, {"result": result})) == [], path
        if "keys" in old:
            keys = json.loads(json.dumps(result.to_dict()))
            assert set(old["keys"]) - {ASSUMPTION} <= describe.key_paths(keys)
            assert (keys, str(result)) == (
                json.loads(json.dumps(original.to_dict())),
                str(original),
            )


@pytest.mark.parametrize(("release", "command", "old"), pinned("flags"))
def test_flags(release, command, old):
    new = describe.flags()[command]
    assert [flag for flag, facts in new.items() if facts["required"] and flag not in old] == []
    for flag, facts in old.items():
        assert new[flag]["takes a value"] == facts["takes a value"], flag
        assert new[flag]["required"] <= facts["required"], flag
        assert new[flag]["repeats"] >= facts["repeats"], flag
        # A default that is no longer shown is held by the command's own results.
        assert new[flag]["default"] in (facts["default"], None), flag


@pytest.mark.parametrize(("release", "command", "old"), pinned("commands"))
def test_commands_keep_their_status_and_json_keys(release, command, old):
    # What a command reads is the release's own file.
    shutil.copytree(release / "stored", "stored", dirs_exist_ok=True)
    status, keys = describe.run(command)
    assert status == old["status"]
    assert set(old["keys"]) - {ASSUMPTION} - keys == set()


def test_a_claim_with_assumptions_lists_them_as_released():
    assert ASSUMPTION in describe.run("verify GP-Thm-3.1")[1]


def unbracketed(entry):
    """Drop the ends that isolate a root: any will do, and the values show which root it is."""
    return {key: value for key, value in entry.items() if key not in ("low", "high")}


@pytest.mark.parametrize(("release", "name", "old"), pinned("stored"))
def test_stored_files_open_whole(release, name, old):
    path = release / "stored" / name
    new = describe.contents(path)
    if "values" in old:
        assert new == old | {"values": pytest.approx(old["values"], rel=1e-9)}
        # Written again, every exact number is the one that was stored.
        pp.save(pp.load(path), "again.json")
        stored, again = (
            json.loads(p.read_text("utf-8"), object_hook=unbracketed)
            for p in (path, Path("again.json"))
        )
        summaries = {"fit", "estimate", "version"}
        assert {key: again[key] for key in stored.keys() - summaries} == {
            key: stored[key] for key in stored.keys() - summaries
        }
    else:
        assert new == old
