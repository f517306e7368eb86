"""Exact Gaussian elimination for linear systems that are a band and a few full columns."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import sympy as sp
from gmpy2 import mpq

from symfif.errors import InputError
from symfif.numbers.arithmetic import ZERO, Scalar, sign, tidy, to_sympy

Row: TypeAlias = dict[int, Any]
"""An equation's entries by column. The unknowns come first, then one column a right side."""

MAX_SOLUTION_DIGITS = 30_000_000


class Field:
    """Arithmetic on some given scalars that stays in lowest terms, far faster than `tidy`."""

    def __init__(self, scalars: Iterable[Scalar]) -> None:
        self._elements: dict[Scalar, Any] = {}
        others = list({value: None for value in scalars if type(value) is not mpq})
        self._domain = sp.QQ
        if others:
            self._domain, elements = sp.construct_domain(others, field=True, extension=True)
            if self._domain.is_EX:  # roots beside symbols or pi: each is an unknown of its own
                fractions, elements = sp.sfield(others, domain=sp.QQ)
                self._domain = fractions.to_domain()
            self._elements = dict(zip(others, elements))

    def element(self, value: Scalar) -> Any:
        """A rational, or one of the field's own scalars, ready for arithmetic."""
        if not self._elements:
            return value
        return (
            self._domain.from_sympy(to_sympy(value))
            if type(value) is mpq
            else self._elements[value]
        )

    def scalar(self, element: Any) -> Scalar:
        """An element as a tidy scalar."""
        return element if type(element) is mpq else tidy(self._domain.to_sympy(element))

    def is_zero(self, element: Any) -> bool:
        """Whether it is zero for all values of the symbols."""
        if not element or not self._domain.is_FractionField:
            return not element
        # The unknowns of the field may be related, as sqrt(2) is to 2.
        plain = all(name.is_Symbol for name in self._domain.symbols)
        return not plain and sign(element.numer.as_expr()) == 0


def solve_banded(
    rows: Iterable[Row], size: int, sides: int, field: Field
) -> list[list[Any]] | None:
    """For each right side the `size` unknowns, or None if the system is singular.

    The work is linear in `size` if the rows come in the order of the band and full columns are
    numbered last. A row's pivot is its first entry that is left, so a zero on the diagonal does
    no harm.
    """
    pivots: dict[int, Row] = {}
    for given in rows:
        row = {column: entry for column, entry in given.items() if entry}
        while True:
            first = min(row, default=size)
            if first >= size:
                return None
            lead = row.pop(first)
            if first in pivots:
                _subtract(row, lead, pivots[first])
            elif not field.is_zero(lead):
                break
        _check_length(lead, size)
        pivots[first] = {column: entry / lead for column, entry in row.items()}
    return [_substitute_back(pivots, size, size + side, field) for side in range(sides)]


def _subtract(row: Row, factor: Any, other: Row) -> None:
    for column, entry in other.items():
        row[column] = row[column] - factor * entry if column in row else -(factor * entry)
        if not row[column]:
            del row[column]


def _substitute_back(pivots: dict[int, Row], size: int, side: int, field: Field) -> list[Any]:
    zero = field.element(ZERO)
    solution = [zero] * size
    for i in reversed(range(size)):
        row = pivots[i]
        value = row.get(side, zero)
        for column, entry in row.items():
            if column < size:
                value = value - entry * solution[column]
        solution[i] = value
    return solution


def _check_length(pivot: Any, size: int) -> None:
    """Each unknown is about as long as the longest pivot, so a hopeless system shows early."""
    if type(pivot) is mpq and size * pivot.denominator.num_digits() > MAX_SOLUTION_DIGITS:
        raise InputError(
            f"the exact spline would be past the limit of {MAX_SOLUTION_DIGITS:,} digits in all: "
            "use fewer nodes, or round x to fewer digits"
        )
