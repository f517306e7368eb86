"""The maximum of one component, by branch and bound in rationals.

The branch with the highest bound is split first, and bounds come from an `Envelope`. Alone, that
would need thousands of levels for a scale near 1 and would never finish among equal peaks.
Self-similarity settles both. If branch B is at most r times branch A plus c, with r < 1, and B
holds the maximum F, then F <= r F + c, so F <= c / (1 - r). If B lies inside A and is at least
r times A plus c, then F >= c / (1 - r). Floats choose A; the comparison is exact.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from typing import TypeAlias

import numpy as np
from gmpy2 import mpq

from symfif.numbers.arithmetic import ZERO
from symfif.numeric.branches import Branch, Tree, offset
from symfif.numeric.envelope import Envelope
from symfif.numeric.float_terms import Floats, Indices
from symfif.numeric.norms import log_size
from symfif.numeric.ranges import bernstein

_REMEMBERED = 1024
_ANCESTORS = 48
_HUGE = mpq(2) ** 600

_Children: TypeAlias = tuple[Branch, Iterator[tuple[mpq, int]], int]
"""A branch, its other children with their bounds from the highest down, and the next child."""


def _float(value: mpq) -> float:
    return float(max(-_HUGE, min(value, _HUGE)))


class Search:
    """The maximum of a branch lies between `lower` and `upper`, which each `step` may narrow."""

    def __init__(self, tree: Tree, envelope: Envelope, root: Branch, reached: mpq) -> None:
        self._tree, self._envelope, self._radius = tree, envelope, envelope.radius
        self._root = root
        self.lower = max(reached, root.reached)
        self._flat = self.lower  # the highest bound of a branch that splitting would not change
        self._heap: list[tuple[mpq, int, Branch | _Children]] = []
        self._order = count(0, -1)  # among equals the latest first, which goes deep
        self._seen: dict[object, mpq] = {}
        self._memory = _Memory(tree, self._radius, envelope.unit)
        self._push(self._bound(root), root)

    @property
    def upper(self) -> mpq:
        return max(self.lower, self._flat, -self._heap[0][0] if self._heap else self.lower)

    @property
    def finished(self) -> bool:
        """Whether no step can narrow the bounds any more."""
        return bool(self.upper == max(self.lower, self._flat))

    def step(self) -> None:
        """Work on whatever has the highest bound."""
        ceiling = self.upper
        item = heappop(self._heap)[2]
        if not isinstance(item, Branch):
            parent, others, n = item
            self._queue(parent, others, ceiling)
            self._offer(self._tree.child(parent, n, self._radius), ceiling)
        elif item.size and self._radius:
            self._memory.add(item, self.lower)
            self._queue(item, self._children(item), ceiling)
        elif not item.loose and not any(item.powers[1:]):
            self._flat = max(self._flat, ceiling)
        else:
            for half in self._tree.halves(item):
                self._offer(half, ceiling)

    def _push(self, bound: mpq, item: Branch | _Children) -> None:
        if bound > self.lower:
            heappush(self._heap, (-bound, next(self._order), item))

    def _queue(self, parent: Branch, children: Iterator[tuple[mpq, int]], ceiling: mpq) -> None:
        """Children are built one at a time, as their turn comes: there may be very many."""
        if (following := next(children, None)) is not None:
            self._push(min(following[0], ceiling), (parent, children, following[1]))

    def _offer(self, branch: Branch, ceiling: mpq) -> None:
        self.lower = max(self.lower, branch.reached)
        bound = min(self._bound(branch), ceiling)
        if bound <= self.lower:
            return
        (level, *shape), error = branch.firm
        key = branch.weights, tuple(shape), error, branch.loose
        if key in self._seen and self._seen[key] >= level:
            return
        self._seen[key] = level
        if branch.size and self._radius:
            bound = min(bound, self._by_likeness(branch, ceiling))
        self._push(bound, branch)

    def _by_likeness(self, branch: Branch, ceiling: mpq) -> mpq:
        """A bound on the maximum that holds if this branch has it."""
        ancestor, rivals = self._memory.like(branch, self.lower, ceiling)
        bound = ceiling
        for other in {self._root, ancestor, *rivals}:
            ratio, low, high = offset(branch, other, self._radius)
            if ratio < 1:
                bound = min(bound, high / (1 - ratio))
                if other is ancestor:
                    self.lower = max(self.lower, low / (1 - ratio))
            elif high < (1 - ratio) * ceiling:  # F <= r F + high fails for every F in question
                return self.lower
        return bound

    def _normalised(self, branch: Branch) -> tuple[mpq, Floats, Floats]:
        """A unit in which the weights and the powers above the constant are floats of size 1."""
        parts = [v * self._envelope.unit for v in branch.weights], [ZERO, *branch.powers[1:]]
        unit = mpq(2) ** log_size(max(abs(v) for part in parts for v in part))
        weights, powers = (np.array([float(v / unit) for v in part]) for part in parts)
        return unit, weights, powers

    def _bound(self, branch: Branch) -> mpq:
        simple = max(bernstein(branch.powers)) + sum(map(abs, branch.weights)) * self._radius
        if not branch.size or not self._radius:
            return simple + branch.error
        unit, weights, powers = self._normalised(branch)
        fine = branch.powers[0] + unit * mpq(self._envelope.over_cells(weights, powers))
        return min(simple, fine) + branch.error

    def _children(self, branch: Branch) -> Iterator[tuple[mpq, int]]:
        unit, weights, powers = self._normalised(branch)
        bounds, level = self._envelope.over_maps(weights, powers), branch.powers[0] + branch.error
        needed = _float((self.lower - level) / unit)
        order: Indices = np.flatnonzero(bounds >= np.nextafter(needed, -np.inf))
        order = order[np.argsort(-bounds[order])]
        return ((level + unit * mpq(float(b)), int(n)) for b, n in zip(bounds[order], order))


class _Memory:
    """The shapes of the branches split lately, as floats, to find the one most like a new one."""

    def __init__(self, tree: Tree, radius: mpq, unit: mpq) -> None:
        self._unit, self._radius = unit, float(radius / unit) if unit else 0.0
        self._branches: list[Branch] = []
        self._shapes: dict[Branch, Floats] = {}
        self._parts = len(tree.basis)
        self._rows = np.empty((_REMEMBERED, self._parts + tree.length))
        self._logs = np.empty(_REMEMBERED)
        self._level, self._added = ZERO, 0

    def _row(self, branch: Branch, level: mpq) -> tuple[Floats, float]:
        """The weights, then the heights above `level`, per unit of size; and log2 of the size."""
        size = branch.size * self._unit
        if level != self._level:
            used, rise = slice(len(self._branches)), level - self._level
            with np.errstate(all="ignore"):
                change = np.exp2(np.minimum(_log(abs(rise)) - self._logs[used], 600))
            self._rows[used, self._parts :] -= np.copysign(change, float(rise > 0) - 0.5)[:, None]
            self._level = level
        weights = [float(v / branch.size) * self._radius for v in branch.weights]
        heights = [_float((v - level) / size) for v in bernstein(branch.powers)]
        return np.array(weights + heights), _log(size)

    def add(self, branch: Branch, level: mpq) -> None:
        row, log = self._row(branch, level)
        place, self._added = self._added % _REMEMBERED, self._added + 1
        self._branches[place : place + 1] = [branch]
        self._rows[place], self._logs[place], self._shapes[branch] = row, log, row

    def like(self, branch: Branch, lower: mpq, upper: mpq) -> tuple[Branch, list[Branch]]:
        """The nearest ancestor of much the same shape, and the branch that bounds it best."""
        row, log = self._row(branch, lower)
        ancestors, parent = [], branch.parent
        while parent is not None and len(ancestors) < _ANCESTORS:
            ancestors.append(parent)
            parent = parent.parent
        gaps = row - np.array([self._shapes[ancestor] for ancestor in ancestors])
        unlike = np.abs(gaps[:, : self._parts]).sum(axis=1) + np.ptp(gaps[:, self._parts :], axis=1)
        ancestor = ancestors[int(np.argmax(unlike <= 2 * unlike.min() + 1e-13))]

        used = slice(len(self._branches))
        gaps = row - self._rows[used]
        excess = np.abs(gaps[:, : self._parts]).sum(axis=1) + gaps[:, self._parts :].max(axis=1)
        room = 1 - np.exp2(np.minimum(log - self._logs[used], 60))
        doubt = _float((upper - lower) / (branch.size * self._unit))
        with np.errstate(all="ignore"):
            promise = np.where(
                room > 1e-12, excess / room, np.where(excess < room * doubt, -np.inf, np.inf)
            )
        return ancestor, [self._branches[int(promise.argmin())]]


def _log(value: mpq) -> float:
    shift = log_size(value)
    return shift + float(np.log2(float(value / mpq(2) ** shift)))
