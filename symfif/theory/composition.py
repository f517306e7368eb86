"""Composed maps, and knot insertion by them."""

from collections.abc import Callable
from functools import cache
from typing import Any

import sympy as sp

from symfif.theory.algebra import compiled, confirm, is_identity
from symfif.theory.coefficients import F_n, L_n
from symfif.theory.derivation import Derivation, equation
from symfif.theory.setting import affine_setting
from symfif.theory.symbols import a_n, c_n, d_n, e_n, f, f_n, x, y
from symfif.typeset.letters import letters

GENERIC = (a_n, c_n, d_n, e_n, f_n)
OUTER, INNER = letters("a_i c_i d_i e_i f_i"), letters("a_j c_j d_j e_j f_j")


def image(code: tuple[sp.Expr, ...], point: tuple[sp.Expr, sp.Expr]) -> tuple[sp.Expr, sp.Expr]:
    """Where the map with the coefficients (a, c, d, e, f) sends a point."""
    change = dict(zip((*GENERIC, x, y), (*code, *point)))
    return L_n.xreplace(change), F_n.xreplace(change)


@cache
def composition() -> tuple[sp.Expr, ...]:
    """The coefficients (a, c, d, e, f) of w_i after w_j, in terms of `OUTER` and `INNER`."""
    first, second = (sp.Poly(part, x, y) for part in image(OUTER, image(INNER, (x, y))))
    confirm(first.degree(y) == 0 and second.total_degree() == 1, "the composition is a shear")
    wanted = [(first, x), (second, x), (second, y), (first, 1), (second, 1)]
    return tuple(part.coeff_monomial(monomial) for part, monomial in wanted)


@cache
def compiled_composition() -> Callable[..., Any]:
    """(*outer, *inner) -> the five coefficients of the composed map."""
    return compiled((*OUTER, *INNER), composition())


@cache
def compiled_image() -> Callable[..., Any]:
    """(a, c, d, e, f, x, y) -> the image of the point."""
    return compiled((*GENERIC, x, y), image(GENERIC, (x, y)))


def steps() -> Derivation:
    """Knot insertion, derived."""
    page = affine_setting("knot-insertion", "Inserting a knot")
    page.say(
        r"""We seek other maps that have the same function $f$ and one more given point of its
        graph among their nodes."""
    )
    page.section("Derivation")
    page.say(r"Write $w_{ij} = w_i \circ w_j$. Substituting $w_j$ into $w_i$ gives")
    across, up = image(OUTER, image(INNER, (x, y)))
    page.show(equation("L_{ij}(x)", across), equation("F_{ij}(x, y)", up))
    page.say(f"So $w_{{ij}}$ has the form {page.references['maps']} again, with the coefficients")
    names = letters("a_{ij} c_{ij} d_{ij} e_{ij} f_{ij}")
    page.show(*(equation(*pair) for pair in zip(names, composition())), name="composition")
    page.say(
        rf"""In particular $|d_{{ij}}| < 1$. Using {page.references["equation"]} for $w_i$ at the
        point $L_j(x)$, and then for $w_j$, we find"""
    )
    confirm(
        is_identity(image(OUTER, image(INNER, (x, f(x))))[1], image(composition(), (x, f(x)))[1]),
        "the equation of a composed map",
    )
    composed = page.show(
        equation("f(L_{ij}(x))", "F_i(L_j(x), f(L_j(x)))"),
        equation("", "F_i(L_j(x), F_j(x, f(x)))", "F_{ij}(x, f(x))"),
    )
    page.say(r"By the end conditions of $w_j$, the map $w_{ij}$ has the end conditions")
    ends = page.show(
        r"w_{ij}(x_0, y_0) = w_i(x_{j-1}, y_{j-1}), \qquad w_{ij}(x_N, y_N) = w_i(x_j, y_j)"
    )
    page.say(
        rf"""Hence the intervals of $w_{{i1}}, \dots, w_{{iN}}$ follow each other and make up that
        of $w_i$. If we replace $w_i$ by these $N$ maps, then by {ends} we have the maps of a
        larger data set, and by {composed} the function $f$ satisfies all their equations. Only
        one bounded function does, so their fractal interpolation function is $f$."""
    )
    page.section("Result")
    page.say(
        rf"""Replacing $w_i$ by $w_{{i1}}, \dots, w_{{iN}}$, with the coefficients
        {page.references["composition"]}, adds the knots $L_i(x_1), \dots, L_i(x_{{N-1}})$ and
        leaves $f$ exactly as it is. To insert the point"""
    )
    page.show(equation(r"\hat{x}", r"L_{i_1} \circ \dots \circ L_{i_k}(x_j)"), end=",")
    page.say(
        r"""we split $w_{i_1}$, then $w_{i_1 i_2}$, and so on. That takes $k (N - 1)$ more maps.
        Theorem 3.3 of Koci\'{c} splits every map each time, and ends with $N^{k+1}$ of them."""
    )
    return page
