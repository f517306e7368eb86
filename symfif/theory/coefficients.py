"""The coefficients of an affine map, from its end conditions."""

from collections.abc import Callable
from functools import cache
from typing import Any

import sympy as sp

from symfif.theory.algebra import compiled, solve_linear
from symfif.theory.symbols import (
    a_n,
    c_n,
    d_n,
    e_n,
    f_n,
    u,
    x,
    x_0,
    x_N,
    x_n,
    x_prev,
    y,
    y_0,
    y_N,
    y_n,
    y_prev,
)  # fmt: skip
from symfif.typeset.formulas import arranged

L_n = a_n * x + e_n
F_n = c_n * x + d_n * y + f_n
DATA = (x_0, x_N, y_0, y_N, x_prev, x_n, y_prev, y_n, d_n)
"""What one map depends on, in the order in which the compiled formulas take it."""


@cache
def end_conditions() -> tuple[sp.Eq, ...]:
    """The map takes the first node to node n-1 and the last to node n: two on L_n, two on F_n."""
    first, last = {x: x_0, y: y_0}, {x: x_N, y: y_N}
    sides = [(L_n, first, x_prev), (L_n, last, x_n), (F_n, first, y_prev), (F_n, last, y_n)]
    return tuple(sp.Eq(form.xreplace(end), image, evaluate=False) for form, end, image in sides)


@cache
def coefficients() -> dict[sp.Symbol, sp.Expr]:
    """a_n, c_n, e_n and f_n in terms of the data and d_n."""
    solution = solve_linear(end_conditions(), (a_n, c_n, e_n, f_n))
    return {name: arranged(value, [d_n]) for name, value in solution.items()}


@cache
def unit_term() -> tuple[sp.Expr, ...]:
    """The two coefficients of c_n x + f_n as a polynomial in u = (x - x_0)/(x_N - x_0)."""
    term = (F_n - d_n * y).xreplace(coefficients() | {x: x_0 + u * (x_N - x_0)})
    return tuple(arranged(c, [d_n]) for c in reversed(sp.Poly(term, u).all_coeffs()))


@cache
def compiled_coefficients() -> Callable[..., Any]:
    """`DATA` -> [a, c, d, e, f]."""
    return compiled(DATA, [coefficients().get(name, name) for name in (a_n, c_n, d_n, e_n, f_n)])


@cache
def compiled_unit_term(floats: bool = False) -> Callable[..., Any]:
    """(y_0, y_N, y_{n-1}, y_n, d_n) -> the `unit_term`, in which x has cancelled."""
    return compiled((y_0, y_N, y_prev, y_n, d_n), unit_term(), floats)
