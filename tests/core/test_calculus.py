import numpy as np
import pytest
import sympy as sp
from samples import DALLA, TAKAGI, R, random_affine, solved_maps

from symfif import AffineFIF, SymfifError

X = sp.Symbol("x")
PARABOLA = AffineFIF([0, "1/2", 1], [0, "1/2", 0], "1/4")


def test_reference_integrals():
    assert (DALLA.integrate(), TAKAGI.integrate()) == (R(257, 2742), R(1, 2))


@pytest.mark.parametrize("k", range(6))
def test_moments_of_a_parabola(k):
    assert PARABOLA.moment(k) == sp.integrate(X**k * 2 * X * (1 - X), (X, 0, 1))


@pytest.mark.parametrize("seed", range(8))
def test_moments_solve_the_substituted_integral(seed):
    fif, unknown = random_affine(seed), sp.symbols("I:3")
    equations = []
    for k in range(3):
        whole = 0
        for a, c, d, e, f in solved_maps(fif):
            weight = sp.Poly(a * (a * X + e) ** k, X)
            whole += d * sum(factor * unknown[j] for (j,), factor in weight.terms())
            primitive = (weight * (c * X + f)).integrate()
            whole += primitive(fif.x[-1]) - primitive(fif.x[0])
        equations.append(whole - unknown[k])
    assert sp.linsolve(equations, unknown) == {tuple(fif.moment(k) for k in range(3))}


def test_partial_integrals_agree_with_the_trapezium_rule():
    fif = AffineFIF([1, 2, 4, 5], [1, 4, 2, 3], ["1/5", "-1/4", "1/3"])
    xs, ys = fif.sample(9)
    start, end = fif.points(2)[0][4], fif.points(2)[0][20]
    part = (xs >= float(start) - 1e-12) & (xs <= float(end) + 1e-12)
    area = np.sum(np.diff(xs[part]) * (ys[part][1:] + ys[part][:-1]) / 2)
    assert float(fif.integrate(start, end)) == pytest.approx(area, abs=1e-6)
    assert fif.integrate(end, start) == -fif.integrate(start, end)


@pytest.mark.parametrize("seed", range(8))
def test_the_derivative_undoes_the_antiderivative(seed):
    fif = random_affine(seed)
    primitive = fif.antiderivative()
    assert (primitive.y[0], primitive.y[-1]) == (0, fif.integrate())
    assert primitive.scale == tuple(a * d for a, _, d, _, _ in solved_maps(fif))
    assert primitive.derivative() == fif


def test_derivatives_exist_only_where_they_do():
    assert PARABOLA.derivative().value("1/3") == R(2, 3)
    line = AffineFIF([0, 1, 3], [1, 3, 7], "9/10")
    assert line.derivative().y == (2, 2, 2)
    for rough, cause in ((TAKAGI, "map 1"), (AffineFIF([0, 1, 2], [0, 1, 0], 0), "x = 1")):
        with pytest.raises(SymfifError, match=cause):
            rough.derivative()


def test_a_jump_that_depends_on_a_symbol_is_not_called_certain():
    with pytest.raises(SymfifError, match="only if"):
        AffineFIF([0, 1, 2], [0, 1, 0], "s").derivative()
