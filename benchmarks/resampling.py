"""Signals of a million samples: time against a tenth of the length, and memory against 1 GB."""

import tracemalloc
from collections.abc import Iterator

import numpy as np
from harness import Row, best_time, require

from symfif.signal import fit_scale, reconstruct, resample_integrals, upsample

SAMPLES, FACTOR = 1_000_000, 4
TAPS = np.array([1, 4, 6, 4, 1]) / 16


def _gives_back(y, result):
    return np.allclose(np.convolve(result.signal, TAPS, "same")[::FACTOR], y, rtol=0, atol=1e-9)


# Each job, and what shows that it was done.
JOBS = {
    "upsample": (
        lambda y: upsample(y, FACTOR, 0.5),
        lambda y, fine: np.array_equal(fine[::FACTOR], y),
    ),
    "reconstruct": (lambda y: reconstruct(y, FACTOR, TAPS), _gives_back),
    "reconstruct, square": (lambda y: reconstruct(y, FACTOR, TAPS, method="square"), _gives_back),
    "resample_integrals": (
        lambda y: resample_integrals(y, FACTOR),
        lambda y, parts: np.allclose(parts.reshape(-1, FACTOR).sum(axis=1), y, rtol=0, atol=1e-9),
    ),
    "fit_scale": (
        lambda y: fit_scale(np.arange(len(y)), y, range(0, len(y), 100)),
        lambda y, fif: [float(value) for value in fif.y] == y[::100].tolist(),
    ),
}


def rows() -> Iterator[Row]:
    long = np.random.default_rng(0).normal(size=SAMPLES)
    short = long[: SAMPLES // 10]
    for name, (job, is_right) in JOBS.items():
        require(is_right(short, job(short)), name)
        tracemalloc.start()
        result = job(long)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        require(is_right(long, result), name)
        whole, tenth = (best_time(lambda job=job, y=y: job(y), repeats=2) for y in (long, short))
        work = f"{name}, a million samples"
        yield Row(work, "ten times a tenth of them", whole, 10 * tenth, at_most=2)
        yield Row(f"{work}, peak memory", "1 GB", peak / 1e6, 1000, at_most=1, unit="MB")
