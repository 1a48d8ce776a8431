import subprocess
import sys

import pytest

import polypick as pp


def test_help_loads_no_heavy_library():
    program = (
        "import sys; from polypick.cli import main; main(['--help']);"
        "print({'numpy', 'scipy', 'sympy', 'flint', 'matplotlib', 'rich'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert b"lorentz" in run.stdout
    assert run.stdout.strip().endswith(b"set()")


def test_version_and_unknown_command(cli):
    assert cli("--version").out == f"polypick {pp.__version__}\n"
    run = cli("chek", "1")
    assert (run.status, run.out) == (2, "")
    assert "chek" in run.err


def test_every_public_name_resolves():
    assert [name for name in pp.__all__ if getattr(pp, name) is None] == []


def interrupt(*_, **__):
    raise KeyboardInterrupt


def interrupt_an_import(*_, **__):
    raise ImportError("initialization failed") from KeyboardInterrupt()


@pytest.mark.parametrize("stop", [interrupt, interrupt_an_import])
def test_ctrl_c_during_the_work_gives_one_json_object(cli, monkeypatch, stop):
    monkeypatch.setattr("polypick.checking.check", stop)
    run = cli("check", "1", "--json")
    assert (run.status, run.err) == (130, "error: interrupted\n")
    assert run.json == {"error": "interrupted", "warnings": []}


@pytest.mark.parametrize("stop", [interrupt, interrupt_an_import])
def test_ctrl_c_while_the_commands_load_is_quiet(cli, monkeypatch, stop):
    monkeypatch.setattr("polypick.cli.app.build_app", stop)
    run = cli("check", "1")
    assert (run.status, run.out, run.err) == (130, "", "")


def test_a_bug_is_not_taken_for_ctrl_c(cli, monkeypatch):
    monkeypatch.setattr("polypick.checking.check", lambda *_, **__: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        cli("check", "1")
