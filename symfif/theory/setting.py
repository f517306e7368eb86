"""The hypotheses with which each derivation for the affine FIF opens."""

from symfif.theory.coefficients import F_n, L_n
from symfif.theory.derivation import Derivation, equation, side_by_side
from symfif.theory.symbols import f, x, y


def affine_setting(topic: str, title: str) -> Derivation:
    """A new derivation that has introduced the nodes, the maps and f."""
    page = Derivation(topic, title)
    page.section("Hypotheses")
    page.say(
        r"""Let $(x_0, y_0), \dots, (x_N, y_N)$ be nodes with $N \ge 2$ and
        $x_0 < x_1 < \dots < x_N$. For $n = 1, \dots, N$ let
        $w_n(x, y) = (L_n(x), F_n(x, y))$ with"""
    )
    page.show(
        side_by_side(equation("L_n(x)", L_n), equation("F_n(x, y)", F_n), "|d_n| < 1"),
        end=",",
        name="maps",
    )
    page.say(
        r"""be the map that takes $(x_0, y_0)$ to $(x_{n-1}, y_{n-1})$ and $(x_N, y_N)$ to
        $(x_n, y_n)$. By Barnsley's theorem, which we cite, exactly one bounded function $f$ on
        $[x_0, x_N]$ satisfies"""
    )
    page.show(
        equation("f(L_n(x))", F_n.xreplace({y: f(x)})) + r", \qquad n = 1, \dots, N",
        name="equation",
    )
    page.say(
        r"""It is continuous and passes through the nodes, and is called the \emph{affine fractal
        interpolation function} with the \emph{scale} $d_1, \dots, d_N$."""
    )
    return page
