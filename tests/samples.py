"""Data sets and independent formulas that several test files share."""

import random
from fractions import Fraction
from pathlib import Path

import sympy as sp

from symfif import AffineFIF

R = sp.Rational
EXAMPLES = Path(__file__).parents[1] / "examples"
DALLA = AffineFIF([0, "1/2", "3/4", 1], [0, "-1/3", "1/2", "1/3"], ["-99/100", "-3/8", "-1/2"])
TAKAGI = AffineFIF([0, "1/2", 1], [0, "1/2", 0], "1/2")


def random_affine(seed, uniform=False):
    """A FIF of two to four maps on small rationals, with neither end at the origin."""
    chance = random.Random(seed)
    maps = chance.randint(2, 4)
    steps = [1 if uniform else Fraction(chance.randint(1, 6), 3) for _ in range(maps)]
    start = Fraction(chance.randint(1, 9), 2) * chance.choice((-1, 1))
    x = [start + sum(steps[:k]) for k in range(maps + 1)]
    y = [Fraction(chance.randint(-9, 9), chance.randint(1, 4)) for _ in x]
    return AffineFIF(x, y, [Fraction(chance.randint(-9, 9), 10) for _ in steps])


def solved_maps(fif):
    """Each map's (a, c, d, e, f), by SymPy's solver from the end conditions alone."""
    a, c, e, f = unknowns = sp.symbols("a c e f", cls=sp.Dummy)
    maps = []
    for n, d in enumerate(fif.scale, 1):
        conditions = []
        for source, target in ((0, n - 1), (-1, n)):
            conditions.append(a * fif.x[source] + e - fif.x[target])
            conditions.append(c * fif.x[source] + d * fif.y[source] + f - fif.y[target])
        (solution,) = sp.linsolve(conditions, unknowns)
        maps.append((*solution[:2], d, *solution[2:]))
    return maps


def image_points(fif, level):
    """The nodes' images under all words, by brute force."""
    maps, points = solved_maps(fif), set(zip(fif.x, fif.y))
    for _ in range(level):
        points = {(a * x + e, c * x + d * y + f) for a, c, d, e, f in maps for x, y in points}
    return sorted(points)
