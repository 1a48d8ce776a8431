import os

import pytest

from polypick import storage
from polypick.errors import InputError, LimitError


def test_a_document_reads_back(tmp_path):
    document = {"format": "model", "version": 1, "θ": ["-3/4"]}
    storage.write_document(tmp_path / "a.json", document)
    assert storage.read_json(tmp_path / "a.json") == document
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize(
    ("failure", "seen"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "No space left"), InputError)],
)
def test_a_failed_write_loses_nothing(tmp_path, failure, seen):
    path = tmp_path / "a"
    path.write_text("old")
    with pytest.raises(seen), storage.atomic_writer(path) as stream:
        stream.write(b"new")
        raise failure
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(os.name != "posix", reason="needs links, modes and named pipes")
def test_links_modes_and_pipes_survive(tmp_path):
    target, link, pipe = tmp_path / "target", tmp_path / "link", tmp_path / "pipe"
    target.touch(0o600)
    link.symlink_to(target)
    storage.write_text(link, "new")
    assert link.is_symlink() and target.read_text() == "new"
    assert target.stat().st_mode & 0o777 == 0o600
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        storage.write_text(pipe, "new")
        assert reader.read() == b"new" and pipe.is_fifo()


@pytest.mark.parametrize("name", ["", "new/", "missing/a.json", "x" * 5000], ids=lambda x: x[:9])
def test_bad_destinations(tmp_path, name):
    with pytest.raises(InputError, match="cannot write"):
        storage.write_text(f"{tmp_path}/{name}", "text")
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("content", [b"", b'{"a": ', b"\x89PNG", b"[" * 100_000], ids=len)
def test_broken_json(tmp_path, content):
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(InputError, match="not a complete JSON file"):
        storage.read_json(tmp_path / "a")


def test_missing_and_oversized_files(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="cannot read"):
        storage.read_json(tmp_path / "a")
    (tmp_path / "a").write_text("[1, 2]")
    monkeypatch.setattr(storage, "DOCUMENT_BYTES", 5)
    with pytest.raises(LimitError):
        storage.read_json(tmp_path / "a")


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ([], 'no "format"'),
        ({"format": "other"}, "its format is 'other'"),
        ({"format": "model", "version": True}, "whole number"),
        ({"format": "model", "version": 3}, "upgrade"),
    ],
)
def test_other_formats_and_newer_versions(document, message):
    storage.require_format({"format": "model", "version": 2}, "model", 2, "a.json")
    with pytest.raises(InputError, match=message):
        storage.require_format(document, "model", 2, "a.json")
