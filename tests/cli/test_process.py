"""The program as a process: its streams, its statuses, its progress and its plots."""

import io
import json
import os
import re
import shutil
import subprocess
import sys
import threading
from pathlib import Path
from xml.etree import ElementTree

import pytest

import polypick as pp
from docs.extensions.generated_reference import command_functions
from polypick.cli import progress
from polypick.cli.output import reporting
from polypick.progress import report

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")
posix = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a shell and /dev/full")


def shell(line, **environment):
    line = line.replace("polypick", f'"{sys.executable}" -m polypick')
    return subprocess.run(
        [shutil.which("bash"), "-o", "pipefail", "-c", line],
        capture_output=True,
        env=os.environ | {"PYTHONUNBUFFERED": "", "POLYPICK_TRACEBACK": ""} | environment,
    )


def errors(run):
    return [line for line in run.stderr.decode().splitlines() if not line.endswith(" s)")]


@posix
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_is_no_verdict(unbuffered):
    # One write, larger than the pipe, is cut short and is the last.
    run = shell("polypick sample 1 -n 9000 | head -2", PYTHONUNBUFFERED=unbuffered)
    assert (run.returncode, errors(run)) == (141, [])


@posix
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("line", ["check 1 >/dev/full", "check 2 --json >&-", "--help >/dev/full"])
def test_an_answer_that_cannot_be_written_is_an_error(line, unbuffered):
    run = shell(f"polypick {line}", PYTHONUNBUFFERED=unbuffered)
    (message,) = errors(run)
    assert run.returncode == 2
    assert message.startswith("error: cannot write to standard output: ")


@posix
@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-"])
def test_a_lost_note_changes_neither_answer_nor_status(redirection, tmp_path):
    run = shell(f"polypick check 1 --json --certificate {tmp_path}/proof.json {redirection}")
    assert (run.returncode, json.loads(run.stdout)["pickands"]) == (0, True)


@posix
def test_redirected_output_is_utf8():
    run = shell("polypick check 1-t^3+t^4; polypick check 1+ξ", PYTHONIOENCODING="cp1252")
    assert "A″(1/3)" in run.stdout.decode()
    assert "ξ" in run.stderr.decode()


@pytest.mark.parametrize("fault", [ZeroDivisionError("a\nb"), SystemExit(1), EOFError(), OSError()])
def test_an_unforeseen_fault_is_no_verdict(cli, monkeypatch, fault):
    def fail(*_, **__):
        raise fault

    monkeypatch.delenv("POLYPICK_TRACEBACK")
    monkeypatch.setattr("polypick.checking.check", fail)
    run = cli("check", "1", "--json")
    assert (run.status, run.err.count("\n")) == (2, 1)
    assert type(fault).__name__ in run.json["error"]


@pytest.mark.parametrize("name", command_functions())
def test_help_has_no_markup(cli, name):
    assert re.findall(r"<str>|<list|\[\[|\\\[|\{[A-Z]+\}|x>=", cli(name, "--help").out) == []


@pytest.mark.parametrize(("total", "shown"), [(7, "cutting: 3 of 7 ("), (0, "working (")])
def test_any_long_command_shows_progress(cli, monkeypatch, total, shown):
    said = threading.Event()

    def slow(*arguments, **options):
        report(3, total, "cutting")
        assert said.wait(60)
        return check(*arguments, **options)

    check, say = pp.check, progress.say
    monkeypatch.setattr("polypick.checking.check", slow)
    monkeypatch.setattr(progress, "say", lambda line: (say(line), shown in line and said.set()))
    monkeypatch.setattr(progress, "_QUIET_SECONDS", -1)
    run = cli("check", "1", "--json")
    assert shown in run.err
    assert run.json["pickands"] is True


@pytest.mark.parametrize(("terminal", "has_bar"), [("xterm", True), ("dumb", False)])
def test_a_terminal_shows_progress_and_warnings(monkeypatch, terminal, has_bar):
    shown = threading.Event()

    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def write(self, text):
            if "cutting: 3 of 7 (" in text:
                shown.set()
            return super().write(text)

    screen = Terminal()
    monkeypatch.setattr("rich.console.Console._environ", {"TERM": terminal, "COLUMNS": "100"})
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", -1)
    with reporting(False) as output:
        report(3, 7, "cutting")
        assert shown.wait(60)
        output.warn("ties in [/flow]")
    assert "warning: ties in [/flow]\n" in screen.getvalue()
    assert ("━" in screen.getvalue()) == has_bar
    assert sys.stderr is screen


def test_the_count_of_finished_work_gives_way(monkeypatch):
    with reporting(False) as output:
        report(6, 7, "reading")
        assert output.monitor._state()[:2] == (6, 7)
        monkeypatch.setattr(progress, "_STALE_SECONDS", -1)
        assert output.monitor._state()[2].startswith("working")
        output.progress("resampling")(1, 9)
        assert output.monitor._state()[:2] == (1, 9)


@posix
def test_workers_start_without_standard_error(tmp_path):
    spec = tmp_path / "study.toml"
    spec.write_text('sizes = [20]\nmodels = {a = "1"}\nmethods = {b = "estimate"}\n')
    run = shell(f"polypick study {spec} --replications 2 --workers 2 --out {tmp_path}/out 2>&-")
    assert run.returncode == 0, run.stdout


def test_no_control_character_reaches_a_header_or_a_message(cli, tmp_path):
    path, margins = tmp_path / "model.json", [pp.GEV(0, 1, 0)] * 2
    pp.save(pp.JointModel(pp.families.Logistic(0.5), margins, ("a\x1b[2J", "y")), path)
    assert cli("sample", path, "-n", 1).out.startswith("a\\x1b[2J,y\n")
    assert "no\\x1b.csv" in cli("fit", "no\x1b.csv").err


@posix
def test_plots_ignore_a_notebooks_backend_and_latex(data_dir, tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\n")
    run = shell(
        f"cd {tmp_path}; polypick compare {data_dir}/fox.csv --models logistic --plot best.svg",
        MPLBACKEND="module://no_such_package.backend_inline",
        # A LaTeX run would fail even where LaTeX is installed.
        PATH="/nonexistent",
    )
    assert run.returncode == 0, run.stderr
    assert "logistic" in (tmp_path / "best.svg").read_text().lower()


def test_drawing_leaves_the_users_style(data_dir, tmp_path):
    import matplotlib

    with matplotlib.rc_context({"text.usetex": True}):
        pp.plot_fit(pp.fit(pp.read_table(data_dir / "fox.csv"), 3), tmp_path / "fit.svg")
        assert matplotlib.rcParams["text.usetex"]


@pytest.mark.parametrize(
    ("command", "columns"), [("fit", 2), ("estimate", 2), ("estimate", 3), ("estimate", 4)]
)
@pytest.mark.filterwarnings("error:Glyph")
def test_control_characters_in_names_are_escaped(cli, tmp_path, command, columns):
    names = ["a\x01b", "c\x1b[2Jd", "e\x02f", "g\x7fh"][:columns]
    rows = pp.multivariate.Logistic(0.5, columns).rvs(20, rng=0).tolist()
    data, plot = tmp_path / "data.csv", tmp_path / "plot.svg"
    data.write_text("\n".join(",".join(map(str, row)) for row in [names, *rows]))
    run = cli(command, data, "--plot", plot)
    assert ElementTree.parse(plot).getroot().tag.endswith("svg")
    assert "a\\x01b" in plot.read_text()
    assert "\x1b" not in run.out + run.err


def test_half_a_character_in_a_model_file_is_named(cli, tmp_path):
    path, margins = tmp_path / "model.json", [pp.GEV(0, 1, 0)] * 2
    pp.save(pp.JointModel(pp.families.Logistic(0.5), margins, ("north", "y")), path)
    path.write_text(path.read_text().replace("north", "\\ud800"))
    run = cli("sample", path, "-n", 2)
    assert (run.status, run.out) == (2, "")
    assert "'\\ud800' holds half a character" in run.err


def test_a_dash_is_never_a_file(cli, data_dir, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    draws = ["sample", "1", "-n", 3, "--seed", 0]
    assert cli(*draws, "--out", "-").out == cli(*draws).out
    assert cli("check", "1", "--certificate", "-").status == 2
    assert cli("fit", data_dir / "fox.csv", "--out", "-").status == 2
    assert cli("study", data_dir.parent / "study.toml", "--out", "-").status == 2
    assert list(tmp_path.iterdir()) == []


def test_a_budget_needs_its_search(cli, data_dir):
    run = cli("fit", data_dir / "fox.csv", "--budget", 500)
    assert run.status == 2
    assert "--global" in run.err


@pytest.mark.parametrize(
    ("size", "call", "cause", "starts"),
    [(5, "fit", "at least 10 rows", False), (20, "math:sqrt", "every replicate failed", True)],
)
def test_a_study_with_no_figure_is_no_success(cli, tmp_path, size, call, cause, starts):
    spec = tmp_path / "study.toml"
    spec.write_text(f'sizes = [{size}]\nmodels = {{a = "1"}}\nmethods = {{b = "{call}"}}\n')
    run = cli("study", spec, "--quick", "--workers", 1, "--out", tmp_path / "out")
    assert (run.status, (tmp_path / "out").exists()) == (2, starts)
    assert cause in run.err
