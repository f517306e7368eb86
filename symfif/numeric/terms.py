"""The terms q_n of a system: exact functions of one variable u on [0, 1].

Nearly all are polynomials. The height and base form may also need a `Formula`, or a `Spliced`
function that changes from one piece to the next. All three have the same methods.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cmp_to_key
from itertools import zip_longest
from typing import TypeAlias

import sympy as sp

from symfif.errors import NoClosedFormError
from symfif.numbers.arithmetic import ONE, ZERO, Scalar, decided_sign, symbols_of, tidy, to_sympy

U = sp.Dummy("u", real=True)

in_order = cmp_to_key(lambda p, q: decided_sign(p - q, "the order of two points"))
"""A sort key for exact constants of any kind."""


@dataclass(frozen=True, slots=True)
class Polynomial:
    """A polynomial in u, by its tidy coefficients from the constant up; the last may be zero."""

    coefficients: tuple[Scalar, ...]

    @property
    def degree(self) -> int:
        return max((k for k, c in enumerate(self.coefficients) if c != 0), default=0)

    def __call__(self, u: Scalar) -> Scalar:
        value = ZERO
        for coefficient in reversed(self.coefficients):
            value = value * u + coefficient
        return tidy(value)

    def pieces(self) -> Iterator["Piece"]:
        yield ZERO, ONE, self

    def symbols(self) -> set[sp.Symbol]:
        return symbols_of(self.coefficients)

    def as_expr(self, u: sp.Expr = U) -> sp.Expr:
        return sp.Add(*(to_sympy(c) * u**k for k, c in enumerate(self.coefficients)))

    def mapped(self, change: Callable[[Scalar], Scalar]) -> "Polynomial":
        """The term with `change`, a scaling or a substitution, applied to its values."""
        return Polynomial(tuple(tidy(change(c)) for c in self.coefficients))

    def composed(self, shift: Scalar, slope: Scalar) -> "Polynomial":
        """The term u -> self(shift + slope u), for a positive slope."""
        result: list[Scalar] = []
        for c in reversed(self.coefficients):
            result = [shift * p + slope * q for p, q in zip([*result, ZERO], [ZERO, *result])]
            result = [tidy(v) for v in (result[0] + c, *result[1:])]
        return Polynomial(tuple(result))

    def times_power(self, k: int) -> "Polynomial":
        return Polynomial((ZERO,) * k + self.coefficients)

    def derivative(self) -> "Polynomial":
        return Polynomial(
            tuple(tidy(k * c) for k, c in enumerate(self.coefficients))[1:] or (ZERO,)
        )

    def antiderivative(self) -> "Polynomial":
        """The antiderivative that vanishes at 0."""
        return Polynomial((ZERO, *(tidy(c / k) for k, c in enumerate(self.coefficients, 1))))


@dataclass(frozen=True, slots=True)
class Formula:
    """A continuous SymPy expression in `U` that is not a polynomial and has no cases."""

    expr: sp.Expr

    def __call__(self, u: Scalar) -> Scalar:
        value = self.expr.xreplace({U: to_sympy(u)})
        if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo):  # such as u log(u) at 0
            value = sp.limit(self.expr, U, to_sympy(u), "-" if u == 1 else "+")
        return tidy(value)

    def pieces(self) -> Iterator["Piece"]:
        yield ZERO, ONE, self

    def symbols(self) -> set[sp.Symbol]:
        return self.expr.free_symbols - {U}

    def as_expr(self, u: sp.Expr = U) -> sp.Expr:
        return self.expr.xreplace({U: u})

    def mapped(self, change: Callable[[Scalar], Scalar]) -> "Smooth":
        return smooth_term(change(self.expr))

    def composed(self, shift: Scalar, slope: Scalar) -> "Smooth":
        return smooth_term(self.as_expr(to_sympy(shift) + to_sympy(slope) * U))

    def times_power(self, k: int) -> "Smooth":
        return smooth_term(self.expr * U**k)

    def derivative(self) -> "Smooth":
        return smooth_term(self.expr.diff(U))

    def is_continuous(self, start: Scalar, end: Scalar) -> bool:
        """Whether SymPy can show the formula to be continuous from `start` to `end`."""
        span = sp.Interval(to_sympy(start), to_sympy(end))
        try:
            return bool(sp.calculus.util.continuous_domain(self.expr, U, span) == span)
        except NotImplementedError:
            return False

    def antiderivative(self) -> "Smooth":
        primitive = sp.integrate(sp.expand(self.expr), U, conds="none")
        # SymPy's primitives can jump or leave the reals; only accept those built to be safe.
        unsafe = (sp.Integral, sp.Piecewise, sp.I, sp.floor, sp.tan, sp.hyper, sp.meijerg)
        if primitive.has(*unsafe, sp.exp_polar, sp.RootSum):
            raise NoClosedFormError(
                "the height or the base has no antiderivative that symfif trusts"
            )
        primitive = primitive.replace(sp.log, lambda inner: sp.log(sp.Abs(inner)))
        return smooth_term(primitive - to_sympy(Formula(primitive)(ZERO)))


Smooth: TypeAlias = Polynomial | Formula
Piece: TypeAlias = tuple[Scalar, Scalar, Smooth]


@dataclass(frozen=True, slots=True)
class Spliced:
    """A term that passes from one part to the next at `breaks`, which lie inside (0, 1)."""

    breaks: tuple[Scalar, ...]
    parts: tuple[Smooth, ...]

    def part_at(self, u: Scalar) -> Smooth:
        """The part in force at u, and just to its right."""
        return self.parts[bisect_right(self.breaks, in_order(u), key=in_order)]

    def __call__(self, u: Scalar) -> Scalar:
        return self.part_at(u)(u)

    def pieces(self) -> Iterator[Piece]:
        """Each part with the two ends of its range."""
        return zip((ZERO, *self.breaks), (*self.breaks, ONE), self.parts)

    def symbols(self) -> set[sp.Symbol]:
        return {symbol for part in self.parts for symbol in part.symbols()}

    def as_expr(self, u: sp.Expr = U) -> sp.Expr:
        conditions = [*(u < to_sympy(end) for end in self.breaks), True]
        return sp.Piecewise(*zip((part.as_expr(u) for part in self.parts), conditions))

    def mapped(self, change: Callable[[Scalar], Scalar]) -> "Spliced":
        return Spliced(self.breaks, tuple(part.mapped(change) for part in self.parts))

    def composed(self, shift: Scalar, slope: Scalar) -> "Term":
        first = last = bisect_right(self.breaks, in_order(shift), key=in_order)
        while last < len(self.breaks) and in_order(self.breaks[last]) < in_order(shift + slope):
            last += 1
        parts = tuple(part.composed(shift, slope) for part in self.parts[first : last + 1])
        breaks = tuple(tidy((end - shift) / slope) for end in self.breaks[first:last])
        return Spliced(breaks, parts) if breaks else parts[0]

    def times_power(self, k: int) -> "Spliced":
        return Spliced(self.breaks, tuple(part.times_power(k) for part in self.parts))

    def derivative(self) -> "Spliced":
        """Piece by piece, so the result jumps wherever this term has a corner."""
        return Spliced(self.breaks, tuple(part.derivative() for part in self.parts))

    def antiderivative(self) -> "Spliced":
        parts, reached = [], ZERO
        for start, end, part in self.pieces():
            # Integrate on the part's own range: a formula may be undefined outside it.
            own = part.composed(start, end - start).antiderivative()
            primitive = scaled(own, end - start).composed(-start / (end - start), 1 / (end - start))
            parts.append(_add_smooth(primitive, Polynomial((reached,))))  # type: ignore[arg-type]
            reached = tidy(reached + (end - start) * own(ONE))
        return Spliced(self.breaks, tuple(parts))


Term: TypeAlias = Polynomial | Formula | Spliced


def smooth_term(expr: sp.Expr) -> Smooth:
    """An expression in `U`, as a polynomial if it is one."""
    expr = to_sympy(expr)
    if not expr.is_polynomial(U):
        return Formula(expr)
    return Polynomial(tuple(map(tidy, reversed(sp.Poly(expr, U, domain="EX").all_coeffs()))))


def scaled(term: Term, factor: Scalar) -> Term:
    """The term times a constant."""
    return term.mapped(lambda value: factor * value)


def add(p: Term, q: Term) -> Term:
    """The sum of two terms."""
    if not isinstance(p, Spliced) and not isinstance(q, Spliced):
        return _add_smooth(p, q)
    starts = sorted({start for term in (p, q) for start, _, _ in term.pieces()}, key=in_order)
    parts = (
        _add_smooth(*(t.part_at(start) if isinstance(t, Spliced) else t for t in (p, q)))
        for start in starts
    )
    return Spliced(tuple(starts[1:]), tuple(parts))


def _add_smooth(p: Smooth, q: Smooth) -> Smooth:
    if isinstance(p, Polynomial) and isinstance(q, Polynomial):
        pairs = zip_longest(p.coefficients, q.coefficients, fillvalue=ZERO)
        return Polynomial(tuple(tidy(a + b) for a, b in pairs))
    return smooth_term(p.as_expr() + q.as_expr())
