"""Calls from several threads give the serial results, and leave the process as it was."""

import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import mpmath
import pytest

import polypick as pp
from polypick.precision import LOCK
from polypick.settings import captured_warnings
from tests.release import describe, uses

ROWS = pp.families.Logistic(0.6).copula.rvs(40, rng=0)


@pytest.fixture
def restless():
    """Switch threads as often as Python can."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(interval)


def in_threads(jobs):
    before = mpmath.mp.prec, flint.ctx.prec
    with ThreadPoolExecutor(4) as pool:
        found = [future.result(120) for future in [pool.submit(job) for job in jobs]]
    assert (mpmath.mp.prec, flint.ctx.prec) == before
    return found


def test_kendalls_tau_has_all_its_digits(restless):
    A = pp.PolynomialPickands("1-t+t^2")
    found = in_threads([lambda digits=digits: A.kendall_tau(digits) for digits in [5, 50] * 6])
    with mpmath.workdps(70):
        truth = 4 * mpmath.pi / (3 * mpmath.sqrt(3)) - 2
        assert max(abs(tau - truth) for tau in found[1::2]) < 1e-50


@pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")
def test_mixed_work_gives_the_serial_results(restless):
    jobs = [
        lambda: pp.fit(ROWS, 4, digits=5).to_dict(),
        lambda: pp.fit(ROWS, 4, digits=200).to_dict(),
        lambda: pp.transform("clayton(2)", at="1/3", digits=25).to_dict(),
        lambda: pp.families.HuslerReiss(2)("1/3"),
        lambda: pp.families.Galambos(2)(mpmath.mpf(1) / 4),
        lambda: pp.PolynomialPickands("1 - t(1-t)/sqrt(3)").copula.logpdf(1e-200, 0.5),
        lambda: pp.lukacs("(t - 1/3)^2 + t^5", digits=60).to_dict(),
    ]
    serial = [job() for job in jobs]
    assert in_threads(jobs * 2) == serial * 2


def test_a_cache_being_filled_blocks_no_other_thread():
    """One thread fills a cache and waits for the precision; its holder fills the same cache."""
    A, started = pp.PolynomialPickands("1 - t(1-t)/7"), threading.Event()

    def holder():
        with LOCK:
            other = threading.Thread(target=lambda: (started.set(), A(0.5)), daemon=True)
            other.start()
            started.wait()
            other.join(0.2)
            A(0.25)

    thread = threading.Thread(target=holder, daemon=True)
    thread.start()
    thread.join(60)
    assert not thread.is_alive()


def test_a_study_takes_no_warning_from_another_thread():
    with pytest.warns(pp.PolypickWarning, match="theirs"), captured_warnings() as caught:
        warnings.warn("ours", pp.PolypickWarning, stacklevel=1)
        in_threads([lambda: warnings.warn("theirs", pp.PolypickWarning, stacklevel=1)])
    assert caught == ["ours"]


@pytest.mark.parametrize(
    "call",
    [
        *(f"exactly({model})" for model in uses.MODELS.values() if "F." in model),
        "pp.transform('frank(3)', at='1/2', digits=5).to_dict()",
        "str(pp.transform(F.HuslerReiss(1), at='1/2', digits=5))",
        "pp.BivariateCopula('u v exp(-log(u) log(v)/2)').lower_tail()",
        "pp.check('1 - t(1-t)/(sqrt(2) + sqrt(3))').to_dict()",
        "pp.symbolic_likelihood([[0.2, 0.3]], 2, margins='uniform').to_dict()",
        "pp.verify('SA-Def-CFG')",
    ],
)
def test_mpmaths_precision_changes_only_under_the_lock(call, monkeypatch):
    def exactly(A):
        return A.to_sympy(), A(Fraction(1, 3)), A.derivative("1/3"), A.tau1(), A._repr_latex_()

    def watched(old):
        def set_value(context, value):
            if context is mpmath.mp and not LOCK._is_owned():
                unlocked.append(value)
            old.fset(context, value)

        return property(old.fget, set_value)

    unlocked, kind = [], type(mpmath.mp)
    for name in ("prec", "dps"):
        monkeypatch.setattr(kind, name, watched(getattr(kind, name)))
    describe.evaluate(f"lambda exactly: {call}")(exactly)
    assert unlocked == []
