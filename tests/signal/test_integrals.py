from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from hypothesis import example, given, settings
from hypothesis import strategies as st

from symfif import AlphaFIF, InputError
from symfif.signal import match_integrals, resample_integrals


@settings(max_examples=25)
@given(st.lists(st.integers(-6, 6), min_size=2, max_size=6), st.integers(1, 5))
@example([3, 3, 3], 2)
@example([0, 0], 3)
@example([1, 3, 4, 2], 3)
def test_the_integrals_are_the_data_and_their_parts_are_the_fifs(data, factor):
    f = match_integrals(data)
    assert isinstance(f, AlphaFIF) and all(abs(d) < 1 for d in f.scale)
    assert [f.integrate(n, n + 1) for n in range(len(data))] == data
    ends = [Fraction(j, factor) for j in range(factor * len(data) + 1)]
    parts = resample_integrals(data, factor, exact=True)
    assert parts == tuple(map(f.integrate, ends, ends[1:]))
    assert resample_integrals(data, factor) == pytest.approx(np.array(parts, float), abs=1e-13)


def test_the_parabola_comes_only_where_it_is_needed():
    f = match_integrals([1, 2, 4, 12, 4, 2, 2, 1])
    degrees = [sp.degree(piece.expr, f.variable) for piece in f.height.args]
    assert [n for n, degree in enumerate(degrees) if degree == 2] == [3]
    assert f.scale[3] == 0 and all(f.scale[n] != 0 for n in (1, 2, 4, 5, 6))


def test_straight_data_give_a_straight_line():
    assert match_integrals([5, 5, 5]).value("1/7") == 5
    assert resample_integrals([1, 2, 3], 2, rescale=True) == pytest.approx(np.arange(3, 14, 2) / 4)


def test_floats_break_ties_as_exact_arithmetic_does():
    # Tenths often make |d| exactly 1, or the sum exactly that of the base.
    for data in np.random.default_rng(0).integers(-3, 4, (150, 4)) / 10:
        exact = np.array(resample_integrals(data, 3, exact=True), float)
        assert resample_integrals(data, 3) == pytest.approx(exact, abs=1e-13)


def test_a_long_signal_sums_back():
    data = np.random.default_rng(0).normal(5, 1, 10_001)
    assert resample_integrals(data, 7).reshape(-1, 7).sum(axis=1) == pytest.approx(data, abs=1e-12)
    means = resample_integrals(data, 7, rescale=True).reshape(-1, 7).mean(axis=1)
    assert means == pytest.approx(data, abs=1e-12)


def test_irrational_data():
    data = [1, sp.sqrt(2), 2, 1]
    parts = resample_integrals(data, 2, exact=True)
    assert all(sp.simplify(p + q - v) == 0 for p, q, v in zip(parts[::2], parts[1::2], data))
    assert sp.simplify(match_integrals(data).integrate(1, 2) - data[1]) == 0


@pytest.mark.parametrize(
    ("data", "message"),
    [([1], "too short"), ([1, np.nan], r"integrals\[1\]"), ([1, "a", 2], "symbols are left: a")],
)
def test_refusals(data, message):
    with pytest.raises(InputError, match=message):
        match_integrals(data)
    with pytest.raises(InputError, match=message):
        resample_integrals(data, 2)


def test_a_factor_below_one_is_refused():
    with pytest.raises(InputError, match="factor must be at least 1"):
        resample_integrals([1, 2], -1)
