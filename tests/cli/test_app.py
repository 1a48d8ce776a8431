import subprocess
import sys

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
