"""Float values at arbitrary points.

A point's address is read with the inverse maps, several at a time from a table of composed
ones, and its value is rebuilt along that address with the maps themselves. Reading stops when
the scales have made the rest negligible, or when the piece reached is narrower than the
rounding of the point. The value is then that of the piece's nearer end, where the series is
finite, so a scale near 1 costs no more than any other.
"""

from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from symfif.errors import InputError, UnsupportedError, quoted
from symfif.numeric.float_maps import float_system
from symfif.numeric.float_terms import Floats, Indices
from symfif.numeric.system import System

_BLOCK = 2**13
_WORDS = 2**12
_CELLS_A_PIECE = 8
_MOST_CELLS = 2**20
_ROUNDING = 2.0**-53
_MOST_STORED = 2**21
_MOST_PASSES = 200_000
_TINY = 1e-300


class _Guide:
    """`np.searchsorted` for points in a known range, by a table of equal cells."""

    def __init__(self, starts: Floats, end: float) -> None:
        cells = min(_CELLS_A_PIECE << (len(starts) - 1).bit_length(), _MOST_CELLS)
        self._starts, self._origin = starts, starts[0]
        with np.errstate(all="ignore"):
            self._density = float(np.clip(cells / (end - starts[0]), 0, 1 / _TINY))
        # Rounding is monotone, so a start in an earlier cell is below every point of this one.
        own = self._cells(starts) if self._density else np.zeros(len(starts), dtype=np.intp)
        own[0] = -1
        before = np.searchsorted(own, np.arange(cells + 3)) - 1
        crowded = np.diff(before) > 1
        self._table = np.where(crowded, len(starts), before[:-1])
        self._crowded = bool(crowded.any())
        self._next = np.append(starts[1:], [np.inf, np.inf])

    def _cells(self, points: Floats) -> Indices:
        shifted = points - self._origin if self._origin else points
        return (shifted * self._density).astype(np.intp)

    def __call__(self, points: Floats) -> Indices:
        """The index of the last start that is not above each point."""
        if not self._density:
            return np.searchsorted(self._starts, points, side="right") - 1
        found = self._table.take(self._cells(points), mode="clip")
        found += points >= self._next.take(found, mode="clip")
        if self._crowded:
            (open_,) = np.nonzero(found == len(self._starts))
            found[open_] = np.searchsorted(self._starts, points[open_], side="right") - 1
        return found


class Evaluator:
    """``f(t)`` for a system without symbols. Calls share no state, so threads may share one."""

    def __init__(self, system: System) -> None:
        self._floats = floats = float_system(system)
        self._maps = maps = floats.maps.composed(_WORDS)
        self._node, self._piece = _Guide(floats.x, floats.x[-1]), _Guide(maps.starts, 1.0)
        self._stretch = 1 / np.maximum(maps.slopes, _TINY)
        self._sizes = maps.sizes()
        # The two components of a pair may differ greatly in size.
        self._negligible = (_ROUNDING / 4) ** system.components

    def __call__(self, t: ArrayLike) -> Floats:
        points = _real_array(t)
        components = len(self._floats.y)
        result = np.empty((points.size, components))
        flat = points.reshape(-1) if points.flags.c_contiguous else points.flat
        with np.errstate(over="ignore", under="ignore"):
            for start in range(0, points.size, _BLOCK):
                block = slice(start, start + _BLOCK)
                self._fill(result[block], np.asarray(flat[block], dtype=np.float64))
        shaped: Any = result.reshape(points.shape + (components,) * (components > 1))
        if isinstance(t, np.ma.MaskedArray):
            shaped[np.ma.getmaskarray(t)] = np.nan
        return shaped[()]  # type: ignore[no-any-return]

    def _fill(self, out: Floats, t: Floats) -> None:
        x, y = self._floats.x, self._floats.y
        inside = (t >= x[0]) & (t <= x[-1])
        if not inside.all():
            out[:] = np.nan
            own = np.empty((np.count_nonzero(inside), len(y)))
            self._fill(own, t[inside])
            out[inside] = own
            return
        node = self._node(t)
        (at_node,) = np.nonzero(x.take(node, mode="clip") == t)
        if len(at_node) < len(t):
            half = 1.0 if np.isfinite(x[-1] - x[0]) else 0.5
            u = (t * half - x[0] * half) / (x[-1] * half - x[0] * half)
            u[at_node] = 0.5  # their values are known, and 0 has the longest address of all
            for i, value in enumerate(self._floats.with_chord(*self._on_graph(u))):
                out[:, i] = value
        out[at_node] = y.T[node[at_node]]

    def _on_graph(self, u: Floats) -> tuple[Floats, list[Floats]]:
        """Points of the graph less its chord, each within rounding of its u."""
        trail = self._addresses(u)
        if trail is None:
            halves = [self._on_graph(half) for half in np.array_split(u, 2)]
            us, values = zip(*halves)
            return np.concatenate(us), list(np.concatenate(values, axis=1))
        u, zeros = np.empty(0), np.zeros(len(u))
        images = [u] * len(self._floats.y)
        for n, going_on, ends in reversed(trail):
            if ends is not None:
                ends[going_on] = u
                u, inner, images = ends, images, [zeros[: len(ends)].copy() for _ in images]
                for image, value in zip(images, inner):
                    image[going_on] = value
            u, images = self._maps.image(n, u, images)
        return u, images

    def _addresses(self, u: Floats) -> list[tuple[Indices, Any, Floats | None]] | None:
        """For each pass its maps and, if some points stop there, the others and where all are.

        None means that the addresses are too long to keep for so many points at once.
        """
        trail: list[tuple[Indices, Any, Floats | None]] = []
        blur, weight, stored = np.maximum(u * _ROUNDING, 5e-324), np.ones(len(u)), 0
        count = len(u)
        while len(u):
            n = self._piece(u)
            stretch = self._stretch.take(n, mode="clip")
            u = u - self._maps.starts.take(n, mode="clip")
            u *= stretch
            np.minimum(u, 1.0, out=u)
            blur *= stretch
            weight *= self._sizes.take(n, mode="clip")
            going = (blur < 1) & (weight > self._negligible)
            # Going on does no harm, so points are set aside only once that is worth the copying.
            if 2 * np.count_nonzero(going) > len(u):
                trail.append((n, None, None))
            else:
                (going_on,) = np.nonzero(going)
                trail.append((n, going_on, np.where(blur < 1, u, np.rint(u))))
                u, blur, weight = u[going_on], blur[going_on], weight[going_on]
            stored += len(n)
            if stored > _MOST_STORED and count > 1:
                return None
            if len(trail) > _MOST_PASSES:
                raise UnsupportedError(
                    "f(t) would take too long: one interval is nearly the whole and its scale "
                    "is nearly 1"
                )
        return trail


def _real_array(t: Any) -> np.ndarray[Any, Any]:
    """t as an array of real numbers, not copied if it is one."""
    try:
        points = np.asarray(t)
    except (TypeError, ValueError):
        raise InputError("t must be a number or an array of numbers with a regular shape") from None
    if points.dtype.kind in "fiu":
        return points
    if points.dtype.kind != "O" and points.size:
        kinds = {"b": "truth values", "c": "complex numbers", "M": "dates", "m": "durations"}
        found = kinds.get(points.dtype.kind, "text: value and enclose read text exactly")
        raise InputError(f"t must hold real numbers, not {found}")
    return np.array([_real(item) for item in points.flat]).reshape(points.shape)


def _real(item: Any) -> float:
    try:
        if not isinstance(item, str | bytes | bool | np.complexfloating):
            return float(item)
    except OverflowError:
        if isinstance(item, Real):
            return np.inf
    except (TypeError, ValueError):
        pass
    raise InputError(f"t must hold real numbers, not {quoted(item)}")
