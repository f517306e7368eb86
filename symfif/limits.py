"""The limits past which symfif refuses, so that a slip costs a second and not the machine."""

import operator
from typing import Any

from symfif.errors import InputError, quoted

MAX_ROWS = 1_000_000
MAX_DOCUMENT_BYTES = 5_000_000
MAX_NUMBER_DIGITS = 10_000
MAX_NESTING = 100
MAX_TERMS = 20_000
MAX_EXACT_POINTS = 2_000_000
MAX_FLOAT_POINTS = 100_000_000
MAX_DIGITS = 100_000
MAX_MOMENT = 100


def whole_number(value: Any, name: str, least: int = 0, most: int | None = None) -> int:
    """The argument called `name` as an int, refused unless it is whole and in range."""
    try:
        if isinstance(value, bool):
            raise TypeError
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be a whole number, not {quoted(value)}") from None
    if number < least:
        raise InputError(f"{name} must be at least {least:,}")
    if most is not None and number > most:
        raise InputError(f"{name} is limited to {most:,}")
    return number


def checked_digits(digits: Any) -> int:
    """A `digits` argument, within its limit."""
    return whole_number(digits, "digits", 1, MAX_DIGITS)


def word_count(maps: int, length: int, most: int, what: str, name: str = "level") -> int:
    """`maps ** length`, refused before it is computed if it would pass `most`."""
    if length > most.bit_length() or maps**length > most:
        raise InputError(f"{what} would be more than the limit of {most:,}: use a lower {name}")
    return int(maps**length)
