"""What every benchmark shares: a clock, a check of agreement, and a row of the report."""

import gc
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """One measurement beside its baseline, with one target: `faster` or `at_most`.

    `faster` is the least for ``theirs / ours``, and `at_most` the most for ``ours / theirs``.
    """

    work: str
    baseline: str
    ours: float
    theirs: float
    faster: float | None = None
    at_most: float | None = None
    unit: str = "s"

    @property
    def met(self) -> bool:
        if self.faster is not None:
            return self.theirs >= self.faster * self.ours
        return self.at_most is not None and self.ours <= self.at_most * self.theirs

    def __str__(self) -> str:
        if self.faster is not None:
            ratio = f"{self.theirs / self.ours:,.1f}x faster, target {self.faster:g}x"
        else:
            ratio = f"{self.ours / self.theirs:.2f}x the baseline, target at most {self.at_most:g}x"
        return (
            f"{'ok' if self.met else 'miss':4}  {self.work}: {ratio}\n"
            f"      {self.ours:.3g} {self.unit} against {self.theirs:.3g} {self.unit} "
            f"for {self.baseline}"
        )


def best_time(work: Callable[[], object], repeats: int = 3) -> float:
    """The least CPU time of several runs, which other load on the machine disturbs least."""
    times = []
    for _ in range(repeats):
        gc.collect()
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def growth(work: str, usual: Callable[[], object], tenfold: Callable[[], object]) -> Row:
    """The time at ten times the size. The usual size is timed in tens, to meet as much noise."""

    def ten_runs() -> None:
        for _ in range(10):
            usual()

    large, small = zip(*((best_time(tenfold, 1), best_time(ten_runs, 1) / 10) for _ in range(3)))
    return Row(work, "the usual size", min(large), min(small), at_most=12)


def command_time(*arguments: str, repeats: int = 3) -> float:
    """The least CPU time of a new Python process with these arguments, which must succeed."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    times = []
    for _ in range(repeats):
        start = spent()
        done = subprocess.run([sys.executable, *arguments], capture_output=True, check=False)
        require(done.returncode == 0, f"'python {' '.join(arguments)}' succeeds")
        times.append(spent() - start)
    return min(times)


def require(condition: object, what: str) -> None:
    """Stop unless the two sides agree: a ratio between different answers would mean nothing."""
    if not condition:
        raise SystemExit(f"benchmark stopped, as this is not so: {what}")
