import json
import pickle
import shlex
from pathlib import Path

import pytest

import polypick as pp

NOTE = Path(__file__).parents[2] / "examples" / "note.toml"
QUARTIC = 'region = "1 - t(1-t)(1 - b t(1-t))"; compare = '
STEPS = 'lorentz = "(t - 1/2)^2 + e"; compare = '
SLOW = 'region = "1-(a+b+c)t+a t^2+b t^3+c t^4"; compare = "a >= 0"; seconds = 1e-9'


@pytest.fixture
def claims(tmp_path):
    """Write a file with an entry for each text, in which "; " ends a line."""

    def write(*entries):
        text = "".join(f"[[claim]]\n{entry}\n" for entry in entries).replace("; ", "\n")
        (path := tmp_path / "claims.toml").write_text(text, encoding="utf-8")
        return path

    return write


def test_the_example_note_has_four_mistakes(cli):
    run = cli("verify", NOTE, "--json")
    assert run.status == 0
    wrong = [c["id"] for c in run.json["claims"] if c["verdict"] != "holds"]
    assert wrong == ["Example-3", "Remark-5", "Lemma-7", "Theorem-8"]
    paper = cli("verify", "GP-Ex-2", "--json").json
    assert (run.json.keys(), run.json["claims"][0].keys()) == (
        paper.keys(),
        paper["claims"][0].keys(),
    )
    assert not any(run.json["errata_by_rating"].values())


# Each entry holds with the first text in its gap, and is false with the second.
@pytest.mark.parametrize(
    ("entry", "right", "wrong"),
    [
        ('check = "1 - a t(1-t)"; given = "0 <= a <= {}"', "1", "1.001"),
        ('check = "1 - w1 w2"; dim = {}', "2", "3"),
        ("check = [1, {}, 1]; bernstein = true", "0.5", "0.49999999999999999999"),
        ("check = [1, 1, 1, 1, 1, {}]; bernstein = true; dim = 3", "1", "2"),
        ("check = '1 - \\frac{{{}}}{{2}} t(1-t)'", "2", "3"),
        (QUARTIC + '"-1 <= b {} 2"', "<=", "<"),
        (QUARTIC + '"-1 <= b <= {}"', "2", "3"),
        (QUARTIC + '"0 <= b <= 1"; claimed = "{}"', "sufficient", "necessary"),
        (QUARTIC + '"b <= 2"; claimed = "{}"', "Necessary", "sufficient"),
        (QUARTIC + '"-1 <= b <= 1/2"; {}', "degree = 4", "submodel = 5"),
        (
            'region = "t^2 - pq t + 1/4"; param = ["pq"]; compare = "pq <= 1"; nonnegative = {}',
            "true",
            "false",
        ),
        ('region = [1, "b", 1]; bernstein = true; compare = "{} <= b <= 1"', "1/2", "0"),
        ('lorentz = "t^2 + 1/10"; on = [-1, 1]; lorentz_degree = {}', "11", "12"),
        ('lorentz = "(t - 1/3)^2 + {}"; lorentz_degree = "none"', "0", "1/100"),
        ('lorentz = "t^2 - 1"; of-pickands = {}', "true", "false"),
        ('lorentz = "2, -1, 2"; bernstein = true; lorentz_degree = {}', '"3"', "0"),
        ('lorentz = "w1^2+w2^2+w3^2 - (w1 w2+w1 w3+w2 w3) + 1/4"; lorentz_degree = {}', "4", "5"),
        (STEPS + '"1/12 <= e {} 1/4"; lorentz_degree = 3', "<", "<="),
        (STEPS + '"{}"; lorentz_degree = 4', "false", "e = 1/16"),
        (STEPS + '"e = 0"; lorentz_degree = "none"; claimed = "{}"', "sufficient", "necessary"),
        ('lorentz = "t b"; param = "b"; compare = "b {} 0"', ">=", ">"),
        ('prove = "tau2 <= 3/4"; given = "tau1 = {}"', "1/2", "0.51"),
        ('prove = "tau2 - tau1 <= 7/40"; model = "submodel"; degree = {}', "4", "6"),
    ],
)
def test_every_key_reaches_the_question(claims, entry, right, wrong):
    result = pp.verify(claims(entry.format(right), entry.format(wrong)))
    assert [(c.verdict, c.evidence) for c in result.claims] == [
        ("holds", "proved"),
        ("refuted", "proved"),
    ]
    assert result.claims[0].question != result.claims[1].question


def test_each_claims_command_asks_the_same(cli, claims):
    path = claims(
        'lorentz = "-x + 3"; on = [-1, 4]; of_pickands = false',
        QUARTIC + '"-1 <= b <= 1/2"; degree = 4',
        'prove = "-A\'(0) <= 1/2"; given = "tau1 = 0"; seconds = 2.5',
        "check = [1, 0.4, 1]; bernstein = true",
        STEPS + '"e > 0"',
    )
    commands = [shlex.split(claim.command)[1:] for claim in pp.verify(path).claims]
    assert [cli(*words).status for words in commands] == [1, 0, 0, 1, 0]


@pytest.mark.parametrize(
    ("entries", "status"),
    [
        (['check = "t"'], 1),
        (['check = "t"; expect = "refuted"', 'check = "1"; expect = true'], 0),
        (['check = "1"; expect = false'], 1),
        (['check = "1"', SLOW], 3),
        ([SLOW + '; expect = "refuted"'], 3),
        (['check = "t"', SLOW], 1),
    ],
)
def test_exit_status(cli, claims, entries, status):
    assert cli("verify", claims(*entries)).status == status


def test_undecided_is_neither_verdict(claims):
    result = pp.verify(claims('check = "1 - t(1-t) exp(-t)"; seconds = 1e-9', SLOW))
    assert [(c.verdict, c.holds, c.evidence) for c in result.claims] == [
        ("undecided", None, None)
    ] * 2
    assert all("--seconds" in claim.detail for claim in result.claims)
    assert not result


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ('chek = "1"', "no key 'chek'; did you mean check?"),
        ('expect = "holds"', "it has none"),
        ('check = "1"; prove = "tau1 < 1"', "it has check and prove"),
        ('check = "1"; degree = 4', "no check key 'degree'"),
        ('check = "1"; out = "model.json"', "no check key 'out'"),
        ('check = "1 - t(1-t"', "never closed"),
        ("check = \"__import__('os').getcwd()\"", "unknown function"),
        ('check = "1 - \\frac{1}{2} t(1-t)"', "single quotes"),
        ('check = "t^300000"', "past the limit"),
        ("check = [1, 1]", "bernstein = true"),
        ('check = "1"; expect = "undecided"', "choose from holds, refuted"),
        ('check = "1"; corrected_by = "claim-1"', 'expect = "refuted"'),
        ('check = "t"; expect = false; corrected_by = "Bad"', "no other claim"),
        ('check = "1"; seconds = nan', "seconds must be"),
        ('region = "1 - a t(1-t)"', "compare ="),
        (QUARTIC + '"a > 0"', "compare: unknown symbol 'a'"),
        (QUARTIC + '"b > 0"; nonnegative = "false"', "true or false"),
        (QUARTIC + '"b > 0"; claimed = "exact"', "claimed: there is no value"),
        (QUARTIC + '"b > 0"; degree = 4; submodel = 5', "repeats"),
        ('lorentz = "t"; lorentz_degree = 1.5', "whole number"),
        ('lorentz = "t + b"; param = "b"', 'compare = "0 <= b <= 1"'),
        ('lorentz = "t"; on = "1, 0"', "low end"),
        ('prove = "tau1 <= tau3"', "unknown symbol 'tau3'"),
        ('prove = "tau1 <= 1"; model = "full"', "needs --degree"),
    ],
)
def test_a_bad_entry_is_named_before_any_work(claims, entry, message):
    started = []
    with pytest.raises(pp.InputError, match=r"claims\.toml, claim 2 \(Bad\): ") as caught:
        pp.verify(
            claims('check = "1"', f'id = "Bad"; {entry}'), progress=lambda *x: started.append(x)
        )
    assert message in str(caught.value)
    assert not started


def test_what_shows_only_in_the_work_names_the_entry_too(cli, claims):
    run = cli("verify", claims('id = "Empty"; prove = "tau1 <= 1"; given = "tau1 = 2"'))
    assert run.status == 2
    assert "claim 1 (Empty): there is no Pickands function with tau1 = 2" in run.err
    [warning] = cli("verify", claims('id = "Eq"; check = "1 - t(1-t)    (3)"'), "--json").json[
        "warnings"
    ]
    assert "claim 1 (Eq): the last (3) is read as a factor" in warning


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "there is no claim"),
        (b'[claim]\ncheck = "1"', "in double brackets"),
        (b'check = "1"', "in double brackets"),
        (b'[[claims]]\ncheck = "1"', "did you mean claim?"),
        (b"claim = [1]", "claim 1: start each claim"),
        (b'claim = [{id = "a", check = 1}, {id = "A", check = 1}]', "claim 2 (A): an earlier"),
        (b"[[claim]]\ncheck = 1 - t\n", "go in quotes\n  check = 1 - t"),
        (b"[[claim]]\ncheck = 1\ncheck = 1\n", "given twice"),
        ("[[claim]]\ncheck =\xa0'1'\n".encode(), "no-break"),
        ("[[claim]]\ncheck = '1'".encode("utf-16"), "save it as UTF-8"),
        pytest.param(b"#" * 1_000_001, "past the limit", id="large"),
    ],
)
def test_a_bad_file(cli, tmp_path, content, message):
    (path := tmp_path / "a.toml").write_bytes(content)
    run = cli("verify", path)
    assert run.status == 2
    assert message in run.err


@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_a_file_as_an_editor_saves_it(tmp_path, end):
    text = '\ufeff[[claim]]\nid = 2.10\ncheck = "1 − t²"\nexpect = "REFUTED"\nseconds = "2.5"\n'
    (path := tmp_path / "a.toml.txt").write_text(text, encoding="utf-8", newline=end)
    assert pp.verify(str(path))["2.10"].as_expected


def test_choosing_listing_and_pickling(cli):
    assert [c.id for c in pp.verify([NOTE, "theorem-8", "Lem"]).claims] == [
        "Theorem-8",
        "Lemma-6",
        "Lemma-7",
    ]
    assert "did you mean Lemma-" in cli("verify", NOTE, "Lemma-8").err
    assert "one file" in cli("verify", NOTE, NOTE).err
    assert "drop --up-to" in cli("verify", NOTE, "--up-to", "9").err
    listed = pickle.loads(pickle.dumps(pp.list_claims(NOTE))).to_dict()["claims"]
    assert listed == cli("verify", NOTE, "--list", "--json").json["claims"]
    assert [c["expected"] for c in listed].count("refuted") == 4


def test_no_file_hides_a_papers_claim_or_is_overwritten(cli, claims, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    claims('check = "t"').rename("GP-Ex-2")
    assert cli("verify", "GP-Ex-2").status == 0
    claims('check = "t"').rename("a.md")
    assert "it is also an input" in cli("verify", "a.md", "--report", "a.md").err


def test_the_users_words_stay_text_and_never_stand_alone(tmp_path):
    words = json.dumps("<b>x</b> [a](b) \x1b")
    entry = f'id = {words}\nstatement = {words}\ncheck = "t"'
    (path := tmp_path / "a.toml").write_text(f"title = {words}\n[[claim]]\n{entry}")
    result = pp.verify(path)
    result.save_report(tmp_path / "a.html")
    result.save_report(tmp_path / "a.md")
    html, markdown = ((tmp_path / name).read_text("utf-8") for name in ("a.html", "a.md"))
    assert "<b>x" not in html
    assert "<pre>polypick check t</pre>" in html
    assert markdown.count("\\<b>x\\</b> [a\\](b)") == markdown.count("<b>x") == 4
    for text in (html, markdown, str(result)):
        assert "t is a Pickands function." in text
        assert "\x1b" not in text
