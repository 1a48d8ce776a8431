from fractions import Fraction

import pytest

import polypick as pp
from polypick.models.transform.names import read_family as read_copula
from polypick.syntax.calls import read_call

KNOWN = {"fgm", "fgmp", "huslerreiss"}


@pytest.mark.parametrize(
    ("text", "key", "named", "surplus"),
    [
        ("FGM(1, 2)", "fgm", {"theta": "1", "lam": "2"}, []),
        ("fgm: λ = 1; 2; 3", "fgm", {"lam": "1", "theta": "2"}, ["3"]),
        ("fgm p 1/2 -1", "fgmp", {"theta": "1/2", "lam": "-1"}, []),
        ("fgm theta=sqrt(2)", "fgm", {"theta": "sqrt(2)"}, []),
        ("fgm sqrt(2) (1+2)/4", "fgm", {"theta": "sqrt(2)", "lam": "(1+2)/4"}, []),
        (
            "Hu\u0308sler–Reiss(Surd[2, 3], 1)",
            "huslerreiss",
            {"theta": "Surd[2, 3]", "lam": "1"},
            [],
        ),
        ("fgm-x", "fgmx", {}, []),
    ],
)
def test_a_name_and_its_parameters(text, key, named, surplus):
    call = read_call(text, KNOWN)
    assert (call.key, call.arguments(["theta", "lam"])) == (key, (named, surplus))


@pytest.mark.parametrize("text", ["alog 1/2 0.1 1", "alog(ψ₁=0.1, 0.5, 1)", "ALOG: .5; .1; 1"])
def test_models_and_copulas_are_named_alike(text):
    model = pp.families.AsymmetricLogistic(0.5, 0.1, 1)
    assert pp.families.read_family(text) == read_copula(text) == model


@pytest.mark.parametrize("text", ["logistic(1)/2", "logistic + 1/2", "1/2 logistic(1)"])
def test_arithmetic_on_a_model_is_not_taken_for_its_parameter(text):
    with pytest.raises(pp.InputError, match="cannot read"):
        pp.families.read_family(text)


@pytest.mark.parametrize(
    "text", ["fgm(1)/2", "fgm (1/2)/2", "clayton(2)^2", "fgm + 1/2", "fgm - 1", "logistic(1)/2"]
)
def test_arithmetic_on_a_copula_is_not_taken_for_its_parameter(text):
    with pytest.raises(pp.InputError, match=r"cannot read .* inside the brackets"):
        read_copula(text)


@pytest.mark.parametrize("text", ["fgm(1/2);", "fgm (3-1)/4", "fgm:(1)/2", "fgm½", "fgm +.5"])
def test_a_parameter_needs_no_brackets_of_its_own(text):
    assert read_copula(text) == ("fgm", [Fraction(1, 2)])


def test_a_parameter_past_the_limit_is_given_with_it():
    with pytest.raises(pp.LimitError) as caught:
        read_copula("frank(-2000)")
    assert (caught.value.value, caught.value.limit) == (2000, 1000)


def test_a_misspelt_copula_is_named_whole():
    with pytest.raises(pp.InputError, match="'mixed-model'; did you mean mixed"):
        read_copula("mixed-model(1)")
