"""The equation for the box dimension, from counting boxes column by column."""

from functools import cache

import sympy as sp

from symfif.theory.algebra import confirm, is_identity
from symfif.theory.coefficients import F_n
from symfif.theory.derivation import Derivation, equation
from symfif.theory.setting import affine_setting
from symfif.theory.symbols import D, N, a_n, c_n, d_n, f, x, y
from symfif.typeset.formulas import tex
from symfif.typeset.letters import Letter, letters

epsilon = Letter(r"\varepsilon", positive=True)
S = Letter("S", positive=True)
"""The sum of the |d_n|."""


def boxes_in_piece(count: sp.Lambda) -> sp.Expr:
    """Boxes of side epsilon over interval n, given the `count` for the whole graph.

    Map n turns a column of width epsilon/a_n into one of width epsilon and scales its height
    by |d_n|, so a column of k boxes becomes one of |d_n| k / a_n.
    """
    return sp.Abs(d_n) / a_n * count(epsilon / a_n)


@cache
def summand() -> sp.Expr:
    """Map n's term in the dimension equation: its share of the boxes if they number C eps^-D."""
    share = sp.Dummy(positive=True)
    power_law = sp.Lambda(epsilon, epsilon**-D)
    ratio = (boxes_in_piece(power_law) / power_law(epsilon)).xreplace({a_n: share})
    term = sp.powsimp(sp.expand_power_base(ratio)).xreplace({share: a_n})
    confirm(not term.has(epsilon), "the box size cancels")
    return term


@cache
def uniform_dimension() -> sp.Expr:
    """The root when every a_n is 1/N, in terms of `S` and N."""
    left = summand().xreplace({sp.Abs(d_n): S, a_n: 1 / N})
    slope, constant = sp.Poly(sp.expand_log(sp.log(left), force=True), D).all_coeffs()
    return sp.expand(-constant / slope)


def steps() -> Derivation:
    """The dimension equation, derived as far as algebra goes."""
    page = affine_setting("dimension", "The box dimension of the graph")
    page.say(
        r"""Let $S = |d_1| + \dots + |d_N|$, and suppose that $S > 1$ and that the nodes do not lie
        on one line. The slopes $a_n$ lie in $(0, 1)$ and add up to $1$. We cut $[x_0, x_N]$ into
        columns of width $\varepsilon$, and let $B(\varepsilon)$ be the number of squares of that
        side that it takes to cover the graph, column by column. The \emph{box dimension} is the
        limit $D$ of $\log B(\varepsilon) / \log(1/\varepsilon)$ as $\varepsilon \to 0$."""
    )
    _counting(page)
    page.section("The root")
    page.say(r"Call the sum $\Phi(D)$. As $\log a_n < 0$ and some $d_n$ is not zero,")
    page.show(equation(r"\Phi'(D)", rf"\sum_{{n=1}}^N {tex(summand().diff(D))} < 0"), end=",")
    page.say(r"so $\Phi$ falls strictly. Moreover")
    one, two = (tex(summand().xreplace({D: k})) for k in (1, 2))
    page.show(
        rf"\Phi(1) = \sum_{{n=1}}^N {one} = S > 1, \qquad "
        rf"\Phi(2) = \sum_{{n=1}}^N {two} < \sum_{{n=1}}^N a_n = 1"
    )
    page.say(r"Hence $\Phi(D) = 1$ has exactly one real root, and it lies between $1$ and $2$.")
    page.section("Result")
    page.say(
        rf"""If $S > 1$ and the nodes are not collinear, the box dimension of the graph is the one
        root of {page.references["dimension"]}; otherwise, by the theorem cited, it is $1$. On a
        uniform mesh every $a_n$ is $1/N$. The equation then reads $S N^{{1 - D}} = 1$, and"""
    )
    page.show(equation(D, f"1 + {tex(uniform_dimension() - 1)}"), name="uniform")
    return page


def _counting(page: Derivation) -> None:
    page.section("Counting boxes")
    page.say(f"By {page.references['equation']}, for any two points $s$ and $t$,")
    s, t = letters("s t")
    rise = F_n.xreplace({x: s, y: f(s)}) - F_n.xreplace({x: t, y: f(t)})
    confirm(is_identity(rise, c_n * (s - t) + d_n * (f(s) - f(t))), "the rise of a column")
    page.show(equation("f(L_n(s)) - f(L_n(t))", "d_n (f(s) - f(t)) + c_n (s - t)"))
    page.say(
        r"""The map $L_n$ turns a column of width $\varepsilon / a_n$ into one of width
        $\varepsilon$. If the graph spans $k$ squares of side $\varepsilon / a_n$ in the first, it
        spans $|d_n| k / a_n$ squares of side $\varepsilon$ in the second, up to a number that does
        not depend on $\varepsilon$ or on the column. There are $O(1/\varepsilon)$ columns, so"""
    )
    count = sp.Function("B")
    piece = boxes_in_piece(sp.Lambda(epsilon, count(epsilon)))
    total = page.show(
        equation(
            count(epsilon),
            rf"\sum_{{n=1}}^N {tex(piece / count(epsilon / a_n))}\, {tex(count(epsilon / a_n))}"
            r" + O\left(\frac{1}{\varepsilon}\right)",
        )
    )
    page.say(
        rf"""\textbf{{The next step is cited, not proved.}} Under our hypotheses $B(\varepsilon)$
        outgrows the error term and lies between two constant multiples of a power
        $\varepsilon^{{-D}}$, whose exponent balances the two sides of {total}. (Dalla and
        Drakopoulos state the result as their Theorem 6, and refer to Barnsley, Elton, Hardin and
        Massopust for the proof.) Putting $C \varepsilon^{{-D}}$ for $B(\varepsilon)$ and dividing
        by it gives"""
    )
    page.show(equation(rf"\sum_{{n=1}}^N {tex(summand())}", "1"), name="dimension")
