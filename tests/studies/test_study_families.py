"""A user's own family, as a study's fitted model and as its truth."""

import pytest

import polypick as pp
from polypick.studies.functions import describe, find_family

OWN = """
from polypick.models.families import Family, Parameter

HALF = 0.5

class Shape:
    @staticmethod
    def bump(t, r):
        return t * r

class Quadratic(Shape, Family):
    name = "quadratic"
    PARAMETERS = (Parameter("a", 0, 2),)
    STARTS = ((0.4,),)
    CONSTRAINTS = {"a is small": lambda a: 1 - a}

    def __init__(self, *values, **named):
        super().__init__(*values, **named)

    @classmethod
    def constraints(cls, a):
        return [3 - a]

    @property
    def has_density(self):
        return True

    def _value(self, t, r, xp):
        return 1 - self.bump(t, r) * self._numbers(xp)[0]

    def _slope(self, t, r, xp):
        return (t - r) * self._numbers(xp)[0]

    def _curvature(self, t, r, xp):
        return (t + r) * self._numbers(xp)[0] / HALF

    def to_sympy(self, variable=None):
        t, a = self._symbols(variable)
        return 1 - a * t * (1 - t)

    def swap(self):
        return self

class Unfinished(Family):
    pass

def fitted(data):
    import polypick
    return polypick.fit(data, model=Quadratic)
"""
SPECIFICATION = """
sizes = [40]
replications = 3
curves = false
models.truth = {family = "own:Quadratic", a = 0.5}
methods.own = {call = "fit", model = "own:Quadratic"}
methods.mixed = {call = "fit", model = "mixed"}
"""
TRUTH = '{family = "own:Quadratic", a = 0.5}'


def read(folder, specification=SPECIFICATION, own=OWN):
    (folder / "own.py").write_text(own)
    (folder / "s.toml").write_text(specification)
    return pp.Study.from_toml(folder / "s.toml")


def test_two_workers_agree_with_the_built_in_family_of_the_same_shape(tmp_path):
    result = read(tmp_path).run(workers=2)
    built_in = read(tmp_path, SPECIFICATION.replace(TRUTH, '"mixed(0.5)"')).run(workers=1)
    assert result.failed == 0
    expected = built_in.get("mise", method="mixed").value
    assert result.get("mise", method="own").value == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("truth", "key"), [(TRUTH, "models.truth"), ('"1"', "methods.own")])
def test_a_run_resumes_until_the_class_is_edited(tmp_path, truth, key):
    def run(own):
        study = read(tmp_path, SPECIFICATION.replace(TRUTH, truth).replace("= 3", "= 1"), own)
        return study.run(tmp_path / "out", workers=1, figures=False)

    assert run(OWN) == run("# A comment changes nothing.\n" + OWN)
    with pytest.raises(pp.InputError, match=f"another specification: {key} differs"):
        run(OWN.replace("[3 - a]", "[0.9 - a]"))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("HALF = 0.5", "HALF = 0.6"),
        ("return t * r", "return t * r * r"),
        ("0, 2)", "0, 1)"),
        ("0.4", "0.3"),
        ("a: 1 - a", "a: 0.9 - a"),
        ("[3 - a]", "[2 - a]"),
        ("return True", "return False"),
        ("__init__(*values, **named)", "__init__(*values[::-1], **named)"),
    ],
)
def test_every_part_of_a_class_is_described(tmp_path, old, new):
    def described(source):
        (tmp_path / "own.py").write_text(source)
        family = find_family("own:Quadratic", tmp_path)
        return map(describe, (family, family(0.5), family.swap.__globals__["fitted"]))

    versions = described(OWN), described(OWN), described(OWN.replace(old, new))
    for first, same, edited in zip(*versions, strict=True):
        assert first == same != edited


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('model = "own:Quadratic"', 'model = "own:fitted"', "own: model: own:fitted is no subcl"),
        ('model = "own:Quadratic"', 'model = "own:Cubic"', "has no class Cubic"),
        ('model = "own:Quadratic"', 'model = "own:Unfinished"', "Unfinished"),
        ('family = "own:Quadratic"', 'family = "own:Unfinished"', "cannot make a member"),
        ("a = 0.5", "a = 1.5", "models.truth: quadratic needs"),
    ],
)
def test_a_bad_family_is_refused_at_its_key(tmp_path, old, new, message):
    with pytest.raises(pp.InputError, match=message):
        read(tmp_path, SPECIFICATION.replace(old, new))
