import errno
import os
import signal
import socket
import subprocess
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest
from threadpoolctl import threadpool_info

import polypick as pp
from polypick.studies import workers
from polypick.studies.functions import describe

SPECIFICATION = """
sizes = [20, 30]
replications = 6
models.A = "1 - t + t^2"
methods.cfg = {call = "estimate", project = "none"}
methods.own = "own:noise"
"""
OWN = """
def noise(data, rng):
    return data[0, 0] + rng.normal()
"""
CHILD = """
import sys, polypick as pp
def pause(done, total, now):
    if done == 5:
        print("paused", flush=True)
        sys.stdin.read()
pp.Study.from_toml(sys.argv[1]).run(sys.argv[2], workers=1, progress=pause)
"""


@pytest.fixture
def study(tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    (tmp_path / "s.toml").write_text(SPECIFICATION)
    return pp.Study.from_toml(tmp_path / "s.toml")


def run(study, out=None, workers=1, **options):
    return study.run(out, workers=workers, figures=False, **options)


def test_two_workers_match_one_and_a_lost_worker_is_survived(study, tmp_path):
    fuse, parent = tmp_path / "fuse", os.getpid()

    def threads(data):
        if len(data) == 30 and os.getpid() != parent and fuse.exists():
            os._exit(1)
        return max(pool["num_threads"] for pool in threadpool_info())

    study = replace(study, methods=study.methods | {"threads": threads})
    fuse.touch()
    with pytest.raises(pp.UndecidedError, match="run again to resume"):
        run(study, tmp_path / "out", 2)
    fuse.unlink()
    result = run(study, tmp_path / "out", 2)
    assert result == run(study)
    assert result.get("value", n=20, method="threads").value == 1


def test_a_cluster_gives_the_same_result(study):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as cluster:
        assert run(study, workers=None, scheduler=cluster.scheduler_address) == run(study)


def test_a_worker_on_another_python_is_named():
    def cell(method):
        return workers._sendable(pp.Study({"a": "1"}, [20], {"b": method})._cells()[0])

    assert workers._received(cell("estimate"), "3.0").n == 20
    with pytest.raises(pp.InputError, match=r"start the workers with Python 3\.0"):
        workers._received(cell(lambda rows: 1.0), "3.0")


def test_an_unreachable_scheduler_is_named(study, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("polypick.studies.workers._CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(pp.InputError, match="cannot reach a Dask scheduler"):
            study.run(scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")


def test_a_folder_is_locked_until_its_run_is_killed_and_then_resumes(study, tmp_path):
    out = tmp_path / "out"
    command = [sys.executable, "-c", CHILD, tmp_path / "s.toml", out]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        try:
            assert child.stdout.readline() == b"paused\n"
            with pytest.raises(pp.InputError, match="another run"):
                run(study, out)
        finally:
            child.kill()
    assert child.returncode == -signal.SIGKILL
    assert 5 <= (out / "journal.log").read_bytes().count(b"\n") < 12
    assert run(study, out) == run(study)


@pytest.mark.parametrize(
    ("damage", "redone"),
    [
        (lambda text: text, 0),
        (lambda text: text[:-1], 1),
        (lambda text: text[:-20] + b"\0" * 50, 1),
        (lambda text: text.replace(b'[3,[{"n', b'[3,[{"m'), 3),
        (lambda text: text.partition(b"\n")[2], 6),
    ],
)
def test_only_damaged_records_and_later_ones_are_redone(tmp_path, capsys, damage, redone):
    study = pp.Study({"A": "1"}, 5, {"m": lambda data: print("call") or data[0, 0]}, 6)
    first, journal = run(study, tmp_path), tmp_path / "journal.log"
    whole = journal.read_bytes()
    journal.write_bytes(damage(whole))
    assert run(study, tmp_path) == first
    assert capsys.readouterr().out.count("call") == 6 + redone
    assert journal.read_bytes() == whole


def test_a_full_disk_is_reported_and_survived(study, tmp_path, monkeypatch):
    class Full:
        def __init__(self, path):
            self.stream = open(path, "ab")  # noqa: SIM115, PTH123

        def __enter__(self):
            return self

        def __exit__(self, *_):
            self.stream.close()

        def writelines(self, lines):
            self.stream.write(lines[0][:30])
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def opener(path, mode="r", *others, real=Path.open, **keys):
        is_full = mode == "ab" and path.stat().st_size
        return Full(path) if is_full else real(path, mode, *others, **keys)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", opener)
        with pytest.raises(pp.InputError, match=r"No space left.*resume"):
            run(study, tmp_path / "out")
    assert run(study, tmp_path / "out") == run(study)


@pytest.mark.parametrize(
    ("file", "old", "new", "key"),
    [
        ("s.toml", "= 6", "= 7", "replications"),
        ("s.toml", "t + t^2", "t/2 + t^2/2", "models.A"),
        ("s.toml", '"none"', '"minorant"', "methods.cfg"),
        ("own.py", "] + rng", "] - rng", "methods.own"),
    ],
)
def test_a_changed_specification_is_refused(study, tmp_path, file, old, new, key):
    run(study, tmp_path / "out")
    before = {path: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    with pytest.raises(pp.InputError, match=f"{key} differs"):
        run(pp.Study.from_toml(tmp_path / "s.toml"), tmp_path / "out")
    assert before == {path: path.read_bytes() for path in (tmp_path / "out").iterdir()}


def test_another_s_results_are_not_overwritten(study, tmp_path):
    (tmp_path / "results.csv").write_text("mine")
    with pytest.raises(pp.InputError, match="choose another folder"):
        run(study, tmp_path)


class Scaled:
    def __init__(self, factor):
        self.factor = factor

    def __call__(self, data):
        return self.factor * data


@pytest.mark.parametrize(
    "make",
    [
        Scaled,
        lambda x: lambda data: x * data,
        lambda x: partial(pow, exp=x),
        lambda x: pp.multivariate.Logistic(f"1/{10**20 + x}", 3),
        lambda x: pp.families.Mixed(f"1/{10**20 + x}"),
    ],
)
def test_descriptions_follow_values_and_not_identity(make):
    first, same = make(1), make(1)
    assert describe(first) == describe(same) != describe(make(2))
