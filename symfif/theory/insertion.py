"""Node insertion: the two maps that replace map n when a node is put into its interval."""

from functools import cache

import sympy as sp

from symfif.theory.algebra import solve_linear
from symfif.theory.coefficients import end_conditions
from symfif.theory.symbols import a_n, c_n, d_n, e_n, f_n, x_n, x_prev, y_n, y_prev
from symfif.typeset.formulas import arranged
from symfif.typeset.letters import Letter, letters

x_hat, y_hat, lam, mu = letters(r"\hat{x} \hat{y} \lambda \mu")
OLD = (a_n, c_n, d_n, e_n, f_n)
LEFT, RIGHT = ({old: Letter(f"{old.name}^{side}") for old in OLD} for side in "LR")
"""The coefficients of each half, keyed by the old ones: ``LEFT[a_n]`` is a_n^L."""

RATIOS = {lam: (x_hat - x_prev) / (x_n - x_prev), mu: (y_hat - y_prev) / (y_n - y_prev)}


@cache
def half_conditions(side: str) -> tuple[sp.Eq, ...]:
    """The end conditions of the half ``"L"`` or ``"R"``: one of its ends is the new node."""
    change = (
        LEFT | {x_n: x_hat, y_n: y_hat} if side == "L" else RIGHT | {x_prev: x_hat, y_prev: y_hat}
    )
    return tuple(condition.xreplace(change) for condition in end_conditions())


@cache
def half_coefficients() -> dict[sp.Symbol, sp.Expr]:
    """The eight new coefficients in terms of the data, valid on a flat interval too."""
    result = {}
    for side, half in (("L", LEFT), ("R", RIGHT)):
        unknowns = [half[name] for name in (a_n, c_n, e_n, f_n)]
        solution = solve_linear(half_conditions(side), unknowns)
        result |= {name: arranged(value, [half[d_n]]) for name, value in solution.items()}
    return result
