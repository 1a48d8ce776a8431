import pickle
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.spatial import ConvexHull

import polypick as pp


def polygons(*question, **options):
    return pp.attainable_region(*question, **options).layers[0].polygons


def drawn(plot, result):
    ax = plot(result, ax=Figure().subplots())
    return ax, {line.get_label(): line.get_xydata() for line in ax.lines}


@pytest.mark.parametrize("degree", [4, 7, 10])
def test_the_polygon_is_the_hull_of_the_images_of_the_polytopes_vertices(degree):
    functions = [pp.PolynomialPickands.from_h(h) for h in pp.polytope(degree).vertices]
    points = [(A(Fraction(1, 4)), A.tau2()) for A in functions]
    hull = [points[i] for i in ConvexHull(np.array(points, float)).vertices]
    first = hull.index(min(hull))
    assert polygons("A(1/4)", "tau2", degree) == ((*hull[first:], *hull[:first]),)


def test_all_functions_fill_the_space_between_the_diagonal_and_a_parabola():
    x, y = np.array(polygons("tau1", "tau2", model="all")[0]).T
    assert np.all((x - 1e-12 <= y) & (y <= x * (2 - x) + 1e-12))
    area = (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
    assert 1 / 6 - 1e-3 < area <= 1 / 6


def test_the_full_models_outline_is_within_its_tolerance_of_the_proved_ranges():
    points = np.array(polygons("tau1", "tau2", 6, "full")[0])
    for a, b in (1, 0), (3, -2), (9, -7), (-1, 1):
        high = float(pp.functional_range(f"{a}*tau1 + {b}*tau2", 6, "full", seconds=0.01).high)
        room = np.hypot(*np.ptp(points, axis=0) * [a, b]) / 2000
        assert high - room <= max(points @ [a, b]) <= high + 1e-12


def test_hypotheses_cut_the_region_into_pieces_or_leave_nothing():
    region = pp.attainable_region("tau1", "tau2", 2, given="tau1 = 1/4 or tau1 = 3/4")
    quadratic, everything = region.layers
    assert quadratic.polygons == (((Fraction(1, 4), Fraction(1, 3)),),)
    ends = [[(1 / 4, 1 / 4), (1 / 4, 7 / 16)], [(3 / 4, 3 / 4), (3 / 4, 15 / 16)]]
    assert np.allclose(everything.polygons, ends, atol=1e-6)
    assert pickle.loads(pickle.dumps(region)) == region
    assert polygons("tau1", "tau2", 2, given="tau1 = 3/4") == ()


def test_a_density_leaves_out_all_functions():
    assert [x.model for x in pp.attainable_region("h(1/2)", "tau1", 4).layers] == ["submodel"]


def test_the_counterexample_is_drawn_with_its_values():
    _, lines = drawn(pp.plot_statement, pp.prove("A(1/4) - A(3/4) < 1/6"))
    assert lines["A(1/4) = 11/12"][0] == pytest.approx([1 / 4, 11 / 12])
    assert lines["corner (3/4, 3/4)"][0] == pytest.approx([3 / 4, 3 / 4])
    _, lines = drawn(pp.plot_statement, pp.prove("tau2 < 1/2", given="tau1 = sqrt(2)/4"))
    assert lines["tau1 ≈ 0.353553, the tail dependence: twice this depth"][0, 1] == pytest.approx(
        1 - 2**0.5 / 8
    )


@pytest.mark.parametrize(
    ("statement", "words", "depth"),
    [
        ("tau2 >= tau1", "A case of equality", 1 / 2),
        ("A(1/3) <= 1", "A case of equality", 0),
        ("1/3 > tau2 - tau1", "The tightest case", 1 / 4),
    ],
)
def test_a_true_inequality_is_drawn_where_it_is_tightest(statement, words, depth):
    ax, _ = drawn(pp.plot_statement, pp.prove(statement))
    assert ax.get_title().startswith(words)
    assert 1 - min(ax.lines[0].get_ydata()) == pytest.approx(depth)


def test_an_undecided_statement_is_drawn_with_its_closest_case():
    false = pp.prove("tau1 <= 1/2")
    undecided = replace(false, holds=None, witness=None, closest=false.witness)
    assert drawn(pp.plot_statement, undecided)[0].get_title().startswith("Undecided")
    with pytest.raises(pp.UndecidedError, match="no closest case"):
        pp.plot_statement(replace(undecided, closest=None))


def test_an_end_that_is_not_attained_is_dashed_and_magnified():
    result = pp.functional_range("-A'(0) - tau1", model="all")
    ax, lines = drawn(pp.plot_range, result)
    assert [line.get_linestyle() for line in ax.lines] == ["-", "--"]
    A = result.function_high
    assert min(lines["greatest = 1, not attained"][:, 1]) == pytest.approx(A(A.knots[1]), abs=1e-12)
    assert ax.get_ylim()[0] > 0.9


def test_the_region_is_drawn_and_printed_with_how_it_is_known(cli, tmp_path):
    path = tmp_path / "region.svg"
    found = cli("range", "tau2", "--against", "tau1", "--degree", "3,4", "--plot", path, "--json")
    layers = [(x["degree"], x["exact"], x["tolerance"]) for x in found.json["layers"]]
    assert layers == [(3, True, None), (4, True, None), (None, False, 0.0005)]
    assert found.json["layers"][0]["polygons"] == [[["0", "0"], ["1/2", "2/3"]]]
    assert "all functions (numerical)" in path.read_text()
    assert "submodel of degree 4 (exact)" in path.read_text()


@pytest.mark.parametrize(
    ("arguments", "value"),
    [("tau1", "11/16"), ("A(1/2)", "11/16"), ("A(1/2) --end high", "1"), ("tau1 --end low", "1")],
)
def test_range_saves_the_function_at_an_end(cli, tmp_path, arguments, value):
    assert cli("range", *arguments.split(), "--degree", 4, "--out", tmp_path / "A").status == 0
    assert pp.load(tmp_path / "A")(Fraction(1, 2)) == Fraction(value)


def test_plots_leave_the_verdict_as_it_is(cli, tmp_path):
    a, b, c = (tmp_path / name for name in ("a.svg", "b.svg", "c.svg"))
    assert cli("range", "tau1", "--degree", 4, "--plot", a).status == 0
    assert cli("prove", "A'(0) + tau1 + tau2 < 1/2", "--plot", b).status == 1
    assert "greatest = 5/8" in a.read_text() and "A counterexample" in b.read_text()
    run = cli("prove", "0 <= tau1 <= 1", "--plot", c)
    assert run.status == 0 and "single inequality" in run.err and not c.exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("tau1 --degree 4,6", "need --against"),
        ("tau1 --degree four", "whole numbers"),
        ("tau1 --against tau2^2 --degree 4", "linear in A"),
        ("tau1 --against kendall --degree 4", "linear in A"),
        ("tau1 --against tau2 --degree 4 --latex x.tex", "does not go with --latex"),
        ("tau1 --against tau2 --degree 4 --given tau1=2", "there is no"),
        ("tau1 --against tau2 --degree 2,3,4,5,6,7,8,9,10", "number of degrees"),
        ("tau1 --against tau2 --degree 4 --digits 5", "does not go with --digits"),
        ("tau1 --against 10^400*tau2 --degree 4", "below 10^300"),
        ("tau1 --degree 4 --end low", "give that too"),
        ("tau1 --degree 4 --end top", "low or high"),
    ],
)
def test_bad_input_is_named(cli, arguments, words):
    run = cli("range", *arguments.split())
    assert run.status == 2 and words in run.err
