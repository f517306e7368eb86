"""The symbols of the general derivations, which know how they are written."""

import re
from typing import Any

import sympy as sp

_PARTS = re.compile(r"(\\hat\{)?(\\?[A-Za-z]+)\}?(?:_(\{[^}]*\}|.))?")
_POSITIONS = {"0": 1, "1": 3, "n-1": 10, "hat": 13, "n": 17, "n+1": 23, "N-1": 35, "N": 40}
# The order in which the papers write a product: x_0 x_n, x_N x_{n-1}.
_SUBSCRIPTS = ["", "0", "N", "n-1", "hat", "n", "n+1"]
_SMALL = {"a", "d", "s", "l", "m", r"\alpha", r"\lambda", r"\mu"}


class Letter(sp.Symbol):
    r"""A real symbol whose name is trusted LaTeX, such as ``x_{n-1}`` or ``\hat{x}``.

    `typical` is a value it might have. The printer turns each bracket round so that it is
    positive at typical values, which is why it writes ``x_N - x_0`` and ``1 - \lambda``.
    By default nodes grow with their subscript and scale factors are small.
    """

    __slots__ = ("typical",)
    typical: float

    def __new__(cls, name: str, typical: float | None = None, **assumptions: bool) -> "Letter":
        letter = sp.Symbol.__xnew__(cls, name, **{"real": True, **assumptions})
        base, subscript = letter_parts(name)
        usual = 1 / 64 if base in _SMALL else _POSITIONS.get(subscript, 12)
        usual += 20 * (base in ("y", "z"))  # so that x_N y_0 - x_0 y_N is positive
        letter.typical = float(usual if typical is None else typical)
        return letter

    def _hashable_content(self) -> tuple[Any, ...]:
        return (*super()._hashable_content(), self.typical)

    def __getnewargs_ex__(self) -> tuple[tuple[str, float], dict[str, bool]]:
        return (self.name, self.typical), self._assumptions_orig


def letters(names: str, **assumptions: bool) -> tuple[Letter, ...]:
    """One `Letter` for each name in a space-separated list."""
    return tuple(Letter(name, None, **assumptions) for name in names.split())


def letter_parts(name: str) -> tuple[str, str]:
    """A symbol's letter and its subscript."""
    match = _PARTS.match(name)
    if match is None:
        return name, ""
    return match[2], "hat" if match[1] else (match[3] or "").strip("{}")


def is_variable(symbol: sp.Symbol) -> bool:
    """Whether the symbol is an argument of a function rather than a coefficient."""
    return symbol.name in ("x", "y", "z", "t", "u", r"\theta")


def rank(symbol: sp.Symbol) -> tuple[Any, ...]:
    """Where the symbol stands in a product: Greek, then Latin, then the variables."""
    base, subscript = letter_parts(symbol.name)
    group = 2 if is_variable(symbol) else 0 if base.startswith("\\") else 1
    place = _SUBSCRIPTS.index(subscript) if subscript in _SUBSCRIPTS else len(_SUBSCRIPTS)
    if not isinstance(symbol, Letter):
        place = len(symbol.name)  # s_9 before s_10
    return group, base.lower(), place, symbol.name
