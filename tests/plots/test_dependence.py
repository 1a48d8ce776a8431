import numpy as np
import pytest

import polypick as pp
from polypick.plots.figures import new_figure

P = pp.PolynomialPickands("1 - t/2 + t^3/2")


def test_curves_and_atoms_are_the_models():
    left, right = new_figure(6, 3).subplots(1, 2)
    t, A = pp.plot_pickands(P, ax=left).lines[0].get_data()
    assert pytest.approx(1 - t / 2 + t**3 / 2) == A
    t, h = pp.plot_spectral(P, ax=right).lines[0].get_data()
    assert h == pytest.approx(3 * t)
    assert [text.get_text() for text in right.texts] == ["atom at 0: 0.500", "atom at 1: 0.000"]


def test_column_names_stay_text(tmp_path):
    u, v = np.transpose(P.copula.rvs(50, rng=0))
    figure = pp.plot_fit(pp.fit({r"$\nosuch{": u, "cost $": v}, 3), tmp_path / "fit.svg")
    assert r"$\nosuch{" in figure.get_suptitle()
    assert (tmp_path / "fit.svg").stat().st_size > 1000


def test_a_fit_is_drawn_with_its_bands():
    draws = P.copula.rvs(50, rng=0)
    fit = pp.fit(draws, 3)
    assert [area.get_label() for area in pp.plot_fit(fit).axes[0].collections] == ["A-plot"]
    bands = pp.fit(draws, 3, resamples=39).bands
    ax = pp.plot_pickands(fit.pickands, bands=bands, ax=new_figure(4, 3).subplots())
    for area, name in zip(ax.collections, ("simultaneous", "pointwise"), strict=True):
        t, A = area.get_paths()[0].vertices.T
        band = getattr(bands, name)
        assert set(A[t == 0.3]) == {band.low[30], band.high[30]}
        assert area.get_label() == f"95% {name}"
