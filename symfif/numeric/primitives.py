"""Antiderivatives of formulas on [0, 1]. SymPy's can jump or be complex, so each is checked."""

from functools import lru_cache

import sympy as sp

from symfif.errors import NoClosedFormError
from symfif.numbers.arithmetic import ONE, ZERO, sign
from symfif.numeric.continuity import U, is_continuous, limit

_INSIDE = sp.Rational(377, 987)  # a point at which nothing special is likely to happen


def primitive(expr: sp.Expr) -> sp.Expr:
    """The integral from 0 to `U` of a continuous formula, or `NoClosedFormError`."""
    terms = (term.as_independent(U, as_Add=False) for term in _summands(expr))
    found = sp.Add(*(factor * _candidate(rest) for factor, rest in terms))
    if found.has(sp.Integral, sp.Piecewise, sp.I) or not _is_primitive(found, expr):
        raise NoClosedFormError("the height or the base has no antiderivative that symfif trusts")
    return found - limit(found, ZERO, "+")


def _summands(expr: sp.Expr) -> tuple[sp.Expr, ...]:
    """The terms of a sum, with products multiplied out but no function's argument touched."""
    terms = sp.Add.make_args(expr)
    if len(terms) > 1:
        return tuple(summand for term in terms for summand in _summands(term))
    factors = sp.Mul.make_args(expr)
    for i, factor in enumerate(factors):
        if factor.is_Add and factor.has(U):
            rest = sp.Mul(*factors[:i], *factors[i + 1 :])
            return tuple(summand for term in factor.args for summand in _summands(term * rest))
    return (expr,)


@lru_cache(maxsize=1024)
def _candidate(term: sp.Expr) -> sp.Expr:
    if term.has(sp.Abs, sp.Min, sp.Max):
        return sp.Integral(term, U)
    # The term is h(shift + slope u) for some interval, and SymPy does far better on h itself.
    sums = (node for node in sp.preorder_traversal(term) if node.is_Add and node.has(U))
    line = next((node for node in sums if node.diff(U).is_number and node.diff(U) != 0), U)
    slope, inner = line.diff(U), sp.Dummy(real=True)
    in_line = term.xreplace({line: inner}).xreplace({U: (inner - line.subs(U, 0)) / slope})
    try:
        found = sp.integrate(in_line, inner, conds="none").xreplace({inner: line}) / slope
    except (NotImplementedError, ValueError, TypeError, sp.PolynomialError):
        return sp.Integral(term, U)
    # Where log(g) is not real, log(-g) is, and has the same derivative.
    found = found.replace(sp.log, lambda g: sp.log(-g if _sign_inside(g) == -1 else g))
    return sp.Add(*(summand for summand in _summands(found) if summand.has(U)))


def _sign_inside(expr: sp.Expr) -> int | None:
    return sign(expr.xreplace({U: _INSIDE}))


def _is_primitive(found: sp.Expr, expr: sp.Expr) -> bool:
    """Continuous, and not caught out by its derivative, as one on a wrong branch would be."""
    if not is_continuous(found, ZERO, ONE):
        return False
    error = found.diff(U) - expr
    samples = (error.xreplace({U: u}) for u in (_INSIDE / 8, _INSIDE, 1 - _INSIDE / 8))
    return all(not value.is_number or abs(value.evalf(30)) < 1e-25 for value in samples)
