import json

import numpy as np
import pytest
import sympy
from mpmath import mp

from polypick import InputError, LimitError, PolynomialPickands, pseudo_observations
from polypick.fitting.theory.symbolic import symbolic_likelihood

ROWS = [[0.2, 0.3], [0.9, 0.6], [0.5, 0.6]]
POINT = [sympy.Rational(k, 10) for k in (7, 3, 9, 5)]


@pytest.mark.parametrize("margins", ["ranks", "uniform", "frechet"])
@pytest.mark.parametrize(("parameters", "degree"), [("c", 2), ("c", 5), ("theta", 4), ("theta", 5)])
def test_value_is_the_copula_density(margins, parameters, degree):
    result = symbolic_likelihood(ROWS, degree, margins=margins, parameters=parameters)
    point = POINT[: degree - 1]
    A = (PolynomialPickands.from_h if parameters == "c" else PolynomialPickands.from_theta)(point)
    rows = np.array(ROWS)
    uv = {"ranks": pseudo_observations(rows), "uniform": rows, "frechet": np.exp(-1 / rows)}
    value = result.loglik.xreplace(dict(zip(result.symbols, point, strict=True)))
    assert float(value) == pytest.approx(A.copula.logpdf(*uv[margins].T).sum(), abs=1e-12)
    assert not result.loglik.atoms(sympy.Float)


@pytest.mark.parametrize("model", ["submodel", "full"])
def test_derivatives_are_sympys_own(model):
    result = symbolic_likelihood(ROWS[:2], 4, model=model, margins="frechet")
    at = dict(zip(result.symbols, POINT, strict=False))
    gradient = sympy.Matrix([result.loglik]).jacobian(result.symbols)
    assert result.score.xreplace(at) == gradient.T.xreplace(at)
    assert result.hessian.xreplace(at) == gradient.jacobian(result.symbols).xreplace(at)


def test_one_row_enters_exactly():
    result = symbolic_likelihood([[0.1, 0.7]], 2, margins="uniform")
    value = result.loglik.subs(result.symbols[0], 1).evalf(50)
    with mp.workdps(50):
        expected = PolynomialPickands.from_h([1]).copula.logpdf(mp.mpf("0.1"), mp.mpf("0.7"))
        assert abs(mp.mpf(value) - expected) < 1e-45
    assert json.loads(json.dumps(result.to_dict()))["n"] == 1
    assert "c0 >= 0" in str(result)


def test_constraints_tell_the_models_apart():
    def holds(point, **options):
        result = symbolic_likelihood(ROWS, 4, **options)
        at = dict(zip(result.symbols, point, strict=True))
        given = [constraint.subs(at) for constraint in result.constraints]
        places = [sympy.Rational(k, 4) for k in range(5)]
        return all(c.subs(dict.fromkeys(c.free_symbols, t)) for c in given for t in places)

    assert holds([3, 0, 3]) and not holds([3, 1, 3]) and not holds([1, -1, 1])
    assert holds([1, -1, 1], model="full", parameters="c")
    assert not holds([1, -2, 1], model="full", parameters="c")
    assert holds([1, -1, 0], model="full") and not holds([3, -3, 0], model="full")
    assert not holds([1, -1, 0], parameters="theta")


@pytest.mark.parametrize(
    ("data", "degree", "options", "error"),
    [
        (ROWS * 100, 2, {}, LimitError),
        (ROWS, 40, {}, LimitError),
        (ROWS, "auto", {}, InputError),
        (ROWS, 3, {"parameters": "p"}, InputError),
        (ROWS, 3, {"margins": "gev"}, InputError),
        (ROWS, 3, {"model": "other"}, InputError),
        ([[0.5, 1]], 3, {"margins": "uniform"}, InputError),
        ([[0.5, 0]], 3, {"margins": "frechet"}, InputError),
        (np.empty((0, 2)), 3, {}, InputError),
    ],
)
def test_refusals(data, degree, options, error):
    with pytest.raises(error):
        symbolic_likelihood(data, degree, **options)
