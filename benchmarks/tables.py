"""The exact table against sympy.solve and against a bare loop in Fraction."""

import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, pairwise

import sympy as sp
from harness import Row, best_time, growth, require

from symfif import AffineFIF

MAPS, SOLVED = 10_000, 100
Data = tuple[list[Fraction], list[Fraction], list[Fraction]]


def data(maps: int) -> Data:
    rng = random.Random(0)
    x = accumulate((Fraction(rng.randint(1, 99), 100) for _ in range(maps)), initial=Fraction(1, 3))
    y = [Fraction(rng.randint(-999, 999), rng.randint(1, 99)) for _ in range(maps + 1)]
    return list(x), y, [Fraction(rng.randint(-99, 99), 100) for _ in range(maps)]


def table(x: list[Fraction], y: list[Fraction], scale: list[Fraction]) -> list[list[object]]:
    return [list(row) for row in AffineFIF(x, y, scale).coefficients().rows]


def bare_loop(x: list[Fraction], y: list[Fraction], scale: list[Fraction]) -> list[list[object]]:
    width, rise, cross = x[-1] - x[0], y[-1] - y[0], x[-1] * y[0] - x[0] * y[-1]
    return [
        [
            n,
            (right - left) / width,
            (after - before - d * rise) / width,
            d,
            (x[-1] * left - x[0] * right) / width,
            (x[-1] * before - x[0] * after - d * cross) / width,
        ]
        for n, ((left, right), (before, after), d) in enumerate(
            zip(pairwise(x), pairwise(y), scale), 1
        )
    ]


def solved(x: list[Fraction], y: list[Fraction], scale: list[Fraction]) -> list[list[object]]:
    """The first `SOLVED` maps, each from its four end conditions."""
    a, c, e, f = unknowns = sp.symbols("a c e f")
    result = []
    for n, d in enumerate(scale[:SOLVED], 1):
        conditions = [
            condition
            for end, image in ((0, n - 1), (-1, n))
            for condition in (a * x[end] + e - x[image], c * x[end] + d * y[end] + f - y[image])
        ]
        found = sp.solve(conditions, unknowns)
        result.append([n, found[a], found[c], d, found[e], found[f]])
    return result


def rows() -> Iterator[Row]:
    usual, large = data(MAPS), data(10 * MAPS)
    found = table(*usual)
    require(found == bare_loop(*usual), "the table equals the closed forms")
    require(found[:SOLVED] == solved(*usual), "the table equals what sympy.solve finds")
    del found
    work, ours = "exact table of 10,000 maps", best_time(lambda: table(*usual), 9)
    each = best_time(lambda: solved(*usual), 2) / SOLVED
    yield Row(work, f"sympy.solve on each map (timed on {SOLVED})", ours, each * MAPS, faster=100)
    yield Row(
        work, "a bare loop in Fraction", ours, best_time(lambda: bare_loop(*usual), 9), at_most=1.5
    )
    yield growth("exact table of ten times the maps", lambda: table(*usual), lambda: table(*large))
