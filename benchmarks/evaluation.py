"""f(t) against the plain NumPy loop over levels, and its growth in time and memory."""

import tracemalloc
from collections.abc import Iterator

import numpy as np
from harness import Row, best_time, growth, require

from symfif import AffineFIF

POINTS, LEVELS = 2**20, 53
MESHES = {
    "uniform": (np.arange(9) / 8, 15),
    "uneven": (np.array([0, 0.07, 0.2, 0.26, 0.45, 0.61, 0.7, 0.93, 1]), 6),
}
Y = np.array([0, 0.8, -0.3, 1, 0.4, -0.9, 0.2, 0.7, 0.1])
SCALE = np.array([0.5, -0.5, 0.5, 0.5, -0.5, 0.5, -0.5, -0.5])


def plain_loop(x: np.ndarray, t: np.ndarray) -> np.ndarray:
    """Unroll f(L_n(u)) = d_n f(u) + c_n u + f_n on [0, 1], one level at a time."""
    a, c, f = np.diff(x), np.diff(Y) - SCALE * (Y[-1] - Y[0]), Y[:-1] - SCALE * Y[0]
    inner, total, weight = x[1:-1], np.zeros_like(t), np.ones_like(t)
    for _ in range(LEVELS):
        n = np.searchsorted(inner, t, side="right")
        t = (t - x[n]) / a[n]
        total += weight * (c[n] * t + f[n])
        weight *= SCALE[n]
    return total


def hoelder_bound(x: np.ndarray, distance: float) -> float:
    """The most by which the values at two points that far apart can differ.

    Above level k the two may fall in neighbouring pieces, each at least ``min(a) ** k`` wide.
    """
    size = np.abs(SCALE).max()
    term = np.abs(np.diff(Y)).max() + size * abs(Y[-1] - Y[0])
    level = int(np.log(distance) / np.log(np.diff(x).min()))
    slopes = sum(size**k * np.diff(x).max() ** (level - k - 1) for k in range(level))
    height = 2 * (1 + size) * np.abs(Y).max() / (1 - size)
    return float(2 * (size**level * height + term * slopes))


def rows() -> Iterator[Row]:
    t = np.random.default_rng(0).random(POINTS)
    for name, (x, target) in MESHES.items():
        yield _against_the_loop(name, x, t, target)
    f = AffineFIF(MESHES["uneven"][0], Y, SCALE)
    many = np.random.default_rng(1).random(10 * POINTS)
    work = "f(t) at ten times the points"
    yield growth(work, lambda: f(t), lambda: f(many))
    tracemalloc.start()
    extra = -f(many).nbytes + tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    yield Row(
        f"{work}, memory beyond input and output",
        "the limit",
        extra / 1e6,
        100,
        at_most=1,
        unit="MB",
    )


def _against_the_loop(name: str, x: np.ndarray, t: np.ndarray, target: float) -> Row:
    def ours() -> np.ndarray:  # from the data, so that building the tables is timed too
        return AffineFIF(x, Y, SCALE)(t)

    gap = np.abs(ours() - plain_loop(x, t)).max()
    require(gap <= hoelder_bound(x, 8 * 2.0**-53), f"f(t) agrees with the loop on the {name} mesh")
    return Row(
        f"f(t) at 2^20 random points, 8 maps, {name} mesh",
        f"a NumPy loop with searchsorted, {LEVELS} levels",
        best_time(ours, 7),
        best_time(lambda: plain_loop(x, t), 2),
        faster=target,
    )
