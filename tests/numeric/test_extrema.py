import random
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from scipy.interpolate import CubicSpline

from symfif import AffineFIF, AlphaFIF, HiddenFIF, InputError, PolarFIF, SplineFIF, SymfifError
from symfif.errors import UnsupportedError
from symfif.numeric.certified import extrema, search

X, Y = [0, "1/2", "3/4", 1], [0, "-1/3", "1/2", "1/3"]
EXAMPLE_3 = [("-3/4", "-1/2"), ("1/2", "3/4"), ("3/4", "-1/2"), ("-3/4", "3/4")]
TINY = sp.Rational(1, 10**25)


def beam_search(f, width, depth):
    """The least and the greatest float value found by mapping the best points in each column."""
    table = np.array(f.coefficients().rows, dtype=float)[:, 1:, np.newaxis]
    (a, c, d, e, k), x, y = table.transpose(1, 0, 2), np.array(f.x, float), np.array(f.y, float)
    start, span = x[0], x[-1] - x[0]
    for _ in range(depth):
        x, y = (a * x + e).ravel(), (c * x + d * y + k).ravel()
        column = ((x - start) / span * width).astype(int)
        order = np.lexsort((y, column))
        firsts = np.flatnonzero(np.diff(column[order], prepend=-1))
        kept = order[np.concatenate([firsts, firsts - 1])]
        x, y = x[kept], y[kept]
    return y.min(), y.max()


def random_affine(rng):
    x = sorted(rng.sample(range(9), rng.choice([3, 3, 4, 5])))
    scale = [Fraction(rng.randint(-8, 8), 10) for _ in x[1:]]
    return AffineFIF(x, [rng.randint(-2, 2) for _ in x], scale)


def test_every_family_holds_a_dense_sample_and_comes_near_it(fif):
    maps = len(fif.x) - 1
    values = fif.sample({2: 16, 3: 10, 4: 7}[maps])[1].reshape(-1, np.size(fif(float(fif.x[0]))))
    found = fif.extrema(6)
    for (least, greatest), own in zip(found if len(values.T) == 2 else [found], values.T):
        assert all(0 <= e.upper - e.lower <= sp.Rational(1, 10**6) for e in (least, greatest))
        assert least.lower - 1e-12 <= own.min() and own.max() <= greatest.upper + 1e-12
        assert greatest.lower - least.upper < 1.5 * np.ptp(own)


@pytest.mark.parametrize("name", ["hidden", "spline", "degree 30", "x log x", "antiderivative"])
def test_mild_scales_agree_with_a_dense_sample(named, name):
    f = named(name)
    values = f.sample(17 if len(f.x) == 3 else 11)[1]
    expected = np.stack([values.min(axis=0), values.max(axis=0)], axis=-1)
    found = np.array(f.extrema(7), dtype=float).mean(axis=-1)
    assert np.abs(found - expected).max() < 2e-6 * np.ptp(values)


def test_reference_values(named):
    least, greatest = named("dalla").extrema(12)
    assert abs(least.lower + 0.985855728) < 1e-9 and abs(greatest.upper - 0.992927864) < 1e-9
    assert named("takagi").extrema(500) == ((0, 0), (sp.Rational(2, 3),) * 2)
    least, greatest = PolarFIF(EXAMPLE_3, [-0.9, 0.9, -0.9, 0.5]).radius.extrema()
    assert (round(float(least.lower), 3), round(float(greatest.upper), 3)) == (0.679, 1.148)


@pytest.mark.parametrize("scale", ["0.6", "0.999", "0.999999"])
def test_takagi_landsberg_maximum(scale):
    # For a scale of 1/2 or more the maximum is at 1/3, where every term is 2/3.
    _, (lower, upper) = AffineFIF([0, 1, 2], [0, 1, 0], scale).extrema(20)
    assert lower <= sp.Rational(2, 3) / (1 - sp.Rational(scale)) <= upper


def test_many_digits_of_a_smooth_maximum():
    cubic = AlphaFIF([0, "1/3", 1], "1-3*x^2", "1-3*x^2", 0.6).antiderivative()
    _, (lower, upper) = cubic.extrema(60)
    assert lower <= 2 * sp.sqrt(3) / 9 <= upper and upper - lower <= sp.Rational(1, 10**60)


def test_a_base_equal_to_the_height_leaves_the_height():
    _, (lower, upper) = AlphaFIF([0, "0.3", 1], "sin(pi*x)", "sin(pi*x)", 0.5).extrema(20)
    assert lower <= 1 <= upper


def test_corners_in_height_and_base_with_a_large_scale():
    f = AlphaFIF([0, "1/2", 1], "abs(x-1/3)", "1/3+x^2/3", 0.95)
    (lower, upper), _ = f.extrema(15)
    assert lower <= min(f.value("1/3"), f.value("2/3")) <= upper


def test_classical_spline_against_scipy():
    x, y = [0, 1, 2.5, 3, 5], [1, -2, 4, 3.5, 0]
    spline = CubicSpline(x, y, bc_type="natural")
    values = spline([*x, *spline.derivative().roots(extrapolate=False)])
    found = np.array(SplineFIF(x, y, 0).extrema(13), dtype=float)[:, 0]
    assert found == pytest.approx([values.min(), values.max()], abs=1e-12)


def test_random_affine_data_against_a_beam_search():
    rng = random.Random(5)
    for _ in range(2):
        f = random_affine(rng)
        (least, greatest), (low, high) = f.extrema(12), beam_search(f, width=4000, depth=90)
        assert -1e-11 < low - least.lower < 1e-4 and -1e-11 < greatest.upper - high < 1e-4


def test_the_two_kinds_of_table_agree():
    # With h = 0 the first component is affine, but it is bounded cell by cell like any pair.
    rng = random.Random(6)
    for _ in range(6):
        f = random_affine(rng)
        pair = HiddenFIF(f.x, f.y, [0] * len(f.x), [[[d, 0], [0, 0]] for d in f.scale])
        for one, other in zip(f.extrema(15), pair.extrema(15)[0]):
            assert one.lower <= other.upper and other.lower <= one.upper


def test_many_maps_with_a_large_scale():
    rng = np.random.default_rng(0)
    f = AffineFIF(np.cumsum(rng.integers(1, 99, 551)), rng.integers(-99, 99, 551), -0.9)
    (least, greatest), (low, high) = f.extrema(), beam_search(f, width=20, depth=150)
    assert -1e-8 < low - least.lower < 1 and -1e-8 < greatest.upper - high < 1


def test_flat_graphs_and_equal_peaks():
    assert AffineFIF([0, 1, 3], [1, 1, 1], 0.9).extrema(50) == ((1, 1), (1, 1))
    plateau = AffineFIF(range(7), [1, 1, 0, 1, 1, 1, 1], [0.3, 0.4, 0.5, 0.6, 0.7, 0.8])
    assert plateau.extrema(50)[1] == (1, 1)


def test_a_spent_budget_is_a_refusal_and_not_an_answer(named, monkeypatch):
    monkeypatch.setattr(extrema, "_EFFORTS", ((64, 3), (64, 3)))
    monkeypatch.setattr(extrema, "_STEPS_A_DIGIT", 0)
    with pytest.raises(SymfifError, match="could not be enclosed to 30 digits"):
        named("dalla").extrema(30)
    assert named("dalla").stays_within(None, "0.992927865") is None


@pytest.mark.parametrize(
    ("f", "lower", "upper"),
    [
        (AffineFIF(X, Y, ["3/5", 0, 0]), "-7/15", "1/2"),
        (AffineFIF(X, Y, ["1/2", 0, 0]), "-5/12", "1/2"),
        (AffineFIF([0, "1/2", 1], [0, "1/2", 0], "1/2"), "0", "2/3"),
        (AffineFIF([0, 1, 6, 7], [-1, 2, 2, -1], -0.7), "-358/85", "3611/850"),
        (AffineFIF([0, 1, 2], [0, "sqrt(2)", "sqrt(2)"], 0), "0", "sqrt(2)"),
        (AlphaFIF([0, "1/2", 1], "(3*x-1)^2", "1+3*x", 0), "0", "4"),
    ],
)
def test_graphs_that_touch_both_edges(f, lower, upper):
    lower, upper = sp.S(lower), sp.S(upper)
    assert f.stays_within(lower, upper) is True
    assert f.stays_within(lower + TINY, upper) is False
    assert f.stays_within(lower, upper - TINY) is False


@pytest.mark.parametrize(("scale", "inside"), [("2/5", True), ("-1/10", True), ("9/10", False)])
def test_corollary_2(scale, inside):
    assert AffineFIF([0, "1/2", 1], [2, 1, 2], scale).stays_within("1/2", None) is inside


def test_example_3_is_positive_only_from_its_first_point():
    scale = [-0.9, 0.9, -0.9, 0.5]
    assert PolarFIF(EXAMPLE_3, scale).radius.stays_within(0, None) is True
    from_least_angle = PolarFIF([*EXAMPLE_3[1:], EXAMPLE_3[0]], scale).radius
    assert from_least_angle.stays_within(0, None) is False
    assert round(float(from_least_angle.extrema()[0].lower), 3) == -0.131


def test_rational_extrema_are_decided_on_both_sides():
    rng, touched = random.Random(7), 0
    for _ in range(6):
        f = random_affine(rng)
        lower, upper = f.extrema(30)[1]
        top = sp.Rational(Fraction(lower.p, lower.q).limit_denominator(10**9))
        if lower <= top <= upper:
            touched += 1
            assert f.stays_within(None, top) is True
            assert f.stays_within(None, top - TINY) is False
    assert touched >= 3


def test_edges(named):
    f = named("dalla")
    assert f.stays_within(-1, 1) and f.stays_within("-inf", None) and f.stays_within("-pi", "pi")
    assert f.stays_within(None, "0.992927865") is True
    assert f.stays_within(None, "0.992927863") is False
    assert f.stays_within("inf", None) is False
    assert named("hidden").stays_within(-1, 63) is True
    assert named("hidden").stays_within(0, 63) is False
    with pytest.raises(InputError, match="lower = 1 is above upper = 0"):
        f.stays_within(1, 0)


def test_tiny_irrational_data_are_decided():
    f = AffineFIF([0, 1, 2], [0, "10^-200*sqrt(2)", 0], "1/2")  # the maximum is 1.886e-200
    assert (f.stays_within(None, "1.9e-200"), f.stays_within(None, "1.8e-200")) == (True, False)


def test_sizes_beyond_doubles():
    f = AffineFIF([0, 1, 2], [0, 1, 0], "1-10^-400")
    assert f.stays_within(-1, "10^400") is not False
    with pytest.raises(UnsupportedError, match="could not be enclosed"):
        f.extrema()
    plain, skewed = (
        HiddenFIF([0, 1, 3], [0, 1, 0], [0, c, 0], [[0.5, 1 / (10 * c)], [c / 10, 0.3]])
        for c in (sp.S.One, sp.Rational(1, 10**400))
    )
    for one, other in zip(plain.extrema()[0], skewed.extrema()[0]):
        assert one.lower <= other.upper and other.lower <= one.upper


def test_a_touch_that_cannot_be_decided_is_given_up_early(monkeypatch):
    steps, step = [], search.Search.step
    monkeypatch.setattr(search.Search, "step", lambda self: steps.append(step(self)))
    f = AffineFIF([0, 1, 2], [0, "sqrt(2)", 0], "1/2")
    assert f.stays_within(None, "4/3*sqrt(2)") is None
    assert len(steps) < 2000
