"""The page on resampling: Price and Hayes' (7) to (16), from the formulas in `uniform`."""

import sympy as sp

from symfif.theory import uniform
from symfif.theory.algebra import confirm, is_identity
from symfif.theory.derivation import Derivation, equation, side_by_side
from symfif.theory.height_base import b, h
from symfif.theory.symbols import N, d_n, f, n, u, x, y_n
from symfif.theory.uniform import B, B_k, F, F_k, U, h_j, h_prev, k, p_n, q_k
from symfif.typeset.formulas import tex

_AT = "(n - 1) U + k"


def steps() -> Derivation:
    """Finer samples, reconstruction from an observation or from integrals, and the fit."""
    page = Derivation("resampling", "Resampling and reconstruction with fractal interpolation")
    _hypotheses(page)
    _samples(page)
    _observation(page)
    _integrals(page)
    _parts(page)
    _fit(page)
    refs = page.references
    page.section("Result")
    page.say(
        rf"""The values of $f$ on a grid $U$ times finer are {refs["matrix"]}, for any $U$. They
        give an observation $y$ exactly when {refs["system"]} holds. Any data are the integrals of
        some $f$ over the unit intervals, by {refs["scale"]} or {refs["bulge"]}, and {refs["part"]}
        divides them among finer intervals. The scale {refs["fit"]} minimises the collage error."""
    )
    return page


def _hypotheses(page: Derivation) -> None:
    page.section("Hypotheses")
    page.say(
        r"""Take the knots $0, 1, \dots, N$ with $N \ge 2$, and factors $|d_n| < 1$. Let the
        \emph{height} $h$ and the \emph{base} $b$ be continuous on $[0, N]$, with $h(0) = b(0)$
        and $h(N) = b(N)$. The affine map of $[0, N]$ onto $[n - 1, n]$ and its inverse are"""
    )
    inverse = N * (x - n + 1)
    confirm(is_identity(inverse, uniform.preimage()), "the inverse map")
    rows = equation("L_n(x)", uniform.horizontal_map()), equation("L_n^{-1}(x)", inverse)
    page.show(side_by_side(*rows), name="map")
    page.say(
        """By Barnsley's theorem, which we cite, exactly one continuous function $f$ meets $h$ at
        the knots and satisfies"""
    )
    copy = f(uniform.preimage()) - b(uniform.preimage())
    confirm(is_identity(uniform.function(), h(x) + d_n * copy), "the functional equation")
    page.show(r"f(x) = h(x) + d_n (f - b)(L_n^{-1}(x)), \qquad n - 1 \le x \le n", name="equation")
    page.say(
        f"""We follow Price and Hayes, in whose letter these are equations 8 and 7. Our copy has
        lost its displays, so each is reconstructed from the prose around it, and derived here
        from {page.references["equation"]}."""
    )


def _samples(page: Derivation) -> None:
    refs = page.references
    page.section("Finer samples")
    page.say(
        rf"""Fix a factor $U \ge 1$ and write $f[j] = f(j/U)$ for $j = 0, \dots, UN$, and likewise
        for $h$ and $b$. For $0 \le k < U$, the map $L_n^{{-1}}$ takes the fine sample ${_AT}$ to
        the fine sample ${tex(uniform.source())}$, whatever $n$ is. So {refs["equation"]} becomes
        their equation 9,"""
    )
    names = {h_j: f"h[{_AT}]", q_k: "q[k]"}
    at = tex(uniform.source())
    sample = page.show(
        side_by_side(
            equation(f"f[{_AT}]", tex(uniform.sample(), names)), f"q[k] = f[{at}] - b[{at}]"
        ),
        name="sample",
    )
    page.say(
        r"""Every interval thus adds the same $U$ numbers to the height, times its own factor. Put
        them into the column $q$. With the samples as columns too, their equations 10 and 11 are"""
    )
    page.show(
        r"f = Q d + h, \qquad Q = \begin{pmatrix} q & & \\ & \ddots & \\ & & q \\ 0 & \cdots & 0 "
        r"\end{pmatrix}, \qquad d = \begin{pmatrix} d_1 \\ \vdots \\ d_N \end{pmatrix}",
        name="matrix",
    )
    confirm((uniform.source() / U).subs(N, U * n).is_integer, "the sources are knots")
    page.say(
        rf"""If $U$ divides $N$, the sample ${at}$ lies at a knot, where $f = h$. Then
        $q[k] = h[{at}] - b[{at}]$, and $Q$ does not depend on $d$. Otherwise write
        ${at} = (m - 1) U + l$ with $0 \le l < U$, and use {sample} once more:"""
    )
    page.show(f"q[k] = h[{at}] - b[{at}] + d_m q[l]", name="orbit")
    top, bottom = (-side for side in sp.fraction(uniform.cycle_value()))
    page.say(
        rf"""As $k$ has only $U$ values, repeating the step from $k$ to $l$ leads into a cycle.
        Going round it once gives $q[k] = r + P q[k]$, where $r$ is known and $P$ is a product of
        factors. Since $|P| < 1$, this
        has the one solution $q[k] = {tex(top)} / ({tex(bottom)})$."""
    )


def _observation(page: Derivation) -> None:
    page.section("Reconstruction from an observation")
    page.say(
        rf"""Let $U$ divide $N$, and suppose that we see only $y = A f$, where $A$ filters the fine
        samples and keeps every $U$th. Guess a height, and build $Q$ from it.
        By {page.references["matrix"]}, the samples
        give the observation exactly when their equation 16 holds,"""
    )
    A, Q = sp.MatrixSymbol("A", N + 1, U * N + 1), sp.MatrixSymbol("Q", U * N + 1, N)
    d, height, y = (sp.MatrixSymbol(*s, 1) for s in (("d", N), ("h", U * N + 1), ("y", N + 1)))
    difference = (A * (Q * d + height) - y) - (A * Q * d - (y - A * height))
    confirm(difference.expand().doit().is_ZeroMatrix, "the system for the scale")
    system = page.show("A Q d = y - A h", name="system")
    page.say(
        rf"""These are $N + 1$ equations for $N$ factors, each below $1$ in size, so the height has
        to change too. Price and Hayes add an artificial column to make {system} square, solve it,
        and move into $h$ the share of that column and of each $|d_n| \ge 1$. That solve is a
        recurrence, which can grow exponentially from one end. It is safer to take the bounded $d$
        that comes closest to {system}, with the residual $r = y - A h - A Q d$. Let $E$ be $A$
        with zeros in the columns ${tex(uniform.source())}$ for $k = 0, \dots, U$, whose samples fix
        $Q$. If the rows of $E$ are independent, the
        least change of the other samples that removes $r$ is"""
    )
    E, r = sp.MatrixSymbol("E", N + 1, U * N + 1), sp.MatrixSymbol("r", N + 1, 1)
    confirm((E * E.T * sp.Inverse(E * E.T) * r).doit() == r, "the change removes the residual")
    page.show(r"\Delta h = E^T (E E^T)^{-1} r", end=",")
    page.say(r"for $A\, \Delta h = E\, \Delta h = r$, and $\Delta h$ lies in the row space of $E$.")


def _integrals(page: Derivation) -> None:
    page.section("Reconstruction from integrals")
    page.say(
        rf"""Now let each datum $y_n$ be the integral of $f$ over $[n - 1, n]$, and write $H_n$ for
        that of $h$. Integrate {page.references["equation"]} and substitute $t = L_n^{{-1}}(x)$.
        That gives their equations 12 to 14,"""
    )
    factor = uniform.whole_integral().diff(F)
    whole = page.show(
        equation(y_n, r"H_n + d_n \int_{n-1}^{n} (f - b)(L_n^{-1}(x))\, dx"),
        equation("", rf"H_n + {tex(factor)} \int_0^N (f(t) - b(t))\, dt"),
        equation("", _with_copy("H_n", uniform.whole_integral(), F, B)),
        end=",",
        name="whole",
    )
    page.say(
        r"""where $B$ is the integral of $b$ and $F = y_1 + \dots + y_N$ is that of $f$. Once $h$
        and $b$ are chosen, only $d_n$ is unknown:"""
    )
    page.show(equation(d_n, uniform.matching_scale()), name="scale")
    parabola = f"{tex(sp.cancel(uniform.parabola() / (u * (1 - u))))} u (1 - u)"
    page.say(
        rf"""This fails if $F = B$, or if it gives $|d_n| \ge 1$. The parabola
        ${parabola}$ is zero at $u = 0$ and $u = 1$ and has the integral $1$ between
        them, so adding $p_n$ times it to a straight piece of height changes $H_n$ and nothing
        else. With $h_n = h(n)$, we set $d_n = 0$ and"""
    )
    height = rf"h_{{n-1}} + {tex(uniform.line() - h_prev)} + p_n \cdot {parabola}"
    page.show(
        equation("h(n - 1 + u)", height),
        equation(p_n, y_n - sp.together(y_n - uniform.matching_bulge())),
        name="bulge",
    )
    mended = sp.integrate(uniform.height().subs(p_n, uniform.matching_bulge()), (u, 0, 1))
    confirm(is_identity(mended, y_n), "the parabola gives the integral")
    solved = uniform.whole_integral().subs(d_n, uniform.matching_scale())
    confirm(is_identity(solved, y_n), "the scale gives the integral")
    page.say(
        rf"""Either way {whole} holds with the data for $y_n$ and their sum for $F$. The true
        integrals of $f$ satisfy the same equations. These have only one solution, because adding
        them gives an equation for $F$ with the coefficient $1 - \sum_n d_n / N > 0$."""
    )


def _with_copy(height: str, value: sp.Expr, of_f: sp.Symbol, of_b: sp.Symbol) -> str:
    """An integral of the height, plus a factor times the difference of two integrals."""
    factor = value.diff(of_f)
    confirm(is_identity(value.diff(of_b), -factor), "f and b enter as their difference")
    return rf"{height} + {tex(factor)}\, ({tex(of_f - of_b)})"


def _parts(page: Derivation) -> None:
    page.section("Finer integrals")
    page.say(
        r"""Divide each interval into $U$ equal parts, $k = 0, \dots, U - 1$, and let $y_{n,k}$ and
        $H_{n,k}$ be the integrals of $f$ and $h$ over them. The same substitution takes part $k$
        of any interval to part $k$ of the whole, $[kN/U, (k + 1)N/U]$. If $F_k$ and $B_k$ are the
        integrals of $f$ and $b$ over that, we get their equation 15,"""
    )
    parts = uniform.integral(k / U, (k + 1) / U).atoms(sp.Integral)
    (_, start, end), *_ = next(part.limits for part in parts if part.has(f))
    confirm(is_identity(start, k * N / U) and is_identity(end, (k + 1) * N / U), "the limits")
    part = page.show(
        equation("y_{n,k}", _with_copy("H_{n,k}", uniform.part_integral(), F_k, B_k)), name="part"
    )
    page.say(
        rf"""Summing {part} over $k$ gives {page.references["whole"]} back. If $U$ divides $N$, each
        $F_k$ is a sum of data. Otherwise it also holds some $y_{{m,l}}$, and cycles as in
        {page.references["orbit"]} fix it."""
    )


def _fit(page: Derivation) -> None:
    page.section("Fitting the scale")
    page.say(
        rf"""Given dense samples of a function $g$, take the straight height and base through some
        of them. The \emph{{collage error}} measures how far $g$ is from satisfying
        {page.references["equation"]}. At each sample $x$ of interval $n$ put $r = (g - h)(x)$ and
        $s = (g - b)(L_n^{{-1}}(x))$. That interval's share of the error is"""
    )
    sums = {uniform.S_rr: r"\sum r^2", uniform.S_rs: r"\sum r s", uniform.S_ss: r"\sum s^2"}
    error = sp.Poly(uniform.collage_error(), d_n)
    terms = (tex(factor * d_n**power, sums) for (power,), factor in reversed(error.terms()))
    page.show(r"\sum (r - d_n s)^2 = " + " + ".join(terms).replace("+ -", "- "), end=",")
    page.say("a parabola in $d_n$ alone. Unless every $s$ is zero, it is least at")
    page.show(equation(d_n, tex(uniform.fitted_scale(), sums)), name="fit")
    page.say("Within bounds on $d_n$, the best value is the allowed one nearest to this.")
