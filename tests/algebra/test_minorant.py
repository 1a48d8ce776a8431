from fractions import Fraction
from itertools import pairwise, product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from polypick.algebra.minorant import convex_minorant

halves = st.integers(-8, 8).map(lambda n: Fraction(n, 2))
point_lists = st.lists(st.tuples(halves, halves), min_size=1, max_size=9)


def lowest_chord(points, x):
    return min(
        y0 if x0 == x1 else y0 + (y1 - y0) * (x - x0) / (x1 - x0)
        for (x0, y0), (x1, y1) in product(points, repeat=2)
        if x0 <= x <= x1
    )


@given(point_lists)
def test_corners_lie_on_the_lowest_chords_and_each_is_needed(points):
    corners = convex_minorant(points)
    assert set(corners) <= set(points)
    assert all(lowest_chord(corners, x) == lowest_chord(points, x) for x, _ in points)
    assert all(x0 < x1 for (x0, _), (x1, _) in pairwise(corners))
    slopes = [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(corners)]
    assert all(left < right for left, right in pairwise(slopes))


def test_floats_give_a_convex_line_below_the_points():
    t = np.linspace(0, 1, 201)
    y = (t - 0.5) ** 2 + np.random.default_rng(1).uniform(0, 0.01, t.size)
    knots, values = np.transpose(convex_minorant(zip(t, y, strict=True)))
    assert (np.interp(t, knots, values) <= y + 1e-15).all()
    assert (np.diff(np.diff(values) / np.diff(knots)) > 0).all()
    assert set(values) <= set(y)


def test_no_points_give_no_corners():
    assert convex_minorant([]) == []
