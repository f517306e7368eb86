"""The certified dimension against mpmath.findroot, and its growth with the number of maps."""

import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, pairwise

import mpmath
from harness import Row, best_time, growth, require

from symfif import AffineFIF

MAPS, DIGITS = 200, 1000
Data = tuple[list[int], list[int], list[Fraction]]


def data(maps: int) -> Data:
    """No two intervals have the same width, so no two terms can be merged."""
    rng = random.Random(0)
    x = list(accumulate(rng.sample(range(10**5, 10**6), maps), initial=0))
    scale = [Fraction(rng.choice((-1, 1)) * rng.randint(10, 90), 100) for _ in range(maps)]
    return x, [rng.randint(-99, 99) for _ in x], scale


def certified(x: list[int], y: list[int], scale: list[Fraction]) -> mpmath.mpf:
    return AffineFIF(x, y, scale).dimension(DIGITS)


def findroot(x: list[int], _: list[int], scale: list[Fraction]) -> mpmath.mpf:
    with mpmath.workdps(DIGITS):
        slopes = [mpmath.mpf(right - left) / x[-1] for left, right in pairwise(x)]
        sizes = [mpmath.mpf(abs(d.numerator)) / d.denominator for d in scale]
        return mpmath.findroot(
            lambda D: mpmath.fsum(d * a ** (D - 1) for d, a in zip(sizes, slopes)) - 1, 1.5
        )


def rows() -> Iterator[Row]:
    usual, large = data(MAPS), data(10 * MAPS)
    gap = abs(certified(*usual) - findroot(*usual))
    require(gap < mpmath.mpf(10) ** (1 - DIGITS), "the dimension agrees with mpmath.findroot")
    ours, theirs = best_time(lambda: certified(*usual), 5), best_time(lambda: findroot(*usual))
    work = "dimension to 1,000 digits, 200 uneven maps, certified"
    yield Row(work, "mpmath.findroot, uncertified", ours, theirs, faster=4)
    yield growth(
        "dimension with ten times the maps", lambda: certified(*usual), lambda: certified(*large)
    )
