"""The three things every derivation does: solve conditions, confirm a step, compile a result."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import sympy as sp
from gmpy2 import mpq
from sympy.printing.pycode import PythonCodePrinter


def solve_linear(conditions: Iterable[sp.Basic], unknowns: Sequence[sp.Symbol]) -> dict[Any, Any]:
    """The one solution of linear equations (or expressions that must vanish), by unknown."""
    sides = [c.lhs - c.rhs if isinstance(c, sp.Eq) else c for c in conditions]
    (solution,) = sp.linsolve([sp.expand(side) for side in sides], *unknowns)
    confirm(not solution.has(*unknowns), "the conditions fix every unknown")
    return dict(zip(unknowns, solution))


def is_identity(left: sp.Expr, right: sp.Expr | int = 0) -> bool:
    """Whether two rational functions are the same one."""
    return bool(sp.expand(sp.together(left - right).as_numer_denom()[0]) == 0)


def confirm(holds: object, step: str) -> None:
    """Stop if a step of a derivation is false, so that it is never printed or compiled."""
    if not holds:
        raise AssertionError(f"a derivation failed at the step: {step}")


class _ExactPrinter(PythonCodePrinter):
    def _print_Rational(self, value: sp.Rational) -> str:
        return f"constant({value.p}, {value.q})"

    _print_Half = _print_Rational


def compiled(
    arguments: Sequence[sp.Symbol], results: Any, *, floats: bool = False
) -> Callable[..., Any]:
    """Rational formulas as a function of exact scalars, or of NumPy arrays if `floats` is set.

    `results` is one expression or a list of them. Exact results still need `tidy`.
    """
    plain = sp.symbols(f"v:{len(arguments)}")
    rename = dict(zip(arguments, plain))
    if isinstance(results, sp.Basic):
        body = results.xreplace(rename)
    else:
        body = [sp.S(result).xreplace(rename) for result in results]
    namespace = {"constant": (lambda p, q: p / q) if floats else mpq}
    return sp.lambdify(plain, body, [namespace], _ExactPrinter, cse=True, docstring_limit=0)
